"""One folder for all temporary files of a job, so that they can be removed however the job ends."""

import os
import tempfile
from contextlib import AbstractContextManager
from pathlib import Path

from django.conf import settings

from assessments.common import held_folders

_PREFIX = "job-"


def new_folder(job_id: int) -> AbstractContextManager[Path]:
    """Make the folder of one attempt, and remove it after the block. The worker does this, as it outlives the job."""
    return held_folders.new_folder(settings.SCRATCH_FOLDER, f"{_PREFIX}{job_id}-")


def direct_temporary_files_to(folder: Path) -> None:
    """Make the whole process use the folder: the portal, `tempfile`, native libraries and the programs it starts."""
    settings.SCRATCH_FOLDER = folder
    tempfile.tempdir = str(folder)
    # GDAL and SQLite each prefer a variable of their own.
    for name in ("TMPDIR", "CPL_TMPDIR", "SQLITE_TMPDIR"):
        os.environ[name] = str(folder)


def remove_abandoned() -> None:
    """Remove the folders of the jobs that died together with their worker."""
    held_folders.remove_abandoned(settings.SCRATCH_FOLDER, _PREFIX)
