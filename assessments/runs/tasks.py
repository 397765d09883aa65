"""The Celery side: one task that runs a job in a watched process, and the sweep beside it."""

import logging
import math
import threading
import time
from typing import Any

from celery import shared_task, signals
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import close_old_connections
from redis import RedisError

from assessments.operations import logs
from assessments.register.leftovers import remove_leftovers
from assessments.runs import broker, jobs, staleness
from assessments.runs.supervision import supervise
from assessments.runs.sweep import sweep

logger = logging.getLogger(__name__)
_TIDY_SECONDS = 3600


@shared_task(name=broker.TASK)
def run_job(job_id: int) -> None:
    close_old_connections()
    try:
        with logs.tagged(job_id=job_id):
            if job := jobs.claim(job_id):
                supervise(job)
    except DatabaseError as error:
        logger.warning("job %s waits for the next sweep, as the database is out of reach: %s", job_id, error)


def _sweep_for_ever() -> None:
    versions_checked, tidied_at = False, -math.inf
    while True:
        try:
            close_old_connections()
            if not versions_checked:
                staleness.mark_other_plugin_versions()
                versions_checked = True
            if time.monotonic() - tidied_at > _TIDY_SECONDS:
                tidied_at = time.monotonic()
                remove_leftovers()
            sweep()
        except (DatabaseError, RedisError) as error:
            logger.warning("the sweep could not run: %s", error)
        except Exception:
            logger.exception("the sweep crashed")
        time.sleep(min(5.0, settings.JOB_LOST_SECONDS / 3))


@signals.worker_ready.connect
def _start_sweeping(**_: Any) -> None:
    threading.Thread(target=_sweep_for_ever, name="sweep", daemon=True).start()


@signals.setup_logging.connect
def _keep_djangos_logging(**_: Any) -> None:
    """Celery sets up no logging of its own once this signal has a receiver."""
