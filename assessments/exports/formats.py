"""A table as CSV, xlsx, GeoJSON or GeoPackage. Users' text stays text in each."""

import csv
import io
import json
from collections.abc import Callable

import numpy as np
import shapely
import xlsxwriter
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from shapely.geometry import mapping

from assessments.common.errors import NotFound
from assessments.exports.places import geometries_of
from assessments.exports.tables import Table, tables_of
from assessments.register import blobs
from assessments.register.geometry import to_crs84
from assessments.register.models import RD_NEW
from assessments.reports.schemas import JsonObject
from assessments.runs.models import Result
from plugins.sdk import BadInput, Message, text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MOST_EXCEL_ROWS = 1_048_575
_MOST_EXCEL_CHARACTERS = 32_767
_TOO_LARGE_FOR_EXCEL = Message(
    "this table has more rows, or longer cells, than Excel holds; take it as CSV",
    "deze tabel heeft meer rijen of langere cellen dan Excel aankan; download de tabel als CSV",
)
_NO_SUCH_TABLE = text(
    "This result has the tables {tables}, each as {formats}.",
    "Dit resultaat heeft de tabellen {tables}, elk als {formats}.",
)


def _csv(result: Result, table: Table) -> bytes:
    content = io.StringIO()
    writer = csv.writer(content)
    writer.writerow(map(_without_formula, table.columns))
    for row in table.rows:
        writer.writerow(_without_formula(row.get(name)) for name in table.columns)
    # Without a byte order mark, Excel would not read it as UTF-8.
    return content.getvalue().encode("utf-8-sig")


def _without_formula(value: object) -> object:
    """Put a quote before text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and (value.startswith(_FORMULA_STARTS) or value.lstrip().startswith("=")):
        return f"'{value}"
    return value


def _xlsx(result: Result, table: Table) -> bytes:
    texts = (value for row in table.rows for value in row.values() if isinstance(value, str))
    if len(table.rows) > _MOST_EXCEL_ROWS or any(len(value) > _MOST_EXCEL_CHARACTERS for value in texts):
        raise BadInput(_TOO_LARGE_FOR_EXCEL)
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        book.set_properties({"created": result.created_at.replace(tzinfo=None), "comments": f"Result {result.pk}"})
        sheet = book.add_worksheet()
        # Even with formulas off, `write` takes "{=...}" for one.
        sheet.add_write_handler(str, lambda target, *arguments: target.write_string(*arguments))
        sheet.write_row(0, 0, table.columns, book.add_format({"bold": True}))
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(table.columns), 18)
        for number, row in enumerate(table.rows, start=1):
            sheet.write_row(number, 0, [row.get(name) for name in table.columns])
    return content.getvalue()


def _geojson(result: Result, table: Table) -> bytes:
    features = []
    for row, shape in zip(table.rows, geometries_of(result, table), strict=True):
        geometry = None
        if shape is not None:
            geometry = mapping(to_crs84(shape))
        features.append({"type": "Feature", "properties": row, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "name": table.name, "features": features}).encode()


def _geopackage(result: Result, table: Table) -> bytes:
    # pyogrio loads a GDAL of its own, which other requests can do without.
    from pyogrio.raw import write

    columns = [[row.get(name) for row in table.rows] for name in table.columns]
    with blobs.workspace() as space:
        path = space.folder / "table.gpkg"
        write(
            path,
            field_data=[_as_array(column) for column in columns],
            fields=table.columns,
            field_mask=[np.array([value is None for value in column]) for column in columns],
            layer=table.name,
            layer_options={"FID": "row_number"},
            **_geometry_options(geometries_of(result, table)),
        )
        return path.read_bytes()


def _as_array(column: list[object]) -> np.ndarray:
    """Give a column one type. Numbers are all reals: a column of probabilities may well start with a 0."""
    types = {type(value) for value in column if value is not None}
    if types == {bool}:
        return np.array([bool(value) for value in column])
    if types <= {int, float}:
        return np.array(column, dtype=float)
    # The mask hides what is written for an empty cell.
    return np.array([f"{value}" for value in column], dtype=object)


def _geometry_options(shapes: list[shapely.Geometry | None]) -> JsonObject:
    """Return pyogrio's arguments for these shapes. A layer has one type, so lines and polygons become multiple."""
    types = {shape.geom_type.removeprefix("Multi") for shape in shapes if shape is not None}
    if not types:
        return {"geometry": None}
    is_multiple = types in ({"Polygon"}, {"LineString"})
    if is_multiple:
        layer_type = f"Multi{min(types)}"
    elif types == {"Point"}:
        layer_type = "Point"
    else:
        layer_type = "Unknown"
    return {
        "geometry": shapely.to_wkb(np.array(shapes, dtype=object)),
        "geometry_type": layer_type,
        "crs": f"EPSG:{RD_NEW}",
        "promote_to_multi": is_multiple,
    }


FORMATS: dict[str, tuple[str, Callable[[Result, Table], bytes]]] = {
    "csv": ("text/csv; charset=utf-8", _csv),
    "xlsx": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _xlsx),
    "geojson": ("application/geo+json", _geojson),
    "gpkg": ("application/geopackage+sqlite3", _geopackage),
}
"""By extension: the media type, and the function that writes it."""


def download(result: Result, name: str, extension: str) -> HttpResponse:
    """Return one of a result's tables as a file. The caller has checked that the user may read the result."""
    tables = tables_of(result)
    if name not in tables or extension not in FORMATS:
        raise NotFound(_NO_SUCH_TABLE.format(tables=", ".join(tables), formats=", ".join(FORMATS)))
    media_type, write = FORMATS[extension]
    disposition = content_disposition_header(True, f"{result.assessment.plugin}-{result.pk}-{name}.{extension}")
    return HttpResponse(write(result, tables[name]), media_type, headers={"Content-Disposition": disposition})
