"""`--cov`: measure which lines run in pytest's own processes, and print them per package.

SlipCover measures, since its probes switch themselves off; coverage.py's tracing makes the tests a third slower.
coverage.py stores and shows the lines. pyproject.toml loads this plugin, as it must come before the product's modules.
"""

import re
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import coverage
import pytest
import slipcover

_PACKAGES = ("riskportal", "assessments", "plugins")
_IMPORTS_NUMBA = re.compile(r"^(from|import) numba\b", re.MULTILINE)
_PROBES = pytest.StashKey[slipcover.Slipcover]()
_LEFT_OUT = (
    "Not measured: the processes that tests start (portals, workers, commands) and the modules with compiled kernels.\n"
    "For the lines of each file, run `.venv/bin/coverage html`."
)


class _MeasuredFiles:
    """The product's modules, but no migrations, and none with kernels: Numba cannot compile a probe."""

    def __init__(self, root):
        modules = [path for package in _PACKAGES for path in (root / package).rglob("*.py")]
        self.paths = {
            str(path)
            for path in modules
            if "migrations" not in path.parent.name and not _IMPORTS_NUMBA.search(path.read_text())
        }

    def matches(self, filename):
        return str(filename) in self.paths


def pytest_addoption(parser):
    parser.addoption("--cov", action="store_true", help="also print the line coverage")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    if not early_config.known_args_namespace.cov:
        return
    probes = slipcover.Slipcover(immediate=True)
    early_config.stash[_PROBES] = probes
    stack = ExitStack()
    stack.enter_context(slipcover.ImportManager(probes, _MeasuredFiles(early_config.rootpath)))
    early_config.add_cleanup(stack.close)


def pytest_configure(config):
    if config.getoption("cov") and not hasattr(config, "workerinput"):
        coverage.CoverageData().erase(parallel=True)


def pytest_sessionfinish(session):
    """Store this process's lines in a file of its own."""
    if not session.config.getoption("cov"):
        return
    root = session.config.rootpath
    lines = {path: [] for path in _MeasuredFiles(root).paths}
    for path, found in session.config.stash[_PROBES].get_coverage()["files"].items():
        lines[str(root / path)] = found["executed_lines"]
    stored = coverage.CoverageData(suffix=True)
    stored.add_lines(lines)
    stored.write()


def pytest_terminal_summary(terminalreporter, config):
    """Print one row for each package, since a row for each file would be a thousand."""
    if not config.getoption("cov") or hasattr(config, "workerinput"):
        return
    statements, missed = _lines_per_package(config.rootpath)
    terminalreporter.section("line coverage")
    terminalreporter.line(f"{'Package':<28}{'Lines':>8}{'Missed':>8}{'Covered':>9}")
    for package in [*sorted(statements.keys() - {"total"}), "total"]:
        if statements[package]:
            covered = 1 - missed[package] / statements[package]
            terminalreporter.line(f"{package:<28}{statements[package]:>8}{missed[package]:>8}{covered:>9.1%}")
    terminalreporter.line(_LEFT_OUT)


def _lines_per_package(root):
    """Count the statements and the missed ones: in total, and in each package of the top two levels."""
    measured = coverage.Coverage()
    measured.combine()
    measured.save()
    statements = Counter()
    missed = Counter()
    for path in measured.get_data().measured_files():
        _, lines, _, missing, _ = measured.analysis2(path)
        folders = Path(path).relative_to(root).parent.parts
        for package in {"total", folders[0], ".".join(folders[:2])}:
            statements[package] += len(lines)
            missed[package] += len(missing)
    return statements, missed
