"""The geometry of a table's rows, as it was when the result was made."""

from typing import Any

from assessments.exports.tables import Table
from assessments.register import blobs
from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Neighbourhood, Revision
from assessments.runs.models import Result
from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.sdk import File
from plugins.sdk.files import STORED

_LISTED = {"areas": (Kind.AREA, "code"), "sections": (Kind.SECTION, "code"), "scenarios": (Kind.SCENARIO, "name")}


def geometries_of(result: Result, table: Table) -> list[Any]:
    """One for each row, in RD New; None for a row that is about no place."""
    layers = [figure["rows"] for figure in result.figures if figure["kind"] == "neighbourhoods"]
    if table.name in ("neighbourhoods", "top_three", *layers):
        by_code, column = _neighbourhoods(result), "code"
    elif table.name in _LISTED or "section" in table.columns:
        kind, column = (Kind.SECTION, "section") if "section" in table.columns else _LISTED[table.name]
        by_code = _records(result, kind)
    else:
        by_code, column = {}, ""
    return [by_code.get(row.get(column)) for row in table.rows]


def _records(result: Result, kind: Kind) -> dict[Any, Any]:
    read = Revision.objects.filter(pk__in=result.edges.values("revision"), kind=kind)
    return {code: to_shapely(geometry) for code, geometry in read.values_list("record__code", "geometry")}


def _neighbourhoods(result: Result) -> dict[Any, Any]:
    sets = result.edges.filter(field="neighbourhoods", revision__kind=Kind.NEIGHBOURHOOD_SET).values("revision")
    if rows := Neighbourhood.objects.filter(revision__in=sets).values_list("code", "geometry"):
        return {code: to_shapely(geometry) for code, geometry in rows}
    given = result.input.get("neighbourhoods")
    if not (isinstance(given, dict) and STORED in given):
        return {}
    with blobs.workspace() as space:
        file = File.at(space.locate(given[STORED], given["name"]))
        return {one.code: one.geometry for one in read_neighbourhoods(file, lambda _: None)}
