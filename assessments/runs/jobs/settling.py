"""The worker's writes to the row of the job that it watches: the heartbeat, and at last the ending."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models.functions import Now

from assessments.runs.jobs import database_errors, endings, lifecycle, stopping
from assessments.runs.jobs.endings import Ending
from assessments.runs.models import Job
from plugins.sdk import Message

logger = logging.getLogger(__name__)
_AGAIN_SECONDS = 0.5
# How long a stopping worker goes on trying. After that, the next worker of its home stores the ending.
_STOP_SECONDS = 2.0


@contextmanager
def _impatiently() -> Iterator[None]:
    """A transaction that waits only briefly for a lock, so that the worker keeps heeding limits and signals."""
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL lock_timeout = '1s'")
        yield


def beat(job: Job) -> bool:
    """Show that the job's worker is alive. Return False if the job is known to have ended or been taken away."""
    try:
        with _impatiently():
            return bool(lifecycle.attempt(job).update(heartbeat_at=Now()))
    except DatabaseError as error:
        logger.warning("job %s goes on without a heartbeat: %s", job.pk, error)
        connection.close()
        return True


def settle(job: Job, ending: Ending) -> None:
    """Store the ending, and wait for as long as the database cannot take it, or until the worker is stopped.

    Meanwhile the worker takes no other job, which would only be computed in vain.
    """
    is_explained = False
    deadline = math.inf
    while True:
        if stopping.is_asked():
            deadline = min(deadline, time.monotonic() + _STOP_SECONDS)
            # Stopping a whole service signals the job's process and the database too, which is no fault of the job.
            if ending.kind == endings.Kind.FAULT:
                ending = endings.STOPPED
        endings.keep(job, ending)
        if _try_to_store(job, ending) or not beat(job):
            endings.forget(job)
            return
        if time.monotonic() > deadline:
            return
        is_explained = is_explained or _explain_wait(job, ending)
        time.sleep(_AGAIN_SECONDS)


def _try_to_store(job: Job, ending: Ending) -> bool:
    try:
        with _impatiently():
            endings.store(job, ending)
    except DatabaseError as error:
        if database_errors.ending_for(error) is None:
            endings.forget(job)
            raise
        logger.warning("the ending of job %s cannot be stored yet (%s): %s", job.pk, ending.cause, error)
        connection.close()
        return False
    return True


def _explain_wait(job: Job, ending: Ending) -> bool:
    """Add the cause to the job's log, and tell whether that worked.

    On a full disk a row can often still change within its page, while the ledger has no room for an entry.
    """
    line = ending.cause + Message(" Waiting for the database to record this.", " Wacht tot de database dit vastlegt.")
    with suppress(DatabaseError), _impatiently():
        lifecycle.attempt(job).update(**lifecycle.logged(line))
        return True
    return False


def settle_kept() -> None:
    """Store the endings that workers of this home have noted. Raises an error while the database cannot take them."""
    for job, ending in endings.kept():
        endings.store(job, ending)
        endings.forget(job)
