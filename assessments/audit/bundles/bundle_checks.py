"""Check a bundle and recompute its results, with no settings, database or system GDAL."""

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
_TARGETS = {"upstream_id": layout.RESULT, "revision_id": layout.REVISION, "file_id": layout.FILE}
_OWNERS = {
    layout.RESULT: {"assessment_id": layout.ASSESSMENT, "setup_id": layout.SETUP, "release_id": layout.RELEASE},
    layout.REVISION: {"record_id": layout.RECORD},
    layout.REVIEW: {"result_id": layout.RESULT, "revision_id": layout.REVISION},
    layout.STALE_MARK: {"result_id": layout.RESULT},
}


@dataclass(frozen=True)
class Summary:
    """`result` is the content of the result's record; `withheld` counts the edges that lead out of the bundle."""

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
    def __init__(self, archive: Archive, folder: Path) -> None:
        self._archive, self._folder = archive, folder
        self._rows: dict[tuple[str, int], layout.SealedRow] = {}

    def check(self) -> Summary:
        """Raises `Fault` for the first thing that is wrong."""
        self._archive.check_manifest()
        index = self._archive.parsed(layout.INDEX, layout.Index)
        if index.format != layout.FORMAT:
            raise BadInput(f"it is of format {index.format}; install the release of Riskportal that made it")
        self._archive.json(layout.CRATE)
        for path in filter(_ROW.fullmatch, self._archive.hashes):
            row = _checked_row(path, self._archive.parsed(path, layout.SealedRow))
            self._rows[row.type, row.id] = row
        try:
            self._check_links()
            return self._summary(index, sum(self._check_result(row) for row in self._of_kind(layout.RESULT)))
        except (KeyError, TypeError) as error:
            raise Fault(f"a record lacks a field, or holds a value of another kind: {error}") from None

    def _of_kind(self, kind: str) -> list[layout.SealedRow]:
        return sorted((row for row in self._rows.values() if row.type == kind), key=lambda row: row.id)

    def _content(self, kind: str, pk: Any) -> dict[str, Any]:
        if (kind, pk) not in self._rows:
            raise Fault(f"{layout.row_path(kind, pk)} is missing")
        return self._rows[kind, pk].content

    def _check_links(self) -> None:
        for row in self._rows.values():
            for column, kind in _OWNERS.get(row.type, {}).items():
                if row.content[column] is not None:
                    self._content(kind, row.content[column])
        for row in self._of_kind(layout.FILE):
            path = normalize("NFC", layout.file_path(row.content["sha256"], row.content["name"]))
            if self._archive.hashes.get(path) != row.content["sha256"]:
                raise Fault(f"{path} has been altered or removed: it does not match its record")

    def _part(self, result_id: int, part: str) -> Any:
        return self._archive.json(layout.part_path(result_id, part))

    def _edges(self, result_id: int) -> layout.Edges:
        return self._archive.parsed(layout.part_path(result_id, "edges"), layout.Edges)

    def _check_result(self, row: layout.SealedRow) -> int:
        """Gives the number of its edges that were withheld."""
        listed = self._edges(row.id)
        found = {part: digest(self._part(row.id, part)) for part in layout.PARTS}
        found["edges"] = digest(sorted([*map(digest, listed.edges), *listed.withheld]))
        for part, hashed in found.items():
            if hashed != row.content[f"{part}_hash"]:
                raise Fault(f"{layout.part_path(row.id, part)} has been altered: it does not match its record")
        for edge in listed.edges:
            for column, kind in _TARGETS.items():
                if edge[column] is not None:
                    self._content(kind, edge[column])
        files = {self._content(layout.FILE, edge["file_id"])["sha256"] for edge in listed.edges if edge["file_id"]}
        for place, file in objects_with(STORED, self._part(row.id, "input")):
            if file[STORED] not in files or not isinstance(file["name"], str):
                raise Fault(f"the file at {place} in the input of result {row.id} is missing")
        return len(listed.withheld)

    def _summary(self, index: layout.Index, withheld: int) -> Summary:
        def about_it(kind: str) -> list[dict[str, Any]]:
            return [row.content for row in self._of_kind(kind) if row.content["result_id"] == index.result]

        result = self._content(layout.RESULT, index.result)
        reviews, marks = about_it(layout.REVIEW), about_it(layout.STALE_MARK)
        return Summary(
            result_id=index.result,
            result={name: result[name] for name in ("version", "plugin_version", "created_at")},
            hash=self._rows[layout.RESULT, index.result].hash,
            plugin=self._content(layout.ASSESSMENT, result["assessment_id"])["plugin"],
            author=f"{index.members[result['author_id']]} ({index.organisations[result['organisation_id']]})",
            status=_status(reviews, index),
            stale_reason=marks[0]["reason"] if marks else None,
            result_ids=[row.id for row in self._of_kind(layout.RESULT)],
            records=len(self._rows),
            ledger_entries=sum(row.ledger_entry is not None for row in self._rows.values()),
            files=len(self._of_kind(layout.FILE)),
            withheld=withheld,
        )

    def recompute(self, result_id: int) -> Comparison:
        """Call `check` first."""
        result, locate = self._content(layout.RESULT, result_id), self._archive.locate
        edges = self._edges(result_id).edges
        try:
            wrote = [self._content(layout.FILE, edge["file_id"]) for edge in edges if edge["use"] == "wrote"]
            declared = json.loads(self._content(layout.RELEASE, result["release_id"])["declaration"])
            stored = Calculation(
                str(self._content(layout.ASSESSMENT, result["assessment_id"])["plugin"]),
                result["plugin_version"],
                int(result["seed"]),
                self._part(result_id, "input"),
                self._part(result_id, "output"),
                [File(one["name"], partial(locate, one["sha256"], one["name"]), one["sha256"]) for one in wrote],
                dict(dict(declared).get("runs", {})),
            )
        except (KeyError, TypeError, ValueError) as error:
            raise Fault(f"result {result_id} lacks a field, or holds a value of another kind: {error}") from None
        with tempfile.TemporaryDirectory(dir=self._folder) as output, files_from(stored_files(locate)):
            try:
                return recompute(stored, Path(output))
            except (Fault, OSError):
                raise
            except Exception as error:
                return Comparison(verdict="different", message=f"The plugin crashed: {type(error).__name__}: {error}")


def _status(steps: list[dict[str, Any]], index: layout.Index) -> str:
    if not steps:
        return "draft"
    last = steps[-1]
    status = f"{last['status']} by {index.members[last['author_id']]}"
    # The steps that release 1.0.0 stored do not have this field.
    if last.get("stale"):
        return f"{status}, while it was stale"
    return status


def _checked_row(path: str, row: layout.SealedRow) -> layout.SealedRow:
    if path != layout.row_path(row.type, row.id) or digest(row.content) != row.hash:
        raise Fault(f"{path} has been altered: it does not match its hash")
    if row.ledger_entry is not None:
        entry = dict(row.ledger_entry)
        hashed, about = entry.pop("hash", None), [entry.get(f"object_{name}") for name in ("type", "id", "hash")]
        if digest(entry) != hashed or about != [row.type, str(row.id), row.hash]:
            raise Fault(f"{path} has been altered: it does not match its ledger entry")
    return row


@contextmanager
def opened(path: Path) -> Iterator[Bundle]:
    """Raises `BadInput` for what is no bundle at all."""
    with (
        tempfile.TemporaryDirectory(prefix="riskportal-bundle-") as folder,
        bundle_archive.opened(path, Path(folder)) as archive,
    ):
        yield Bundle(archive, Path(folder))
