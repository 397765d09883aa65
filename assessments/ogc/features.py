"""Rows as GeoJSON features, joined to the current results that the viewer may read."""

from collections.abc import Iterable
from typing import Any

from assessments.audit import coverage
from assessments.ogc.catalogue import Collection, Column, Computed
from assessments.register.geometry import to_geojson
from assessments.standing import effective

_TYPES = {"number": float, "integer": int, "string": str, "boolean": bool}


def as_features(collection: Collection, rows: list[Any], viewer: Any, moment: Any, crs: str) -> list[dict[str, Any]]:
    properties = [_values(collection.columns, row) for row in rows]
    for part in collection.computed:
        subjects = [row.area_id if part.rows else row.feature_id for row in rows]
        results = _current_results(part, set(subjects), viewer, moment)
        for row, subject, values in zip(rows, subjects, properties, strict=True):
            result = results.get(subject)
            source = result and (result["by_code"].get(row.code) if part.rows else result["output"])
            values |= _values(part.columns, source) | _values(part.standing, result)
    return [
        {"type": "Feature", "id": row.feature_id, "geometry": _geometry(row.geometry, crs), "properties": values}
        for row, values in zip(rows, properties, strict=True)
    ]


def _values(columns: Iterable[Column], source: Any) -> dict[str, Any]:
    """A number is always written as one, so that a client does not take a column of zeros for integers."""
    found = {column: None if source is None else column.read(source) for column in columns}
    return {column.name: None if value is None else _TYPES[column.type](value) for column, value in found.items()}


def _geometry(stored: Any, crs: str) -> dict[str, Any] | None:
    """Lines and polygons always in their multiple form, since a GIS layer has one type."""
    shape = to_geojson(stored, crs)
    if shape and shape["type"] in ("LineString", "Polygon"):
        return {"type": f"Multi{shape['type']}", "coordinates": [shape["coordinates"]]}
    return shape


def _current_results(part: Computed, subjects: set[int], viewer: Any, moment: Any) -> dict[int, dict[str, Any]]:
    """Return by subject the result that counts of its main assessment: the one with precedence, or else the newest."""
    results = effective.results(viewer, moment).filter(
        assessment__subject__in=subjects, assessment__plugin=part.plugin, assessment__variant=""
    )
    fields = [part.rows] if part.rows else [column.output for column in part.columns]
    fields = list(dict.fromkeys([*fields, *coverage.fields_read(part.plugin)]))
    standing = ("pk", "output_hash", "status", "stale_reason", "assessment__subject")
    results = effective.with_precedence(results.with_standing(moment), viewer, moment).order_by("precedence", "pk")
    found = list(results.values(*standing, *(f"output__{name}" for name in fields)))
    for result in found:
        result["output"] = {name: result[f"output__{name}"] for name in fields}
        result["output"] = coverage.without_false_values(
            part.plugin, result["pk"], result["output_hash"], result["output"]
        )
        result["by_code"] = {row["code"]: row for row in result["output"].get(part.rows) or ()}
    return {result["assessment__subject"]: result for result in found}
