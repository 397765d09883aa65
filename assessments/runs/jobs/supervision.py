"""Run a job in a process of its own, so that a hang, a leak or a segfault costs that job and nothing else.

A worker keeps its process between jobs, since importing the plugins takes longer than most calculations.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path

import psutil
from django.conf import settings

from assessments.common.errors import is_disk_full
from assessments.runs.jobs import endings, job_folders, pulse, settling, stopping
from assessments.runs.jobs.endings import Ending
from assessments.runs.models import Job
from plugins.sdk import Message, text

logger = logging.getLogger(__name__)
_LOOK_SECONDS = 0.1
_HEARTBEAT_SECONDS = 1.0
# A service manager signals the processes of a service one by one, and the worker need not be the first.
_SIGNAL_GAP_SECONDS = 1.0

_NOT_STARTED = text("Its worker could not start it: {cause}.", "Het rekenproces kon de taak niet starten: {cause}.")
_TOO_SLOW = text("It ran past the time limit of {limit:g} s.", "De taak overschreed de tijdslimiet van {limit:g} s.")
_TOO_LARGE = text(
    "It needed more than the memory limit of {limit:g} MB.",
    "De taak had meer nodig dan de geheugenlimiet van {limit:g} MB.",
)
_CRASHED = text(
    "The calculation crashed with {how}. This is a fault in the plugin, not in your input.",
    "De berekening is gecrasht met {how}. Dit is een fout in de plug-in, niet in uw invoer.",
)


class JobProcess:
    def __init__(self) -> None:
        self.pipe, theirs = Pipe()
        # -P keeps the working folder off the import path. Its own session keeps a Ctrl-C from reaching it.
        command = [
            sys.executable,
            "-P",
            "-m",
            "assessments.runs.jobs.job_process",
            str(theirs.fileno()),
            str(os.getpid()),
        ]
        self.process = subprocess.Popen(
            command, pass_fds=[theirs.fileno()], stdin=subprocess.DEVNULL, start_new_session=True
        )
        theirs.close()

    def memory_mb(self) -> float:
        try:
            return psutil.Process(self.process.pid).memory_info().rss / 2**20
        except psutil.Error:
            return 0

    def has_died(self) -> bool:
        return self.process.poll() is not None

    def stop(self) -> None:
        """End the process and the programs that it started, which could otherwise go on writing files."""
        if self.pipe.closed:
            return
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.pipe.close()


_kept = threading.local()


def _process() -> JobProcess:
    known = getattr(_kept, "process", None)
    if known is None or known.has_died():
        _kept.process = JobProcess()
    return _kept.process


def supervise(job: Job) -> None:
    """See a claimed job to its end. The process stores the outcome itself; here is stored what it could not."""
    try:
        # The folder goes before the ending is stored, since its files may be what fills the database's disk.
        with job_folders.new_folder(job.pk) as folder:
            ending = _run(job, folder)
    except OSError as error:
        logger.exception("job %s could not be started", job.pk)
        ending = endings.fault(_NOT_STARTED.format(cause=error.strerror))
        if is_disk_full(error):
            ending = endings.WORKER_DISK_FULL
    if ending:
        settling.settle(job, ending)


def _run(job: Job, folder: Path) -> Ending | None:
    """Return the ending that remains to be stored, if any. By then nothing writes in the folder any more."""
    child = _process()
    try:
        child.pipe.send((job.pk, job.attempts, folder))
        return _watch(job, child)
    except (EOFError, OSError):
        return _after_death(child)


def _watch(job: Job, child: JobProcess) -> Ending | None:
    """Wait for the answer of the process, or stop it: at a limit, with the worker, or when the job is taken away."""
    started = last_beat = time.monotonic()
    while not child.pipe.poll(_LOOK_SECONDS):
        # A program that it started may keep the pipe open.
        if child.has_died():
            return _after_death(child)
        if ending := _reason_to_stop(job, child, time.monotonic() - started):
            child.stop()
            return ending
        if time.monotonic() - last_beat > _HEARTBEAT_SECONDS:
            pulse.of_this_worker.beat()
            # A process that has just ended the job itself gets a moment to say so.
            if not settling.beat(job) and not child.pipe.poll(_HEARTBEAT_SECONDS):
                child.stop()
                return None
            last_beat = time.monotonic()
    answer: Ending | None = child.pipe.recv()
    if child.memory_mb() > settings.JOB_MEMORY_MB / 2:
        child.stop()
    return answer


def _reason_to_stop(job: Job, child: JobProcess, seconds_run: float) -> Ending | None:
    time_limit = settings.JOB_SECONDS[job.queue]
    if seconds_run > time_limit:
        return endings.failure(_TOO_SLOW.format(limit=time_limit))
    if child.memory_mb() > settings.JOB_MEMORY_MB:
        return endings.failure(_TOO_LARGE.format(limit=settings.JOB_MEMORY_MB))
    if stopping.is_asked():
        return endings.STOPPED
    return None


def _after_death(child: JobProcess) -> Ending:
    # A process that exits closes its pipe a moment before it has its exit code.
    with suppress(subprocess.TimeoutExpired):
        child.process.wait(_HEARTBEAT_SECONDS)
    child.stop()
    code = child.process.returncode
    was_asked_to_end = code in (-signal.SIGTERM, -signal.SIGINT, -signal.SIGHUP)
    if stopping.is_asked() or (was_asked_to_end and stopping.is_asked_within(_SIGNAL_GAP_SECONDS)):
        return endings.STOPPED
    if was_asked_to_end or code == -signal.SIGKILL:
        # Someone else's doing, such as the kernel short of memory, so another try may go well.
        return endings.fault(Message("Its process was killed.", "Het proces van de taak is van buitenaf beëindigd."))
    how = Message("exit code {code}", "exitcode {code}", code=code)
    if code < 0:
        how = Message("signal {n} ({name})", "signaal {n} ({name})", n=-code, name=signal.strsignal(-code))
    return endings.failure(_CRASHED.format(how=how))
