"""How review bears on queries, for the two things that are reviewed: revisions and results."""

from typing import Any, TypeVar

from django.apps import apps
from django.db import models
from django.db.models import Case, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Coalesce
from django.db.models.lookups import IsNull

from assessments.visibility import VisibleQuerySet

M = TypeVar("M", bound=models.Model)


class Status(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    REJECTED = "rejected"


def any_row(rows: models.QuerySet[Any]) -> Q:
    """Like `Exists`, but looked up per row. PostgreSQL may run an EXISTS over its whole table for a page of fifty."""
    return Q(IsNull(Subquery(rows.order_by().values("pk")[:1]), False))


def no_row(rows: models.QuerySet[Any]) -> Q:
    """The opposite of `any_row`, in a form that PostgreSQL expects to hold.

    It takes a plain negation to hold once in 200, expects one row after two of them, and then joins in quadratic time.
    """
    return Q(IsNull(Case(When(~any_row(rows), then=1)), False))


def _reviews() -> Any:
    return apps.get_model("runs.Review").objects


def opening_reviews(organisation: Any) -> models.QuerySet[Any]:
    """The events that open work to an outsider: approval to everyone, submission to the supervising province."""
    supervised = organisation.supervised_ids if organisation else []
    return _reviews().filter(Q(status=Status.APPROVED) | Q(organisation__in=supervised))


class ReviewableQuerySet(VisibleQuerySet[M]):
    reviewed_as: str

    def with_status(self, moment: Any = None) -> Any:
        """Adds `status`: where the review stands, or stood at a moment."""
        events = _reviews().as_of(moment).filter(**{self.reviewed_as: OuterRef("pk")}).order_by("-pk")
        return self.annotate(status=Coalesce(Subquery(events.values("status")[:1]), Value(Status.DRAFT.value)))
