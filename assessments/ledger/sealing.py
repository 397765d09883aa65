"""Rows that never change: the database refuses it, and the ledger holds their hash."""

from datetime import UTC, datetime
from typing import Any, ClassVar

import pgtrigger
from django.contrib.gis.geos import GEOSGeometry
from django.db import models

from assessments.common.hashing import digest


def append_only() -> list[pgtrigger.Trigger]:
    """Return the triggers with which the database refuses to change or remove a table's rows."""
    return [
        pgtrigger.Protect(name="no_change", operation=pgtrigger.Update | pgtrigger.Delete),
        no_truncate(),
    ]


def no_truncate() -> pgtrigger.Trigger:
    # Protect works per row, and so does not see a TRUNCATE.
    # English only: the database raises this to whoever bypasses the portal.
    return pgtrigger.Trigger(
        name="no_truncate",
        when=pgtrigger.Before,
        operation=pgtrigger.Truncate,
        level=pgtrigger.Statement,
        func="RAISE EXCEPTION 'pgtrigger: Cannot truncate table %', TG_TABLE_NAME;",
    )


def as_json(value: object) -> Any:
    """Return a column's value as it stands under a hash. Stored hashes rest on this, so it cannot change."""
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, GEOSGeometry):
        return bytes(value.wkb).hex()
    return value


class Sealed(models.Model):
    """A row that never changes, and whose hash is in the ledger. Store it with `ledger.seal`."""

    # The columns under the hash. Stored hashes rest on each list, so it cannot change.
    SEALED: ClassVar[tuple[str, ...]] = ()
    # Columns that came after release 1.0.0. Each is under the hash unless it is null, as it is in the older rows.
    SEALED_IF_SET: ClassVar[tuple[str, ...]] = ()

    created_at = models.DateTimeField()
    hash = models.CharField(max_length=64)

    class Meta:
        abstract = True
        triggers = append_only()

    def sealed_content(self) -> dict[str, Any]:
        """Return the columns under the hash, as JSON."""
        later = [name for name in self.SEALED_IF_SET if getattr(self, name) is not None]
        return {name: as_json(getattr(self, name)) for name in ("created_at", *self.SEALED, *later)}

    def links_without_id(self) -> dict["models.ForeignKey[Any, Any]", Any]:
        """Return, by foreign key, the rows that were still unsaved when this one was made to refer to them."""
        keys = [key for key in self._meta.concrete_fields if isinstance(key, models.ForeignKey)]
        empty = [key for key in keys if getattr(self, key.attname) is None]
        return {key: row for key in empty if (row := key.get_cached_value(self, None)) is not None}

    def ledger_details(self) -> dict[str, Any]:
        """Return what the entry that seals the row says about it, beside its hash."""
        return {}

    def computed_hash(self) -> str:
        return digest(self.sealed_content())
