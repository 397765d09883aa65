"""Find the registered area that a sheet or a command means."""

import re

from assessments.accounts.models import User
from assessments.register.models import Kind, Revision
from assessments.standing import effective
from plugins.readers.core.problems import some
from plugins.sdk import BadInput

_RING = re.compile(r"(?:dijkring(?:deel|gebied)?|dike ring|ring)\s*(\d+[a-z]?(?:-\d+)?)\b")


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


class AreaNames:
    """The areas in which a user may keep records: their own organisation's, and those of its supervisors."""

    def __init__(self, user: User) -> None:
        owners = [user.organisation.pk, *user.organisation.supervisor_ids] if user.organisation else []
        areas = effective.shown_revisions(user).filter(kind=Kind.AREA, withdrawn=False, organisation__in=owners)
        self._areas = list(areas.select_related("record").order_by("record__code"))

    def matching(self, written: str) -> list[Revision]:
        """By code; or else by name; or else by the number in "Dijkring 14 - Zuid-Holland"."""
        wanted = _plain(written)
        ring = _RING.match(wanted)
        return (
            [area for area in self._areas if area.record.code == written]
            or [area for area in self._areas if _plain(area.record.code) == wanted]
            or [area for area in self._areas if _plain(area.name) == wanted]
            or [area for area in self._areas if ring and _plain(area.record.code) == ring[1]]
        )

    def find(self, written: str) -> Revision:
        found = self.matching(written)
        if len(found) > 1:
            codes = some(area.record.code for area in found)
            raise BadInput(f"{written[:80]!r} fits the areas with the codes {codes}; give the code of one")
        if found:
            return found[0]
        codes = some(area.record.code for area in self._areas)
        hint = f"; yours have the codes {codes}" if codes else ""
        raise BadInput(f"no area has the code or name {written[:80]!r}; register it first{hint}")
