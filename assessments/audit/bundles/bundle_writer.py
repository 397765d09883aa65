"""Write an audit bundle: a result with all of its lineage that the viewer may read, as one zip."""

import hashlib
import json
import tempfile
import zipfile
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

MEDIA_TYPE = "application/zip"
_COMPRESSED = (".tif", ".tiff", ".zip", ".nc", ".gz", ".xlsx")
_RESULTS_AT_ONCE = 20


class _Writer:
    """Notes each member's SHA-256 and size."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.members: dict[str, tuple[str, int]] = {}

    def add(self, path: str, chunks: Iterable[bytes], expected_size: int) -> None:
        member = zipfile.ZipInfo(path, timezone.now().timetuple()[:6])
        member.compress_type = zipfile.ZIP_STORED if path.lower().endswith(_COMPRESSED) else zipfile.ZIP_DEFLATED
        member.file_size, member.external_attr = expected_size, 0o100644 << 16
        hasher = hashlib.sha256()
        with self.archive.open(member, "w") as stream:
            for chunk in chunks:
                hasher.update(chunk)
                stream.write(chunk)
        self.members[path] = hasher.hexdigest(), member.file_size

    def add_text(self, path: str, text: str) -> None:
        content = text.encode()
        self.add(path, [content], len(content))

    def add_json(self, path: str, value: Any) -> None:
        self.add_text(path, json.dumps(value, indent=1) + "\n")

    def add_file(self, file: StoredFile) -> None:
        path = layout.file_path(file.sha256, file.name)
        if path not in self.members:
            with blobs.open_blob(file.sha256, file.name) as stored:
                self.add(path, stored.blocks(), file.size)


def write(viewer: Any, result: Result, stream: IO[bytes]) -> None:
    """The caller has checked that the viewer may read the result."""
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
        writer.add_text(layout.MANIFEST, "".join(f"{sha256}  {path}\n" for path, (sha256, _) in writer.members.items()))


def download(viewer: Any, result: Result) -> FileResponse:
    """The zip is made whole before it is sent, so that a fault is an error and not half a download."""
    stream = tempfile.TemporaryFile(dir=settings.SCRATCH_FOLDER)  # noqa: SIM115  The response closes it.
    try:
        write(viewer, result, stream)
        stream.seek(0)
    except BaseException as error:
        stream.close()
        if isinstance(error, OSError):
            raise StoreFailure(f"The bundle could not be written: {error.strerror}. Tell the operator.") from error
        raise
    return FileResponse(stream, as_attachment=True, filename=f"result-{result.pk}.zip", content_type=MEDIA_TYPE)


def _sealed_rows(found: lineage.Lineage) -> list[Sealed]:
    result_ids = [result.pk for result in found.results]
    works: list[Any] = [*found.results, *found.revisions]
    rows = [
        *Result.objects.filter(pk__in=result_ids).defer(*layout.PARTS),
        *(result.assessment for result in found.results),
        *Setup.objects.filter(pk__in={result.setup_id for result in found.results}),
        *PluginRelease.objects.filter(pk__in={result.release_id for result in found.results}),
        *StaleMark.objects.filter(result__in=result_ids),
        *(step for work in works for step in work.review_steps),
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


def _with_ledger_entries(viewer: Any, rows: list[Sealed]) -> Iterator[layout.SealedRow]:
    about = Q()
    for kind in {row._meta.label_lower for row in rows}:
        about |= Q(object_type=kind, object_id__in=[str(row.pk) for row in rows if row._meta.label_lower == kind])
    # Newest first, so that the entry that sealed the row is the one that stays.
    entries = LedgerEntry.objects.visible_to(viewer).filter(about).order_by("-sequence")
    sealing = {(one.object_type, one.object_id): {**one.sealed_content(), "hash": one.hash} for one in entries}
    for row in rows:
        kind = row._meta.label_lower
        entry = sealing.get((kind, str(row.pk)))
        yield layout.SealedRow(type=kind, id=row.pk, content=row.sealed_content(), hash=row.hash, ledger_entry=entry)


def _parts(found: lineage.Lineage) -> Iterator[tuple[str, Any]]:
    edges = {result.pk: layout.Edges(edges=[], withheld=[]) for result in found.results}
    for link in found.links:
        content = link.edge.sealed_content()
        if link.target is None:
            edges[link.edge.result_id].withheld.append(digest(content))
        else:
            edges[link.edge.result_id].edges.append(content)
    stored = Result.objects.filter(pk__in=list(edges)).order_by("pk").values("pk", *layout.PARTS)
    for result in stored.iterator(_RESULTS_AT_ONCE):
        yield from ((layout.part_path(result["pk"], part), result[part]) for part in layout.PARTS)
        yield layout.part_path(result["pk"], "edges"), edges[result["pk"]].model_dump()
