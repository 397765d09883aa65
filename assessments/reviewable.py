"""How review bears on queries, for the two things that are reviewed: revisions and results."""

from typing import Any, Self, TypeVar

from django.apps import apps
from django.db import models
from django.db.models import Exists, OuterRef, Q, Subquery, Value
from django.db.models.functions import Coalesce

from assessments.conditions import among_few
from assessments.numbered import NumberedQuerySet

M = TypeVar("M", bound=models.Model)


class Status(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    REJECTED = "rejected"


def _reviews() -> Any:
    return apps.get_model("runs.Review").objects


def opening_reviews(organisation: Any) -> models.QuerySet[Any]:
    """The events that open work to an outsider: approval to everyone, submission to the supervising province."""
    supervised = organisation.supervised_ids if organisation else []
    return _reviews().filter(Q(status=Status.APPROVED) | Q(organisation__in=supervised))


class ReviewableQuerySet(NumberedQuerySet[M]):
    reviewed_as: str

    def with_status(self, moment: Any = None) -> Any:
        """Adds `status`: where the review stands, or stood at a moment."""
        events = _reviews().as_of(moment).filter(**{self.reviewed_as: OuterRef("pk")}).order_by("-pk")
        return self.annotate(status=Coalesce(Subquery(events.values("status")[:1]), Value(Status.DRAFT.value)))

    def in_status(self, status: str, moment: Any = None) -> Self:
        """Needs `with_status`. Little work is submitted or rejected at any moment, so that is found from the events."""
        if status not in (Status.SUBMITTED, Status.REJECTED):
            return self.filter(status=status)
        events = _reviews().as_of(moment)
        later = events.filter(**{self.reviewed_as: OuterRef(self.reviewed_as)}, pk__gt=OuterRef("pk"))
        last = events.filter(~Exists(later), status=status).exclude(**{self.reviewed_as: None})
        return self.filter(among_few(last.values(self.reviewed_as)))
