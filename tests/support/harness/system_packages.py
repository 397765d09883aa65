"""The system packages that tests need. Each test installs its own; running this module installs them all at once.

It needs the standard library only, so it can run while the venv is being made.
"""

import shutil
from pathlib import Path

from riskportal.services import needs
from riskportal.services.packages import Package, ensure

CHROMIUM = Package("chromium", "chromium", lambda: shutil.which("chromium"))
CURL = Package("curl", "curl", lambda: shutil.which("curl"))
JQ = Package("jq", "jq", lambda: shutil.which("jq"))
SYSTEM_VENV = Package("python3-venv", "python", lambda: list(Path("/usr/lib").glob("python3*/ensurepip")))

if __name__ == "__main__":
    ensure(needs.POSTGIS, needs.REDIS, CHROMIUM, CURL, JQ, SYSTEM_VENV)
