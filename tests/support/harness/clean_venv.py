"""A venv that holds the built wheel and what it depends on, and nothing of this checkout. Mark its tests slow."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.support.harness.kernels import copy_kernels_to
from tests.support.harness.once import made_once
from tests.support.portal import ROOT

_UV = (sys.executable, "-m", "uv")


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
    """Make a venv with this wheel or address, and with only the libraries that it declares."""
    venv = CleanVenv(folder)
    pinned = ("--constraint", ROOT / "requirements.txt")
    _run(sys.executable, "-m", "venv", "--without-pip", folder)
    # uv links the libraries from its cache in seconds. The project itself is installed as its users do, by pip.
    _run(*_UV, "pip", "install", "--python", venv.python, *pinned, "--requirement", ROOT / "pyproject.toml")
    _run(sys.executable, "-m", "pip", "--python", venv.python, "install", "--no-compile", *pinned, source)
    [plugins] = folder.glob("lib/*/site-packages/plugins")
    copy_kernels_to(plugins)
    return venv


def _build_and_install(folder):
    _run(sys.executable, "-m", "build", "--wheel", "--installer=uv", "--outdir", folder / "dist", ROOT)
    [wheel] = (folder / "dist").glob("*.whl")
    install(wheel, folder / "venv")


@pytest.fixture(scope="session")
def clean_venv():
    return CleanVenv(made_once("wheel", _build_and_install) / "venv")
