"""Features and table rows in one shape, for the readers that take either."""

import dataclasses
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plugins.readers.core import limits
from plugins.readers.core.archive import is_archive
from plugins.readers.core.cells import Cell
from plugins.readers.core.coordinates import to_rd
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.sheets import is_workbook
from plugins.readers.core.tables import Columns, Required, Row, Table, read_table
from plugins.readers.core.text import first_bytes, first_character
from plugins.readers.vector import geopackage, shapefile
from plugins.readers.vector.repair import repaired
from plugins.readers.vector.vector_files import read_features
from plugins.sdk import BadInput, File, Message

GeometryKind = Literal["point", "line", "polygon"]

_WKT_COLUMN = {"wkt": ("geometry", "geometrie", "geom", "the_geom", "wkt_geom")}
_WKT_STARTS = ("POINT", "LINESTRING", "POLYGON", "MULTIPO", "MULTILINE")
_DIMENSIONS = {"point": 0, "line": 1, "polygon": 2}
_KIND_NAMES = {
    "point": Message("point", "punt"),
    "line": Message("line", "lijn"),
    "polygon": Message("polygon", "vlak"),
}


def is_vector(file: File) -> bool:
    """Say whether a file is meant as a vector file, and not as a table. It need not be a valid one."""
    if is_archive(file):
        return not is_workbook(file)
    is_binary_layer = first_bytes(file, 16).startswith((geopackage.SIGNATURE, shapefile.SIGNATURE))
    return is_binary_layer or file.name.lower().endswith("json") or first_character(file) in ("{", "<")


def read_records(
    file: File, known: Columns, required: Required, warn: Warn, layer: str | None = None, hints: tuple[str, ...] = ()
) -> Table:
    """Return a vector file's attribute table, or a CSV or Excel table with its geometry, if any, from a WKT column.

    `known` and `required` are as for `read_table`, and `layer` and `hints` as for `read_features`.
    """
    if not is_vector(file):
        table = read_table(file, {**known, **_WKT_COLUMN}, required, warn)
        if "wkt" in table.columns:
            _add_geometries(table, warn)
        return table
    features = read_features(file, warn, layer, hints=hints)
    header = list(dict.fromkeys(name for feature in features for name in feature.properties))
    if len(header) * len(features) > limits.MAX_CELLS:
        message = Message(
            "it has more than {limit:,} attribute values; drop the unused fields",
            "het bestand heeft meer dan {limit:,} attribuutwaarden; verwijder de ongebruikte velden",
            limit=limits.MAX_CELLS,
        )
        raise BadInput(message, file.name)
    table = Table(file.name, header, known, of_features=True)
    for feature in features:
        values = [feature.properties.get(name) for name in header]
        table.rows.append(Row(table, feature.number, values, feature.geometry))
    table.require(required, known, file.name)
    return table


def identifying_column(table: Table, code_column: str = "code") -> str:
    """Return the column that tells the rows apart: that of their codes if there is one, or else that of their names."""
    if code_column in table.columns:
        return code_column
    return "name"


def _add_geometries(table: Table, warn: Warn) -> None:
    problems = Problems()
    geometries = np.empty(len(table.rows), dtype=object)
    for index, row in enumerate(table.rows):
        geometries[index] = problems.attempt(_from_wkt, row["wkt"])
    problems.refuse_if_any()
    geometries = to_rd(geometries, None, table.place, warn)
    geometries = repaired(geometries, table.place, warn)
    table.rows = [dataclasses.replace(row, geometry=shape) for row, shape in zip(table.rows, geometries, strict=True)]


def _from_wkt(cell: Cell) -> shapely.Geometry | None:
    if cell.is_empty:
        return None
    geometry = None
    if cell.text.upper().startswith(_WKT_STARTS):
        with np.errstate(all="ignore"):
            geometry = shapely.from_wkt(cell.text, on_invalid="ignore")
    if geometry is None:
        message = Message(
            "this is not a point, line or polygon in WKT; Excel cuts long ones short, a GeoPackage not",
            "dit is geen punt, lijn of vlak in WKT; Excel kapt lange teksten af, een GeoPackage niet",
        )
        raise cell.refuse(message)
    return geometry


def geometry_of(row: Row, kind: GeometryKind) -> BaseGeometry:
    """Return the row's geometry, which must be of this kind, or several of them."""
    geometry = row.geometry
    if geometry is None:
        message = Message(
            "it has no geometry; give it a {kind}", "de geometrie ontbreekt; geef een {kind}", kind=_KIND_NAMES[kind]
        )
        raise BadInput(message, row.place)
    dimensions = _DIMENSIONS[kind]
    if shapely.get_dimensions(geometry) != dimensions:
        message = Message(
            "it is a {found}, where a {kind} is needed; is this the right layer?",
            "dit is een {found}, terwijl een {kind} nodig is; is dit de juiste laag?",
            found=geometry.geom_type,
            kind=_KIND_NAMES[kind],
        )
        raise BadInput(message, row.place)
    # Clipping in a GIS leaves such collections, with stray lines and points.
    if isinstance(geometry, shapely.GeometryCollection):
        return shapely.union_all([part for part in geometry.geoms if shapely.get_dimensions(part) == dimensions])
    return geometry
