"""The steps by which work is submitted, approved or rejected."""

from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q

from assessments.accounts.models import Organisation
from assessments.common.visibility import VisibleQuerySet
from assessments.ledger.sealing import Sealed, append_only
from assessments.register.models import Revision
from assessments.standing import triggers as standing_triggers
from assessments.standing.reviewable import Status


class Review(Sealed):
    """One step in the review of a result, a revision, or a setup that takes an approved result out of use.

    `organisation` owns the work, and `author` took the step. `stale` says whether the work was stale at that moment;
    it is None in the steps that release 1.0.0 stored, which did not record it.
    """

    SEALED = ("result_id", "revision_id", "organisation_id", "author_id", "status", "reason")
    SEALED_IF_SET = ("setup_id", "stale")

    result = models.ForeignKey("runs.Result", models.PROTECT, null=True, related_name="reviews")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="reviews")
    setup = models.ForeignKey("runs.Setup", models.PROTECT, null=True, related_name="reviews")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status)
    reason = models.TextField(blank=True)
    stale = models.BooleanField(null=True)

    # Whoever may read the work may read its review, so reach these through the work.
    objects = VisibleQuerySet.as_manager()

    class Meta(Sealed.Meta):
        triggers = [*append_only(), standing_triggers.on_reviews()]
        constraints = [
            models.CheckConstraint(
                condition=Q(result__isnull=False, revision=None, setup=None)
                | Q(result=None, revision__isnull=False, setup=None)
                | Q(result=None, revision=None, setup__isnull=False),
                name="review_of_one_thing",
            ),
        ]

    def ledger_details(self) -> dict[str, Any]:
        if self.stale:
            return {"stale": True}
        return {}
