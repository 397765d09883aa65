"""The one method that decides who sees what."""

from typing import Any, Self, TypeVar

from django.db import models

from assessments.common.errors import NotFound

M = TypeVar("M", bound=models.Model)


def is_nobody(viewer: Any) -> bool:
    return viewer is None or not getattr(viewer, "is_active", True)


def organisation_of(viewer: Any) -> Any:
    """A viewer is a user, who may belong to no organisation, or an organisation as a whole."""
    return getattr(viewer, "organisation", viewer)


class VisibleQuerySet(models.QuerySet[M]):
    def visible_to(self, viewer: Any) -> Self:
        """What a user, or an organisation as a whole, may read. Auditors read all; anonymous callers nothing."""
        if is_nobody(viewer):
            return self.none()
        organisation = organisation_of(viewer)
        if organisation is not None and organisation.is_auditor:
            return self.all()
        return self.open_to(organisation)

    def open_to(self, organisation: Any) -> Self:
        """The model's own rule. `organisation` is None for someone who is signed in but a member of none."""
        return self.none()

    def find(self, viewer: Any, **lookup: Any) -> M:
        found = self.visible_to(viewer).filter(**lookup).first()
        if found is None:
            raise NotFound(f"There is no such {self.model._meta.verbose_name}, or you may not see it.")
        return found

    def as_of(self, moment: Any) -> Self:
        """The rows that existed at a moment; all of them when it is None."""
        return self.all() if moment is None else self.filter(created_at__lte=moment)


class OwnQuerySet(VisibleQuerySet[M]):
    """For rows that never leave their organisation."""

    def open_to(self, organisation: Any) -> Self:
        return self.filter(organisation=organisation) if organisation else self.none()
