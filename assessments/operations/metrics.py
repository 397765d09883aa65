"""Prometheus metrics. Those about jobs come from the database, so one web server speaks for all workers."""

# English only: this module writes for Prometheus.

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
        count_of = {(group["queue"], group["state"]): group["count"] for group in groups}
        queued_since = {group["queue"]: group["oldest"] for group in groups if group["state"] == Job.State.QUEUED}
        counts = GaugeMetricFamily("riskportal_jobs", "Jobs in each state.", labels=["queue", "state"])
        ages = GaugeMetricFamily("riskportal_oldest_queued_job_seconds", "Its age, or 0.", labels=["queue"])
        now = timezone.now()
        for queue in (lifecycle.SMALL, lifecycle.LARGE):
            for state in Job.State.values:
                counts.add_metric([queue, state], count_of.get((queue, state), 0))
            ages.add_metric([queue], (now - queued_since.get(queue, now)).total_seconds())
        yield counts
        yield ages
        yield GaugeMetricFamily("riskportal_ledger_entries", "It never falls.", ledger.last_sequence())


def exposition() -> bytes:
    """Return all metrics in Prometheus's text format, with the requests of all web processes added up."""
    registry = CollectorRegistry()
    registry.register(_FromDatabase())
    if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
        return generate_latest(registry) + generate_latest(_OWN)
    multiprocess.MultiProcessCollector(registry)
    return generate_latest(registry)
