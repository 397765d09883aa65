"""Whether a result rests on work that a reviewer has yet to see.

That is work that waits for its review, and a draft that has taken the place of approved work. One's own first drafts
do not count: nearly every result starts out on those, and its own status says so.
"""

from django.db.models import Exists, OuterRef

from assessments.register.models import Kind, Revision
from assessments.runs.models import Result, Review
from assessments.runs.review.basis import RESULT, Basis, Key
from assessments.standing import effective
from assessments.standing.reviewable import Status


def lies_under(result: Result, basis: Basis) -> bool:
    """Tell whether unapproved work lies under a result. `basis` is that of this result alone."""
    upstream = [Key(RESULT, pk) for pk in basis.result_ids - {result.pk}]
    if any(basis.status(key) == Status.SUBMITTED for key in [*upstream, *basis.value_readers]):
        return True
    draft_ids = [key.pk for key in upstream if basis.status(key) == Status.DRAFT]
    return _any_displacing_result(draft_ids, basis) or _any_displacing_revision(result, basis)


def _any_displacing_result(draft_ids: list[int], basis: Basis) -> bool:
    """Tell whether a draft displaces an approved earlier version, or another organisation's result on its subject."""
    drafts = Result.objects.filter(pk__in=draft_ids)
    approvals = Review.objects.as_of(basis.moment).filter(status=Status.APPROVED)
    earlier = approvals.filter(result__assessment=OuterRef("assessment"), result__version__lt=OuterRef("version"))
    of_another = approvals.filter(
        result__assessment__subject=OuterRef("assessment__subject"),
        result__assessment__plugin=OuterRef("assessment__plugin"),
        result__assessment__variant=OuterRef("assessment__variant"),
    ).exclude(organisation=OuterRef("organisation"))
    return drafts.filter(Exists(earlier) | Exists(of_another)).exists()


def _any_displacing_revision(result: Result, basis: Basis) -> bool:
    """Tell whether the result reads a draft that follows an approved revision, or a draft of another's section.

    The second can only have come to light with a submitted result. What an approved result has read is no draft.
    """
    draft_ids = [
        key.pk
        for key, readers in basis.value_readers.items()
        if basis.status(key) == Status.DRAFT and not any(basis.is_approved(Key(RESULT, pk)) for pk in readers)
    ]
    columns = ("pk", "record_id", "number", "kind", "organisation_id")
    drafts = list(Revision.objects.filter(pk__in=draft_ids).values_list(*columns, named=True))
    foreign = {one.pk for one in drafts if one.kind == Kind.SECTION and one.organisation_id != result.organisation_id}
    suspects = [one for one in drafts if one.number > 1 or one.pk in foreign]
    if not suspects:
        return False
    approved = effective.approved_revisions(basis.moment).filter(record__in={one.record_id for one in suspects})
    # By record id, the number of its first approved revision.
    first_approved: dict[int, int] = {}
    approved_ids = set()
    for pk, record_id, number in approved.order_by("number").values_list("pk", "record", "number"):
        first_approved.setdefault(record_id, number)
        approved_ids.add(pk)
    for draft in suspects:
        follows_approved = first_approved.get(draft.record_id, draft.number) < draft.number
        if draft.pk not in approved_ids and (draft.pk in foreign or follows_approved):
            return True
    return False
