"""Prometheus metrics. Those about jobs come from the database, so one web server speaks for all workers."""

import os
from collections.abc import Iterator

from django.db.models import Count, Min
from django.utils import timezone
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest, multiprocess
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from assessments.ledger import ledger
from assessments.runs.jobs import lifecycle
from assessments.runs.models import Job

_OWN = CollectorRegistry()
REQUESTS = Counter("riskportal_requests", "Requests answered.", ["method", "route", "status"], registry=_OWN)
SECONDS = Histogram("riskportal_request_seconds", "Time to answer a request.", ["route"], registry=_OWN)


class _FromDatabase(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        groups = Job.objects.values("queue", "state").annotate(count=Count("pk"), oldest=Min("created_at"))
        found = {(group["queue"], group["state"]): group for group in groups}
        counts = GaugeMetricFamily("riskportal_jobs", "Jobs in each state.", labels=["queue", "state"])
        ages = GaugeMetricFamily("riskportal_oldest_queued_job_seconds", "Its age, or 0.", labels=["queue"])
        for queue in (lifecycle.SMALL, lifecycle.LARGE):
            for state in Job.State.values:
                counts.add_metric([queue, state], found[queue, state]["count"] if (queue, state) in found else 0)
            queued = found.get((queue, Job.State.QUEUED))
            ages.add_metric([queue], (timezone.now() - queued["oldest"]).total_seconds() if queued else 0)
        head = ledger.head()
        yield from (counts, ages)
        yield GaugeMetricFamily("riskportal_ledger_entries", "It never falls.", head.sequence if head else 0)


def exposition() -> bytes:
    registry = CollectorRegistry()
    registry.register(_FromDatabase())
    if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
        return generate_latest(registry) + generate_latest(_OWN)
    multiprocess.MultiProcessCollector(registry)
    return generate_latest(registry)
