"""The extent of a whole layer and the number of its features, which take a pass over all of it.

A GIS asks for them with every page. Only a new revision or review can change them, so they are kept until then.
"""

from collections.abc import Callable
from typing import TypeVar, cast

from django.contrib.gis.db.models import Extent
from django.core.cache.backends.locmem import LocMemCache
from django.db import connection
from django.db.models import QuerySet

from assessments.accounts.models import User
from assessments.common.hashing import digest
from assessments.ogc.catalogue import Collection, FeatureRow

T = TypeVar("T")

_kept = LocMemCache("ogc-totals", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 2000}})
_LAST_WRITES = "SELECT (SELECT max(id) FROM register_revision), (SELECT max(id) FROM runs_review)"


def extent(collection: Collection, viewer: User) -> tuple[float, float, float, float] | None:
    """Return the box in RD around the features that the viewer may read now, or None if none has a geometry."""
    return _total("extent", collection, viewer, lambda rows: rows.aggregate(box=Extent("geometry"))["box"])


def count(collection: Collection, viewer: User) -> int:
    """Return the number of features that the viewer may read now."""
    return _total("count", collection, viewer, lambda rows: rows.count())


def _total(name: str, collection: Collection, viewer: User, add_up: Callable[[QuerySet[FeatureRow]], T]) -> T:
    # Writes commit in the order of their ids. These are read first, so a total is never older than its key says.
    with connection.cursor() as cursor:
        cursor.execute(_LAST_WRITES)
        last_writes = cursor.fetchone()
    key = digest(repr((name, collection.name, viewer.rights, last_writes)))
    return cast(T, _kept.get_or_set(key, lambda: add_up(collection.features(viewer))))
