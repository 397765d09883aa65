import signal
import socket
import subprocess

import psutil
import pytest

from tests.support.portal import RISKPORTAL, Portal


def still_running(processes):
    return [one for one in processes if one.is_running() and one.status() != psutil.STATUS_ZOMBIE]


@pytest.mark.slow
def test_it_runs_from_a_long_private_path_stops_all_and_keeps_its_data(tmp_path):
    home = tmp_path / "a private home" / ("long" * 40)
    home.mkdir(parents=True)
    home.parent.chmod(0o700)
    with Portal(home) as portal:
        result = portal.api("province").assess("total", {"terms": [1, 2]})
        for how in (signal.SIGINT, signal.SIGTERM):
            started = portal.descendants()
            listening = [c.laddr for one in started for c in one.net_connections("tcp") if c.status == "LISTEN"]
            assert set(listening) == {("127.0.0.1", portal.port)}
            portal.process.send_signal(how)
            assert portal.process.wait(120) == 0
            assert still_running(started) == []
            portal.start()
            assert "Migrating" not in portal.output
        assert portal.api("province").get(f"results/{result['id']}") == result


def test_a_busy_port_gets_a_clear_message():
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        done = subprocess.run([*RISKPORTAL, "up", f"--port={port}"], capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert done.stderr == f"riskportal: port {port} is in use by another program; choose another with --port\n"


def test_a_second_portal_on_one_home_is_refused(portal):
    assert "already running" in portal.run("up", "--port=0", expect=1).stderr


def test_token_prints_only_a_token(portal):
    [token] = portal.run("token", "auditor").stdout.split()
    assert portal.api(None).get("me", headers={"Authorization": f"Bearer {token}"})["username"] == "auditor"
    assert "no active user" in portal.run("token", "nobody", expect=2).stderr


def test_a_large_job_does_not_hold_up_a_small_one(portal):
    api = portal.api("province")
    large = api.post("assessments", {"plugin": "unruly_large", "parameters": {"act": "work", "seconds": 300}})["job"]
    assert api.assess("total", {"terms": [4]}, variant="beside a large job")["output"]["total"] == 4
    assert api.post(f"jobs/{large}/cancel", expect=200)["queue"] == "large"
