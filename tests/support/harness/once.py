"""What takes long to make is made once in a test run, by the first of pytest's workers that needs it."""

import atexit
import fcntl
import os
import shutil
import tempfile
from pathlib import Path

_RUN_FOLDER = "TEST_RUN_FOLDER"


def begin_run():
    """Make the run's folder. The workers start later, and learn its place from the environment."""
    os.environ[_RUN_FOLDER] = tempfile.mkdtemp(prefix="riskportal-run-")
    atexit.register(shutil.rmtree, os.environ[_RUN_FOLDER], ignore_errors=True)


def made_once(name, make):
    """Return a folder that `make(folder)` has filled. A worker that comes second waits for the first."""
    folder = Path(os.environ[_RUN_FOLDER], name)
    done = folder.with_suffix(".done")
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not done.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            done.touch()
    return folder
