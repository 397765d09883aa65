"""Every list of objects in a result's output is a table, and its other values form the table `summary`."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils import translation

from assessments.audit.caveats import caveats_of
from assessments.audit.coverage import shown_output
from assessments.common.documents import child_of
from assessments.reports.notices import about_its_basis
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Result
from plugins.sdk.schemas import property_of, resolved

SUMMARY = "summary"


@dataclass(frozen=True)
class Table:
    """`name` is its path in the output. A nested object gives dotted columns, and a nested list a cell of JSON."""

    name: str
    columns: list[str]
    rows: list[dict[str, Any]]


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _leaves(values: dict[str, Any], schema: dict[str, Any], root: dict[str, Any], path: str = "") -> Iterator[Any]:
    """Each value that is no object, with its path and schema. In the plugin's order, which jsonb does not keep."""
    for name in dict.fromkeys([*(name for name in schema.get("properties", ()) if name in values), *values]):
        declared = property_of(schema, name, root)
        if isinstance(values[name], dict):
            yield from _leaves(values[name], declared, root, child_of(path, name))
        else:
            yield child_of(path, name), values[name], declared


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value


def _table(name: str, rows: list[dict[str, Any]]) -> Table:
    return Table(name, list(dict.fromkeys(column for row in rows for column in row)), rows)


def _caveats(result: Result) -> list[str]:
    """A table goes on without its page, so it says itself on what it rests. Like all its words, in English."""
    with translation.override("en"):
        return about_its_basis(caveats_of(result))


def tables_of(result: Result) -> dict[str, Table]:
    root = declarations_of({result.release_id})[result.release_id]["output_schema"]
    origin = {"result": result.pk, "version": result.version, "plugin": result.assessment.plugin}
    origin |= {"plugin_version": result.plugin_version, "hash": result.hash}
    summary = [{"field": f"origin.{name}", "value": value, "unit": ""} for name, value in origin.items()]
    summary += [{"field": "caveat", "value": text, "unit": ""} for text in _caveats(result)]
    found = {}
    for path, value, declared in _leaves(shown_output(result), root, root):
        if _is_table(value):
            item = resolved(declared.get("items", {}), root)
            found[path] = _table(
                path, [{key: _cell(cell) for key, cell, _ in _leaves(row, item, root)} for row in value]
            )
        elif path == "warnings":
            summary += [{"field": "warning", "value": warning, "unit": ""} for warning in value]
        elif value not in (None, []):
            summary.append({"field": path, "value": _cell(value), "unit": declared.get("x-unit", "")})
    return {SUMMARY: _table(SUMMARY, summary)} | found
