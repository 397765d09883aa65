"""Run what the README and the docs show."""

import re
import shlex
import subprocess

from riskportal.services.packages import ensure
from tests.support.harness.system_packages import CURL, JQ
from tests.support.portal import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run_commands(script, portal, cwd, **variables):
    """With `riskportal` and `bin/riskportal` standing for the portal's own command. Gives what it prints."""
    ensure(CURL, JQ)
    commands = "".join(
        f'{name}() {{ {shlex.join(portal.command)} "$@"; }}\n' for name in ("riskportal", "bin/riskportal")
    )
    command = ["bash", "-euo", "pipefail", "-c", commands + script]
    done = subprocess.run(command, env=portal.env | variables, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
