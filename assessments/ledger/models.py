"""The ledger's one table."""

from typing import Any

from django.conf import settings
from django.db import models

from assessments.common.hashing import digest
from assessments.common.visibility import OwnQuerySet
from assessments.ledger.sealing import append_only, as_json

GENESIS = "0" * 64
"""The `previous_hash` of the first entry."""


class LedgerEntry(models.Model):
    """One write. Each entry's hash covers the one before, so history can only grow."""

    # The columns under the hash. Stored hashes rest on this list, so it cannot change.
    SEALED = (
        "sequence",
        "created_at",
        "actor_id",
        "actor_name",
        "organisation_id",
        "action",
        "object_type",
        "object_id",
        "object_hash",
        "details",
        "previous_hash",
    )

    sequence = models.BigIntegerField(primary_key=True)
    created_at = models.DateTimeField(db_index=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.CharField(max_length=150, blank=True)
    organisation = models.ForeignKey("accounts.Organisation", models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=50)
    object_type = models.CharField(max_length=50)
    object_id = models.CharField(max_length=128)
    object_hash = models.CharField(max_length=64, blank=True)
    details = models.JSONField(default=dict)
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    objects = OwnQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "ledger entries"
        indexes = [
            models.Index(fields=["object_type", "object_id"], name="ledger_object"),
            models.Index(fields=["object_id"], name="ledger_object_id"),
            models.Index(fields=["actor_name", "sequence"], name="ledger_actor"),
            models.Index(fields=["organisation", "sequence"], name="ledger_owner"),
            # The page looks an action up by its first letters.
            models.Index(
                fields=["action", "sequence"], opclasses=["varchar_pattern_ops", "int8_ops"], name="ledger_action"
            ),
        ]
        triggers = append_only()

    def sealed_content(self) -> dict[str, Any]:
        return {name: as_json(getattr(self, name)) for name in self.SEALED}

    def computed_hash(self) -> str:
        return digest(self.sealed_content())
