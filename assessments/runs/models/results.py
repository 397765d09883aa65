"""What was answered, from what, and how it stands."""

from typing import Any, Self

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import OuterRef

from assessments.accounts.models import Organisation
from assessments.common.conditions import any_row
from assessments.common.language import HoldsMessages, Translations
from assessments.common.statements import Moment
from assessments.ledger.sealing import Sealed, append_only
from assessments.register.models import Revision, StoredFile
from assessments.runs.models.assessments import Assessment, Setup
from assessments.runs.models.reviews import Review
from assessments.standing import triggers as standing_triggers
from assessments.standing.conditions import SUPERSEDED, OnStanding
from assessments.standing.reviewable import AssessedQuerySet, Status

# As SQL, since every list of results has it, and a queryset takes far longer to build.
_STALE_REASON = "(SELECT mark.reason FROM runs_stalemark mark WHERE mark.result_id = %(expressions)s)"
_STALE_DUTCH = "(SELECT mark.dutch FROM runs_stalemark mark WHERE mark.result_id = %(expressions)s)"


class PluginRelease(Sealed):
    """A plugin's declaration as it was, so that its results can be shown after it has changed or gone."""

    SEALED = ("name", "version", "declaration_hash", "declaration")

    name = models.CharField(max_length=100)
    version = models.CharField(max_length=50)
    declaration_hash = models.CharField(max_length=64, unique=True)
    # JSON as text, since jsonb would lose the order of the fields.
    declaration = models.TextField()


class ResultQuerySet(AssessedQuerySet["Result"]):
    reviewed_as = "result"
    numbered_by = "version"

    def fresh(self) -> Self:
        return self.filter(standing__stale=False)

    def stale(self) -> Self:
        return self.filter(standing__stale=True)

    def with_standing(self, moment: Moment = None) -> Self:
        """Add `status`, `stale_reason` (None when fresh), `stale_dutch` and `superseded`, now or at a moment."""
        rows = self.with_status(moment)
        rows = rows.annotate(stale_dutch=models.Func("pk", template=_STALE_DUTCH, output_field=models.JSONField()))
        if moment is None:
            reason = models.Func("pk", template=_STALE_REASON, output_field=models.TextField())
            return rows.annotate(stale_reason=reason, superseded=OnStanding(SUPERSEDED))
        marks = StaleMark.objects.filter(result=OuterRef("pk"), created_at__lte=moment)
        approved_later = Review.objects.as_of(moment).filter(
            status=Status.APPROVED, result__assessment=OuterRef("assessment"), result__version__gt=OuterRef("version")
        )
        return rows.annotate(
            stale_reason=models.Subquery(marks.values("reason")[:1]),
            superseded=models.ExpressionWrapper(any_row(approved_later), models.BooleanField()),
        )

    def light(self) -> Self:
        """Without the columns that can run to megabytes."""
        return self.defer("input", "output", "figures", "watched", "dutch")


class Result(Sealed, HoldsMessages):
    """Version n of an assessment. `watched` names what was looked up for it, found or not; see `watching`."""

    SEALED = (
        "assessment_id",
        "version",
        "setup_id",
        "organisation_id",
        "author_id",
        "release_id",
        "plugin_version",
        "libraries",
        "seed",
        "input_hash",
        "output_hash",
        "figures_hash",
        "edges_hash",
        "headline",
        "warning_count",
        "watched",
        "reused",
    )
    SEALED_IF_SET = ("dutch",)

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="results")
    version = models.PositiveIntegerField()
    setup = models.ForeignKey(Setup, models.PROTECT, related_name="results")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    release = models.ForeignKey(PluginRelease, models.PROTECT, related_name="+")
    plugin_version = models.CharField(max_length=50)
    libraries = models.JSONField()
    seed = models.BigIntegerField()
    input = models.JSONField()
    input_hash = models.CharField(max_length=64, db_index=True)
    output = models.JSONField()
    output_hash = models.CharField(max_length=64)
    figures = models.JSONField()
    figures_hash = models.CharField(max_length=64)
    edges_hash = models.CharField(max_length=64)
    headline = models.JSONField()
    warning_count = models.PositiveIntegerField()
    watched = ArrayField(models.TextField())
    reused = models.BooleanField(default=False)

    objects = ResultQuerySet.as_manager()

    # `ResultQuerySet.with_standing` adds these.
    status: str
    stale_reason: str | None
    stale_dutch: Translations | None
    superseded: bool

    class Meta(Sealed.Meta):
        constraints = [models.UniqueConstraint(fields=["assessment", "version"], name="version_once")]
        indexes = [
            GinIndex(fields=["watched"], name="result_watched", fastupdate=False),
            models.Index(fields=["created_at"], name="result_moment"),
            models.Index(fields=["version"], name="result_version"),
        ]
        triggers = [*append_only(), standing_triggers.on_results()]

    def dutch_of(self, column: str) -> Translations | None:
        if column == "stale_reason":
            return self.stale_dutch
        return self.dutch


class Edge(models.Model):
    """From a result to one thing that it read, or to a file that it wrote. The result holds a hash of its edges."""

    # English only: these labels stand in the API's reference. Pages have their own.
    class Use(models.TextChoices):
        SUBJECT = "subject"
        READ = "read"
        PINNED = "pinned", "A version of a result that was asked for by number, and so never goes out of date"
        WROTE = "wrote"

    SEALED = ("use", "field", "reference", "revision_id", "upstream_id", "file_id")

    result = models.ForeignKey(Result, models.PROTECT, related_name="edges")
    use = models.CharField(max_length=10, choices=Use)
    field = models.TextField(blank=True)
    reference = models.TextField(blank=True)
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, related_name="readers")
    upstream = models.ForeignKey(Result, models.PROTECT, null=True, related_name="readers")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="readers")

    class Meta:
        triggers = [*append_only(), standing_triggers.on_edges()]

    def sealed_content(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.SEALED}


class StaleMark(Sealed, HoldsMessages):
    """From this moment the result no longer follows from what stands. Only a new version is fresh again."""

    SEALED = ("result_id", "organisation_id", "reason")
    SEALED_IF_SET = ("dutch",)

    result = models.OneToOneField(Result, models.PROTECT, related_name="stale_mark")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    reason = models.TextField()

    class Meta(Sealed.Meta):
        triggers = [*append_only(), standing_triggers.on_stale_marks()]
