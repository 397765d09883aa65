"""Each way to install, in a new venv outside the checkout. A clone holds what is committed."""

import os
import pwd
import subprocess
import tempfile
from pathlib import Path

import pytest

from riskportal.services.packages import ensure
from riskportal.services.running import install_system_packages
from tests.support.harness.clean_venv import install
from tests.support.harness.kernels import copy_kernels_to
from tests.support.harness.system_packages import SYSTEM_VENV
from tests.support.new_user import ALONE, calculates_an_example, sees_the_lir_map
from tests.support.portal import ROOT, Portal

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]


def test_a_package_installed_from_git_calculates_and_runs_the_demo(tmp_path):
    """The wheel gets the same test in test_demo.py, whose portal runs from it."""
    venv = install(f"git+{ROOT.as_uri()}", tmp_path / "venv")
    calculates_an_example(venv, tmp_path)
    (tmp_path / "home").mkdir()
    with Portal(tmp_path / "home", "--demo", env=ALONE, cast=False, command=[venv.riskportal]) as portal:
        sees_the_lir_map(portal)


def test_an_ordinary_user_gets_from_a_fresh_clone_to_a_lir_map():
    with tempfile.TemporaryDirectory() as folder:
        private = Path(folder)
        clone = private / ("a long name with spaces " * 5) / "riskportal"
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        copy_kernels_to(clone / "plugins")
        command = [clone / "bin" / "riskportal"]
        env = ALONE | {"HOME": folder, "RISKPORTAL_HOME": str(private / "state"), "PATH": "/usr/bin:/bin"}
        # The system packages that the command would tell this user to ask for.
        install_system_packages()
        ensure(SYSTEM_VENV)
        if os.geteuid() == 0:
            user = pwd.getpwnam("nobody")
            subprocess.run(["chown", "-R", f"{user.pw_uid}:{user.pw_gid}", private], check=True)
            command = ["setpriv", f"--reuid={user.pw_uid}", f"--regid={user.pw_gid}", "--clear-groups", *command]
        with Portal(private, "--demo", env=env, cast=False, command=command) as portal:
            sees_the_lir_map(portal)
