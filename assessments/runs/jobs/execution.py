"""Do a claimed job's work, and tell bad input apart from a crash."""

import logging
import time
from collections.abc import Callable

from django.db import Error as DatabaseError
from django.db import close_old_connections, connection
from django.utils.module_loading import import_string

from assessments.common import logs
from assessments.common.errors import Refusal, StoreFailure, is_disk_full
from assessments.runs.jobs import database_errors, endings, lifecycle
from assessments.runs.jobs.endings import Ending
from assessments.runs.models import Job
from plugins.sdk import BadInput, Cancelled, Message, Problem

logger = logging.getLogger(__name__)
Progress = Callable[[float, str], None]

# Each is called with the job and a `Progress`, and ends with `lifecycle.finishing`. They are named and not
# imported, since they lie in layers above this one.
WORK = {
    Job.Kind.CALCULATION: "assessments.runs.calculation.calculate",
    Job.Kind.DELIVERY: "assessments.imports.deliveries.work",
    Job.Kind.REPLAY: "assessments.audit.comparison.replay.work",
    Job.Kind.ATTRIBUTION: "assessments.audit.comparison.attribution.work",
}
_PROGRESS_SECONDS = 0.3
_MOST_LOG_LINES = 200


def execute(job_id: int, attempt: int) -> Ending | None:
    """Do the job and store its outcome. Return the ending that is left for the worker to store, if there is one."""
    if not connection.in_atomic_block:
        close_old_connections()
    with logs.tagged(job_id=job_id):
        try:
            job = Job.objects.select_related("author__organisation", "organisation").get(pk=job_id)
            job.attempts = attempt
            ending = _work(job)
        except Exception as error:
            return _ending_for(job_id, error)
        if ending is None or ending.kind != endings.Kind.FAILURE:
            return ending
        try:
            endings.store(job, ending)
        except DatabaseError:
            _drop_connection()
            return ending
        return None


def _work(job: Job) -> Ending | None:
    """Return None if the job has succeeded or was refused."""
    try:
        import_string(WORK[Job.Kind(job.kind)])(job, _Reporter(job))
    except Cancelled:
        logger.info("job %s was cancelled or taken over", job.pk)
        # This counts only if the attempt still holds the row, so if the plugin broke off of its own accord.
        return endings.fault(
            Message("It broke off without having been cancelled.", "De taak stopte zonder te zijn geannuleerd.")
        )
    except BadInput as error:
        lifecycle.refuse(job, error.problems)
    except StoreFailure as error:
        return endings.failure(str(error))
    except Refusal as error:
        lifecycle.refuse(job, [Problem("", str(error))])
    except Exception as error:
        return _ending_for(job.pk, error)
    return None


def _ending_for(job_id: int, error: Exception) -> Ending:
    if isinstance(error, MemoryError):
        return endings.failure(
            Message(
                "It needed more memory than the worker has.",
                "De taak had meer geheugen nodig dan het rekenproces heeft.",
            )
        )
    if is_disk_full(error):
        return endings.WORKER_DISK_FULL
    if ending := database_errors.ending_for(error):
        logger.warning("job %s met an error of the database (%s): %s", job_id, ending.cause, error)
        _drop_connection()
        return ending
    logger.error("job %s crashed", job_id, exc_info=error)
    cause = Message(
        "The job crashed with {name}. This is no fault in your input; tell the operator.",
        "De taak is gecrasht met {name}. Dit ligt niet aan uw invoer; meld het aan de systeembeheerder.",
        name=type(error).__name__,
    )
    return endings.failure(cause)


def _drop_connection() -> None:
    """Connect afresh next time: this connection may be broken, or lead to a server that has become a standby."""
    if not connection.in_atomic_block:
        connection.close()


class _Reporter:
    """Writes progress to the job's row, a few times a second at most."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.written_at = time.monotonic()
        self.lines: list[str] = []

    def __call__(self, fraction: float, message: str = "") -> None:
        if time.monotonic() - self.written_at < _PROGRESS_SECONDS:
            return
        self.written_at = time.monotonic()
        line = {}
        if message and message not in self.lines[-1:] and len(self.lines) < _MOST_LOG_LINES:
            self.lines.append(message)
            line = lifecycle.logged(message)
        if not 0 <= fraction <= 1:
            fraction = 0
        try:
            still_ours = lifecycle.attempt(self.job).update(progress=fraction, **line)
        except DatabaseError as error:
            # Inside a transaction the error has undone more than this report.
            if connection.in_atomic_block or database_errors.ending_for(error) is None:
                raise
            # A long calculation outlives a restart of the database, or a moment without room.
            connection.close()
            return
        if not still_ours:
            raise Cancelled
