"""The standing tables. Triggers write them; see `assessments.standing` for what each column means."""

from django.contrib.postgres.fields import ArrayField
from django.db import models

from assessments.standing.derivation import EVERYONE
from assessments.standing.reviewable import Status

_NOT_PLAIN = models.Q(plain=False)
_NOT_SUPERSEDED = models.Q(later_reach__lt=EVERYONE)


def _of(work: str) -> models.OneToOneField:
    return models.OneToOneField(work, models.DO_NOTHING, primary_key=True, db_constraint=False, related_name="standing")


class FileStanding(models.Model):
    file = _of("register.StoredFile")
    organisation_id = models.BigIntegerField()
    openings = ArrayField(models.TextField())
    reach = models.SmallIntegerField()

    class Meta:
        indexes = [
            models.Index(fields=["organisation_id", "file"], name="file_standing_owner"),
            models.Index(fields=["reach", "file"], name="file_standing_reach"),
        ]


class Standing(models.Model):
    """`reach` is how far review has opened the row, and `later_reach` how far it has opened any later in its series.

    A series is `plain` if nothing in it is withdrawn, rejected or exploratory, or could fall with a rejection. Its
    current row is then also the one that counts.

    The other columns repeat what lists filter on. In one table, PostgreSQL knows which of their values go together.
    """

    organisation_id = models.BigIntegerField()
    area_id = models.BigIntegerField(null=True)
    status = models.CharField(max_length=10, choices=Status)
    reach = models.SmallIntegerField()
    later_reach = models.SmallIntegerField()
    plain = models.BooleanField()

    class Meta:
        abstract = True


class RevisionStanding(Standing):
    revision = _of("register.Revision")
    record_id = models.BigIntegerField()
    number = models.IntegerField()
    kind = models.CharField(max_length=20)
    withdrawn = models.BooleanField()
    openings = ArrayField(models.TextField())

    class Meta:
        indexes = [
            models.Index(fields=["record_id"], name="revision_standing_record"),
            models.Index(fields=["kind"], condition=_NOT_PLAIN, name="revision_standing_not_plain"),
            models.Index(fields=["kind", "record_id"], name="revision_standing_kind"),
            models.Index(fields=["kind", "status", "record_id"], name="revision_standing_status"),
            models.Index(fields=["area_id", "kind", "record_id"], name="revision_standing_area"),
            models.Index(
                fields=["kind", "withdrawn", "reach", "later_reach", "status"], name="revision_standing_reach"
            ),
            models.Index(
                fields=["organisation_id", "kind", "withdrawn", "later_reach", "status"], name="revision_standing_owner"
            ),
        ]


class AssessedStanding(Standing):
    """`province_id` is the owner of the assessment's area."""

    assessment_id = models.BigIntegerField()
    plugin = models.CharField(max_length=100)
    province_id = models.BigIntegerField(null=True)

    class Meta:
        abstract = True


class SetupStanding(AssessedStanding):
    setup = _of("runs.Setup")
    withdrawn = models.BooleanField()

    class Meta:
        indexes = [
            models.Index(fields=["assessment_id"], name="setup_standing_assessment"),
            models.Index(fields=["assessment_id"], condition=_NOT_PLAIN, name="setup_standing_not_plain"),
            models.Index(fields=["plugin", "assessment_id"], name="setup_standing_plugin"),
            models.Index(fields=["area_id", "assessment_id"], name="setup_standing_area"),
            models.Index(fields=["withdrawn", "reach", "later_reach", "status"], name="setup_standing_reach"),
            models.Index(fields=["organisation_id", "withdrawn", "later_reach"], name="setup_standing_owner"),
        ]


class ResultStanding(AssessedStanding):
    result = _of("runs.Result")
    stale = models.BooleanField()

    class Meta:
        indexes = [
            models.Index(fields=["assessment_id"], name="result_standing_assessment"),
            models.Index(fields=["status", "result"], name="result_standing_status"),
            models.Index(fields=["stale", "result"], name="result_standing_freshness"),
            models.Index(fields=["assessment_id"], condition=_NOT_PLAIN, name="result_standing_not_plain"),
            models.Index(fields=["plugin", "result"], name="result_standing_plugin"),
            models.Index(fields=["area_id", "result"], name="result_standing_area"),
            models.Index(fields=["stale", "later_reach", "reach", "status"], name="result_standing_stale"),
            models.Index(fields=["status", "stale", "reach", "later_reach"], name="result_standing_review"),
            models.Index(
                fields=["reach", "stale", "organisation_id", "later_reach", "status"], name="result_standing_reach"
            ),
            # Current results are listed in the order of their assessments.
            models.Index(fields=["status", "assessment_id"], condition=_NOT_SUPERSEDED, name="result_current_status"),
            models.Index(fields=["stale", "assessment_id"], condition=_NOT_SUPERSEDED, name="result_current_stale"),
            models.Index(fields=["plugin", "assessment_id"], condition=_NOT_SUPERSEDED, name="result_current_plugin"),
            models.Index(fields=["organisation_id", "later_reach", "stale", "status"], name="result_standing_owner"),
        ]
