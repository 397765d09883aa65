"""The Celery side: one task that runs a job in a watched process, and the sweep beside it."""

import logging
import math
import threading
import time
from typing import Any

from celery import bootsteps, shared_task, signals
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import close_old_connections, connection
from redis import RedisError

from assessments.common import logs
from assessments.register.leftovers import remove_leftovers
from assessments.runs.jobs import broker, job_folders, lifecycle, pulse, stopping, sweep
from assessments.runs.jobs.supervision import supervise
from assessments.runs.standing import staleness

logger = logging.getLogger(__name__)
_TIDY_SECONDS = 3600


@shared_task(name=broker.TASK)
def run_job(job_id: int) -> None:
    """Claim the job that a message names and see it to its end, unless another worker was first."""
    close_old_connections()
    try:
        with logs.tagged(job_id=job_id):
            if stopping.is_asked():
                lifecycle.pass_on(job_id)
            elif job := lifecycle.claim(job_id):
                pulse.of_this_worker.beat()
                supervise(job)
    except DatabaseError as error:
        logger.warning("job %s waits for the next sweep, as the database gave an error: %s", job_id, error)
        connection.close()


def _sweep_for_ever() -> None:
    """Recover lost jobs and messages every few seconds, and remove old temporary files every hour."""
    is_first_round = True
    database_failed = False
    tidied_at = -math.inf
    while True:
        try:
            job_folders.remove_abandoned()
            close_old_connections()
            connection.ensure_connection()
            if is_first_round:
                staleness.mark_other_plugin_versions()
            # While the database failed no worker could write a heartbeat, so they all get one round to catch up.
            if not database_failed:
                sweep.requeue_lost_jobs()
            database_failed = False
            if is_first_round:
                # A broker that was stopped together with the workers has lost even its newest messages.
                sweep.resend_messages(older_than_seconds=0)
                is_first_round = False
            sweep.resend_messages(older_than_seconds=settings.JOB_LOST_SECONDS)
        except DatabaseError as error:
            logger.warning("the sweep could not use the database: %s", error)
            database_failed = True
            connection.close()
        except RedisError as error:
            logger.warning("the sweep could not use the broker: %s", error)
        except Exception:
            logger.exception("the sweep crashed")
        if time.monotonic() - tidied_at > _TIDY_SECONDS:
            tidied_at = time.monotonic()
            _tidy()
        time.sleep(min(5.0, settings.JOB_LOST_SECONDS / 3))


def _tidy() -> None:
    try:
        remove_leftovers()
    except Exception:
        logger.exception("old temporary files could not be removed")


class PulseWhileIdle(bootsteps.StartStopStep):
    """Beat from Celery's own loop, which comes round only while the worker listens to the broker."""

    timer_entry: Any = None

    def start(self, parent: Any) -> None:
        pulse.of_this_worker.start(parent.app.amqp.queues.consume_from)
        self.timer_entry = parent.timer.call_repeatedly(pulse.BEAT_SECONDS, pulse.of_this_worker.beat)

    def stop(self, parent: Any) -> None:
        if self.timer_entry:
            self.timer_entry.cancel()


@signals.worker_ready.connect
def _start_working(**_: Any) -> None:
    stopping.stop_on_signals()
    threading.Thread(target=_sweep_for_ever, name="sweep", daemon=True).start()


@signals.setup_logging.connect
def _keep_djangos_logging(**_: Any) -> None:
    """Celery sets up no logging of its own once this signal has a receiver."""
