"""The steps by which work is submitted, approved or rejected."""

from django.conf import settings
from django.db import models
from django.db.models import Q

from assessments.accounts.models import Organisation
from assessments.audit.sealing import Sealed
from assessments.register.models import Revision
from assessments.reviewable import Status
from assessments.visibility import VisibleQuerySet


class Review(Sealed):
    """One step in the review of a result or a revision. `organisation` owns the work, `author` took the step."""

    SEALED = ("result_id", "revision_id", "organisation_id", "author_id", "status", "reason")

    result = models.ForeignKey("runs.Result", models.PROTECT, null=True, related_name="reviews")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="reviews")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status)
    reason = models.TextField(blank=True)

    # Whoever may read the work may read its review, so reach these through the work.
    objects = VisibleQuerySet.as_manager()

    class Meta(Sealed.Meta):
        constraints = [
            models.CheckConstraint(condition=Q(result=None) ^ Q(revision=None), name="review_of_one_thing"),
        ]
