"""What a collection is: where its features come from, and each property's type."""

# English only: this module describes properties in the JSON Schema that a GIS reads.

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from operator import attrgetter, itemgetter
from typing import Any

from django.db.models import F, Q, QuerySet

from assessments.accounts.models import User
from assessments.common.conditions import nearly_always
from assessments.register.models import Kind, Neighbourhood
from assessments.standing import effective

FeatureRow = Any
"""A `Revision` or a `Neighbourhood`, annotated with `feature_id`, `area_id` and `code`."""


@dataclass(frozen=True)
class Column:
    """One property of a feature. `type` is that of JSON Schema."""

    name: str
    type: str
    description: str
    read: Callable[[Any], object]
    output: str = ""
    """The field of a result that it shows, if any."""


def attribute(name: str, json_type: str, description: str, path: str = "") -> Column:
    """Return a column that shows an attribute of the feature's row: that of its own name, or the one at `path`."""
    return Column(name, json_type, description, attrgetter(path or name))


def registered(name: str, json_type: str, description: str, field: str = "") -> Column:
    """Return a column that shows a field of the record: that of its own name, or `field`."""
    return Column(name, json_type, description, lambda revision: revision.data.get(field or name))


def output(name: str, json_type: str, description: str, field: str = "") -> Column:
    """Return a column that shows a field of a result's output: that of its own name, or `field`."""
    return Column(name, json_type, description, lambda values: values.get(field or name), field or name)


@dataclass(frozen=True)
class Computed:
    """Properties from a plugin's current result: of the feature itself, or of its area's output list `rows`."""

    plugin: str
    columns: tuple[Column, ...]
    rows: str = ""

    @property
    def standing(self) -> tuple[Column, ...]:
        """The columns that name the result, since a number is never shown without the result that it comes from."""
        return (
            Column(f"{self.plugin}_result", "integer", "The id of the result.", itemgetter("pk")),
            Column(f"{self.plugin}_status", "string", "Where its review stands.", itemgetter("status")),
            Column(f"{self.plugin}_stale", "boolean", "It is out of date.", _is_stale),
        )

    def subject_of(self, row: FeatureRow) -> int:
        """Return the id of the record whose result holds a feature's values."""
        if self.rows:
            return row.area_id
        return row.feature_id


def _is_stale(result: dict[str, object]) -> bool:
    return result["stale_reason"] is not None


@dataclass(frozen=True)
class Collection:
    """Its features are the revisions of the kind that count, or the rows of the neighbourhood sets that do."""

    name: str
    title: str
    description: str
    kind: Kind
    columns: tuple[Column, ...]
    computed: tuple[Computed, ...]

    @property
    def all_columns(self) -> list[Column]:
        return [*self.columns, *(column for part in self.computed for column in (*part.columns, *part.standing))]

    def features(self, viewer: User, moment: datetime | None = None, area: int | None = None) -> QuerySet[FeatureRow]:
        """Return the rows that the viewer may read, now or at a moment, in all areas or in one."""
        current = effective.revisions(viewer, moment).of_kind(self.kind)
        area_column = "standing__area_id"
        if self.kind == Kind.AREA:
            area_column = "record"
        if area is not None:
            current = current.filter(**{area_column: area})
        if self.kind == Kind.NEIGHBOURHOOD_SET:
            is_current = Q(revision__in=current.values("pk"))
            if area is None:
                # A page is then read in the order of the ids, and not sorted out of all neighbourhoods.
                is_current = nearly_always(is_current)
            rows = Neighbourhood.objects.filter(is_current)
            return rows.annotate(feature_id=F("pk"), area_id=F("revision__record__area"))
        current = current.with_status(moment).select_related("organisation")
        return current.annotate(feature_id=F("standing__record_id"), area_id=F(area_column), code=F("record__code"))
