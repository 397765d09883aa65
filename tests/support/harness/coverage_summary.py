"""What `--cov` measures and prints: the lines run in pytest's own processes by the tests that are not slow."""

from collections import Counter
from pathlib import Path

import coverage
import pytest

_LEFT_OUT = (
    "Not measured: the slow tests, the processes that tests start (portals, workers, commands) and compiled kernels.\n"
    "For the lines of each file, run `.venv/bin/coverage html`."
)


def _is_measuring(config):
    return bool(config.getoption("cov_source")) and not config.getoption("no_cov")


def pytest_collection_modifyitems(config, items):
    if not _is_measuring(config):
        return
    # Tracing would add a third to their minutes, and they mostly repeat the same lines or wait for other processes.
    for item in items:
        if item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.no_cover)


def pytest_terminal_summary(terminalreporter, config):
    """Print one row for each package, since a row for each file would be a thousand."""
    if not _is_measuring(config) or config.getoption("collectonly"):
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
    measured.load()
    statements = Counter()
    missed = Counter()
    for path in measured.get_data().measured_files():
        _, lines, _, missing, _ = measured.analysis2(path)
        folders = Path(path).relative_to(root).parent.parts
        for package in {"total", folders[0], ".".join(folders[:2])}:
            statements[package] += len(lines)
            missed[package] += len(missing)
    return statements, missed
