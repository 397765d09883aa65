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
    """`basis` is that of this result alone."""
    upstream = [Key(RESULT, pk) for pk in basis.result_ids - {result.pk}]
    if any(basis.status(key) == Status.SUBMITTED for key in [*upstream, *basis.value_readers]):
        return True
    draft_ids = [key.pk for key in upstream if basis.status(key) == Status.DRAFT]
    return _any_displacing_result(draft_ids, basis) or _any_displacing_revision(result, basis)


def _any_displacing_result(draft_ids: list[int], basis: Basis) -> bool:
    """A draft displaces an earlier approved version, and another organisation's result on the same subject."""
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
    """A draft displaces an approved revision. That of another's section came to light with a submitted result."""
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
    first_approved: dict[int, int] = {}
    approved_ids = set()
    for pk, record_id, number in approved.order_by("number").values_list("pk", "record", "number"):
        first_approved.setdefault(record_id, number)
        approved_ids.add(pk)
    unapproved = [one for one in suspects if one.pk not in approved_ids]
    return any(one.pk in foreign or first_approved.get(one.record_id, one.number) < one.number for one in unapproved)
