"""Jobs that answer a question with a report. They add no result, so whoever may read the results may start one."""

from typing import Any

from assessments.accounts.models import User
from assessments.common.documents import check_storable
from assessments.common.hashing import digest
from assessments.ledger import ledger
from assessments.runs.jobs import lifecycle
from assessments.runs.models import Job
from plugins.sdk import Model, registry

REPORTED = "job.reported"


def is_heavy(plugin: str) -> bool:
    return plugin in registry.names() and plugin not in registry.failures() and registry.get(plugin).heavy


def ask(user: User, kind: Job.Kind, request: dict[str, Any], *, large: bool) -> Job:
    """Asking again while the job is open gives the same job."""
    with ledger.writing(user):
        asked = Job.objects.filter(state__in=Job.OPEN, author=user, kind=kind, request=request).first()
        return asked or lifecycle.submit(user, kind, request, lifecycle.LARGE if large else lifecycle.SMALL)


def answer(job: Job, report: Model) -> None:
    """End the job. The ledger gets the report's hash, so that a verdict cannot be changed unnoticed."""
    written = report.model_dump(mode="json")
    check_storable(written, "the report")
    with lifecycle.finishing(job) as outcome:
        ledger.record([ledger.Event(REPORTED, job, {"report_hash": digest(written)})])
        outcome["report"] = written
