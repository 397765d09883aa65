"""Make the checkout's venv on first use, and again when a lock changes. Runs on whatever Python 3 the machine has."""

from __future__ import annotations

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
TEST_LOCK = "requirements-test.txt"
sys.path.insert(0, str(ROOT))

from riskportal.errors import CannotStart  # noqa: E402
from riskportal.services.packages import Package, ensure  # noqa: E402


def run_in_venv(lock: str, arguments: list[str]) -> None:
    try:
        _install(lock)
    except CannotStart as error:
        sys.exit(f"riskportal: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    # -P keeps a user's own `plugins` folder in the working directory from hiding the package.
    os.execv(PYTHON, [str(PYTHON), "-P", *arguments])


def _install(lock: str) -> None:
    steps = {lock: ["-r", lock], "pyproject.toml": ["--no-deps", "-e", "."]}
    if all(map(_is_installed, steps)):
        return
    with (ROOT / "bin" / "environment.py").open() as guard:
        fcntl.flock(guard, fcntl.LOCK_EX)
        if not (PYTHON.exists() and (VENV / "bin" / "pip").exists()):
            print(f"Making a Python environment in {VENV}; this takes a few minutes, once.", file=sys.stderr)
            _run([_suitable_python(), "-m", "venv", "--clear", str(VENV)])
        for source, arguments in steps.items():
            if not _is_installed(source):
                print(f"Installing {source}", file=sys.stderr, flush=True)
                is_installed_by_uv = lock == TEST_LOCK and _install_with_uv(arguments)
                if not is_installed_by_uv:
                    _run([*_pip_install(), *arguments])
                _stamp(source).write_text(_fingerprint(source))


def _install_with_uv(arguments: list[str]) -> bool:
    """Try uv, which the tests need anyway, and which takes seconds where pip takes over a minute.

    It does not read pip's settings, so it may fail where pip works.
    """
    try:
        _run([*_pip_install(), "--constraint", TEST_LOCK, "uv"])
        _run([str(PYTHON), "-m", "uv", "pip", "install", "--quiet", "--python", str(PYTHON), *arguments])
    except CannotStart:
        print("Trying pip instead.", file=sys.stderr, flush=True)
        return False
    return True


def _pip_install() -> list[str]:
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # Most modules are never imported, and Python keeps the bytecode of the others itself, unless it is told not to.
    if not sys.dont_write_bytecode:
        command.append("--no-compile")
    return command


def _run(command: list[str]) -> None:
    if subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False).returncode:
        raise CannotStart(f"this failed, for the reason above: {' '.join(command)}")


def _stamp(source: str) -> Path:
    return VENV / f"installed-{source}.sha256"


def _fingerprint(source: str) -> str:
    # The path counts too: an editable install points at it.
    return hashlib.sha256(bytes(ROOT) + (ROOT / source).read_bytes()).hexdigest()


def _is_installed(source: str) -> bool:
    return PYTHON.exists() and _stamp(source).exists() and _stamp(source).read_text() == _fingerprint(source)


def _find_python() -> str | None:
    check = "import sys, ensurepip; sys.exit(sys.version_info < (3, 11))"
    # A distribution's Python is built with profile-guided optimisation. One from pyenv is not, and is a fifth slower.
    for name in ("/usr/bin/python3.11", "python3.11", "python3.12", "python3.13", sys.executable):
        path = shutil.which(name)
        if path and subprocess.run([path, "-c", check], capture_output=True, check=False).returncode == 0:
            return path
    return None


def _suitable_python() -> str:
    debian_package = "python3.11-venv"
    if sys.version_info[:2] >= (3, 11):  # noqa: UP036
        debian_package = "python3-venv"
    ensure(Package(debian_package, "python@3.11", _find_python))
    return str(_find_python())
