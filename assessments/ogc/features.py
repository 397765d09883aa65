"""Rows as GeoJSON features, joined to the current results that the viewer may read."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from django.contrib.gis.geos import GEOSGeometry

from assessments.accounts.models import User
from assessments.audit import coverage
from assessments.ogc.catalogue import Collection, Column, Computed, FeatureRow
from assessments.register.geometry import to_geojson
from assessments.reports.schemas import JsonObject
from assessments.standing import effective

_TYPES: dict[str, Callable[[Any], object]] = {"number": float, "integer": int, "string": str, "boolean": bool}
_STANDING = ("pk", "output_hash", "status", "stale_reason", "assessment__subject")


def as_features(
    collection: Collection, rows: list[FeatureRow], viewer: User, moment: datetime | None, crs: str
) -> list[JsonObject]:
    """Return a collection's rows as features, with the results that counted now or at a moment."""
    properties = [_values(collection.columns, row) for row in rows]
    for part in collection.computed:
        results = _current_results(part, {part.subject_of(row) for row in rows}, viewer, moment)
        for row, values in zip(rows, properties, strict=True):
            result = results.get(part.subject_of(row))
            values |= _values(part.columns, _output_for(row, part, result))
            values |= _values(part.standing, result)
    return [
        {"type": "Feature", "id": row.feature_id, "geometry": _geometry(row.geometry, crs), "properties": values}
        for row, values in zip(rows, properties, strict=True)
    ]


def _output_for(row: FeatureRow, part: Computed, result: JsonObject | None) -> JsonObject | None:
    """Return the part of a result's output that is about one feature."""
    if result is None:
        return None
    if part.rows:
        return result["by_code"].get(row.code)
    return result["output"]


def _values(columns: Iterable[Column], source: object) -> JsonObject:
    """A number is always written as one, so that a client does not take a column of zeros for integers."""
    values: JsonObject = {}
    for column in columns:
        values[column.name] = None
        if source is not None and (value := column.read(source)) is not None:
            values[column.name] = _TYPES[column.type](value)
    return values


def _geometry(stored: GEOSGeometry | None, crs: str) -> JsonObject | None:
    """Give lines and polygons always in their multiple form, since a GIS layer has one type."""
    shape = to_geojson(stored, crs)
    if shape and shape["type"] in ("LineString", "Polygon"):
        return {"type": f"Multi{shape['type']}", "coordinates": [shape["coordinates"]]}
    return shape


def _current_results(
    part: Computed, subjects: set[int], viewer: User, moment: datetime | None
) -> dict[int, JsonObject]:
    """Return by subject the result that counts of its main assessment: the one with precedence, or else the newest."""
    results = effective.results(viewer, moment).filter(
        assessment__subject__in=subjects, assessment__plugin=part.plugin, assessment__variant=""
    )
    ranked = effective.with_precedence(results.with_standing(moment), viewer, moment).order_by("precedence", "pk")
    if part.rows:
        shown = [part.rows]
    else:
        shown = [column.output for column in part.columns]
    fields = list(dict.fromkeys([*shown, *coverage.fields_read(part.plugin)]))
    by_subject = {}
    for result in ranked.values(*_STANDING, *(f"output__{name}" for name in fields)):
        stored = {name: result[f"output__{name}"] for name in fields}
        result["output"] = coverage.without_false_values(part.plugin, result["pk"], result["output_hash"], stored)
        result["by_code"] = {row["code"]: row for row in result["output"].get(part.rows) or ()}
        by_subject[result["assessment__subject"]] = result
    return by_subject
