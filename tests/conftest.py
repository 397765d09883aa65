import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder with other people's files, which are not part of the project."""
    folder = Path(os.environ.get("RISKPORTAL_SHARED", Path(__file__).resolve().parents[2] / "shared"))
    if not (folder / "data" / "public").is_dir():
        reason = f"the public sample files are not in {folder}"
        pytest.fail(reason) if os.environ.get("CI") == "true" else pytest.skip(reason)
    return folder
