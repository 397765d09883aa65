"""Storing files, and turning references to them into something that a plugin or a reader can open."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from django.http import FileResponse

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for
from assessments.common.documents import objects_with, replace_objects
from assessments.ledger import ledger
from assessments.register import blobs
from assessments.register.damage import BLOCK_BYTES
from assessments.register.models import StoredFile
from plugins.readers.core.limits import MAX_UPLOAD_BYTES
from plugins.sdk import BadInput, File, Problem
from plugins.sdk.files import STORED

FROM = "$from"
_FILE = re.compile(r"files/([0-9]{1,18})")


def upload(user: User, name: str, stream: IO[bytes]) -> StoredFile:
    acting_for(user)
    size = stream.seek(0, 2)
    if size == 0:
        raise BadInput(f"{blobs.plain_name(name)} is empty; save or copy it again", "file")
    if size > MAX_UPLOAD_BYTES:
        raise BadInput(f"{blobs.plain_name(name)} is larger than {MAX_UPLOAD_BYTES / 2**30:g} GiB", "file")
    blob = blobs.put(name, stream)
    with ledger.writing(user):
        return register(user, acting_for(user).pk, blob)


def upload_path(user: User, path: Path) -> StoredFile:
    try:
        stream = path.open("rb")
    except OSError as error:
        raise BadInput(f"it cannot be read: {error.strerror}", str(path)) from None
    with stream:
        return upload(user, path.name, stream)


def register(author: User, organisation_id: int, blob: blobs.Blob) -> StoredFile:
    """Give stored content a name in an organisation. The same name and content give the same row."""
    identity = {"organisation_id": organisation_id, "name": blob.name, "sha256": blob.sha256}
    known = StoredFile.objects.filter(**identity).first()
    return known or ledger.seal_one("file.stored", StoredFile(author=author, size=blob.size, **identity))


def file_id(reference: dict[str, Any]) -> int | None:
    match = _FILE.fullmatch(reference[FROM]) if isinstance(reference[FROM], str) and len(reference) == 1 else None
    return int(match[1]) if match else None


def file_ids_in(value: Any) -> set[int]:
    return {found for _, reference in objects_with(FROM, value) if (found := file_id(reference)) is not None}


def by_id(ids: Iterable[int]) -> dict[int, StoredFile]:
    return StoredFile.objects.in_bulk(list(ids))


def frozen(file: StoredFile) -> dict[str, str]:
    """A file as it stands in a frozen input."""
    return {STORED: file.sha256, "name": file.name}


def freeze_visible(viewer: Any, value: Any) -> Any:
    """A record's data with its file references frozen. A record may refer to nothing but files the viewer may read."""
    ids = file_ids_in(value)
    visible = StoredFile.objects.visible_to(viewer).in_bulk(list(ids)) if ids else {}
    problems = [Problem(place, 'name a file as {"$from": "files/ID"}') for place, _ in objects_with(STORED, value)]
    problems += [
        Problem(place, f'{reference[FROM]!r} is not a file that you may read; give {{"$from": "files/ID"}}')
        for place, reference in objects_with(FROM, value)
        if file_id(reference) not in visible
    ]
    if problems:
        raise BadInput(problems)
    return replace_objects(FROM, value, lambda _, reference: frozen(visible[file_id(reference)]))


def find(viewer: Any, pk: int, field: str = "file") -> StoredFile:
    file = StoredFile.objects.visible_to(viewer).filter(pk=pk).first()
    if file is None:
        raise BadInput(f"there is no file {pk} that you may read; upload it first", field)
    return file


def opened(file: StoredFile, space: blobs.Workspace) -> File:
    return File(file.name, lambda: space.locate(file.sha256, file.name), file.sha256)


def download(file: StoredFile) -> FileResponse:
    """Always as an attachment, so that a browser never runs what a user uploaded.

    A damaged file is refused before the first byte. If it is damaged while it is sent, the body stays too short.
    """
    content = blobs.open_blob(file.sha256, file.name)
    response = FileResponse(content, as_attachment=True, filename=file.name, content_type="application/octet-stream")
    response.block_size = BLOCK_BYTES
    response["Content-Length"] = content.size
    response["ETag"] = f'"{file.sha256}"'
    return response
