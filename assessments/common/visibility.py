"""The one method that decides who sees what."""

from typing import Any, Self, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.db import models

from assessments.common.errors import NotFound
from assessments.common.statements import Moment
from plugins.sdk import Message

M = TypeVar("M", bound=models.Model)
# A user, an organisation as a whole, or nobody. Their models lie in a layer above this one.
Viewer = models.Model | AnonymousUser | None

_DUTCH_NAMES = {
    "Assessment": "beoordeling",
    "Setup": "beoordeling",
    "Result": "resultaat",
    "Job": "taak",
    "Batch": "reeks",
    "StoredFile": "bestand",
    "Revision": "revisie",
}


def is_nobody(viewer: Viewer) -> bool:
    return viewer is None or not getattr(viewer, "is_active", True)


def organisation_of(viewer: Viewer) -> Any:
    """Return a user's organisation, which may be None. An organisation stands for itself."""
    return getattr(viewer, "organisation", viewer)


def not_found(model: type[models.Model]) -> NotFound:
    """Return the refusal for a row that does not exist or is hidden. It is the same for both."""
    return NotFound(
        Message(
            "There is no such {thing}, or you may not see it.",
            "Wat u zoekt ({thing}) bestaat niet, of u mag het niet zien.",
            thing=Message.verbatim(str(model._meta.verbose_name), _DUTCH_NAMES.get(model.__name__, "gegeven")),
        )
    )


class VisibleQuerySet(models.QuerySet[M]):
    def visible_to(self, viewer: Viewer) -> Self:
        """Return what a user, or an organisation as a whole, may read. Auditors read all; anonymous callers nothing."""
        if is_nobody(viewer):
            return self.none()
        organisation = organisation_of(viewer)
        if organisation is not None and organisation.is_auditor:
            return self.all()
        return self.open_to(organisation)

    def open_to(self, organisation: Any) -> Self:
        """The model's own rule. `organisation` is None for someone who is signed in but a member of none."""
        return self.none()

    def find(self, viewer: Viewer, **lookup: Any) -> M:
        """Return the row that the viewer may read, or raise `NotFound`."""
        found = self.visible_to(viewer).filter(**lookup).first()
        if found is None:
            raise not_found(self.model)
        return found

    def as_of(self, moment: Moment) -> Self:
        """Return the rows that existed at a moment, or all of them when it is None."""
        if moment is None:
            return self.all()
        return self.filter(created_at__lte=moment)


class OwnQuerySet(VisibleQuerySet[M]):
    """For rows that never leave their organisation."""

    def open_to(self, organisation: Any) -> Self:
        if organisation is None:
            return self.none()
        return self.filter(organisation=organisation)
