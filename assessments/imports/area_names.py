"""Find the registered area that a sheet or a command means."""

import re

from assessments.accounts.models import User
from assessments.register.models import Kind, Revision
from assessments.standing import effective
from plugins.readers.core.problems import some
from plugins.sdk import BadInput, text

_RING = re.compile(r"(?:dijkring(?:deel|gebied)?|dike ring|ring)\s*(\d+[a-z]?(?:-\d+)?)\b")
_MOST_CHARACTERS_QUOTED = 80

_AMBIGUOUS = text(
    "{written!r} fits the areas with the codes {codes}; give the code of one",
    "{written!r} past bij de gebieden met de codes {codes}; geef de code van één ervan",
)
_UNKNOWN = text(
    "no area has the code or name {written!r}; register it first",
    "geen gebied heeft de code of naam {written!r}; registreer het eerst",
)
_KNOWN_CODES = text("; yours have the codes {codes}", "; uw gebieden hebben de codes {codes}")


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


class AreaNames:
    """The areas in which a user may keep records: their own organisation's, and those of its supervisors."""

    def __init__(self, user: User) -> None:
        owners = []
        if user.organisation:
            owners = [user.organisation.pk, *user.organisation.supervisor_ids]
        areas = effective.shown_revisions(user).filter(kind=Kind.AREA, withdrawn=False, organisation__in=owners)
        self._areas = list(areas.select_related("record").order_by("record__code"))

    def matching(self, written: str) -> list[Revision]:
        """Return the areas that fit by code, or else by name, or else by the number in "Dijkring 14 - Zuid-Holland"."""
        wanted = _plain(written)
        ring = _RING.match(wanted)
        return (
            [area for area in self._areas if area.record.code == written]
            or [area for area in self._areas if _plain(area.record.code) == wanted]
            or [area for area in self._areas if _plain(area.name) == wanted]
            or [area for area in self._areas if ring and _plain(area.record.code) == ring[1]]
        )

    def find(self, written: str) -> Revision:
        """Return the one area that fits, or refuse."""
        found = self.matching(written)
        if len(found) == 1:
            return found[0]
        quoted = written[:_MOST_CHARACTERS_QUOTED]
        if found:
            raise BadInput(_AMBIGUOUS.format(written=quoted, codes=some(area.record.code for area in found)))
        message = _UNKNOWN.format(written=quoted)
        if self._areas:
            message += _KNOWN_CODES.format(codes=some(area.record.code for area in self._areas))
        raise BadInput(message)
