"""The register's tables: files, records with their revisions, and the rows of a neighbourhood set."""

from typing import Self

from django.conf import settings
from django.contrib.gis.db.models import GeometryField
from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Expression, OuterRef, Q

from assessments.accounts.models import Organisation
from assessments.common.conditions import any_row
from assessments.common.language import HoldsMessages
from assessments.common.visibility import VisibleQuerySet
from assessments.ledger.sealing import Sealed, append_only
from assessments.standing import conditions
from assessments.standing import triggers as standing_triggers
from assessments.standing.reviewable import ReviewableQuerySet
from plugins.sdk import Message

# The EPSG code of the Dutch national grid, in metres.
RD_NEW = 28992


class Kind(models.TextChoices):
    AREA = "area"
    SCENARIO = "scenario"
    SECTION = "section"
    NEIGHBOURHOOD_SET = "neighbourhood_set"

    @property
    def noun(self) -> Message:
        """The kind as a sentence names it."""
        return _KIND_NOUNS[self]

    @property
    def plural(self) -> Message:
        return _KIND_PLURALS[self]


_KIND_NOUNS: dict[str, Message] = {
    Kind.AREA: Message("area", "gebied"),
    Kind.SCENARIO: Message("scenario", "scenario"),
    Kind.SECTION: Message("section", "dijkvak"),
    Kind.NEIGHBOURHOOD_SET: Message("neighbourhood set", "buurtenset"),
}
_KIND_PLURALS = {
    Kind.AREA: Message("areas", "gebieden"),
    Kind.SCENARIO: Message("scenarios", "scenario's"),
    Kind.SECTION: Message("sections", "dijkvakken"),
    Kind.NEIGHBOURHOOD_SET: Message("neighbourhood sets", "buurtensets"),
}


class FileQuerySet(VisibleQuerySet["StoredFile"]):
    def open_to(self, organisation: Organisation | None) -> Self:
        """Return one's own files, and those that belong to a revision or result that one may read."""
        return self.filter(conditions.OnStanding(conditions.files_open_to(organisation)))


class StoredFile(Sealed):
    """An organisation's name for some content. The content itself is stored once, under `sha256`."""

    SEALED = ("organisation_id", "author_id", "name", "sha256", "size")

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.BigIntegerField()

    objects = FileQuerySet.as_manager()

    class Meta(Sealed.Meta):
        verbose_name = "file"
        constraints = [models.UniqueConstraint(fields=["organisation", "sha256", "name"], name="file_once")]
        triggers = [*append_only(), standing_triggers.on_files()]

    @property
    def reference(self) -> dict[str, str]:
        """How parameters and records name this file."""
        return self.reference_to(self.pk)

    @staticmethod
    def reference_to(file_id: int) -> dict[str, str]:
        return {"$from": f"files/{file_id}"}


class RecordQuerySet(VisibleQuerySet["Record"]):
    def open_to(self, organisation: Organisation | None) -> Self:
        revisions = Revision.objects.open_to(organisation).filter(record=OuterRef("pk"))
        return self.filter(Q(organisation=organisation) | any_row(revisions))


class Record(Sealed):
    """The identity of an area, scenario, section or neighbourhood set. All that may change is in its revisions."""

    SEALED = ("kind", "organisation_id", "area_id", "code")

    kind = models.CharField(max_length=20, choices=Kind)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    area = models.ForeignKey("self", models.PROTECT, null=True, related_name="members")
    code = models.CharField(max_length=200, db_index=True)

    objects = RecordQuerySet.as_manager()

    class Meta(Sealed.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "kind", "code"], condition=Q(area=None), name="area_code_once"
            ),
            models.UniqueConstraint(fields=["area", "kind", "code"], name="code_once_per_area"),
        ]

    def __str__(self) -> str:
        return _KIND_NOUNS.get(self.kind, self.kind) + " " + self.code

    @property
    def home_area_id(self) -> int:
        """The area that it lies in, or is."""
        return self.area_id or self.pk


class RevisionQuerySet(ReviewableQuerySet["Revision"]):
    reviewed_as = "revision"
    series = "record"
    numbered_by = "number"

    def open_to(self, organisation: Organisation | None) -> Self:
        return self.filter(conditions.OnStanding(conditions.revisions_open_to(organisation)))

    def last_open_to(self, organisation: Organisation | None) -> conditions.Condition:
        return conditions.revisions_current_for(organisation)

    def of_kind(self, *kinds: str) -> Self:
        """Filter by the kind in the standing table, where PostgreSQL knows how many of each a viewer may read."""
        return self.filter(standing__kind__in=kinds)

    def matching(self, text: str | Expression) -> Self:
        """Return the revisions with this text in their name or their code, whatever its case."""
        named = Revision.objects.filter(name__icontains=text).values("pk")
        coded = Revision.objects.filter(record__code__icontains=text).values("pk")
        # One condition on both tables could use the index of neither.
        return self.filter(pk__in=named.union(coded))


class Revision(Sealed, HoldsMessages):
    """`data` follows the model of its kind in `schemas`; `findings` is what the checks found when it was stored."""

    SEALED = (
        "record_id",
        "number",
        "kind",
        "organisation_id",
        "author_id",
        "name",
        "data",
        "geometry",
        "file_ids",
        "findings",
        "withdrawn",
        "note",
    )
    SEALED_IF_SET = ("dutch",)

    record = models.ForeignKey(Record, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=20, choices=Kind)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    data = models.JSONField(default=dict)
    geometry = GeometryField(srid=RD_NEW, null=True)
    file_ids = ArrayField(models.BigIntegerField(), default=list)
    findings = models.JSONField(default=dict)
    withdrawn = models.BooleanField(default=False)
    note = models.TextField(blank=True)

    objects = RevisionQuerySet.as_manager()

    class Meta(Sealed.Meta):
        constraints = [models.UniqueConstraint(fields=["record", "number"], name="revision_once")]
        indexes = [
            models.Index(fields=["kind", "record"], name="revision_kind"),
            models.Index(fields=["created_at"], name="revision_moment"),
            GinIndex(fields=["file_ids"], name="revision_files"),
        ]
        triggers = [*append_only(), standing_triggers.on_revisions()]


class Neighbourhood(models.Model):
    """A row of a neighbourhood set, for maps. The set's revision holds a hash of all its rows."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="neighbourhoods")
    code = models.CharField(max_length=200)
    name = models.TextField(blank=True)
    inhabitants = models.FloatField(null=True)
    geometry = GeometryField(srid=RD_NEW)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["revision", "code"], name="neighbourhood_once")]
        triggers = append_only()
