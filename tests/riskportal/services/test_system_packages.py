import os

import pytest

from riskportal.errors import CannotStart
from riskportal.services.packages import Package, ensure


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """An ordinary user on a machine that has only the programs that the test writes."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    write("apt-get", "exit 1")
    return write


def test_where_it_may_not_install_it_prints_the_commands(programs):
    programs("sudo", "exit 1")
    with pytest.raises(CannotStart, match=r"sudo apt-get install redis-server\n.*brew install redis"):
        ensure(Package("redis-server", "redis", lambda: False), Package("there", "there", lambda: True))


def test_it_says_what_it_installs(programs, tmp_path, capfd):
    calls = tmp_path / "calls"
    programs("sudo", f'case "$*" in *install*) echo "sudo $*" > "{calls}";; esac')
    ensure(Package("redis-server", "redis", calls.exists))
    assert calls.read_text().endswith("install --yes redis-server\n")
    assert capfd.readouterr().err == "Installing system packages with apt-get: redis-server\n"
