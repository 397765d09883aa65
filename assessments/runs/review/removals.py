"""Removals as work to be reviewed: a setup that withdraws an assessment or makes it exploratory, or a withdrawal.

`assessments.standing.effective` keeps the approved work counting until its removal is approved.
"""

from collections.abc import Sequence

from django.db.models import Exists, OuterRef, Q

from assessments.register.models import Revision
from assessments.runs.models import Setup
from assessments.runs.review.basis import REVISION, SETUP, Key, Work
from assessments.standing import effective


def with_nothing_to_review(works: Sequence[Work]) -> set[Key]:
    """Return the setups that take no approved result out of use, and the withdrawals of records that have come back."""
    setup_ids = {work.pk for work in works if isinstance(work, Setup)}
    withdrawal_ids = [work.pk for work in works if isinstance(work, Revision) and work.withdrawn]
    found = set()
    if setup_ids:
        found |= {Key(SETUP, pk) for pk in setup_ids - _pending(setup_ids)}
    if withdrawal_ids:
        later = Revision.objects.filter(record=OuterRef("record"), number__gt=OuterRef("number"), withdrawn=False)
        undone = Revision.objects.filter(Exists(later), pk__in=withdrawal_ids)
        found |= {Key(REVISION, pk) for pk in undone.values_list("pk", flat=True)}
    return found


def _pending(setup_ids: set[int]) -> set[int]:
    """Return those for which `effective.needs_review` holds, in one query for a whole inbox."""
    same_assessment = Q(assessment=OuterRef("assessment"))
    brought_back = Setup.objects.filter(same_assessment, number__gt=OuterRef("number")).exclude(effective.REMOVES)
    held_back = effective.approved_results().filter(same_assessment, setup__number__lt=OuterRef("number"))
    pending = Setup.objects.filter(effective.REMOVES, ~Exists(brought_back), Exists(held_back), pk__in=setup_ids)
    return set(pending.values_list("pk", flat=True))
