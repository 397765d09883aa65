"""Install missing system packages. `bin/` uses this before there is a venv, so it needs the standard library only."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from typing import Callable  # noqa: UP035


class CannotStart(Exception):
    """The machine lacks something. The message says what, and how to mend it."""


@dataclass(frozen=True)
class Package:
    debian: str
    homebrew: str
    is_present: Callable[[], object]


def ensure(*wanted: Package) -> None:
    missing = [package for package in wanted if not package.is_present()]
    if not missing:
        return
    names = [package.debian for package in missing]
    as_root = _as_root()
    if as_root is not None and shutil.which("apt-get"):
        print(f"Installing system packages with apt-get: {' '.join(names)}", file=sys.stderr, flush=True)
        apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=600"]
        for step in (["update"], ["install", "--yes", *names]):
            subprocess.run([*apt, *step], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=False)
        if all(package.is_present() for package in missing):
            return
    raise CannotStart(
        "system packages are missing, and could not be installed from here. Run this, then try again:\n"
        f"  Debian or Ubuntu:  sudo apt-get update && sudo apt-get install {' '.join(names)}\n"
        f"  Homebrew:          brew install {' '.join(package.homebrew for package in missing)}"
    )


def _as_root() -> list[str] | None:
    """What to put before a command to run it as root, or None where that is not allowed."""
    if os.geteuid() == 0:
        return []
    if not shutil.which("sudo"):
        return None
    if subprocess.run(["sudo", "-n", "true"], capture_output=True, check=False).returncode == 0:
        return ["sudo", "-n"]
    return None
