"""Find the jobs whose worker or message was lost. Every worker does this now and then; doing it twice is harmless."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.db.models.functions import Now

from assessments.runs.jobs import broker, lifecycle, settling
from assessments.runs.models import Job
from plugins.sdk import Message

_MOST_RESENT = 1000
_WORKER_LOST = Message("Its worker stopped answering.", "Het rekenproces antwoordde niet meer.")


def requeue_lost_jobs() -> None:
    """Count a fault for each running job without a recent heartbeat, and queue it again."""
    long_ago = Now() - timedelta(seconds=settings.JOB_LOST_SECONDS)
    silent = list(Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__lt=long_ago).only("attempts", "queue"))
    # A job whose ending is known is not lost.
    settling.settle_kept()
    for job in silent:
        still_silent = lifecycle.attempt(job).filter(heartbeat_at__lt=long_ago)
        lifecycle.retry(job, _WORKER_LOST, settings.JOB_ATTEMPTS, still_silent)


def resend_messages(older_than_seconds: float) -> None:
    """Send a message for each queued job that never had one, or whose message of at least this age is gone."""
    for queue in (lifecycle.SMALL, lifecycle.LARGE):
        overdue = Q(sent_at=None)
        # While the broker holds messages, an old one may still be among them.
        if not broker.backlog(queue):
            overdue |= Q(sent_at__lt=Now() - timedelta(seconds=older_than_seconds))
        queued = Job.objects.filter(overdue, state=Job.State.QUEUED, queue=queue).order_by("pk")
        if messages := list(queued.values_list("pk", "queue")[:_MOST_RESENT]):
            broker.send(messages)
