import atexit
import os
import shutil
import tempfile
from pathlib import Path

import hypothesis
import pytest

from tests.support.harness import kernels, once

pytest_plugins = [
    "tests.support.dutch_watch",
    "tests.support.harness.parallel",
    "tests.support.harness.portal_fixtures",
]
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None)
hypothesis.settings.load_profile("seeded")

# No test may reach the developer's own installation. This runs on import, since other conftests load the settings.
for _name in list(os.environ):
    if _name in ("DATABASE_URL", "REDIS_URL") or (_name.startswith("RISKPORTAL_") and _name != "RISKPORTAL_SHARED"):
        del os.environ[_name]
os.environ.update(RISKPORTAL_HOME=tempfile.mkdtemp(prefix="riskportal-tests-"), RISKPORTAL_MAP_TILES="")
atexit.register(shutil.rmtree, os.environ["RISKPORTAL_HOME"], ignore_errors=True)
# As in bin/test, for those who run pytest themselves.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the slow tests")


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        once.begin_run()
        kernels.remove_stale_kernels()


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--slow"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(scope="session")
def shared():
    """The folder with other people's files, which are not part of the project."""
    folder = Path(os.environ.get("RISKPORTAL_SHARED", Path(__file__).resolve().parents[2] / "shared"))
    if not (folder / "data" / "public").is_dir():
        reason = f"the public sample files are not in {folder}"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return folder
