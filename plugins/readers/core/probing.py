"""Native libraries can crash or hang on a damaged file, so a child process meets it first."""

import subprocess
import sys
from pathlib import Path
from types import ModuleType

_PATIENCE_S = 30


def survives(probe: ModuleType, path: Path) -> bool:
    """`probe` runs as a script, to load nothing but its library. An ordinary error is for the reader to report."""
    command = [sys.executable, "-P", str(probe.__file__), str(path.absolute())]
    try:
        return subprocess.run(command, capture_output=True, timeout=_PATIENCE_S, check=False).returncode >= 0
    except subprocess.TimeoutExpired:
        return False
