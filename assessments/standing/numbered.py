"""Rows that follow each other by number: a record's revisions, and an assessment's setups and results."""

from typing import Any, Self, TypeVar

from django.db import models
from django.db.models import OuterRef, Q

from assessments.accounts.models import Organisation
from assessments.common.conditions import any_row, nearly_always, no_row
from assessments.common.statements import Moment
from assessments.common.visibility import Viewer, VisibleQuerySet, is_nobody, organisation_of
from assessments.standing.conditions import NEWEST, NOT_PLAIN, Condition, OnStanding, replaced

M = TypeVar("M", bound=models.Model)


class NumberedQuerySet(VisibleQuerySet[M]):
    """Rows in series. `series` names the field that the rows of one share, and `numbered_by` the one that counts."""

    series: str
    numbered_by: str

    def last_open_to(self, organisation: Organisation | None) -> Condition:
        """Return the condition for the last row of each series that is open to the organisation now."""
        raise NotImplementedError

    def _is_current_for(self, viewer: Viewer) -> Condition:
        organisation = organisation_of(viewer)
        if organisation is not None and organisation.is_auditor:
            return NEWEST
        return self.last_open_to(organisation)

    def _later_for(self, viewer: Viewer, moment: Moment) -> "NumberedQuerySet[M]":
        """Return the rows after the outer query's that the viewer may read, as they were at a moment."""
        same_series: Any = self.model._default_manager.filter(**{self.series: OuterRef(self.series)})
        later = same_series.filter(**{f"{self.numbered_by}__gt": OuterRef(self.numbered_by)})
        return later.visible_to(viewer).as_of(moment)

    def last_for(self, viewer: Viewer, moment: Moment = None) -> Self:
        """Of rows that are already narrowed to the viewer's, return those after which the viewer may read no other."""
        if moment is None:
            return self.current_for(viewer)
        return self.filter(no_row(self._later_for(viewer, moment)))

    def replaced_for(self, viewer: Viewer, moment: Moment = None) -> Self:
        """Return the rows that `last_for` leaves out."""
        if moment is None:
            return self.filter(OnStanding(replaced(self._is_current_for(viewer))))
        return self.filter(nearly_always(any_row(self._later_for(viewer, moment))))

    def current_for(self, viewer: Viewer, moment: Moment = None) -> Self:
        """Return the last row of each series that the viewer may read, now or at a moment. It may be a withdrawal."""
        if moment is not None:
            return self.visible_to(viewer).as_of(moment).last_for(viewer, moment)
        if is_nobody(viewer):
            return self.none()
        return self.filter(OnStanding(self._is_current_for(viewer)))

    def chosen_for(self, viewer: Viewer, moment: Moment, is_chosen: Q) -> Self:
        """Return the rows that the viewer may read, and for which `is_chosen` holds.

        In a plain series that must be the current row. So it is asked only of the few other series, or of the past.
        """
        visible = self.visible_to(viewer)
        if moment is not None or is_nobody(viewer):
            return visible.filter(is_chosen)
        candidates = OnStanding(self._is_current_for(viewer).or_else(NOT_PLAIN))
        return visible.filter(candidates, nearly_always(Q(standing__plain=True) | is_chosen))

    def not_chosen_for(self, viewer: Viewer, moment: Moment, is_chosen: Q) -> Self:
        """Of rows that are already narrowed to the viewer's, return those that `chosen_for` leaves out."""
        if moment is not None:
            return self.filter(nearly_always(~is_chosen))
        candidates = OnStanding(replaced(self._is_current_for(viewer)).or_else(NOT_PLAIN))
        return self.filter(candidates, nearly_always(Q(standing__plain=True) | ~is_chosen))

    def newest(self) -> Self:
        """Return the last row of each series, whoever may read it."""
        return self.filter(OnStanding(NEWEST))
