"""Removals that differ from what counts, or that the reader cannot see, so that pages and the API can tell of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from django.db.models import QuerySet

from assessments.common.visibility import Viewer
from assessments.register.models import Revision
from assessments.runs.models import Result, Setup
from assessments.runs.review.reviews import status_of
from assessments.standing import effective


@dataclass(frozen=True)
class Removal:
    """The owner's last word on an assessment or a record, which no reviewer has approved.

    `revision` is its number, and `status` says where its review stands. `counting` is the number of the approved
    version or revision that counts meanwhile. Without one, the removal needs no review and is in effect.
    """

    kind: Literal["withdrawal", "what_if"]
    revision: int
    status: str
    counting: int | None

    @property
    def in_effect(self) -> bool:
        return self.counting is None


def of_assessment(viewer: Viewer, assessment_id: int) -> Removal | None:
    """Return the removal of an assessment that the viewer may read, if it waits for a review or is hidden from them."""
    last = Setup.objects.filter(assessment=assessment_id).defer("parameters").latest("number")
    if not (last.withdrawn or last.exploratory):
        return None
    kind: Literal["withdrawal", "what_if"] = "what_if"
    if last.withdrawn:
        kind = "withdrawal"
    if held := effective.held_back_by(last):
        return Removal(kind, last.number, status_of(last), held.version)
    seen = Setup.objects.current_for(viewer).filter(assessment=assessment_id)
    if seen.filter(withdrawn=False, exploratory=False).exists():
        return Removal(kind, last.number, status_of(last), None)
    return None


def of_record(record_id: int) -> Removal | None:
    """Return the withdrawal of a record, if it waits for a review. Whoever may read the record may read that."""
    last = Revision.objects.filter(record=record_id).only("record", "number", "withdrawn").latest("number")
    if held := effective.held_back_by(last):
        return Removal("withdrawal", last.number, status_of(last), held.number)
    return None


def is_read_by(result: Result) -> bool:
    """Say whether a result read approved work whose removal waits for a review."""
    setups = Setup.objects.newest().filter(effective.REMOVES, assessment__results__readers__result=result)
    assessment_ids = _ids(setups, "assessment")
    if assessment_ids and effective.approved_results().filter(assessment__in=assessment_ids).exists():
        return True
    revisions = Revision.objects.newest().filter(withdrawn=True, record__revisions__readers__result=result)
    record_ids = _ids(revisions, "record")
    return bool(record_ids) and effective.approved_revisions().filter(record__in=record_ids).exists()


def assessments_among(counting: Iterable[Result]) -> set[int]:
    """Return the ids of the assessments that wait for their removal, given results that count."""
    assessment_ids = [result.assessment_id for result in counting]
    return _ids(Setup.objects.newest().filter(effective.REMOVES, assessment__in=assessment_ids), "assessment")


def records_among(counting: Iterable[Revision]) -> set[int]:
    """Return the ids of the records that wait for their withdrawal, given revisions that count."""
    record_ids = [revision.record_id for revision in counting]
    return _ids(Revision.objects.newest().filter(withdrawn=True, record__in=record_ids), "record")


def _ids(rows: QuerySet[Setup] | QuerySet[Revision], column: str) -> set[int]:
    return set(rows.values_list(column, flat=True))
