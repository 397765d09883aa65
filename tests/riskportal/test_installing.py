"""Each way to install, in a new venv outside the checkout. A clone holds what is committed."""

import json
import os
import pwd
import re
import subprocess
import tempfile
from pathlib import Path

import pytest
import requests

from riskportal.services.packages import ensure
from riskportal.services.running import install_system_packages
from tests.support.harness.clean_venv import clean_venv, install  # noqa: F401
from tests.support.harness.kernels import copy_kernels_to
from tests.support.harness.system_packages import SYSTEM_VENV
from tests.support.portal import ROOT, Portal

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]
ALONE = {"PYTHONPATH": ""}


def sees_the_lir_map(portal):
    """As the README says: sign in as `province` with the printed password, and open Invented polder."""
    browser = requests.Session()
    browser.get(f"{portal.url}/sign-in")
    form = {"username": "province", "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
    form["password"] = re.search(r"^  province +(\w+)", portal.output, re.MULTILINE)[1]
    assert browser.post(f"{portal.url}/sign-in", form).ok
    areas = browser.get(f"{portal.url}/areas").text
    link = re.search(r'href="(/areas/\d+)"[^>]*>\s*Invented polder\s*<', areas)[1]
    page = browser.get(portal.url + link).text
    for static in re.findall(r'(?:src|href)="(/static/[^"]+)"', page):
        assert browser.get(portal.url + static).ok, static
    layer = re.search(r"/results/\d+/layers/\d+", page)[0]
    assert len(browser.get(f"{portal.url}{layer}?bbox=3,50,8,54&zoom=12").json()["features"]) > 5
    assert "Overstromingskans" in browser.get(portal.url + link, headers={"Accept-Language": "nl"}).text
    assert browser.get(portal.url + layer.split("/layers")[0] + "/report").content.startswith(b"%PDF")
    assert browser.get(f"{portal.url}/api/v1/docs").ok


@pytest.fixture(params=["wheel", "git"])
def venv(request, tmp_path):
    if request.param == "wheel":
        return request.getfixturevalue("clean_venv")
    return install(f"git+{ROOT.as_uri()}", tmp_path / "venv")


def test_an_installed_package_calculates_and_runs_the_demo(venv, tmp_path):
    (tmp_path / "input.json").write_text(venv.run("plugins", "piping", "--example", cwd=tmp_path).stdout)
    assert 0 < json.loads(venv.run("calc", "piping", "input.json", "--json", cwd=tmp_path).stdout)["probability"] < 1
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
