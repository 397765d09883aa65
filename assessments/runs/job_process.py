"""The process in which jobs run, one after the other. `supervision` starts it with one end of a pipe."""

import ctypes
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


def main(pipe: Connection) -> None:
    _yield_to_the_worker()
    django.setup()
    from assessments.runs.execution import execute

    with suppress(EOFError, BrokenPipeError):
        while True:
            execute(*pipe.recv())
            pipe.send(None)


if __name__ == "__main__":
    main(Connection(int(sys.argv[1])))
