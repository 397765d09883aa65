"""What the demo's steps work with: its members, and the same services that the API calls."""

# English only: this module writes what the demo's users would type, which is stored as it is.

import csv
import time
from collections.abc import Callable, Iterable
from importlib.resources import files
from typing import Any

from django.db import OperationalError, connection
from django.db.models import QuerySet
from shapely.geometry.base import BaseGeometry

from assessments.accounts.models import User
from assessments.common.errors import Conflict
from assessments.register import drafts, records
from assessments.register.models import Kind, Record, Revision
from assessments.runs import assessments
from assessments.runs.models import Job, Result, Setup
from assessments.runs.review import reviews
from assessments.standing.reviewable import Status


def table(name: str) -> list[dict[str, str]]:
    """Return the rows of a published table in the folder `data`."""
    return list(csv.DictReader((files(__package__) / "data" / name).read_text().splitlines()))


class Stage:
    def __init__(self, members: dict[str, User], while_waiting: Callable[[], None]) -> None:
        self.province = members["province"]
        self.reviewer = members["reviewer"]
        self.waterboard = members["waterboard"]
        self.auditor = members["auditor"]
        self._while_waiting = while_waiting

    def area(self, code: str) -> Record:
        return Record.objects.get(kind=Kind.AREA, organisation=self.province.organisation, code=code)

    def store(
        self, kind: Kind, rows: Iterable[tuple[str, dict[str, Any], BaseGeometry | None]], area: Record | None = None
    ) -> list[Revision]:
        """Store records as the member who may keep them. Each row is a code, its fields and its geometry."""
        owner = self.province
        if kind == Kind.SECTION:
            owner = self.waterboard
        inside = None
        if area is not None:
            inside = drafts.open_area(owner, kind, area.pk)
        ready = [drafts.prepare(owner, kind, code, fields, area=inside, geometry=shape) for code, fields, shape in rows]
        return [saved.revision for saved in records.save_all(owner, ready)]

    def assess(self, user: User, plugin: str, subject: Record | None, variant: str = "", **fields: Any) -> Job:
        """Run an assessment. It is made first, unless an interrupted start of the demo has left it."""
        same = {"assessment__plugin": plugin, "assessment__subject": subject, "assessment__variant": variant}
        if known := Setup.objects.filter(organisation=user.organisation, **same).first():
            return assessments.run(user, known.assessment)
        setup, _ = assessments.create(
            user, plugin, subject, assessments.SetupFields(**fields), variant=variant, run=False
        )
        return assessments.run(user, setup.assessment)

    def results_of(self, jobs: Iterable[Job]) -> list[Result]:
        """Wait for the jobs, and return their results. If one has failed, the demo stops."""
        ours = Job.objects.filter(pk__in=[job.pk for job in jobs]).order_by("pk")
        while self._any_open(ours):
            self._while_waiting()
            time.sleep(0.2)
        if failed := ours.exclude(state=Job.State.SUCCEEDED).first():
            raise Conflict(f"The demo's job {failed.pk} ended as {failed.state}: {failed.error}")
        return [job.result for job in ours.select_related("result") if job.result]

    def _any_open(self, jobs: QuerySet[Job]) -> bool:
        try:
            return jobs.filter(state__in=Job.OPEN).exists()
        except OperationalError:
            # The database may be restarting. The next try makes a new connection.
            connection.close()
            return True

    def submit(self, work: reviews.Work) -> None:
        if reviews.status_of(work) == Status.DRAFT:
            reviews.review(work.author, work, "submit", with_upstream=True)

    def approve(self, work: reviews.Work) -> None:
        self.submit(work)
        if reviews.status_of(work) == Status.SUBMITTED:
            reviews.review(self.reviewer, work, "approve", "Approved for the demo.", with_upstream=True)
