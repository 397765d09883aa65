"""The system packages that the portal needs, and how to find them. This uses the standard library only."""

from __future__ import annotations

import shutil
import sys
from ctypes.util import find_library
from pathlib import Path

from riskportal.services.packages import Package

_HOMEBREW_PREFIXES = ("/opt/homebrew", "/usr/local", "/home/linuxbrew/.linuxbrew")


def postgres_installations() -> dict[int, Path]:
    """Return the program folder of each PostgreSQL that has PostGIS, by major version, on Debian or Homebrew."""
    found = {}
    for control in Path("/usr/share/postgresql").glob("[0-9][0-9]/extension/postgis.control"):
        folder = Path("/usr/lib/postgresql", control.parts[-3])
        # The scripts are a package of their own, which stays when the library is removed.
        if any(folder.glob("lib/postgis-*.so")):
            found[int(folder.name)] = folder / "bin"
    for prefix in map(Path, _HOMEBREW_PREFIXES):
        for control in prefix.glob("share/postgresql@[0-9][0-9]/extension/postgis.control"):
            formula = control.parts[-3]
            found[int(formula[-2:])] = prefix / "opt" / formula / "bin"
    return {version: folder for version, folder in found.items() if (folder / "postgres").exists()}


POSTGIS = Package("postgresql-postgis", "postgresql@17 postgis", postgres_installations)
GEO_LIBRARIES = Package("gdal-bin", "gdal", lambda: sys.platform != "linux" or find_library("gdal"))
REDIS = Package("redis-server", "redis", lambda: shutil.which("redis-server"))
