"""Keys that link a look-up to the writes that could change its answer.

A result stores the keys of all that was looked up for it, also where nothing was found. A write names the keys that
it touches. Only results with such a key need a second look. Keys are stored, so their spelling cannot change.
"""

from collections.abc import Sequence

from django.db.models import OuterRef, prefetch_related_objects

from assessments.common.conditions import no_row
from assessments.ledger.sealing import Sealed
from assessments.register.models import Revision
from assessments.runs.models import Assessment, Edge, Result, Review, Setup
from assessments.standing.reviewable import Status


def record(record_id: int) -> str:
    return f"record:{record_id}"


def members(area_id: int | None, kind: str) -> str:
    """The records of one kind in an area; with no area, the areas themselves."""
    return f"members:{area_id or 0}:{kind}"


def assessment(assessment_id: int) -> str:
    return f"assessment:{assessment_id}"


def plugin_results(subject_id: int | None, plugin: str) -> str:
    return f"results:{subject_id or 0}:{plugin}"


def section_results(area_id: int) -> str:
    return f"section_results:{area_id}"


def touched_by_revision(revision: Revision) -> set[str]:
    return {record(revision.record_id), members(revision.record.area_id, revision.kind)}


def touched_by_results_of(of: Assessment) -> set[str]:
    keys = {assessment(of.pk), plugin_results(of.subject_id, of.plugin)}
    if of.area_id and of.subject and of.subject.kind == "section":
        keys.add(section_results(of.area_id))
    return keys


def touched_by(rows: Sequence[Sealed]) -> set[str]:
    """Return the keys whose answer may change with these rows, whether they are stored yet or not."""
    revisions = [row for row in rows if isinstance(row, Revision)]
    prefetch_related_objects(revisions, "record")
    # An assessment that is new has no result yet.
    of_assessments = [row for row in rows if isinstance(row, Result) or (isinstance(row, Setup) and row.number > 1)]
    prefetch_related_objects([row for row in of_assessments if isinstance(row, Result)], "assessment__subject")
    prefetch_related_objects([row for row in of_assessments if isinstance(row, Setup)], "assessment__subject")
    assessments = [row.assessment for row in of_assessments]
    if reviews := [row for row in rows if isinstance(row, Review)]:
        revisions += _revisions_affected_by(reviews)
        assessments += _assessments_affected_by(reviews)
    keys: set[str] = set()
    for revision in revisions:
        keys |= touched_by_revision(revision)
    for one in assessments:
        keys |= touched_by_results_of(one)
    return keys


def _revisions_affected_by(reviews: list[Review]) -> list[Revision]:
    """Return the reviewed revisions, and those that a reviewed result read, since they are opened with it."""
    result_ids = [review.result_id for review in reviews if review.result_id]
    revision_ids = [review.revision_id for review in reviews if review.revision_id]
    revisions = Revision.objects.select_related("record").only("kind", "record")
    # What an approved result read is open to all already. Hundreds of results may watch such an area.
    approvals = Review.objects.filter(status=Status.APPROVED, result__edges__revision=OuterRef("pk"))
    read_ids = Edge.objects.filter(result__in=result_ids).values("revision")
    read = revisions.filter(no_row(approvals.exclude(result__in=result_ids)), pk__in=read_ids)
    return [*revisions.filter(pk__in=revision_ids), *read]


def _assessments_affected_by(reviews: list[Review]) -> list[Assessment]:
    result_ids = [review.result_id for review in reviews if review.result_id]
    setup_ids = [review.setup_id for review in reviews if review.setup_id]
    assessments = Assessment.objects.select_related("subject")
    # What an approved result read is approved work too, and counts again if its owner has removed it.
    approved_ids = [review.result_id for review in reviews if review.status == Status.APPROVED]
    read = Edge.objects.filter(result__in=approved_ids, use=Edge.Use.READ).values("upstream")
    unapproved = Result.objects.filter(pk__in=read).with_status().exclude(status=Status.APPROVED)
    result_ids += unapproved.values_list("pk", flat=True)
    return [*assessments.filter(results__in=result_ids), *assessments.filter(setups__in=setup_ids)]
