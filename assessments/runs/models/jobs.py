"""The work between a question and its answer."""

import pgtrigger
from django.conf import settings
from django.db import models

from assessments.accounts.models import Organisation
from assessments.common.language import HoldsMessages
from assessments.common.visibility import OwnQuerySet
from assessments.ledger.sealing import append_only, no_truncate
from assessments.runs.models.assessments import Setup
from assessments.runs.models.results import Result


class Batch(HoldsMessages):
    """The jobs of one request. `skipped` says what it could not start, and why."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=[("assess", "assess"), ("refresh", "refresh")])
    skipped = models.JSONField(default=list)
    created_at = models.DateTimeField()

    objects = OwnQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "batches"
        triggers = append_only()


class Job(HoldsMessages):
    """Work for a worker. This row is the truth; a message on the broker only says "look at it"."""

    class Kind(models.TextChoices):
        CALCULATION = "calculation"
        DELIVERY = "delivery"
        REPLAY = "replay"
        ATTRIBUTION = "attribution"

    # English only: these labels stand in the API's reference. Pages have their own.
    class State(models.TextChoices):
        WAITING = "waiting", "Waiting for other jobs"
        QUEUED = "queued"
        RUNNING = "running"
        SUCCEEDED = "succeeded"
        REFUSED = "refused", "Refused: the input is at fault"
        FAILED = "failed", "Failed: a crash or a limit"
        CANCELLED = "cancelled"

    OPEN = (State.WAITING, State.QUEUED, State.RUNNING)

    kind = models.CharField(max_length=20, choices=Kind)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    setup = models.ForeignKey(Setup, models.PROTECT, null=True, related_name="jobs")
    batch = models.ForeignKey(Batch, models.PROTECT, null=True, related_name="jobs")
    after = models.ManyToManyField("self", symmetrical=False, related_name="before")
    queue = models.CharField(max_length=10)
    request = models.JSONField(default=dict)
    frozen = models.JSONField(null=True)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    # How often it was started. Only the attempt with this number holds the row.
    attempts = models.PositiveIntegerField(default=0)
    # How many attempts ended in a fault, such as a killed process. A clean stop of the worker is none.
    faults = models.PositiveSmallIntegerField(default=0, db_default=0)
    progress = models.FloatField(default=0)
    log = models.JSONField(default=list)
    error = models.TextField(blank=True)
    problems = models.JSONField(default=list)
    result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="jobs")
    report = models.JSONField(null=True)

    created_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects = OwnQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["state", "id"], name="job_state"),
            models.Index(fields=["kind", "id"], name="job_kind"),
            models.Index(fields=["organisation", "id"], name="job_owner"),
        ]
        triggers = [
            pgtrigger.Protect(name="no_delete", operation=pgtrigger.Delete),
            pgtrigger.Protect(
                name="finished_is_final",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__finished_at__isnull=False),
            ),
            no_truncate(),
        ]

    @property
    def is_open(self) -> bool:
        return self.state in self.OPEN
