"""The checked drafts of one import, all its faults, and the report of what storing them does."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from assessments.accounts.models import User
from assessments.common.errors import Conflict
from assessments.ledger.rehearsals import rehearse
from assessments.ledger.writes import Prepared
from assessments.register import drafts, records
from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Revision
from plugins.readers.core.problems import Problems
from plugins.sdk import BadInput, File

Report = dict[str, Any]
T = TypeVar("T")


def rehearsed_if(dry_run: bool, user: User, store: Callable[[], T]) -> T:
    """A dry run takes every step of a real one and is then rolled back, so the two cannot disagree."""
    if dry_run:
        return rehearse(user, store)
    return store()


def report(saved: list[records.Saved], warnings: list[str], dry_run: bool) -> Report:
    counts = Counter(one.change for one in saved)
    rows = [
        {
            "id": None if dry_run and one.change == "created" else one.revision.record_id,
            "code": one.revision.record.code,
            "name": one.revision.name,
            "area": one.revision.record.area_id,
            "revision": one.revision.number,
            "change": one.change,
            "warnings": one.revision.findings.get("warnings", []),
        }
        for one in saved
    ]
    totals = {change: counts[change] for change in ("created", "revised", "unchanged")}
    return {"dry_run": dry_run, **totals, "records": rows, "warnings": list(dict.fromkeys(warnings))}


@dataclass
class Plan:
    user: User
    kind: Kind
    note: str
    problems: Problems = field(default_factory=Problems)
    warnings: list[str] = field(default_factory=list)
    _drafts: list[tuple[drafts.Draft, Revision | None]] = field(default_factory=list)
    _known: dict[int | None, dict[str, Revision]] = field(default_factory=dict)

    def known(self, area: Revision | None) -> dict[str, Revision]:
        """By code, the user's own records in the area as they stand."""
        area_id = area.record_id if area else None
        if area_id not in self._known:
            own = Revision.objects.newest().filter(organisation=self.user.organisation, kind=self.kind, withdrawn=False)
            found = own.filter(record__area=area_id).select_related("record")
            self._known[area_id] = {revision.record.code: revision for revision in found}
        return self._known[area_id]

    def fields_of(self, area: Revision | None, code: str) -> dict[str, Any]:
        last = self.known(area).get(code)
        return drafts.fields_of(last) if last else {}

    def add(
        self,
        place: str,
        code: str,
        fields: dict[str, Any],
        area: Revision | None = None,
        geometry: Any = None,
        layers: dict[str, File] | None = None,
    ) -> drafts.Draft | None:
        """What the file does not tell (None) keeps the value that the record has."""
        last = self.known(area).get(code)
        merged = self.fields_of(area, code) | {name: value for name, value in fields.items() if value is not None}
        geometry = to_shapely(last.geometry) if geometry is None and last else geometry
        try:
            draft = drafts.prepare(
                self.user,
                self.kind,
                code,
                merged,
                area=area,
                geometry=geometry,
                note=self.note,
                previous=last,
                unstored=layers,
            )
        except BadInput as error:
            for problem in error.problems:
                self.problems.add(place, str(problem))
            return None
        self._drafts.append((draft, last))
        return draft

    def prepare(self) -> Prepared[list[records.Saved]]:
        """Prepare the write, unless one of the records has changed since its draft was made."""
        ready = [draft for draft, _ in self._drafts]
        previous = records.newest_by_code(self.user, ready)
        for (draft, seen), now in zip(self._drafts, previous, strict=True):
            is_ours = now and not now.withdrawn and now.organisation_id == self.user.organisation_id
            if (now if is_ours else None) != seen:
                raise Conflict(f"The {self.kind} {draft.code} was changed during the import. Send the files again.")
        return records.prepare_all(self.user, ready, previous)
