"""Every list of objects in a result's output is a table, and its other values form the table `summary`.

Columns and choices keep the names that the API gives them, since programs read these files. Messages are in the
active language.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from assessments.audit.caveats import caveats_of
from assessments.audit.coverage import shown_output
from assessments.common.documents import child_of
from assessments.common.language import all_in_language
from assessments.reports import release_1_0_0
from assessments.reports.notices import about_its_basis
from assessments.reports.schemas import JsonObject
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Result
from plugins.sdk.models import Place
from plugins.sdk.schemas import property_of, resolved

SUMMARY = "summary"


class PlaceColumn(NamedTuple):
    """The column that holds the code of the place that a row is about, and the kind of that place."""

    kind: Place
    name: str


@dataclass(frozen=True)
class Table:
    """`name` is its path in the output. A nested object gives dotted columns, and a nested list a cell of JSON."""

    name: str
    rows: list[JsonObject]
    columns: list[str]
    place: PlaceColumn | None = None


class _Leaf(NamedTuple):
    path: str
    value: Any
    schema: JsonObject


def tables_of(result: Result) -> dict[str, Table]:
    """Return a result's tables by name, the summary first."""
    root = declarations_of({result.release_id})[result.release_id]["output_schema"]
    output = all_in_language(shown_output(result))
    summary = _origin(result)
    tables = {}
    for leaf in _leaves(output, root, root):
        if _is_table(leaf.value):
            tables[leaf.path] = _table(leaf, root, result)
        elif leaf.path == "warnings":
            summary += [_summary_row("warning", warning) for warning in leaf.value]
        elif leaf.value not in (None, []):
            summary.append(_summary_row(leaf.path, _cell(leaf.value), leaf.schema.get("x-unit", "")))
    return {SUMMARY: Table(SUMMARY, summary, _columns(summary))} | tables


def _origin(result: Result) -> list[JsonObject]:
    """A table goes on without its page, so it says itself where it comes from and on what it rests."""
    origin = {
        "result": result.pk,
        "version": result.version,
        "plugin": result.assessment.plugin,
        "plugin_version": result.plugin_version,
        "hash": result.hash,
    }
    rows = [_summary_row(f"origin.{name}", value) for name, value in origin.items()]
    return rows + [_summary_row("caveat", notice) for notice in about_its_basis(caveats_of(result))]


def _summary_row(field: str, value: object, unit: str = "") -> JsonObject:
    return {"field": field, "value": value, "unit": unit}


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _leaves(values: JsonObject, schema: JsonObject, root: JsonObject, path: str = "") -> Iterator[_Leaf]:
    """Yield each value that is no object, in the plugin's order, which jsonb does not keep."""
    declared_names = [name for name in schema.get("properties", ()) if name in values]
    for name in dict.fromkeys([*declared_names, *values]):
        declared = property_of(schema, name, root)
        if isinstance(values[name], dict):
            yield from _leaves(values[name], declared, root, child_of(path, name))
        else:
            yield _Leaf(child_of(path, name), values[name], declared)


def _cell(value: object) -> object:
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    return value


def _columns(rows: list[JsonObject]) -> list[str]:
    return list(dict.fromkeys(column for row in rows for column in row))


def _table(listed: _Leaf, root: JsonObject, result: Result) -> Table:
    row_schema = resolved(listed.schema.get("items", {}), root)
    rows = [{leaf.path: _cell(leaf.value) for leaf in _leaves(item, row_schema, root)} for item in listed.value]
    columns = _columns(rows)
    place = _declared_place(listed.path, row_schema, result)
    if (
        place is None
        and release_1_0_0.applies_to(root)
        and (guess := release_1_0_0.place_of_rows(listed.path, columns))
    ):
        place = PlaceColumn(*guess)
    return Table(listed.path, rows, columns, place)


def _declared_place(path: str, row_schema: JsonObject, result: Result) -> PlaceColumn | None:
    """Find the column that has `code_of`, or else a `NeighbourhoodLayer` that draws these rows."""
    for name, field in row_schema.get("properties", {}).items():
        if "x-code-of" in field:
            return PlaceColumn(field["x-code-of"], name)
    if any(figure["kind"] == "neighbourhoods" and figure["rows"] == path for figure in result.figures):
        return PlaceColumn("neighbourhood", "code")
    return None
