"""The geometry of a table's rows, as it was when the result was made."""

from shapely import Geometry

from assessments.exports.tables import Table
from assessments.register import blobs
from assessments.register.geometry import to_shapely
from assessments.register.models import Kind, Neighbourhood, Revision
from assessments.reports import release_1_0_0
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Result
from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.sdk import File
from plugins.sdk.files import STORED

_ByCode = dict[object, Geometry | None]


def geometries_of(result: Result, table: Table) -> list[Geometry | None]:
    """Return one geometry for each row, in RD New; None for a row that is about no place."""
    if table.place is None:
        return [None] * len(table.rows)
    if table.place.kind == "neighbourhood":
        by_code = _neighbourhoods(result)
    else:
        by_code = _records(result, Kind(table.place.kind))
    return [by_code.get(row.get(table.place.name)) for row in table.rows]


def _records(result: Result, kind: Kind) -> _ByCode:
    read = Revision.objects.filter(pk__in=result.edges.values("revision"), kind=kind)
    return {code: to_shapely(geometry) for code, geometry in read.values_list("record__code", "geometry")}


def _neighbourhoods(result: Result) -> _ByCode:
    """Read the boundaries from the register's set, or else from the file that was given in its place."""
    name = _neighbourhoods_input(result)
    if name is None:
        return {}
    sets = result.edges.filter(field=name, revision__kind=Kind.NEIGHBOURHOOD_SET).values("revision")
    if rows := Neighbourhood.objects.filter(revision__in=sets).values_list("code", "geometry"):
        return {code: to_shapely(geometry) for code, geometry in rows}
    given = result.input.get(name)
    if not (isinstance(given, dict) and STORED in given):
        return {}
    with blobs.workspace() as space:
        file = File.at(space.locate(given[STORED], given["name"]))
        neighbourhoods = read_neighbourhoods(file, lambda _warning: None)
    return {neighbourhood.code: neighbourhood.geometry for neighbourhood in neighbourhoods}


def _neighbourhoods_input(result: Result) -> str | None:
    """Return the name of the input that an area's neighbourhoods fill by default."""
    schema = declarations_of({result.release_id})[result.release_id]["input_schema"]
    for name, field in schema.get("properties", {}).items():
        if "area:neighbourhoods" in field.get("x-default-from", ()):
            return name
    if release_1_0_0.applies_to(schema):
        return release_1_0_0.NEIGHBOURHOODS_INPUT
    return None
