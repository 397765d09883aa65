"""Run a job in a process of its own, so that a hang, a leak or a segfault costs that job and nothing else.

A worker keeps its process between jobs, since importing the plugins takes longer than most calculations.
"""

import logging
import signal
import subprocess
import sys
import threading
import time
from multiprocessing import Pipe

import psutil
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.db.models.functions import Now

from assessments.runs import jobs
from assessments.runs.models import Job

logger = logging.getLogger(__name__)
_LOOK_SECONDS = 0.1
_HEARTBEAT_SECONDS = 1.0


class JobProcess:
    def __init__(self) -> None:
        self.pipe, theirs = Pipe()
        # -P keeps the working folder off the import path. Its own session keeps a Ctrl-C from reaching it.
        command = [sys.executable, "-P", "-m", "assessments.runs.job_process", str(theirs.fileno())]
        self.process = subprocess.Popen(
            command, pass_fds=[theirs.fileno()], stdin=subprocess.DEVNULL, start_new_session=True
        )
        theirs.close()

    def memory_mb(self) -> float:
        try:
            return psutil.Process(self.process.pid).memory_info().rss / 2**20
        except psutil.Error:
            return 0

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.pipe.close()


_kept = threading.local()


def _process() -> JobProcess:
    known = getattr(_kept, "process", None)
    if known is None or known.process.poll() is not None:
        _kept.process = JobProcess()
    return _kept.process


def supervise(job: Job) -> None:
    """See a claimed job to its end. The process stores the outcome itself; here only its faults are stored."""
    child = _process()
    try:
        child.pipe.send((job.pk, job.attempts))
        if _watch(job, child):
            child.pipe.recv()
            if child.memory_mb() > settings.JOB_MEMORY_MB / 2:
                child.stop()
            # Still running means that the process could not reach the database to say how it ended.
            jobs.retry(job, "The database was out of reach.", settings.JOB_ATTEMPTS)
    except (EOFError, OSError):
        _after_death(job, child.process.wait())


def _watch(job: Job, child: JobProcess) -> bool:
    """Wait until the process answers or dies, and say so; or stop it at a limit or when the job is taken away."""
    seconds = settings.JOB_SECONDS[job.queue]
    started = last_beat = time.monotonic()
    while not child.pipe.poll(_LOOK_SECONDS):
        now, fault = time.monotonic(), None
        if now - started > seconds:
            fault = f"It ran past the time limit of {seconds:g} s."
        elif child.memory_mb() > settings.JOB_MEMORY_MB:
            fault = f"It needed more than the memory limit of {settings.JOB_MEMORY_MB:g} MB."
        if fault:
            child.stop()
            jobs.fail(job, fault)
            return False
        if now - last_beat > _HEARTBEAT_SECONDS:
            last_beat = now
            if not _still_ours(job) and not child.pipe.poll(_HEARTBEAT_SECONDS):
                child.stop()
                return False
    return True


def _still_ours(job: Job) -> bool:
    try:
        return bool(jobs.attempt(job).update(heartbeat_at=Now()))
    except DatabaseError as error:
        logger.warning("job %s goes on without a heartbeat: %s", job.pk, error)
        connection.close()
        return True


def _after_death(job: Job, code: int) -> None:
    if code in (-signal.SIGKILL, -signal.SIGTERM):
        # Someone else's doing, such as the kernel short of memory, so another try may go well.
        jobs.retry(job, "Its process was killed.", settings.JOB_ATTEMPTS)
    else:
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit code {code}"
        jobs.fail(job, f"The calculation crashed with {how}. This is a fault in the plugin, not in your input.")
