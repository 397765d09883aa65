import os

import pytest

from tests.support.harness import kernels

COMPILED_AT = 1_000_000


@pytest.fixture
def package(tmp_path):
    """A kernel in `solver`, which uses `columns` through `cells`, and does not use `report`."""
    files = {
        "solver.py": "from science import cells",
        "cells.py": "from science.columns import WEIGHT",
        "columns.py": "WEIGHT = 0",
        "report.py": "from science import solver",
        "__pycache__/solver.solve-3.py311.nbi": "",
        "__pycache__/solver.solve-3.py311.1.nbc": "",
    }
    for name, content in files.items():
        path = tmp_path / "science" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content)
        os.utime(path, (COMPILED_AT, COMPILED_AT))
    return tmp_path / "science"


@pytest.mark.parametrize(("changed", "files_left"), [("solver.py", 0), ("columns.py", 0), ("report.py", 2)])
def test_a_kernel_goes_when_a_file_that_it_uses_has_changed(package, changed, files_left):
    (package / changed).touch()
    kernels.remove_stale_kernels(package)
    assert len(list(package.glob("__pycache__/*"))) == files_left


def test_an_install_with_other_sources_gets_no_kernels(package):
    before = set(package.rglob("*"))
    kernels.copy_kernels_to(package)
    assert set(package.rglob("*")) == before
