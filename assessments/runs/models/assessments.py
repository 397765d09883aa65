"""What is asked."""

from typing import Self

from django.apps import apps
from django.conf import settings
from django.db import models
from django.db.models import OuterRef, Q

from assessments.accounts.models import Organisation
from assessments.common.conditions import any_row
from assessments.common.visibility import VisibleQuerySet
from assessments.ledger.sealing import Sealed, append_only
from assessments.register.models import Record
from assessments.standing import triggers as standing_triggers
from assessments.standing.reviewable import AssessedQuerySet
from plugins.sdk import Message


class AssessmentQuerySet(VisibleQuerySet["Assessment"]):
    def open_to(self, organisation: Organisation | None) -> Self:
        results = apps.get_model("runs.Result").objects.open_to(organisation).filter(assessment=OuterRef("pk"))
        return self.filter(Q(organisation=organisation) | any_row(results))


class Assessment(Sealed):
    """A plugin applied to a subject. `variant` tells several on one subject apart; the main one has none."""

    SEALED = ("organisation_id", "plugin", "subject_id", "area_id", "variant")
    # An assessment whose variant starts with this is always exploratory. It is stored, so its spelling cannot change.
    EXAMPLE = "invented example"
    LONGEST_VARIANT = 200

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    plugin = models.CharField(max_length=100, db_index=True)
    subject = models.ForeignKey(Record, models.PROTECT, null=True, related_name="assessments")
    area = models.ForeignKey(Record, models.PROTECT, null=True, related_name="+")
    variant = models.CharField(max_length=LONGEST_VARIANT, blank=True)

    objects = AssessmentQuerySet.as_manager()

    class Meta(Sealed.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["subject", "plugin", "organisation", "variant"], name="assessment_once", nulls_distinct=False
            )
        ]

    def __str__(self) -> str:
        name = self.plugin
        if self.variant:
            name += f" ({self.variant})"
        if self.subject is None:
            return name
        return Message("{name} of {subject}", "{name} van {subject}", name=name, subject=self.subject)

    @property
    def is_example(self) -> bool:
        return self.variant.startswith(self.EXAMPLE)


class SetupQuerySet(AssessedQuerySet["Setup"]):
    reviewed_as = "setup"
    numbered_by = "number"


class Setup(Sealed):
    """A numbered revision of an assessment's parameters. An `exploratory` one feeds no default and no assembly."""

    SEALED = (
        "assessment_id",
        "number",
        "organisation_id",
        "author_id",
        "name",
        "parameters",
        "seed",
        "exploratory",
        "withdrawn",
        "note",
    )

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="setups")
    number = models.PositiveIntegerField()
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200, blank=True)
    parameters = models.JSONField(default=dict)
    seed = models.BigIntegerField(default=0)
    exploratory = models.BooleanField(default=False)
    withdrawn = models.BooleanField(default=False)
    note = models.TextField(blank=True)

    objects = SetupQuerySet.as_manager()

    class Meta(Sealed.Meta):
        verbose_name = "assessment"
        constraints = [models.UniqueConstraint(fields=["assessment", "number"], name="setup_once")]
        indexes = [models.Index(fields=["created_at"], name="setup_moment")]
        triggers = [*append_only(), standing_triggers.on_setups()]
