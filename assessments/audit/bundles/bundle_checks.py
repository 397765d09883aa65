"""Check a bundle and recompute its results, with no settings, database or system GDAL."""

# English only: this module speaks only through `riskportal verify`.

import json
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any
from unicodedata import normalize

from assessments.audit.bundles import bundle_archive
from assessments.audit.bundles import bundle_format as layout
from assessments.audit.bundles.bundle_archive import Archive, Fault
from assessments.audit.comparison.recomputation import Calculation, Comparison, recompute
from assessments.common.documents import objects_with
from assessments.common.hashing import digest
from plugins.sdk import BadInput, File
from plugins.sdk.files import STORED, files_from, stored_files

_ROW = re.compile(r"records/[^/]+/[^/]+\.json")
# The type of row that each column of an edge leads to.
_TARGETS = {"upstream_id": layout.RESULT, "revision_id": layout.REVISION, "file_id": layout.FILE}
# For each type of row, the columns that name another row, and the type of that.
_LINKS = {
    layout.RESULT: {"assessment_id": layout.ASSESSMENT, "setup_id": layout.SETUP, "release_id": layout.RELEASE},
    layout.REVISION: {"record_id": layout.RECORD},
    layout.REVIEW: {"result_id": layout.RESULT, "revision_id": layout.REVISION},
    layout.STALE_MARK: {"result_id": layout.RESULT},
}


@dataclass(frozen=True)
class Summary:
    """What a sound bundle holds.

    `result` has the version, plugin version and moment of the result that it is about. `withheld` counts the edges
    that lead out of the bundle.
    """

    result_id: int
    result: dict[str, Any]
    hash: str
    plugin: str
    author: str
    status: str
    stale_reason: str | None
    result_ids: list[int]
    records: int
    ledger_entries: int
    files: int
    withheld: int


