"""Jobs that answer a question with a report. They add no result, so whoever may read the results may start one."""

from typing import Any

from assessments.accounts.models import User
from assessments.common.documents import check_storable
from assessments.common.hashing import digest
from assessments.ledger import ledger
from assessments.runs.jobs import lifecycle
from assessments.runs.models import Job
from plugins.sdk import Message, Model, registry
from plugins.sdk.messages import json_of

REPORTED = "job.reported"


def ask(user: User, kind: Job.Kind, request: dict[str, Any], *, plugin: str) -> Job:
    """Queue a job that will run `plugin`. Asking again while the job is open gives the same job."""
    queue = _queue_for(plugin)
    with ledger.writing(user):
        asked = Job.objects.filter(state__in=Job.OPEN, author=user, kind=kind, request=request).first()
        return asked or lifecycle.submit(user, kind, request, queue)


def _queue_for(plugin: str) -> str:
    # A result may be of a plugin that has been removed or is broken. Its report then only says so.
    can_run = plugin in registry.names() and plugin not in registry.failures()
    if can_run and registry.get(plugin).heavy:
        return lifecycle.LARGE
    return lifecycle.SMALL


def answer(job: Job, report: Model) -> None:
    """End the job with its report. The ledger gets the report's hash, so that a verdict cannot change unnoticed."""
    written = json_of(report)
    check_storable(written, Message("the report", "het verslag"))
    with lifecycle.finishing(job) as outcome:
        ledger.record([ledger.Event(REPORTED, job, {"report_hash": digest(written)})])
        outcome["report"] = written
