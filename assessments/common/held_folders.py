"""Folders that belong to a process for as long as it lives.

The holder has a shared lock on the folder. The kernel releases that however the process ends, so anyone on the same
machine can tell an abandoned folder from one in use, whatever its age.
"""

import fcntl
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def _locked(folder: Path, how: int) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        fcntl.flock(descriptor, how)
        yield
    finally:
        os.close(descriptor)


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Keep others from removing a folder during the block. Several processes may hold the same one."""
    with _locked(folder, fcntl.LOCK_SH):
        yield


@contextmanager
def new_folder(parent: Path, prefix: str) -> Iterator[Path]:
    """Make a folder, hold it during the block, and then remove it with all that it contains."""
    parent.mkdir(parents=True, exist_ok=True)
    # Until the new folder is held it looks abandoned. Holding its parent keeps `remove_abandoned` away meanwhile.
    with holding(parent.resolve()):
        folder = Path(tempfile.mkdtemp(prefix=prefix, dir=parent))
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
        fcntl.flock(descriptor, fcntl.LOCK_SH)
    try:
        yield folder
    finally:
        _remove(folder)
        os.close(descriptor)


def is_held(path: Path) -> bool:
    """Tell whether the path is a folder that a living process holds."""
    try:
        with _locked(path, fcntl.LOCK_EX | fcntl.LOCK_NB):
            return False
    except BlockingIOError:
        return True
    except OSError:
        return False


def remove_abandoned(parent: Path, prefix: str) -> None:
    """Remove the folders that `new_folder` made with this prefix, and whose holders have all died."""
    abandoned = []
    # If a folder is being made just now, the next call does the work.
    with suppress(OSError), _locked(parent.resolve(), fcntl.LOCK_EX | fcntl.LOCK_NB):
        abandoned = [folder for folder in parent.glob(f"{prefix}*") if not is_held(folder)]
    for folder in abandoned:
        _remove(folder)


def _remove(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if not folder.exists():
        return
    # Nothing can be removed from a subfolder that was made read-only.
    for place, subfolders, _ in os.walk(folder):
        for name in subfolders:
            subfolder = Path(place, name)
            if not subfolder.is_symlink():
                with suppress(OSError):
                    subfolder.chmod(stat.S_IRWXU)
    shutil.rmtree(folder, ignore_errors=True)
