"""The checked drafts of one import, all its faults, and the report of what storing them does."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from shapely.geometry.base import BaseGeometry

from assessments.accounts.models import User
from assessments.common.errors import Conflict
from assessments.common.language import stored_messages
from assessments.ledger.rehearsals import rehearse
from assessments.ledger.writes import Prepared
from assessments.register import drafts, records
from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Revision
from plugins.readers.core.problems import Problems
from plugins.sdk import BadInput, File, text

Report = dict[str, Any]
T = TypeVar("T")

_OVERTAKEN = text(
    "The {kind} {code} was changed during the import. Send the files again.",
    "Tijdens het importeren is {kind} {code} gewijzigd. Stuur de bestanden opnieuw.",
)


def with_hash(name: str, sha256: str) -> str:
    """Return a file as the note of a revision names it. From this, a review can tell who uploaded its source."""
    return f"{name} (SHA-256 {sha256})"


def rehearsed_if(dry_run: bool, user: User, store: Callable[[], T]) -> T:
    """Call `store`. A dry run takes every step of a real one and is then rolled back, so the two cannot disagree."""
    if dry_run:
        return rehearse(user, store)
    return store()


def report(saved: list[records.Saved], warnings: list[str], dry_run: bool) -> Report:
    """Return the report of an import as JSON: how many records it created, revised and left, and a row for each."""
    counts = Counter(one.change for one in saved)
    totals = {change: counts[change] for change in ("created", "revised", "unchanged")}
    rows = [_row(one, dry_run) for one in saved]
    return {"dry_run": dry_run, **totals, "records": rows, "warnings": list(dict.fromkeys(warnings))}


def _row(saved: records.Saved, dry_run: bool) -> dict[str, Any]:
    revision = saved.revision
    record_id: int | None = revision.record_id
    if dry_run and saved.change == "created":
        # That id was rolled back, and a real import would give another.
        record_id = None
    return {
        "id": record_id,
        "code": revision.record.code,
        "name": revision.name,
        "area": revision.record.area_id,
        "revision": revision.number,
        "change": saved.change,
        "warnings": stored_messages(revision.findings.get("warnings", []), revision.dutch),
    }


@dataclass
class Plan:
    """The records of one kind that an import will store. Each revision gets the `note`."""

    user: User
    kind: Kind
    note: str
    problems: Problems = field(default_factory=Problems)
    warnings: list[str] = field(default_factory=list)
    _drafts: list[tuple[drafts.Draft, Revision | None]] = field(default_factory=list)
    _known: dict[int | None, dict[str, Revision]] = field(default_factory=dict)

    def known(self, area: Revision | None) -> dict[str, Revision]:
        """Return by code the user's own records in the area, as they stood when this was first asked."""
        area_id = None
        if area is not None:
            area_id = area.record_id
        if area_id not in self._known:
            own = Revision.objects.newest().filter(organisation=self.user.organisation, kind=self.kind, withdrawn=False)
            found = own.filter(record__area=area_id).select_related("record")
            self._known[area_id] = {revision.record.code: revision for revision in found}
        return self._known[area_id]

    def fields_of(self, area: Revision | None, code: str) -> dict[str, Any]:
        """Return the fields of the user's record with this code, or none if it is new."""
        last = self.known(area).get(code)
        if last is None:
            return {}
        return drafts.fields_of(last)

    def add(
        self,
        place: str,
        code: str,
        fields: dict[str, Any],
        area: Revision | None = None,
        geometry: BaseGeometry | None = None,
        layers: dict[str, File] | None = None,
    ) -> drafts.Draft | None:
        """Check a record and add it to the plan. If it is refused, note its faults at `place` and return None.

        What the file does not tell (None) keeps the value that the record has.
        """
        last = self.known(area).get(code)
        merged = self.fields_of(area, code) | {name: value for name, value in fields.items() if value is not None}
        if geometry is None and last is not None:
            geometry = to_shapely(last.geometry)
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
            if self._if_known(now) != seen:
                raise Conflict(_OVERTAKEN.format(kind=self.kind.noun, code=draft.code))
        return records.prepare_all(self.user, ready, previous)

    def _if_known(self, last: Revision | None) -> Revision | None:
        """Return a record's last revision if `known` would list it."""
        if last is None or last.withdrawn or last.organisation_id != self.user.organisation_id:
            return None
        return last
