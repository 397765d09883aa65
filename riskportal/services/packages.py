"""Install missing system packages. `bin/` uses this before there is a venv, so it needs the standard library only."""

from __future__ import annotations

import fcntl
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Callable  # noqa: UP035

from riskportal.errors import CannotStart


@dataclass(frozen=True)
class Package:
    """A system package, by its name for each package manager."""

    debian: str
    homebrew: str
    is_present: Callable[[], object]


def ensure(*wanted: Package) -> None:
    """Install those of the packages that are missing, or raise `CannotStart` with the command that would."""
    if not _missing(wanted):
        return
    # `apt-get update` fails at once while another runs, so processes that start together take turns.
    with Path(__file__).open() as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        if missing := _missing(wanted):
            _install(missing)


def _missing(packages: Iterable[Package]) -> list[Package]:
    return [package for package in packages if not package.is_present()]


def _install(missing: list[Package]) -> None:
    names = [package.debian for package in missing]
    as_root = _as_root()
    if as_root is not None and shutil.which("apt-get"):
        print(f"Installing system packages with apt-get: {' '.join(names)}", file=sys.stderr, flush=True)
        apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=600"]
        for step in (["update"], ["install", "--yes", *names]):
            subprocess.run([*apt, *step], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=False)
        if not _missing(missing):
            return
    raise CannotStart(
        "system packages are missing, and could not be installed from here. Run this, then try again:\n"
        f"  Debian or Ubuntu:  sudo apt-get update && sudo apt-get install {' '.join(names)}\n"
        f"  Homebrew:          brew install {' '.join(package.homebrew for package in missing)}"
    )


def _as_root() -> list[str] | None:
    """Return what to put before a command to run it as root, or None where that is not allowed."""
    if os.geteuid() == 0:
        return []
    if not shutil.which("sudo"):
        return None
    if subprocess.run(["sudo", "-n", "true"], capture_output=True, check=False).returncode == 0:
        return ["sudo", "-n"]
    return None
