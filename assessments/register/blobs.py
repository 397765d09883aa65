"""File contents, stored once under their SHA-256 through Django's storage API."""

import hashlib
import logging
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import IO

from django.conf import settings
from django.core.files import File as DjangoFile
from django.core.files.storage import FileSystemStorage, default_storage

from assessments.common.errors import StoreFailure
from assessments.register.damage import BLOCK_BYTES, CheckedReader, DamagedFile, reading
from plugins.sdk import Text, text
from plugins.sdk.files import files_from, stored_files

logger = logging.getLogger(__name__)

_NOT_KEPT = text(
    "The file store could not keep {name}: {cause}. Tell the operator.",
    "De bestandsopslag kon {name} niet bewaren: {cause}. Meld het aan de systeembeheerder.",
)
_NOT_GIVEN = text(
    "The file store could not give {name}: {cause}. Tell the operator.",
    "De bestandsopslag kon {name} niet leveren: {cause}. Meld het aan de systeembeheerder.",
)
_MOST_NAME_BYTES = 200


@dataclass(frozen=True)
class Blob:
    """Stored content, with the name under which it came. Its size is in bytes."""

    name: str
    sha256: str
    size: int


def key_of(sha256: str) -> str:
    """Return the name of some content in the file store."""
    return f"sha256/{sha256[:2]}/{sha256}"


def place_of(sha256: str) -> str:
    """Return where an operator finds the content: a path, or an s3:// address."""
    return default_storage.place_of(key_of(sha256))  # type: ignore[attr-defined]


def plain_name(name: str) -> str:
    """Return a file's own name, without folders or control characters, and short enough for any file system."""
    last = re.sub("[\x00-\x1f\x7f\ud800-\udfff]", "", name.replace("\\", "/").rsplit("/", 1)[-1]).strip()
    if not last.strip("."):
        return "file"
    # The end is kept, since readers go by the extension.
    return last.encode()[-_MOST_NAME_BYTES:].decode(errors="ignore")


def own_path(sha256: str, name: str) -> Path:
    """Return a relative path at which a file has its own name, alone in a folder that no other file gets."""
    folder = hashlib.sha256(f"{sha256} {name}".encode()).hexdigest()[:24]
    return Path(folder, plain_name(name))


def sha256_of(stream: IO[bytes]) -> str:
    hasher = hashlib.sha256()
    while chunk := stream.read(BLOCK_BYTES):
        hasher.update(chunk)
    return hasher.hexdigest()


@contextmanager
def _store_errors(wording: Text, name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreFailure(wording.format(name=name, cause=error.strerror or error)) from error


def put(name: str, stream: IO[bytes]) -> Blob:
    """Store the content, also over a damaged copy of it. Until a `StoredFile` names it, nobody can reach it."""
    stream.seek(0)
    blob = Blob(plain_name(name), sha256_of(stream), stream.tell())
    with _store_errors(_NOT_KEPT, blob.name):
        if damage_to(blob.sha256, blob.name):
            stream.seek(0)
            default_storage.save(key_of(blob.sha256), DjangoFile(stream))
    return blob


def put_path(path: Path, name: str = "") -> Blob:
    with path.open("rb") as stream:
        return put(name or path.name, stream)


def _reader(sha256: str, name: str) -> CheckedReader:
    with reading(name):
        stream = default_storage.open(key_of(sha256))
        size = stream.seek(0, os.SEEK_END)
        stream.seek(0)
    return CheckedReader(stream, size, sha256, name)


@contextmanager
def _damage_logged(sha256: str) -> Iterator[None]:
    """Log a damaged file in the block, since the user who runs into it may never tell the operator."""
    try:
        yield
    except DamagedFile as damage:
        fields = {"place": place_of(sha256), "fault": damage.fault, "cause": damage.cause}
        logger.warning("a stored file is damaged", extra={"fields": fields})
        raise


def open_blob(sha256: str, name: str = "") -> CheckedReader:
    """Open content that was just found whole, or raise `DamagedFile`. Messages call it `name`."""
    with _damage_logged(sha256), ExitStack() as on_failure:
        reader = on_failure.enter_context(_reader(sha256, name or sha256))
        reader.check()
        on_failure.pop_all()
    return reader


def damage_to(sha256: str, name: str = "") -> DamagedFile | None:
    """Read the content in full, and return what is wrong with it, if anything."""
    try:
        with _reader(sha256, name or sha256) as reader:
            reader.check()
    except DamagedFile as damage:
        return damage
    return None


def copy_to(target: Path, sha256: str, name: str = "") -> None:
    """Write the content to a file, or raise and leave none. An `OSError` is about the target, never about the store."""
    try:
        with _reader(sha256, name or sha256) as stored, target.open("wb") as copy:
            copy.writelines(stored.blocks())
    except BaseException:
        with suppress(OSError):
            target.unlink()
        raise


def _stamp(path: Path) -> tuple[int, ...] | None:
    """Return numbers that change when the file is written to or replaced, or None if it is gone."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_ctime_ns


class Workspace:
    """A scratch folder in which stored files appear under their own names, each alone in a folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = Lock()
        self._given: dict[Path, tuple[str, tuple[int, ...] | None]] = {}
        self._failure: StoreFailure | None = None
        self._derived: list[str] = []

    def subfolder(self, name: str) -> Path:
        (self.folder / name).mkdir(exist_ok=True)
        return self.folder / name

    def locate(self, sha256: str, name: str) -> Path:
        """Return a path to the content, which was found whole, or raise `StoreFailure`."""
        path = self.folder / own_path(sha256, name)
        with self._lock:
            if path not in self._given:
                try:
                    self._fetch(sha256, path)
                except StoreFailure as failure:
                    self._failure = failure
                    raise
        return path

    def _fetch(self, sha256: str, path: Path) -> None:
        with _store_errors(_NOT_GIVEN, path.name):
            path.parent.mkdir(exist_ok=True)
            if isinstance(default_storage, FileSystemStorage):
                stored = Path(default_storage.path(key_of(sha256)))
                # Taken before the check, so that no change can fall between the two.
                stamp = _stamp(stored)
                open_blob(sha256, path.name).close()
                path.symlink_to(stored)
            else:
                with _damage_logged(sha256):
                    copy_to(path, sha256, path.name)
                stamp = _stamp(path)
        self._given[path] = (sha256, stamp)

    def note_derived(self, key: str) -> None:
        """Have this cache entry removed from the file store if a file here turns out to be damaged."""
        self._derived.append(key)

    def require_whole_files(self) -> None:
        """Raise `StoreFailure` if a file could not be given, or was damaged after it was given.

        A reader may have caught the first failure, and blamed the user's input or gone on without the file.
        """
        try:
            if self._failure:
                raise self._failure
            for path, (sha256, stamp) in self._given.items():
                if _stamp(path) != stamp:
                    open_blob(sha256, path.name).close()
        except StoreFailure:
            # A cache knows a file by its hash, so it would go on giving what the damaged bytes gave.
            for key in self._derived:
                with suppress(OSError):
                    default_storage.delete(key)
            raise


@contextmanager
def workspace() -> Iterator[Workspace]:
    """Give a scratch folder. Inside this block, a plugin's input can name stored files and nothing else.

    The block ends in `StoreFailure` if one of those files was damaged, so keep nothing from it before it has ended.
    """
    with tempfile.TemporaryDirectory(dir=settings.SCRATCH_FOLDER) as folder:
        space = Workspace(Path(folder))
        with files_from(stored_files(space.locate)):
            try:
                yield space
            except Exception:
                space.require_whole_files()
                raise
            space.require_whole_files()
