"""Release 1.0.0 beside the code of today, so that one run of a benchmark can measure both."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tests.support.outside import SITE
from tests.support.portal import ROOT

RELEASE = "1.0.0"
_COMMIT = "77019a4"


@contextmanager
def unpacked_release() -> Iterator[Path]:
    """Give a temporary folder that holds the release's code, taken from this checkout's history."""
    archive = subprocess.run(["git", "archive", _COMMIT], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        raise SystemExit(f"This needs a checkout with commit {_COMMIT}, which is release {RELEASE}: git fetch it.")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield Path(folder)


def running_from(code: Path) -> dict[str, str]:
    """Return the environment in which a `Portal` runs the code in that folder: `Portal(home, env=running_from(code))`.

    The libraries are those that are installed here, so only the portal's own code differs.
    """
    return {"PYTHONPATH": os.pathsep.join([str(code), str(code / SITE.relative_to(ROOT))])}
