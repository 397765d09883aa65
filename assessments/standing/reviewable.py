"""How review bears on queries, for the things that are reviewed: revisions, setups and results."""

from typing import Any, Self, TypeVar

from django.apps import apps
from django.db import models
from django.db.models import Exists, F, OuterRef, Q, Subquery, Value
from django.db.models.functions import Coalesce

from assessments.accounts.models import Organisation
from assessments.common.conditions import among_few, nearly_always
from assessments.common.statements import Moment
from assessments.standing import conditions
from assessments.standing.numbered import NumberedQuerySet

M = TypeVar("M", bound=models.Model)


class Status(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    REJECTED = "rejected"


def _reviews() -> Any:
    return apps.get_model("runs.Review").objects


class ReviewableQuerySet(NumberedQuerySet[M]):
    """Rows that have a review. `reviewed_as` names the column with which a review step refers to one."""

    reviewed_as: str

    def with_status(self, moment: Moment = None) -> Any:
        """Add `status`: where the review stands, or stood at a moment."""
        if moment is None:
            return self.annotate(status=F("standing__status"))
        events = _reviews().as_of(moment).filter(**{self.reviewed_as: OuterRef("pk")}).order_by("-pk")
        return self.annotate(status=Coalesce(Subquery(events.values("status")[:1]), Value(Status.DRAFT.value)))

    def in_status(self, status: str, moment: Moment = None) -> Self:
        """Return the rows whose review has this status, now or at a moment. For a moment, call `with_status` first."""
        if moment is None:
            return self.filter(standing__status=status)
        if status == Status.APPROVED:
            # Approval is final, so what was approved then still is.
            return self.filter(nearly_always(Q(status=status)), standing__status=status)
        if status not in (Status.SUBMITTED, Status.REJECTED):
            return self.filter(nearly_always(Q(status=status)))
        # Little work is submitted or rejected at any moment, so that is found from the review steps.
        events = _reviews().as_of(moment)
        later = events.filter(**{self.reviewed_as: OuterRef(self.reviewed_as)}, pk__gt=OuterRef("pk"))
        last = events.filter(~Exists(later), status=status).exclude(**{self.reviewed_as: None})
        return self.filter(among_few(last.values(self.reviewed_as)))


class AssessedQuerySet(ReviewableQuerySet[M]):
    """Setups and results. Approval opens them to everyone, and submission to the province that reviews them."""

    series = "assessment"

    def open_to(self, organisation: Organisation | None) -> Self:
        return self.filter(conditions.OnStanding(conditions.assessed_work_open_to(organisation)))

    def last_open_to(self, organisation: Organisation | None) -> conditions.Condition:
        return conditions.assessed_work_current_for(organisation)
