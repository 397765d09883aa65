"""Read a bundle's zip, which may come from anyone. No name in it ever becomes a path on this machine."""

# English only: this module speaks only through `riskportal verify`.

import json
import re
import shutil
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock
from typing import IO, Any, TypeVar
from unicodedata import normalize

from pydantic import BaseModel, ValidationError

from assessments.audit.bundles import bundle_format as layout
from assessments.common.documents import check_storable
from assessments.register.blobs import own_path, sha256_of
from plugins.sdk import BadInput

M = TypeVar("M", bound=BaseModel)
MOST_MEMBERS = 1_000_000
MOST_TEXT_BYTES = 256 * 2**20
_BLOCK_BYTES = 2**20
# A stored value lies a few levels down in a bundle's JSON, so that may nest deeper than a user's input.
_EXTRA_DEPTH = 8
_MOST_OF_FREE_SPACE = 0.9
_MANIFEST_LINE = re.compile(r"(?P<sha256>[0-9a-f]{64}) [ *](?P<path>.+?)\r?")
# What a desktop adds when a bundle is unpacked and zipped again.
_LITTER = re.compile(r"__MACOSX/.*|(.*/)?(\.DS_Store|Thumbs\.db|desktop\.ini)", re.DOTALL)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


class Fault(Exception):
    """The bundle is not as the portal wrote it."""


class Archive:
    """The members of a bundle's zip, by their paths in the bundle. `hashes` has the SHA-256 of each, once checked."""

    def __init__(self, archive: zipfile.ZipFile, size: int, folder: Path) -> None:
        self.hashes: dict[str, str] = {}
        self._archive = archive
        self._members = _members(archive, size)
        self._folder = folder
        self._paths_by_hash: dict[str, str] = {}
        # A plugin may ask for files from several threads.
        self._lock = Lock()

    @contextmanager
    def _opened(self, path: str) -> Iterator[IO[bytes]]:
        if path not in self._members:
            raise Fault(f"{path} is missing")
        try:
            with self._archive.open(self._members[path]) as stream:
                yield stream
        except _ZIP_ERRORS as error:
            raise Fault(f"{path} is damaged: {error}") from None

    def _text(self, path: str) -> str:
        with self._opened(path) as stream:
            if self._members[path].file_size > MOST_TEXT_BYTES:
                raise Fault(f"{path} is larger than {MOST_TEXT_BYTES // 2**20} MiB")
            return stream.read(MOST_TEXT_BYTES).decode()

    def check_manifest(self) -> None:
        """Raise `Fault` unless the manifest lists every member, with its true hash. This fills `hashes`."""
        lines = self._text(layout.MANIFEST).removesuffix("\n").split("\n")
        for number, line in enumerate(lines, start=1):
            listed = _MANIFEST_LINE.fullmatch(line)
            if not listed:
                raise Fault(f"line {number} of {layout.MANIFEST} is not a SHA-256 and a path")
            self._check_member(normalize("NFC", listed["path"]), listed["sha256"])
        for path in sorted(self._members.keys() - {*self.hashes, layout.MANIFEST}):
            if not _LITTER.fullmatch(path):
                raise Fault(f"{path} has been added: it is not in the manifest")

    def _check_member(self, path: str, sha256: str) -> None:
        if path in self.hashes:
            raise Fault(f"{layout.MANIFEST} lists {path} twice")
        with self._opened(path) as stream:
            if sha256_of(stream) != sha256:
                raise Fault(f"{path} has been altered: it does not match the manifest")
        self.hashes[path] = sha256
        self._paths_by_hash[sha256] = path

    def json(self, path: str) -> Any:
        """Return a member as JSON, or raise `Fault` if it holds anything that the portal could not have stored."""
        try:
            value = json.loads(self._text(path), object_pairs_hook=_without_repeats)
            check_storable(value, depth=-_EXTRA_DEPTH)
        except (ValueError, RecursionError, MemoryError) as error:
            raise Fault(f"{path} is not JSON as the portal writes it: {str(error)[:200]}") from None
        return value

    def parsed(self, path: str, model: type[M]) -> M:
        """Return a JSON member as one of the models of `bundle_format`, or raise `Fault`."""
        try:
            return model.model_validate(self.json(path))
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))
            raise Fault(f"{path} has been altered: {place}: {first['msg']}") from None

    def locate(self, sha256: str, name: str) -> Path:
        """Unpack a file, and return its path: under its own name and alone in a folder, as a plugin expects it."""
        if sha256 not in self._paths_by_hash:
            raise Fault(f"the file {name} is missing")
        member = self._members[self._paths_by_hash[sha256]]
        path = self._folder / own_path(sha256, name)
        with self._lock:
            if path.exists():
                return path
            if member.file_size > _MOST_OF_FREE_SPACE * shutil.disk_usage(self._folder).free:
                raise OSError(f"there is no room for {name} in {self._folder.parent}")
            path.parent.mkdir(exist_ok=True)
            with self._archive.open(member) as packed, path.open("wb") as copy:
                shutil.copyfileobj(packed, copy, _BLOCK_BYTES)
        return path


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse an object with a repeated key, of which two tools could each read another value."""
    found = dict(pairs)
    if len(found) < len(pairs):
        raise ValueError("a key stands twice in one object")
    return found


def _members(archive: zipfile.ZipFile, size: int) -> dict[str, zipfile.ZipInfo]:
    """Return the files in a zip of `size` bytes by their path in the bundle, which may lie in one of its folders."""
    # Windows may write backslashes, and macOS writes an accented letter as two characters.
    named = [(normalize("NFC", member.filename.replace("\\", "/")), member) for member in archive.infolist()]
    kept = [(name, member) for name, member in named if not name.endswith("/")]
    markers = [name for name, _ in kept if name.rpartition("/")[2] in (layout.INDEX, layout.MANIFEST)]
    if not markers:
        raise BadInput(f"it is no audit bundle, as it holds no {layout.INDEX}; download one from results/ID/bundle")
    # Members that overlap let a small zip unpack to terabytes.
    if len(named) > MOST_MEMBERS or sum(member.compress_size for _, member in named) > size:
        raise Fault("the zip has too many members, or members that overlap")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for _, member in kept):
        raise BadInput("it is packed with another method than Deflate; give the zip as it was downloaded")
    top_marker = min(markers, key=lambda name: name.count("/"))
    folder, slash, _ = top_marker.rpartition("/")
    paths = [name.removeprefix(folder + slash) for name, _ in kept]
    if repeated := [path for path, count in Counter(paths).items() if count > 1]:
        raise Fault(f"{repeated[0]} stands twice in the zip")
    return {path: member for path, (_, member) in zip(paths, kept, strict=True)}


@contextmanager
def opened(path: Path, folder: Path) -> Iterator[Archive]:
    """Open a zip, or raise `BadInput` if it is no bundle. The files that plugins read are unpacked in `folder`."""
    if path.is_dir():
        raise BadInput("it is a folder; give the zip")
    if not path.is_file():
        raise BadInput("there is no such file")
    try:
        archive = zipfile.ZipFile(path)
    except _ZIP_ERRORS as error:
        raise BadInput(f"it cannot be read as a zip ({error}); download it again") from None
    with archive:
        yield Archive(archive, path.stat().st_size, folder)
