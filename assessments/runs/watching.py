"""Keys that link a look-up to the writes that could change its answer.

A result stores the keys of all that was looked up for it, also where nothing was found. A write names the keys that
it touches. Only results with such a key need a second look. Keys are stored, so their spelling cannot change.
"""

from collections.abc import Sequence

from assessments.audit.sealing import Sealed
from assessments.register.models import Revision
from assessments.runs.models import Assessment, Result, Review, Setup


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
    """Return the keys whose answer may change when these rows are stored."""
    reviews = [row for row in rows if isinstance(row, Review)]
    works = [*rows, *(review.result or review.revision or getattr(review, "setup", None) for review in reviews)]
    # Review changes who sees the work, and with a result also who sees the revisions that it read.
    reviewed_results = [review.result_id for review in reviews if review.result_id]
    read = Revision.objects.filter(readers__result__in=reviewed_results)
    works += read.select_related("record").only("kind", "record").distinct()
    keys: set[str] = set()
    for work in works:
        if isinstance(work, Revision):
            keys |= touched_by_revision(work)
        elif isinstance(work, Result | Setup):
            keys |= touched_by_results_of(work.assessment)
    return keys
