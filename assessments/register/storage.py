"""The file store on a local or shared folder."""

import errno
import os
import stat
import tempfile
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage

PARTIAL = ".partial-"


class AtomicFileSystemStorage(FileSystemStorage):
    """A name holds a whole file or nothing, even when the writer is killed or the disk fills."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        # A name is the hash of its content, so a file of that name is either the same or damaged.
        return name

    def check_reachable(self) -> None:
        Path(self.location).mkdir(parents=True, exist_ok=True)
        if not os.access(self.location, os.R_OK | os.W_OK):
            raise PermissionError(self.location)

    def place_of(self, name: str) -> str:
        return self.path(name)

    def _open(self, name: str, mode: str = "rb") -> File:
        path = Path(self.path(name))
        # Opening a pipe would wait for ever.
        if not stat.S_ISREG(path.stat().st_mode):
            # English only: the cause of damage is for the operator, as the system's own words are.
            raise OSError(errno.EINVAL, "it is not a regular file")
        return File(path.open(mode))

    def _save(self, name: str, content: File) -> str:
        target = Path(self.path(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        descriptor, draft = tempfile.mkstemp(prefix=PARTIAL, dir=target.parent)
        try:
            with os.fdopen(descriptor, "wb") as stream:
                for chunk in content.chunks(2**20):
                    stream.write(chunk)
                stream.flush()
                os.fchmod(descriptor, 0o440)
                os.fsync(descriptor)
            if target.is_dir() and not target.is_symlink():
                # A file cannot replace a folder, and what someone put in there is not ours to delete.
                target.replace(tempfile.mkdtemp(prefix="displaced-", dir=target.parent))
            Path(draft).replace(target)
        finally:
            Path(draft).unlink(missing_ok=True)
        _sync_folder(target.parent)
        return name


def _sync_folder(folder: Path) -> None:
    """Make a new name in the folder survive a loss of power."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
