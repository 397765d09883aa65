"""Real workers are stopped or killed in the middle of a job, or meet a database that refuses their writes."""

import itertools
import os
import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil
import psycopg
import pytest

from tests.support.harness.portal_fixtures import running_portal
from tests.support.portal import RISKPORTAL, wait_until

pytestmark = pytest.mark.slow
# No job passes for lost here, and no message is sent again for its age, so only the worker's own doing moves a job.
PATIENT = {"RISKPORTAL_JOB_LOST_SECONDS": "3600"}
ADDRESSES = "from riskportal.services import addresses; print(addresses.database_url(), addresses.redis_url())"
_numbers = itertools.count(1)


@pytest.fixture(scope="module")
def portal():
    with running_portal(env=PATIENT) as running:
        running.servers = dict(zip(("DATABASE_URL", "REDIS_URL"), running.python(ADDRESSES).split(), strict=True))
        yield running


class Job:
    """A job whose input was never computed before."""

    def __init__(self, portal, act, plugin="unruly"):
        self.portal = portal
        self.api = portal.api("province")
        number = next(_numbers)
        body = {"plugin": plugin, "variant": f"job {number}", "parameters": {"act": act, "seconds": number * 1e-6}}
        self.id = self.api.post("assessments", body)["job"]

    def __getitem__(self, name):
        return self.api.get(f"jobs/{self.id}")[name]

    def log(self):
        return [line["message"] for line in self["log"]]

    def folders(self):
        return list((self.portal.home / "scratch").glob(f"job-{self.id}-*"))

    def litter(self):
        return list((self.portal.home / "scratch").glob(f"job-{self.id}-*/litter-*"))

    def wait_for_attempt(self, number):
        wait_until(lambda: self["attempts"] == number, what=f"attempt {number}")

    def cancel(self):
        self.api.post(f"jobs/{self.id}/cancel", expect=200)


def sql(portal, statement):
    with psycopg.connect(portal.servers["DATABASE_URL"], autocommit=True) as connection:
        connection.execute(statement)


@contextmanager
def refusing(portal, table, condition):
    """Make PostgreSQL answer each insert into a table with the error of this name."""
    body = f"BEGIN RAISE {condition}; END"
    sql(portal, f"CREATE FUNCTION refuse_{table}() RETURNS trigger LANGUAGE plpgsql AS '{body}'")
    sql(portal, f"CREATE TRIGGER refuse BEFORE INSERT ON {table} EXECUTE FUNCTION refuse_{table}()")
    try:
        yield
    finally:
        sql(portal, f"DROP FUNCTION refuse_{table} CASCADE")


def job_process(portal, queue):
    """The process in which the portal's worker for this queue runs its jobs."""
    for process in psutil.Process(portal.process.pid).children():
        if f"--queues={queue}" in process.cmdline():
            return wait_until(process.children)[0]
    raise AssertionError(f"no worker for {queue}")


@pytest.mark.parametrize(
    ("condition", "cause", "attempts"),
    [
        ("disk_full", "The database's disk is full.", 1),
        ("program_limit_exceeded", "too large for the database", 1),
        ("deadlock_detected", "deadlock", 3),
        ("query_canceled", "cancelled a statement", 3),
        ("lock_not_available", "waited for a lock", 3),
        ("read_only_sql_transaction", "read-only", 3),
    ],
)
def test_an_error_of_the_database_is_named_and_tried_again_only_if_that_can_help(portal, condition, cause, attempts):
    with refusing(portal, "runs_result", condition):
        job = Job(portal, "work")
        failed = job.api.finish(job.id, "failed")
    assert cause in failed["error"]
    assert failed["attempts"] == attempts


def test_a_database_too_full_to_record_the_failure_makes_the_worker_wait(portal):
    in_front = Job(portal, "litter")
    wait_until(in_front.litter)
    job = Job(portal, "work")
    behind = Job(portal, "work")
    with psycopg.connect(portal.servers["DATABASE_URL"]) as blocker:
        # The job cannot start until the disk is full, and the cancel must be recorded before that.
        blocker.execute("SELECT FROM runs_job WHERE id = %s FOR UPDATE", [job.id])
        in_front.cancel()
        with refusing(portal, "audit_ledgerentry", "disk_full"):
            blocker.rollback()
            wait_until(lambda: "disk is full" in " ".join(job.log()))
            assert behind["attempts"] == 0
    failed = job.api.finish(job.id, "failed")
    assert "The database's disk is full." in failed["error"]
    assert failed["attempts"] == 1
    behind.api.finish(behind.id)


