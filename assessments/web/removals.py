"""The review of a removal, for the pages of assessments and records. Each function gives what `review.html` needs."""

from django.urls import reverse

from assessments.accounts.models import User
from assessments.register.models import Revision
from assessments.runs.models import Setup
from assessments.runs.review import reviews
from assessments.standing import effective
from assessments.standing.reviewable import Status
from assessments.web.requests import Context


def of_assessment(user: User, assessment_id: int) -> Context | None:
    """Return the removal that waits for a reviewer, or else for its owner, or else the last that was reviewed."""
    setups = Setup.objects.visible_to(user).filter(assessment=assessment_id).defer("parameters").order_by("-number")
    shown = setups.filter(reviews__isnull=False).first()
    is_waiting = shown is not None and reviews.status_of(shown) == Status.SUBMITTED and effective.needs_review(shown)
    newest = setups.first()
    if not is_waiting and newest is not None and effective.needs_review(newest):
        shown = newest
    if shown is None:
        return None
    return _review(user, shown, reverse("web:removal-review", args=[shown.pk]))


def of_revision(user: User, revision: Revision) -> Context | None:
    """Return the review of a withdrawal that needs one or has had one. Any other revision gives None."""
    if not revision.withdrawn or not (revision.reviews.exists() or effective.needs_review(revision)):
        return None
    return _review(user, revision, reverse("web:revision-review", args=[revision.pk]))


def _review(user: User, work: Setup | Revision, address: str) -> Context:
    return {
        "steps": work.reviews.select_related("author").order_by("pk"),
        "actions": reviews.allowed_actions(user, work),
        "address": address,
    }
