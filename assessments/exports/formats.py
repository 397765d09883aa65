"""A table as CSV, xlsx, GeoJSON or GeoPackage. Users' text stays text in each."""

import csv
import io
import json
from collections.abc import Callable
from typing import Any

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
from assessments.runs.models import Result
from plugins.sdk import BadInput

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_MOST_EXCEL_ROWS = 1_048_575
_MOST_EXCEL_CHARACTERS = 32_767


def _csv(result: Result, table: Table) -> bytes:
    def shown(value: Any) -> Any:
        # A spreadsheet would run it.
        is_formula = isinstance(value, str) and (value.startswith(_FORMULA_STARTS) or value.lstrip().startswith("="))
        return f"'{value}" if is_formula else value

    text = io.StringIO()
    lines: list[Any] = [table.columns, *([row.get(name) for name in table.columns] for row in table.rows)]
    csv.writer(text).writerows(map(shown, line) for line in lines)
    return text.getvalue().encode("utf-8-sig")


def _xlsx(result: Result, table: Table) -> bytes:
    cells = (value for row in table.rows for value in row.values() if isinstance(value, str))
    if len(table.rows) > _MOST_EXCEL_ROWS or any(len(value) > _MOST_EXCEL_CHARACTERS for value in cells):
        raise BadInput("this table has more rows, or longer cells, than Excel holds; take it as CSV")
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
    features = [
        {"type": "Feature", "properties": row, "geometry": None if shape is None else mapping(to_crs84(shape))}
        for row, shape in zip(table.rows, geometries_of(result, table), strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "name": table.name, "features": features}).encode()


def _column(values: list[Any]) -> np.ndarray:
    """Numbers are all reals: a column of probabilities may well start with a 0."""
    kinds = {type(value) for value in values} - {type(None)}
    if kinds == {bool}:
        return np.array([bool(value) for value in values])
    if kinds <= {int, float}:
        return np.array(values, dtype=float)
    return np.array([None if value is None else str(value) for value in values], dtype=object)


def _geopackage(result: Result, table: Table) -> bytes:
    from pyogrio.raw import write  # Loads a GDAL of its own.

    shapes = geometries_of(result, table)
    kinds = {shape.geom_type.removeprefix("Multi") for shape in shapes if shape is not None}
    several = kinds in ({"Polygon"}, {"LineString"})
    kind = f"Multi{min(kinds)}" if several else "Point" if kinds == {"Point"} else "Unknown"
    values = [[row.get(name) for row in table.rows] for name in table.columns]
    with blobs.workspace() as space:
        path = space.folder / "table.gpkg"
        write(
            path,
            shapely.to_wkb(np.array(shapes, dtype=object)) if kinds else None,
            [_column(column) for column in values],
            table.columns,
            field_mask=[np.array([value is None for value in column]) for column in values],
            layer=table.name,
            layer_options={"FID": "row_number"},
            **({"geometry_type": kind, "crs": f"EPSG:{RD_NEW}", "promote_to_multi": several} if kinds else {}),
        )
        return path.read_bytes()


FORMATS: dict[str, tuple[str, Callable[[Result, Table], bytes]]] = {
    "csv": ("text/csv; charset=utf-8", _csv),
    "xlsx": ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", _xlsx),
    "geojson": ("application/geo+json", _geojson),
    "gpkg": ("application/geopackage+sqlite3", _geopackage),
}


def download(result: Result, name: str, extension: str) -> HttpResponse:
    """The caller has checked that the user may read the result."""
    tables = tables_of(result)
    if name not in tables or extension not in FORMATS:
        raise NotFound(f"This result has the tables {', '.join(tables)}, each as {', '.join(FORMATS)}.")
    media_type, write = FORMATS[extension]
    disposition = content_disposition_header(True, f"{result.assessment.plugin}-{result.pk}-{name}.{extension}")
    return HttpResponse(write(result, tables[name]), media_type, headers={"Content-Disposition": disposition})
