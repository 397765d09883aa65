"""Whether this worker has been told to stop."""

import signal
import time
from types import FrameType

from celery.worker import state

_LOOK_SECONDS = 0.05


def stop_on_signals() -> None:
    """Make each signal to stop ask for the same orderly end, however often it comes.

    Celery's own handlers take a second Ctrl-C as the order to break off, which could be before the job is handed back.
    """
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT):
        signal.signal(number, _ask_to_stop)


def _ask_to_stop(number: int, frame: FrameType | None) -> None:
    # Celery's loop ends, with this exit code, as soon as the running task returns.
    state.should_stop = 0


def is_asked() -> bool:
    return state.should_stop is not None or state.should_terminate is not None


def is_asked_within(seconds: float) -> bool:
    """Wait until the worker is told to stop, but no longer than this, and tell whether it was."""
    deadline = time.monotonic() + seconds
    while not is_asked() and time.monotonic() < deadline:
        time.sleep(_LOOK_SECONDS)
    return is_asked()
