"""The submissions that wait for a member of a province."""

from django.db.models import Q

from assessments.accounts.models import Role, User
from assessments.common.conditions import among_few
from assessments.register.models import Revision
from assessments.runs.models import Result, Review, Setup
from assessments.runs.review import removals, reviews
from assessments.runs.review.basis import RESULT, REVISION, SETUP, Work, key_of, subject_of
from assessments.standing.reviewable import Status


def waiting_for(user: User) -> list[Review]:
    """Return the submissions that this user could approve or reject now, oldest first."""
    province = user.organisation
    if province is None or province.role != Role.PROVINCE:
        return []
    owners = [province.pk, *province.supervised_ids]
    of_waiting_work = Q()
    for kind, model in ((RESULT, Result), (REVISION, Revision), (SETUP, Setup)):
        waiting = model.objects.filter(standing__status=Status.SUBMITTED, standing__organisation_id__in=owners)
        of_waiting_work |= among_few(waiting.values("pk"), kind)
    submissions = Review.objects.filter(of_waiting_work)
    # Work that was rejected and submitted again has several steps.
    last_steps = {subject_of(step): step for step in submissions.order_by("pk")}
    steps = sorted(last_steps.values(), key=lambda step: step.pk)
    works = _works_of(steps)
    refused = reviews.objections(user, works, "reject")
    open_keys = {key_of(work) for work in works}.difference(refused, removals.with_nothing_to_review(works))
    return [step for step in steps if subject_of(step) in open_keys]


def _works_of(steps: list[Review]) -> list[Work]:
    """Load the work with no more columns than the rules need."""
    results = Result.objects.filter(pk__in=[step.result_id for step in steps if step.result_id])
    revisions = Revision.objects.filter(pk__in=[step.revision_id for step in steps if step.revision_id])
    setups = Setup.objects.filter(pk__in=[step.setup_id for step in steps if step.setup_id])
    return [
        *results.only("organisation"),
        *revisions.only("organisation", "author", "withdrawn"),
        *setups.defer("parameters"),
    ]
