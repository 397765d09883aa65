"""Find the approved work that its owner took out of use under release 1.0.0, which asked nobody.

Such a removal stays in effect, so that an upgrade changes no answer. The province may still want to know of it.
"""

# English only: this module speaks only through `riskportal verify`.

from collections.abc import Iterator

from django.db.models import Exists, OuterRef

from assessments.register.models import Revision
from assessments.runs.models import Review, Setup
from assessments.standing import effective
from assessments.standing.reviewable import Status


def remarks() -> Iterator[str]:
    """Yield a sentence for each assessment and each record that is still out of use in this way."""
    yield from _removed_assessments()
    yield from _withdrawn_records()


def _removed_assessments() -> Iterator[str]:
    approvals = Review.objects.filter(status=Status.APPROVED)
    of_real_result = approvals.filter(result__assessment=OuterRef("assessment"), result__setup__exploratory=False)
    setups = Setup.objects.newest().filter(effective.REMOVES, effective.predates_the_rule(), Exists(of_real_result))
    unreviewed = setups.exclude(Exists(approvals.filter(result__setup=OuterRef("pk"))))
    for setup in unreviewed.select_related("assessment__subject", "author").order_by("pk"):
        yield _remark(f"the assessment {setup.assessment} (id {setup.assessment_id})", setup)


def _withdrawn_records() -> Iterator[str]:
    # What an approved result has read is approved work too.
    approvals = Review.objects.filter(status=Status.APPROVED)
    of_revision = approvals.filter(revision__record=OuterRef("record"))
    of_reader = approvals.filter(result__edges__revision__record=OuterRef("record"))
    withdrawals = Revision.objects.newest().filter(effective.predates_the_rule(), withdrawn=True)
    withdrawals = withdrawals.filter(
        Exists(of_revision) | Exists(of_reader), ~Exists(approvals.filter(revision=OuterRef("pk")))
    )
    for withdrawal in withdrawals.select_related("record", "author").order_by("pk"):
        yield _remark(f"{withdrawal.record} (id {withdrawal.record_id})", withdrawal)


def _remark(name: str, removal: Setup | Revision) -> str:
    done = f"was taken out of use by {removal.author.username} on {removal.created_at:%Y-%m-%d}"
    return f"{name} has approved work, and {done} without a review"
