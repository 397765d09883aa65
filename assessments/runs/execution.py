"""Do a claimed job's work, and tell bad input apart from a crash."""

import logging
import time
from collections.abc import Callable

from django.db import InterfaceError, OperationalError, close_old_connections, connection
from django.utils.module_loading import import_string

from assessments.errors import Refusal, StoreFailure, is_disk_full
from assessments.operations import logs
from assessments.runs import jobs
from assessments.runs.models import Job
from plugins.sdk import BadInput, Cancelled, Problem

logger = logging.getLogger(__name__)
Progress = Callable[[float, str], None]

# Each is called with the job and a `Progress`, and ends with `jobs.finishing`.
WORK = {
    Job.Kind.CALCULATION: "assessments.runs.calculation.calculate",
    Job.Kind.DELIVERY: "assessments.imports.deliveries.work",
    Job.Kind.REPLAY: "assessments.audit.replay.work",
    Job.Kind.ATTRIBUTION: "assessments.audit.attribution.work",
}
_PROGRESS_SECONDS = 0.3
_MOST_LOG_LINES = 200


def execute(job_id: int, attempt: int) -> None:
    if not connection.in_atomic_block:
        close_old_connections()
    try:
        job = Job.objects.select_related("author__organisation", "organisation").get(pk=job_id)
        job.attempts = attempt
        with logs.tagged(job_id=job_id):
            _work(job)
    except (InterfaceError, OperationalError) as error:
        logger.warning("job %s lost the database: %s", job_id, error)
        connection.close()


def _work(job: Job) -> None:
    try:
        import_string(WORK[Job.Kind(job.kind)])(job, _Reporter(job))
    except (InterfaceError, OperationalError):
        raise
    except Cancelled:
        logger.info("job %s was cancelled or taken over", job.pk)
    except BadInput as error:
        jobs.refuse(job, error.problems)
    except StoreFailure as error:
        jobs.fail(job, str(error))
    except Refusal as error:
        jobs.refuse(job, [Problem("", str(error))])
    except MemoryError:
        jobs.fail(job, "It needed more memory than the worker has.")
    except Exception as error:
        if is_disk_full(error):
            jobs.fail(job, "The worker's disk is full. Tell the operator.")
            return
        logger.exception("job %s crashed", job.pk)
        jobs.fail(
            job, f"The job crashed with {type(error).__name__}. This is no fault in your input; tell the operator."
        )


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
            line = {"log": jobs.logged(message)}
        try:
            still_ours = jobs.attempt(self.job).update(progress=fraction if 0 <= fraction <= 1 else 0, **line)
        except (InterfaceError, OperationalError):
            # A long calculation outlives a restart of the database.
            connection.close()
            return
        if not still_ours:
            raise Cancelled
