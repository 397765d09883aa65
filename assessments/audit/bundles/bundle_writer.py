"""Write an audit bundle: a result with all of its lineage that the viewer may read, as one zip."""

import hashlib
import json
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import IO, Any

from django.conf import settings
from django.db.models import Q
from django.http import FileResponse
from django.utils import timezone

from assessments.accounts.models import Organisation, User
from assessments.audit.bundles import bundle_format as layout
from assessments.audit.bundles import crate
from assessments.common.errors import StoreFailure
from assessments.common.hashing import digest
from assessments.ledger.models import LedgerEntry
from assessments.ledger.sealing import Sealed
from assessments.register import blobs
from assessments.register.models import Revision, StoredFile
from assessments.runs import lineage
from assessments.runs.models import PluginRelease, Result, Setup, StaleMark
from plugins.sdk import text

MEDIA_TYPE = "application/zip"
# Compressing these again takes time and gains nothing.
_COMPRESSED = (".tif", ".tiff", ".zip", ".nc", ".gz", ".xlsx")
# A result can run to megabytes.
_RESULTS_AT_ONCE = 20
# A zip holds the Unix mode in the upper half of a member's attributes. This is a regular file that all may read.
_FILE_ATTRIBUTES = 0o100644 << 16

_NOT_WRITTEN = text(
    "The bundle could not be written: {cause}. Tell the operator.",
    "Het auditpakket kon niet worden geschreven: {cause}. Meld het aan de systeembeheerder.",
)


class _Writer:
    """Adds members to a zip, and notes the SHA-256 and size of each by its path."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.members: dict[str, crate.Member] = {}

    def add(self, path: str, chunks: Iterable[bytes], expected_size: int) -> None:
        member = zipfile.ZipInfo(path, timezone.now().timetuple()[:6])
        if not path.lower().endswith(_COMPRESSED):
            member.compress_type = zipfile.ZIP_DEFLATED
        # From the size, `zipfile` knows beforehand whether the member needs the format for large files.
        member.file_size = expected_size
        member.external_attr = _FILE_ATTRIBUTES
        hasher = hashlib.sha256()
        with self.archive.open(member, "w") as stream:
            for chunk in chunks:
                hasher.update(chunk)
                stream.write(chunk)
        self.members[path] = crate.Member(hasher.hexdigest(), member.file_size)

    def add_text(self, path: str, written: str) -> None:
        content = written.encode()
        self.add(path, [content], len(content))

    def add_json(self, path: str, value: Any) -> None:
        self.add_text(path, json.dumps(value, indent=1) + "\n")

    def add_file(self, file: StoredFile) -> None:
        path = layout.file_path(file.sha256, file.name)
        if path not in self.members:
            with blobs.open_blob(file.sha256, file.name) as stored:
                self.add(path, stored.blocks(), file.size)

    def add_manifest(self) -> None:
        """Add the hashes of all members so far, as `sha256sum --check` reads them."""
        lines = [f"{member.sha256}  {path}\n" for path, member in self.members.items()]
        self.add_text(layout.MANIFEST, "".join(lines))


def write(viewer: User, result: Result, stream: IO[bytes]) -> None:
    """Write a result's bundle to the stream. The caller has checked that the viewer may read the result."""
    found = lineage.upstream(viewer, result)
    rows = _sealed_rows(found)
    index = _index(result, rows)
    with zipfile.ZipFile(stream, "w") as archive:
        writer = _Writer(archive)
        writer.add_json(layout.INDEX, index.model_dump())
        for row in _with_ledger_entries(viewer, rows):
            writer.add_json(layout.row_path(row.type, row.id), row.model_dump())
        for path, part in _parts(found):
            writer.add_json(path, part)
        for file in found.files:
            writer.add_file(file)
        writer.add_json(layout.CRATE, crate.describe(found, index, writer.members, timezone.now()))
        writer.add_manifest()


