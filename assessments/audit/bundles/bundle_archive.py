"""Read a bundle's zip, which may come from anyone. No name in it ever becomes a path on this machine."""

import hashlib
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
from assessments.register.blobs import plain_name, sha256_of
from plugins.sdk import BadInput

M = TypeVar("M", bound=BaseModel)
MOST_MEMBERS = 1_000_000
MOST_TEXT_BYTES = 256 * 2**20
_MANIFEST_LINE = re.compile(r"([0-9a-f]{64}) [ *](.+?)\r?")
# What a desktop adds when a bundle is unpacked and zipped again.
_LITTER = re.compile(r"__MACOSX/.*|(.*/)?(\.DS_Store|Thumbs\.db|desktop\.ini)", re.DOTALL)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


class Fault(Exception):
    """The bundle is not as the portal wrote it."""


class Archive:
    def __init__(self, archive: zipfile.ZipFile, size: int, folder: Path) -> None:
        self._archive, self._folder, self._lock = archive, folder, Lock()
        self._members = _members(archive, size)
        self.hashes: dict[str, str] = {}
        self._by_hash: dict[str, str] = {}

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
        """Every member is listed, and is as listed. Fills `hashes`."""
        for number, line in enumerate(self._text(layout.MANIFEST).removesuffix("\n").split("\n"), start=1):
            if not (listed := _MANIFEST_LINE.fullmatch(line)):
                raise Fault(f"line {number} of {layout.MANIFEST} is not a SHA-256 and a path")
            path = normalize("NFC", listed[2])
            if path in self.hashes:
                raise Fault(f"{layout.MANIFEST} lists {path} twice")
            with self._opened(path) as stream:
                if sha256_of(stream) != listed[1]:
                    raise Fault(f"{path} has been altered: it does not match the manifest")
            self.hashes[path], self._by_hash[listed[1]] = listed[1], path
        unlisted = sorted(self._members.keys() - {*self.hashes, layout.MANIFEST})
        if added := [path for path in unlisted if not _LITTER.fullmatch(path)]:
            raise Fault(f"{added[0]} has been added: it is not in the manifest")

    def json(self, path: str) -> Any:
        try:
            value = json.loads(self._text(path), object_pairs_hook=_without_repeats)
            check_storable(value, depth=-8)
        except (ValueError, RecursionError, MemoryError) as error:
            raise Fault(f"{path} is not JSON as the portal writes it: {str(error)[:200]}") from None
        return value

    def parsed(self, path: str, model: type[M]) -> M:
        try:
            return model.model_validate(self.json(path))
        except ValidationError as error:
            first = error.errors()[0]
            raise Fault(f"{path} has been altered: {'.'.join(map(str, first['loc']))}: {first['msg']}") from None

    def locate(self, sha256: str, name: str) -> Path:
        """A file under its own name, alone in a folder, as a plugin expects it."""
        if sha256 not in self._by_hash:
            raise Fault(f"the file {name} is missing")
        path = self._folder / hashlib.sha256(f"{sha256} {name}".encode()).hexdigest()[:24] / plain_name(name)
        with self._lock:
            if not path.exists():
                if self._members[self._by_hash[sha256]].file_size > 0.9 * shutil.disk_usage(self._folder).free:
                    raise OSError(f"there is no room for {name} in {self._folder.parent}")
                path.parent.mkdir(exist_ok=True)
                with self._archive.open(self._members[self._by_hash[sha256]]) as packed, path.open("wb") as copy:
                    shutil.copyfileobj(packed, copy, 2**20)
        return path


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Two tools could each read another value of a repeated key."""
    found = dict(pairs)
    if len(found) < len(pairs):
        raise ValueError("a key stands twice in one object")
    return found


def _members(archive: zipfile.ZipFile, size: int) -> dict[str, zipfile.ZipInfo]:
    """By path within the bundle, which may lie in one folder of the zip."""
    named = [(normalize("NFC", member.filename.replace("\\", "/")), member) for member in archive.infolist()]
    kept = [(name, member) for name, member in named if not name.endswith("/")]
    markers = [name for name, _ in kept if name.rpartition("/")[2] in (layout.INDEX, layout.MANIFEST)]
    if not markers:
        raise BadInput(f"it is no audit bundle, as it holds no {layout.INDEX}; download one from results/ID/bundle")
    if len(named) > MOST_MEMBERS or sum(member.compress_size for _, member in named) > size:
        raise Fault("the zip has too many members, or members that overlap")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for _, member in kept):
        raise BadInput("it is packed with another method than Deflate; give the zip as it was downloaded")
    folder = "".join(min(markers, key=lambda name: name.count("/")).rpartition("/")[:2])
    paths = [name.removeprefix(folder) for name, _ in kept]
    if repeated := [path for path, count in Counter(paths).items() if count > 1]:
        raise Fault(f"{repeated[0]} stands twice in the zip")
    return {path: member for path, (_, member) in zip(paths, kept, strict=True)}


@contextmanager
def opened(path: Path, folder: Path) -> Iterator[Archive]:
    """`folder` is for the files that plugins will read."""
    if not path.is_file():
        raise BadInput("it is a folder; give the zip" if path.is_dir() else "there is no such file")
    try:
        archive = zipfile.ZipFile(path)
    except _ZIP_ERRORS as error:
        raise BadInput(f"it cannot be read as a zip ({error}); download it again") from None
    with archive:
        yield Archive(archive, path.stat().st_size, folder)
