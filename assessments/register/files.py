"""Storing files, and turning references to them into something that a plugin or a reader can open."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any

from django.http import FileResponse

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for
from assessments.common.documents import objects_with, replace_objects
from assessments.common.visibility import Viewer
from assessments.ledger import ledger
from assessments.register import blobs
from assessments.register.damage import BLOCK_BYTES
from assessments.register.models import StoredFile
from plugins.readers.core.limits import GIB, MAX_UPLOAD_BYTES
from plugins.sdk import BadInput, File, Message, Problem, text
from plugins.sdk.files import STORED

FROM = "$from"
_FILE = re.compile(r"files/([0-9]{1,18})")

_EMPTY = text("{name} is empty; save or copy it again", "{name} is leeg; sla het opnieuw op of kopieer het opnieuw")
_TOO_LARGE = text("{name} is larger than {limit:g} GiB", "{name} is groter dan {limit:g} GiB")
_UNREADABLE = text("it cannot be read: {cause}", "het is niet te lezen: {cause}")
_NOT_A_REFERENCE = Message('name a file as {{"$from": "files/ID"}}', 'noem een bestand als {{"$from": "files/ID"}}')
_NOT_A_VISIBLE_FILE = text(
    '{given!r} is not a file that you may read; give {{"$from": "files/ID"}}',
    '{given!r} is geen bestand dat u mag lezen; geef {{"$from": "files/ID"}}',
)
_NO_SUCH_FILE = text(
    "there is no file {id} that you may read; upload it first",
    "er is geen bestand {id} dat u mag lezen; upload het eerst",
)


def upload(user: User, name: str, stream: IO[bytes]) -> StoredFile:
    """Store a file for the user's organisation. The same name and content again give the same row."""
    acting_for(user)
    size = stream.seek(0, os.SEEK_END)
    if size == 0:
        raise BadInput(_EMPTY.format(name=blobs.plain_name(name)), "file")
    if size > MAX_UPLOAD_BYTES:
        raise BadInput(_TOO_LARGE.format(name=blobs.plain_name(name), limit=MAX_UPLOAD_BYTES / GIB), "file")
    blob = blobs.put(name, stream)
    with ledger.writing(user):
        return register(user, acting_for(user).pk, blob)


def upload_path(user: User, path: Path) -> StoredFile:
    """Store a file from this machine, as `upload` does."""
    try:
        stream = path.open("rb")
    except OSError as error:
        raise BadInput(_UNREADABLE.format(cause=error.strerror), str(path)) from None
    with stream:
        return upload(user, path.name, stream)


def register(author: User, organisation_id: int, blob: blobs.Blob) -> StoredFile:
    """Give stored content a name in an organisation. Call this inside `ledger.writing`."""
    return _register_under_lock(author, organisation_id, [blob])[blob]


def register_all(author: User, organisation_id: int, contents: Sequence[blobs.Blob]) -> dict[blobs.Blob, StoredFile]:
    """Do as `register` for many, in a write of their own. Only the new ones are handled under the lock."""
    registered = _registered(organisation_id, contents)
    missing = [blob for blob in dict.fromkeys(contents) if blob not in registered]
    if missing:
        with ledger.writing(author):
            registered |= _register_under_lock(author, organisation_id, missing)
    return registered


def _register_under_lock(
    author: User, organisation_id: int, contents: Sequence[blobs.Blob]
) -> dict[blobs.Blob, StoredFile]:
    """Return the row of each content, and add those that the organisation does not have under that name."""
    registered = _registered(organisation_id, contents)
    owner = {"organisation_id": organisation_id, "author": author}
    new = {
        blob: StoredFile(name=blob.name, sha256=blob.sha256, size=blob.size, **owner)
        for blob in contents
        if blob not in registered
    }
    ledger.seal("file.stored", list(new.values()))
    return registered | new


def _registered(organisation_id: int, contents: Sequence[blobs.Blob]) -> dict[blobs.Blob, StoredFile]:
    rows = StoredFile.objects.filter(organisation=organisation_id, sha256__in=[blob.sha256 for blob in contents])
    return {blobs.Blob(row.name, row.sha256, row.size): row for row in rows}


def file_id(reference: dict[str, Any]) -> int | None:
    """Return the id in `{"$from": "files/ID"}`, or None for any other reference."""
    if len(reference) > 1 or not isinstance(reference[FROM], str):
        return None
    match = _FILE.fullmatch(reference[FROM])
    if match is None:
        return None
    return int(match[1])


def file_ids_in(value: Any) -> set[int]:
    """Return the ids of all files that a JSON value refers to."""
    return {found for _, reference in objects_with(FROM, value) if (found := file_id(reference)) is not None}


def by_id(ids: Iterable[int]) -> dict[int, StoredFile]:
    return StoredFile.objects.in_bulk(list(ids))


def frozen(file: StoredFile) -> dict[str, str]:
    """Return a file as it stands in a frozen input."""
    return {STORED: file.sha256, "name": file.name}


def freeze_visible(viewer: Viewer, value: Any) -> Any:
    """Return a record's data with its references frozen. It may refer to nothing but files that the viewer may read."""
    visible = {}
    if ids := file_ids_in(value):
        visible = StoredFile.objects.visible_to(viewer).in_bulk(list(ids))
    # Whoever could name a file by its hash could read the file of another organisation.
    problems = [Problem(place, _NOT_A_REFERENCE) for place, _ in objects_with(STORED, value)]
    for place, reference in objects_with(FROM, value):
        if file_id(reference) not in visible:
            problems.append(Problem(place, _NOT_A_VISIBLE_FILE.format(given=reference[FROM])))
    if problems:
        raise BadInput(problems)
    return replace_objects(FROM, value, lambda _, reference: frozen(visible[file_id(reference)]))


def find(viewer: Viewer, pk: int, field: str = "file") -> StoredFile:
    """Return a file that the viewer may read, or refuse the input `field` that named it."""
    file = StoredFile.objects.visible_to(viewer).filter(pk=pk).first()
    if file is None:
        raise BadInput(_NO_SUCH_FILE.format(id=pk), field)
    return file


def opened(file: StoredFile, space: blobs.Workspace) -> File:
    """Return a stored file as readers take it. Its content is fetched and checked when it is first used."""
    return File(file.name, lambda: space.locate(file.sha256, file.name), file.sha256)


def download(file: StoredFile) -> FileResponse:
    """Return a file as an attachment, so that a browser never runs what a user uploaded.

    A damaged file is refused before the first byte. If it is damaged while it is sent, the body stays too short.
    """
    content = blobs.open_blob(file.sha256, file.name)
    response = FileResponse(content, as_attachment=True, filename=file.name, content_type="application/octet-stream")
    response.block_size = BLOCK_BYTES
    response["Content-Length"] = content.size
    response["ETag"] = f'"{file.sha256}"'
    return response
