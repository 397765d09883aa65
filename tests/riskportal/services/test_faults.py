"""Real processes die during a batch of 200 jobs. Each job must end once, and nobody steps in."""

import itertools
import os
import signal
import socket
import subprocess
from collections import Counter
from contextlib import suppress

import psutil
import pytest
import requests

from tests.support.harness.portal_fixtures import running_portal
from tests.support.portal import wait_until

pytestmark = pytest.mark.slow
JOBS = 200
LIMITS = {"RISKPORTAL_JOB_LOST_SECONDS": "6", "RISKPORTAL_SMALL_JOB_SECONDS": "20", "RISKPORTAL_JOB_MEMORY_MB": "700"}
_rounds = itertools.count(1)


@pytest.fixture(scope="module")
def portal():
    with running_portal("--workers=2", env=LIMITS) as running:
        yield running


class Batch:
    """Each job has an input that was never computed before, and gives it back as its total."""

    def __init__(self, portal, acts=(), plugin="unruly"):
        self.portal, self.api, number = portal, portal.api("waterboard"), next(_rounds)
        self.area = portal.api("province").post("areas", {"code": f"round {number}"})["id"]
        self.totals = {f"S{row:03}": round(0.02 + number * 1e-3 + row * 1e-6, 6) for row in range(JOBS)}
        acts = {f"S{50 + row:03}": act for row, act in enumerate(acts)}
        columns = "unruly.act,unruly.seconds" if plugin == "unruly" else "total.terms,total.factor"
        first = "work" if plugin == "unruly" else "[1]"
        rows = [f"{code},{acts.get(code, first)},{total}" for code, total in self.totals.items()]
        sheet = self.api.upload("sections.csv", "\n".join([f"code,{columns}", *rows]).encode())
        self.api.post("imports", {"kind": "sections", "files": [sheet["id"]], "area": self.area}, 200)
        self.id = self.api.post("batches", {"area": self.area}, 202)["id"]
        wait_until(lambda: self.counts()["succeeded"] >= 10)
        assert self.counts()["queued"] > 50, "the fault must come while there is work to lose"

    def counts(self):
        return self.api.get(f"batches/{self.id}")["jobs"]

    def _is_finished(self):
        assert self.portal.process.poll() is None, self.portal.output
        with suppress(requests.ConnectionError):
            response = self.api.send("GET", f"/api/v1/batches/{self.id}?wait=5")
            return response.ok and response.json()["finished"]

    def failures(self):
        """Waits for the end, checks every job and the whole store, and gives the errors of the jobs that failed."""
        wait_until(self._is_finished, 400, "the end of the batch")
        jobs = self.api.list(f"jobs?batch={self.id}&limit=1000")
        results = self.api.list(f"results?area={self.area}&limit=1000")
        assert len(jobs) == JOBS
        assert sorted(job["result"] for job in jobs if job["state"] == "succeeded") == [one["id"] for one in results]
        assert {one["version"] for one in results} == {1}
        last = self.api.get(f"results/{results[-1]['id']}")
        assert last["output"]["total"] == self.totals[last["subject"]["code"]]
        ended = Counter(entry["object_id"] for entry in self.api.list("ledger?object_type=runs.job&limit=1000"))
        assert {ended[str(job["id"])] for job in jobs} == {2}, "accepted once, and ended once"
        self.portal.run("verify")
        self.attempts = Counter(job["attempts"] for job in jobs)
        return [job["error"] for job in jobs if job["state"] != "succeeded"]


def processes(portal, word):
    found = []
    for process in portal.descendants():
        with suppress(psutil.Error):
            found += [process] if word in " ".join(process.cmdline()) else []
    assert found, f"no process of {word}"
    return found


def server(portal, name):
    return psutil.Process(int((portal.home / f"{name}.pid").read_text().split()[0]))


def test_workers_are_killed(portal):
    batch = Batch(portal)
    long_job = batch.api.post("assessments", {"plugin": "unruly", "parameters": {"act": "work", "seconds": 2}})["job"]
    for process in processes(portal, "--queues=small"):
        process.kill()
    wait_until(lambda: batch.api.get(f"jobs/{long_job}")["progress"] > 0, 300)
    for process in processes(portal, "--queues=small"):
        process.kill()
    assert batch.failures() == []
    assert batch.api.finish(long_job)["attempts"] == 2