def test_a_cancelled_job_leaves_no_files(portal):
    job = Job(portal, "litter")
    wait_until(job.litter)
    job.cancel()
    wait_until(lambda: job.folders() == [], 30)


def test_a_job_whose_process_keeps_being_killed_ends_and_leaves_no_files(portal):
    job = Job(portal, "litter")
    for attempt, how in enumerate([signal.SIGKILL, signal.SIGTERM, signal.SIGKILL], start=1):
        job.wait_for_attempt(attempt)
        if attempt == 1:
            wait_until(job.litter)
        job_process(portal, "small").send_signal(how)
    failed = job.api.finish(job.id, "failed")
    assert failed["error"] == "Its process was killed. Gave up after 3 attempts that ended in a fault."
    assert job.folders() == []


@contextmanager
def extra_worker(portal, home):
    environment = portal.env | portal.servers | {"RISKPORTAL_HOME": str(home)}
    process = subprocess.Popen([*RISKPORTAL, "worker", "--queue=large"], env=environment, start_new_session=True)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def bystander(portal):
    """A job that keeps the portal's own large worker busy, so that the next large job goes to an extra worker."""
    job = Job(portal, "litter", "unruly_large")
    wait_until(job.litter)
    yield job
    job.cancel()


def test_a_stopped_worker_hands_its_job_back_and_a_killed_ones_files_are_removed(portal, bystander):
    job = Job(portal, "litter", "unruly_large")

    def press_ctrl_c_twice(worker):
        os.killpg(worker.pid, signal.SIGINT)
        os.killpg(worker.pid, signal.SIGINT)

    def signal_the_job_first(worker):
        wait_until(psutil.Process(worker.pid).children)[0].terminate()
        worker.terminate()

    for attempt, stop in enumerate([subprocess.Popen.terminate, press_ctrl_c_twice, signal_the_job_first], start=1):
        with extra_worker(portal, portal.home) as worker:
            job.wait_for_attempt(attempt)
            stop(worker)
            assert worker.wait(60) == 0
        assert job["state"] == "queued"
        assert job.folders() == []
    assert job["faults"] == 0

    with extra_worker(portal, portal.home):
        wait_until(job.litter)
    wait_until(lambda: job.folders() == [], 60)
    assert len(bystander.litter()) == 1
    job.cancel()


def test_the_check_tells_whether_the_worker_of_this_home_takes_jobs(portal, tmp_path):
    environment = portal.env | portal.servers | {"RISKPORTAL_HOME": str(tmp_path), "RISKPORTAL_JOB_LOST_SECONDS": "3"}

    def check():
        return subprocess.run([*RISKPORTAL, "worker", "--alive"], env=environment, capture_output=True, text=True)

    with extra_worker(portal, tmp_path) as worker:
        wait_until(lambda: check().returncode == 0)
        worker.send_signal(signal.SIGSTOP)
        wait_until(lambda: "has not been able to take jobs" in check().stderr)
    after_its_death = check()
    assert after_its_death.returncode == 1
    assert "worker down" in after_its_death.stdout


def test_stopping_the_portal_costs_a_job_nothing_even_if_the_database_goes_first(portal):
    job = Job(portal, "hang")
    job.wait_for_attempt(1)
    portal.stop()
    portal.start()
    job.wait_for_attempt(2)

    # As systemd does, signal every process of the service.
    everything = [*portal.descendants(), psutil.Process(portal.process.pid)]
    database = psutil.Process(int((portal.home / "postgres.pid").read_text().split()[0]))
    for process in [database, *database.children(), *everything]:
        with suppress(psutil.NoSuchProcess):
            process.terminate()
    portal.process.wait(120)
    portal.start()
    job.wait_for_attempt(3)
    assert job.log().count("Its worker was stopped. Queued again.") == 2
    assert job["faults"] == 0
    job.cancel()
