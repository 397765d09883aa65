"""Taking the one write lock. Jobs and commands wait as long as it takes; a web request has limited patience."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from django.db import OperationalError, transaction
from django.db.backends.utils import CursorWrapper
from psycopg.errors import LockNotAvailable

from assessments.common.errors import WriteLockTimeout

KEY = 0x5249534B  # "RISK"
MOST_WAITING_THREADS = 6
"""Of one web process. The others stay free for readers."""
# An ordinary write holds the lock for milliseconds, so even a request that is out of patience waits for that.
_LEAST_SECONDS = 0.1
# PostgreSQL counts the limit in milliseconds, in 32 bits.
_MOST_SECONDS = 2_000_000


@dataclass
class _Patience:
    seconds: float
    has_stored: bool = False


_patience: ContextVar[_Patience | None] = ContextVar("patience", default=None)
_places = threading.BoundedSemaphore(MOST_WAITING_THREADS)


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """Inside this block, a write that does not get the lock in time raises `WriteLockTimeout`.

    That exception promises that nothing was stored. So once a write has committed, later ones wait without limit.
    """
    token = _patience.set(_Patience(seconds))
    try:
        yield
    finally:
        _patience.reset(token)


def note_stored() -> None:
    """Say that the present transaction stores something."""
    patience = _patience.get()
    if patience is None:
        return

    def remember() -> None:
        patience.has_stored = True

    transaction.on_commit(remember)


def take(cursor: CursorWrapper) -> None:
    """Hold the lock until the transaction ends."""
    patience = _patience.get()
    if patience is None or patience.has_stored:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [KEY])
        return
    cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [KEY])
    if cursor.fetchone()[0]:
        return
    if not _places.acquire(blocking=False):
        _take_within(cursor, _LEAST_SECONDS)
        return
    started = time.monotonic()
    try:
        _take_within(cursor, min(max(patience.seconds, _LEAST_SECONDS), _MOST_SECONDS))
    finally:
        _places.release()
        # A write that was overtaken comes for the lock again, and the limit holds for all its waits together.
        patience.seconds -= time.monotonic() - started


def _take_within(cursor: CursorWrapper, seconds: float) -> None:
    cursor.execute("SELECT set_config('lock_timeout', %s, true)", [f"{round(1000 * seconds)}ms"])
    try:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [KEY])
    except OperationalError as error:
        if isinstance(error.__cause__, LockNotAvailable):
            raise WriteLockTimeout from error
        raise
    cursor.execute("SET LOCAL lock_timeout TO DEFAULT")