def download(viewer: User, result: Result) -> FileResponse:
    """Return the bundle as a download. It is made whole first, so that a fault is an error and not half a zip."""
    stream = tempfile.TemporaryFile(dir=settings.SCRATCH_FOLDER)  # noqa: SIM115  The response closes it.
    try:
        write(viewer, result, stream)
        stream.seek(0)
    except BaseException as error:
        stream.close()
        if isinstance(error, OSError):
            raise StoreFailure(_NOT_WRITTEN.format(cause=error.strerror)) from error
        raise
    return FileResponse(stream, as_attachment=True, filename=f"result-{result.pk}.zip", content_type=MEDIA_TYPE)


def _sealed_rows(found: lineage.Lineage) -> list[Sealed]:
    """Return each row that belongs in the bundle once, by type and id."""
    result_ids = [result.pk for result in found.results]
    rows = [
        *Result.objects.filter(pk__in=result_ids).defer(*layout.PARTS),
        *(result.assessment for result in found.results),
        *Setup.objects.filter(pk__in={result.setup_id for result in found.results}),
        *PluginRelease.objects.filter(pk__in={result.release_id for result in found.results}),
        *StaleMark.objects.filter(result__in=result_ids),
        *(step for _, step in crate.review_steps(found)),
        *Revision.objects.filter(pk__in=[revision.pk for revision in found.revisions]),
        *(revision.record for revision in found.revisions),
        *found.files,
    ]
    return sorted(set(rows), key=lambda row: (row._meta.label_lower, row.pk))


def _index(result: Result, rows: list[Sealed]) -> layout.Index:
    members = User.objects.filter(pk__in={getattr(row, "author_id", None) for row in rows})
    organisations = Organisation.objects.filter(pk__in={getattr(row, "organisation_id", None) for row in rows})
    return layout.Index(
        format=layout.FORMAT,
        result=result.pk,
        members=dict(members.order_by("pk").values_list("pk", "username")),
        organisations=dict(organisations.order_by("pk").values_list("pk", "name")),
    )


def _with_ledger_entries(viewer: User, rows: list[Sealed]) -> Iterator[layout.SealedRow]:
    """Yield the rows as a bundle holds them: each with the entry that sealed it, if the viewer may read that."""
    ids_by_kind = defaultdict(list)
    for row in rows:
        ids_by_kind[row._meta.label_lower].append(str(row.pk))
    about_the_rows = Q()
    for kind, ids in ids_by_kind.items():
        about_the_rows |= Q(object_type=kind, object_id__in=ids)
    # Newest first, so that the entry that sealed the row is the one that stays.
    entries = LedgerEntry.objects.visible_to(viewer).filter(about_the_rows).order_by("-sequence")
    sealing = {(one.object_type, one.object_id): {**one.sealed_content(), "hash": one.hash} for one in entries}
    for row in rows:
        kind = row._meta.label_lower
        entry = sealing.get((kind, str(row.pk)))
        yield layout.SealedRow(type=kind, id=row.pk, content=row.sealed_content(), hash=row.hash, ledger_entry=entry)


def _parts(found: lineage.Lineage) -> Iterator[tuple[str, Any]]:
    """Yield the path and the JSON of the input, output, figures and edges of each result."""
    edges = {result.pk: layout.Edges(edges=[], withheld=[]) for result in found.results}
    for link in found.links:
        content = link.edge.sealed_content()
        if link.target is None:
            edges[link.edge.result_id].withheld.append(digest(content))
        else:
            edges[link.edge.result_id].edges.append(content)
    stored = Result.objects.filter(pk__in=list(edges)).order_by("pk").values("pk", *layout.PARTS)
    for result in stored.iterator(_RESULTS_AT_ONCE):
        for part in layout.PARTS:
            yield layout.part_path(result["pk"], part), result[part]
        yield layout.part_path(result["pk"], "edges"), edges[result["pk"]].model_dump()
