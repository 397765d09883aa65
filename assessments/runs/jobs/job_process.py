"""The process in which jobs run, one after the other. `supervision` starts it with one end of a pipe."""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import django

_PR_SET_PDEATHSIG = 1


def _yield_to_the_worker() -> None:
    """On Linux: die with the worker, and be the first to go when the machine runs out of memory."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


def main(pipe: Connection, worker_id: int) -> None:
    # End by the signal itself, so that the worker can tell it from a crash.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _yield_to_the_worker()
    if os.getppid() != worker_id:
        # The worker died before this process was tied to it, and may have left a job in the pipe.
        return
    django.setup()
    from assessments.common import held_folders
    from assessments.runs.jobs import job_folders
    from assessments.runs.jobs.execution import execute

    with suppress(EOFError, BrokenPipeError):
        while True:
            job_id, attempt, folder = pipe.recv()
            job_folders.direct_temporary_files_to(folder)
            # Outside Linux this process can outlive its worker, and then still needs its files.
            with held_folders.holding(folder):
                ending = execute(job_id, attempt)
            pipe.send(ending)


if __name__ == "__main__":
    main(Connection(int(sys.argv[1])), int(sys.argv[2]))
