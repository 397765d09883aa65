"""File contents, stored once under their SHA-256 through Django's storage API."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import IO, Any

from django.conf import settings
from django.core.files import File as DjangoFile
from django.core.files.storage import FileSystemStorage, default_storage

from assessments.errors import StoreFailure
from plugins.sdk.files import files_from, stored_files


@dataclass(frozen=True)
class Blob:
    name: str
    sha256: str
    size: int


def key_of(sha256: str) -> str:
    return f"sha256/{sha256[:2]}/{sha256}"


def plain_name(name: str) -> str:
    """A file's own name, without folders or control characters, and short enough for any file system."""
    last = re.sub("[\x00-\x1f\x7f\ud800-\udfff]", "", name.replace("\\", "/").rsplit("/", 1)[-1]).strip()
    return last.encode()[-200:].decode(errors="ignore") if last.strip(".") else "file"


def sha256_of(stream: IO[bytes]) -> str:
    hasher = hashlib.sha256()
    while chunk := stream.read(2**20):
        hasher.update(chunk)
    return hasher.hexdigest()


@contextmanager
def _store_errors(doing: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreFailure(
            f"The file store could not {doing}: {error.strerror or error}. Tell the operator."
        ) from error


def put(name: str, stream: IO[bytes]) -> Blob:
    """Store the content. Until a `StoredFile` names it, nobody can reach it."""
    stream.seek(0)
    blob = Blob(plain_name(name), sha256_of(stream), stream.tell())
    with _store_errors(f"keep {blob.name}"):
        if not default_storage.exists(key_of(blob.sha256)):
            stream.seek(0)
            default_storage.save(key_of(blob.sha256), DjangoFile(stream))
    return blob


def put_path(path: Path, name: str = "") -> Blob:
    with path.open("rb") as stream:
        return put(name or path.name, stream)


def open_blob(sha256: str) -> Any:
    with _store_errors(f"open {sha256}"):
        return default_storage.open(key_of(sha256))


class Workspace:
    """A scratch folder in which stored files appear under their own names, each alone in a folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = Lock()

    def subfolder(self, name: str) -> Path:
        (self.folder / name).mkdir(exist_ok=True)
        return self.folder / name

    def locate(self, sha256: str, name: str) -> Path:
        path = self.folder / hashlib.sha256(f"{sha256} {name}".encode()).hexdigest()[:24] / plain_name(name)
        with self._lock, _store_errors(f"give {name}"):
            if not path.exists():
                path.parent.mkdir(exist_ok=True)
                _fetch(sha256, path)
        return path


def _fetch(sha256: str, path: Path) -> None:
    if isinstance(default_storage, FileSystemStorage):
        path.symlink_to(default_storage.path(key_of(sha256)))
    else:
        with open_blob(sha256) as stored, path.open("wb") as copy:
            shutil.copyfileobj(stored, copy, 2**20)
    with path.open("rb") as stream:
        intact = sha256_of(stream) == sha256
    if not intact:
        path.unlink()
        raise StoreFailure(f"The stored file {path.name} has been altered. Tell the operator to run riskportal verify.")


@contextmanager
def workspace() -> Iterator[Workspace]:
    """Inside this block, a plugin's input can name stored files and nothing else."""
    with tempfile.TemporaryDirectory(dir=settings.SCRATCH_FOLDER) as folder:
        space = Workspace(Path(folder))
        with files_from(stored_files(space.locate)):
            yield space
