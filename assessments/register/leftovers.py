"""Remove the temporary files that killed processes left. Nothing refers to them."""

import shutil
import time
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.core.files.storage import FileSystemStorage, default_storage

from assessments.common import held_folders
from assessments.register.storage import PARTIAL


def remove_leftovers() -> None:
    """Remove what is old in the scratch folder, and the half-written files in the file store."""
    # Older than any job can be, so that work in progress is safe.
    before = time.time() - 2 * max(*settings.JOB_SECONDS.values(), 3600)
    found = list(settings.SCRATCH_FOLDER.iterdir())
    if isinstance(default_storage, FileSystemStorage):
        found += Path(default_storage.location).glob(f"*/*/{PARTIAL}*")
    for path in found:
        with suppress(OSError):
            if path.lstat().st_mtime < before and not held_folders.is_held(path):
                _remove(path)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink()
