"""Native libraries can crash or hang on a damaged file, so a child process meets it first."""

import subprocess
import sys
from pathlib import Path
from types import ModuleType

_PATIENCE_S = 30


def survives(probe: ModuleType, path: Path) -> bool:
    """Say whether the module `probe` opens the file without crashing or hanging.

    It runs as a script, so that it loads nothing but its library. An ordinary error counts as surviving, since the
    reader will meet that error too and report it.
    """
    command = [sys.executable, "-P", str(probe.__file__), str(path.absolute())]
    try:
        finished = subprocess.run(command, capture_output=True, timeout=_PATIENCE_S, check=False)
    except subprocess.TimeoutExpired:
        return False
    # A negative code is the signal that killed it.
    return finished.returncode >= 0
