"""Messages to the workers. Losing one loses nothing: the sweep sends it again from PostgreSQL."""

import logging

from celery import current_app
from django.conf import settings
from django.db.models.functions import Now
from kombu import Connection
from kombu.exceptions import KombuError
from redis import Redis, RedisError

from assessments.runs.models import Job

logger = logging.getLogger(__name__)
TASK = "riskportal.run_job"
# Fail at once, so that a request does not hang on a broker that is down.
_NO_PATIENCE = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 5}


def send(messages: list[tuple[int, str]]) -> None:
    """Ask for each (job id, queue) to be looked at."""
    try:
        with Connection(settings.CELERY_BROKER_URL, transport_options=_NO_PATIENCE) as connection:
            producer = current_app.amqp.Producer(connection)
            for job_id, queue in messages:
                current_app.send_task(TASK, [job_id], queue=queue, producer=producer, retry=False, ignore_result=True)
    except (KombuError, RedisError, OSError) as error:
        logger.warning("the broker is out of reach, so %d jobs wait for the next sweep: %s", len(messages), error)
    else:
        Job.objects.filter(pk__in=[job_id for job_id, _ in messages], state=Job.State.QUEUED).update(sent_at=Now())


def backlog(queue: str) -> int:
    """The number of messages that no worker has taken yet. Raises `RedisError` when the broker is down."""
    with Redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=5) as redis:
        return int(redis.llen(queue))
