"""Find the jobs whose worker or message was lost. Every worker does this now and then; doing it twice is harmless."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.db.models.functions import Now

from assessments.runs import broker, jobs
from assessments.runs.models import Job

_MOST_RESENT = 1000


def sweep() -> None:
    long_ago = Now() - timedelta(seconds=settings.JOB_LOST_SECONDS)
    for job in Job.objects.filter(state=Job.State.RUNNING, heartbeat_at__lt=long_ago).only("attempts", "queue"):
        still_silent = jobs.attempt(job).filter(heartbeat_at__lt=long_ago)
        jobs.retry(job, "Its worker stopped answering.", settings.JOB_ATTEMPTS, still_silent)
    for queue in (jobs.SMALL, jobs.LARGE):
        # While the broker holds messages, an old one may still be among them.
        overdue = Q(sent_at=None) if broker.backlog(queue) else Q(sent_at=None) | Q(sent_at__lt=long_ago)
        queued = Job.objects.filter(overdue, state=Job.State.QUEUED, queue=queue).order_by("pk")
        if messages := list(queued.values_list("pk", "queue")[:_MOST_RESENT]):
            broker.send(messages)
