"""Features and table rows in one shape, for the readers that take either."""

import dataclasses
from typing import Any

import numpy as np
import shapely

from plugins.readers.core import limits
from plugins.readers.core.archive import is_archive
from plugins.readers.core.coordinates import to_rd
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.sheets import is_workbook
from plugins.readers.core.tables import Columns, Required, Row, Table, read_table
from plugins.readers.core.text import first_bytes, first_character
from plugins.readers.vector import geopackage, shapefile
from plugins.readers.vector.vector_files import read_features, repaired
from plugins.sdk import BadInput, File

_WKT = {"wkt": ("geometry", "geometrie", "geom", "the_geom", "wkt_geom")}
_DIMENSIONS = {"point": 0, "line": 1, "polygon": 2}


def is_vector(file: File) -> bool:
    if is_archive(file):
        return not is_workbook(file)
    is_binary_layer = first_bytes(file, 16).startswith((geopackage.SIGNATURE, shapefile.SIGNATURE))
    return is_binary_layer or file.name.lower().endswith("json") or first_character(file) in ("{", "<")


def read_records(
    file: File, known: Columns, required: Required, warn: Warn, layer: str | None = None, hints: tuple[str, ...] = ()
) -> Table:
    """A vector file's attribute table, or a CSV or Excel table with its geometry, if any, in a WKT column."""
    if not is_vector(file):
        return _with_wkt(read_table(file, {**known, **_WKT}, required, warn), warn)
    features = read_features(file, warn, layer, hints=hints)
    header = list(dict.fromkeys(name for feature in features for name in feature.properties))
    if len(header) * len(features) > limits.MAX_CELLS:
        raise BadInput(f"it has more than {limits.MAX_CELLS:,} attribute values; drop the unused fields", file.name)
    table = Table(file.name, header, known, of_features=True)
    table.rows = [Row(table, f.number, [f.properties.get(name) for name in header], f.geometry) for f in features]
    table.require(required, known, file.name)
    return table


def _with_wkt(table: Table, warn: Warn) -> Table:
    if "wkt" not in table.columns:
        return table
    problems, geometries = Problems(), np.empty(len(table.rows), dtype=object)
    for index, row in enumerate(table.rows):
        with problems.gathering():
            geometries[index] = _from_wkt(row)
    problems.refuse_if_any()
    geometries = repaired(to_rd(geometries, None, table.place, warn), table.place, warn)
    table.rows = [dataclasses.replace(row, geometry=shape) for row, shape in zip(table.rows, geometries, strict=True)]
    return table


def _from_wkt(row: Row) -> Any:
    cell = row["wkt"]
    if cell.is_empty:
        return None
    plain = cell.text.upper().startswith(("POINT", "LINESTRING", "POLYGON", "MULTIPO", "MULTILINE"))
    with np.errstate(all="ignore"):
        geometry = shapely.from_wkt(cell.text, on_invalid="ignore") if plain else None
    if geometry is None:
        raise cell.refuse("this is not a point, line or polygon in WKT; Excel cuts long ones short, a GeoPackage not")
    return geometry


def geometry_of(row: Row, kind: str) -> Any:
    """The row's geometry, which must be a "point", "line" or "polygon", or several of them."""
    geometry = row.geometry
    if geometry is None:
        raise BadInput(f"it has no geometry; give it a {kind}", row.place)
    if shapely.get_dimensions(geometry) != _DIMENSIONS[kind]:
        raise BadInput(f"it is a {geometry.geom_type}, where a {kind} is needed; is this the right layer?", row.place)
    if geometry.geom_type == "GeometryCollection":  # As clipping leaves them, with stray lines and points.
        return shapely.union_all([part for part in geometry.geoms if shapely.get_dimensions(part) == _DIMENSIONS[kind]])
    return geometry