class Bundle:
    """An opened bundle. Call `check` before `recompute`, since that reads the rows."""

    def __init__(self, archive: Archive, folder: Path) -> None:
        self._archive = archive
        self._folder = folder
        self._rows: dict[tuple[str, int], layout.SealedRow] = {}

    def check(self) -> Summary:
        """Check every hash and every link, and raise `Fault` for the first thing that is wrong."""
        self._archive.check_manifest()
        index = self._archive.parsed(layout.INDEX, layout.Index)
        if index.format != layout.FORMAT:
            raise BadInput(f"it is of format {index.format}; install the release of Riskportal that made it")
        # Nothing rests on the RO-Crate's description, so it only has to be there.
        self._archive.json(layout.CRATE)
        for path in filter(_ROW.fullmatch, self._archive.hashes):
            row = self._archive.parsed(path, layout.SealedRow)
            _check_row(path, row)
            self._rows[row.type, row.id] = row
        try:
            self._check_links()
            self._check_files()
            withheld = 0
            for row in self._of_kind(layout.RESULT):
                edges = self._edges(row.id)
                self._check_parts(row, edges)
                self._check_sources(row, edges)
                withheld += len(edges.withheld)
            return self._summary(index, withheld)
        except (KeyError, TypeError) as error:
            raise Fault(f"a record lacks a field, or holds a value of another kind: {error}") from None

    def _of_kind(self, kind: str) -> list[layout.SealedRow]:
        return sorted((row for row in self._rows.values() if row.type == kind), key=lambda row: row.id)

    def _content(self, kind: str, pk: int) -> dict[str, Any]:
        """Return the columns of a row, or raise `Fault` if the bundle lacks it."""
        if (kind, pk) not in self._rows:
            raise Fault(f"{layout.row_path(kind, pk)} is missing")
        return self._rows[kind, pk].content

    def _check_links(self) -> None:
        for row in self._rows.values():
            self._require_linked(row.content, _LINKS.get(row.type, {}))

    def _require_linked(self, content: dict[str, Any], kinds_by_column: dict[str, str]) -> None:
        for column, kind in kinds_by_column.items():
            if content[column] is not None:
                self._content(kind, content[column])

    def _check_files(self) -> None:
        for row in self._of_kind(layout.FILE):
            path = normalize("NFC", layout.file_path(row.content["sha256"], row.content["name"]))
            if self._archive.hashes.get(path) != row.content["sha256"]:
                raise Fault(f"{path} has been altered or removed: it does not match its record")

    def _part(self, result_id: int, part: str) -> Any:
        return self._archive.json(layout.part_path(result_id, part))

    def _edges(self, result_id: int) -> layout.Edges:
        return self._archive.parsed(layout.part_path(result_id, "edges"), layout.Edges)

    def _check_parts(self, result: layout.SealedRow, listed: layout.Edges) -> None:
        """Check a result's input, output, figures and edges against the hashes in its row."""
        hashes = {part: digest(self._part(result.id, part)) for part in layout.PARTS}
        hashes["edges"] = digest(sorted([*map(digest, listed.edges), *listed.withheld]))
        for part, found in hashes.items():
            if found != result.content[f"{part}_hash"]:
                raise Fault(f"{layout.part_path(result.id, part)} has been altered: it does not match its record")

    def _check_sources(self, result: layout.SealedRow, listed: layout.Edges) -> None:
        """Check that the bundle holds all that a result's edges lead to, and each file in its input."""
        for edge in listed.edges:
            self._require_linked(edge, _TARGETS)
        files = {self._content(layout.FILE, edge["file_id"])["sha256"] for edge in listed.edges if edge["file_id"]}
        for place, file in objects_with(STORED, self._part(result.id, "input")):
            if file[STORED] not in files or not isinstance(file["name"], str):
                raise Fault(f"the file at {place} in the input of result {result.id} is missing")

    def _rows_about(self, result_id: int, kind: str) -> list[dict[str, Any]]:
        return [row.content for row in self._of_kind(kind) if row.content["result_id"] == result_id]

    def _summary(self, index: layout.Index, withheld: int) -> Summary:
        result = self._content(layout.RESULT, index.result)
        reviews = self._rows_about(index.result, layout.REVIEW)
        stale_reason = None
        if marks := self._rows_about(index.result, layout.STALE_MARK):
            stale_reason = marks[0]["reason"]
        return Summary(
            result_id=index.result,
            result={name: result[name] for name in ("version", "plugin_version", "created_at")},
            hash=self._rows[layout.RESULT, index.result].hash,
            plugin=self._content(layout.ASSESSMENT, result["assessment_id"])["plugin"],
            author=f"{index.members[result['author_id']]} ({index.organisations[result['organisation_id']]})",
            status=_status(reviews, index),
            stale_reason=stale_reason,
            result_ids=[row.id for row in self._of_kind(layout.RESULT)],
            records=len(self._rows),
            ledger_entries=sum(row.ledger_entry is not None for row in self._rows.values()),
            files=len(self._of_kind(layout.FILE)),
            withheld=withheld,
        )

    def recompute(self, result_id: int) -> Comparison:
        """Run one of the bundle's results again from its frozen input, and compare."""
        try:
            stored = self._calculation(result_id)
        except (KeyError, TypeError, ValueError) as error:
            raise Fault(f"result {result_id} lacks a field, or holds a value of another kind: {error}") from None
        with tempfile.TemporaryDirectory(dir=self._folder) as output, files_from(stored_files(self._archive.locate)):
            try:
                return recompute(stored, Path(output))
            except (Fault, OSError):
                raise
            except Exception as error:
                return Comparison(verdict="different", message=f"The plugin crashed: {type(error).__name__}: {error}")

    def _calculation(self, result_id: int) -> Calculation:
        # A bundle may come from anyone. The conversions here make a value of another kind fail before a plugin runs.
        result = self._content(layout.RESULT, result_id)
        edges = self._edges(result_id).edges
        written = [self._file(edge["file_id"]) for edge in edges if edge["use"] == "wrote"]
        declaration = json.loads(self._content(layout.RELEASE, result["release_id"])["declaration"])
        return Calculation(
            plugin=str(self._content(layout.ASSESSMENT, result["assessment_id"])["plugin"]),
            plugin_version=result["plugin_version"],
            seed=int(result["seed"]),
            input=self._part(result_id, "input"),
            output=self._part(result_id, "output"),
            files=written,
            runs=dict(dict(declaration).get("runs", {})),
        )

    def _file(self, file_id: int) -> File:
        row = self._content(layout.FILE, file_id)
        return File(row["name"], partial(self._archive.locate, row["sha256"], row["name"]), row["sha256"])


def _status(steps: list[dict[str, Any]], index: layout.Index) -> str:
    """Return where a review with these steps stands, and who took the last one."""
    if not steps:
        return "draft"
    last = steps[-1]
    status = f"{last['status']} by {index.members[last['author_id']]}"
    # The steps that release 1.0.0 stored do not have this field.
    if last.get("stale"):
        return f"{status}, while it was stale"
    return status


def _check_row(path: str, row: layout.SealedRow) -> None:
    """Check a row against its path, its own hash and its ledger entry."""
    if path != layout.row_path(row.type, row.id) or digest(row.content) != row.hash:
        raise Fault(f"{path} has been altered: it does not match its hash")
    if row.ledger_entry is None:
        return
    entry = dict(row.ledger_entry)
    entry_hash = entry.pop("hash", None)
    subject = (entry.get("object_type"), entry.get("object_id"), entry.get("object_hash"))
    if digest(entry) != entry_hash or subject != (row.type, str(row.id), row.hash):
        raise Fault(f"{path} has been altered: it does not match its ledger entry")


@contextmanager
def opened(path: Path) -> Iterator[Bundle]:
    """Open a bundle's zip. What is no bundle at all raises `BadInput`."""
    with (
        tempfile.TemporaryDirectory(prefix="riskportal-bundle-") as folder,
        bundle_archive.opened(path, Path(folder)) as archive,
    ):
        yield Bundle(archive, Path(folder))
