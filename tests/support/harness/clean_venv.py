"""A venv that holds the built wheel and what it depends on, and nothing of this checkout. Mark its tests slow."""

import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from tests.support.portal import ROOT


@dataclass(frozen=True)
class CleanVenv:
    folder: Path

    @property
    def python(self):
        return self.folder / "bin" / "python"

    @property
    def riskportal(self):
        return self.folder / "bin" / "riskportal"

    def run(self, *arguments, cwd, expect=0):
        """`riskportal`, with `cwd` for a home folder and no setting of this machine's."""
        env = {"PATH": str(self.folder / "bin"), "HOME": str(cwd)}
        done = subprocess.run([self.riskportal, *arguments], cwd=cwd, env=env, capture_output=True, text=True)
        assert done.returncode == expect, done.stdout + done.stderr
        return done


def _run(*command):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def install(source, folder):
    _run(sys.executable, "-m", "venv", folder)
    venv = CleanVenv(folder)
    _run(venv.python, "-m", "pip", "install", "--no-compile", "--constraint", ROOT / "requirements.txt", source)
    return venv


@cache
def _made_in(base):
    """Cached, because pytest sets a fixture up once for every module that imports it."""
    _run(sys.executable, "-m", "build", "--wheel", "--outdir", base / "dist", ROOT)
    return install(next((base / "dist").glob("*.whl")), base / "venv")


@pytest.fixture(scope="session")
def clean_venv(tmp_path_factory):
    return _made_in(tmp_path_factory.getbasetemp() / "clean")
