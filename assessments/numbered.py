"""Rows that follow each other by number: a record's revisions, and an assessment's setups and results."""

from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import OuterRef

from assessments.conditions import no_row
from assessments.standing.conditions import NEWEST, OnStanding
from assessments.visibility import VisibleQuerySet, is_nobody, organisation_of

M = TypeVar("M", bound=models.Model)


class NumberedQuerySet(VisibleQuerySet[M]):
    """`series` names the field that its rows share, and `numbered_by` the one that counts them."""

    series: str
    numbered_by: str

    def last_open_to(self, organisation: Any) -> Self:
        """Of each series, the last row that is open to the organisation now."""
        raise NotImplementedError

    def last_for(self, viewer: Any, moment: Any = None) -> Self:
        """Those after which the viewer may read no other. For rows that are already narrowed to the viewer's."""
        if moment is None:
            return self.current_for(viewer)
        same_series: Any = self.model._default_manager.filter(**{self.series: OuterRef(self.series)})
        later = same_series.filter(**{f"{self.numbered_by}__gt": OuterRef(self.numbered_by)})
        return self.filter(no_row(later.visible_to(viewer).as_of(moment)))

    def current_for(self, viewer: Any, moment: Any = None) -> Self:
        """Of each series, the last row that the viewer may read, now or at a moment. It may be a withdrawal."""
        if moment is not None:
            return self.visible_to(viewer).as_of(moment).last_for(viewer, moment)
        if is_nobody(viewer):
            return self.none()
        organisation = organisation_of(viewer)
        if organisation is not None and organisation.is_auditor:
            return self.newest()
        return self.last_open_to(organisation)

    def newest(self) -> Self:
        """Of each series, its last row, whoever may read it."""
        return self.filter(OnStanding(NEWEST))