def test_redis_is_killed_and_comes_back_empty(portal):
    batch = Batch(portal)
    server(portal, "redis").kill()
    meanwhile = batch.api.post("assessments", {"plugin": "total", "variant": "no broker"})["job"]
    assert batch.failures() == []
    batch.api.finish(meanwhile)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_postgresql_restarts(portal, how):
    batch = Batch(portal)
    server(portal, "postgres").send_signal(how)
    assert batch.failures() == []


def test_every_message_is_delivered_twice(portal):
    batch = Batch(portal)
    portal.python(
        "from assessments.runs import models\n"
        "from assessments.runs.jobs import broker\n"
        f"broker.send(list(models.Job.objects.filter(batch={batch.id}).values_list('pk', 'queue')))"
    )
    assert batch.failures() == []
    assert batch.attempts == {1: JOBS}


def test_the_web_server_is_killed_in_mid_upload(portal):
    batch, content = Batch(portal), os.urandom(8_000_000)
    request = requests.Request("POST", f"{portal.url}/api/v1/files", files={"file": ("cut.tif", content)}).prepare()
    headers = {"Host": "127.0.0.1", "Authorization": f"Bearer {batch.api.token}", **request.headers}
    head = "POST /api/v1/files HTTP/1.1\r\n" + "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    with socket.create_connection(("127.0.0.1", portal.port)) as connection:
        connection.sendall(head.encode() + b"\r\n" + request.body[:5_000_000])
        wait_until(lambda: list((portal.home / "scratch").glob("*upload*")))
        for process in processes(portal, "gunicorn"):
            process.kill()
    assert batch.failures() == []
    assert batch.api.list("files?name=cut.tif") == []
    assert batch.api.call("GET", f"files/{batch.api.upload('cut.tif', content)['id']}/content").content == content


def test_plugins_hang_exhaust_memory_and_segfault(portal):
    hung, greedy, segfaulted = Batch(portal, ["hang", "eat_memory", "segfault"]).failures()
    assert "time limit of 20 s" in hung
    assert "memory limit of 700 MB" in greedy
    assert "Segmentation fault" in segfaulted
    wait_until(lambda: list((portal.home / "scratch").glob("job-*")) == [], 30, "the removal of the jobs' files")


def test_up_is_killed_and_started_again(portal):
    batch = Batch(portal)
    left = portal.descendants()
    portal.process.kill()
    portal.process.wait()
    portal.start()
    assert batch.failures() == []
    portal.stop()
    wait_until(lambda: not [one for one in left if one.is_running() and one.status() != psutil.STATUS_ZOMBIE], 30)
    portal.start()


@pytest.fixture
def small_disk(tmp_path):
    mounted = subprocess.run(
        ["mount", "-t", "tmpfs", "-o", "size=4m", "none", tmp_path], capture_output=True, text=True
    )
    if mounted.returncode:
        pytest.skip(f"a small disk cannot be mounted here: {mounted.stderr}")
    yield tmp_path
    subprocess.run(["umount", "--lazy", tmp_path], check=True)


def test_the_file_store_fills_up(small_disk, new_portal):
    portal = new_portal(env={"RISKPORTAL_FILES": str(small_disk)})
    batch = Batch(portal, plugin="total")
    with (small_disk / "filler").open("wb", buffering=0) as filler, suppress(OSError):
        while filler.write(bytes(4096)):
            pass
    assert "No space left" in batch.api.upload("late.tif", bytes(100_000), expect=507)["detail"]
    errors = batch.failures()
    assert len(errors) > 50
    assert all("file store could not keep total.txt: No space left" in error for error in errors)
    assert list(small_disk.rglob(".partial-*")) == []
    (small_disk / "filler").unlink()
    again = batch.api.finish_batch(batch.api.post("batches", {"area": batch.area}, 202))
    assert again["jobs"]["succeeded"] == JOBS
