"""Breach locations, from a layer of points or a table with RD coordinates."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from plugins.readers.core.cells import Cell
from plugins.readers.core.coordinates import in_rd
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, Table, check_codes
from plugins.readers.vector.records import geometry_of, read_records
from plugins.sdk import BadInput, File

X_NAMES = ("x-coordinaten doorbraaklocatie", "breach_x", "x_rd", "rd_x", "x_coordinaat", "x_coord", "x_m")
Y_NAMES = ("y-coordinaten doorbraaklocatie", "breach_y", "y_rd", "rd_y", "y_coordinaat", "y_coord", "y_m")
_COLUMNS = {
    "code": ("breach_code", "brescode", "locatiecode"),
    "id": ("nr", "nummer"),
    "name": ("naam", "breach_name", "naam doorbraaklocatie", "doorbraaklocatie", "locatie"),
    "x": X_NAMES,
    "y": Y_NAMES,
}
_SAME_PLACE = 25.0  # m


@dataclass(frozen=True)
class BreachRow:
    """`x` and `y` are in RD New."""

    code: str
    name: str
    x: float
    y: float
    properties: dict[str, Any]


def read_breaches(file: File, warn: Warn, layer: str | None = None) -> list[BreachRow]:
    table = read_records(file, _COLUMNS, [("code", "id", "name")], warn, layer, hints=("breach", "doorbra", "bres"))
    if not table.of_features and "wkt" not in table.columns:
        table.require(["x", "y"], _COLUMNS, table.place)
    key = _identifying_column(table, warn)
    problems, breaches = Problems(), []
    check_codes(table.rows, key, problems)
    for row in table.rows:
        code = problems.attempt(row[key].code) or ""
        x, y = problems.attempt(_location, row) or (0.0, 0.0)
        spare = {other: row[other].plain for other in ("code", "id") if other != key and row[other].text}
        breaches.append(BreachRow(code, row["name"].text or code, x, y, spare | row.properties()))
    problems.refuse_if_any()
    if apart := [b.code for row, b in zip(table.rows, breaches, strict=True) if _columns_disagree(row, b)]:
        warn(f"{file.name}: the fields x and y lie away from the point for {some(apart)}; the point is used.")
    return breaches


def _identifying_column(table: Table, warn: Warn) -> str:
    """The national list has one `code`, its kind of levee, for all breaches."""
    keys = [key for key in ("code", "id", "name") if key in table.columns]
    codes = Counter(row[keys[0]].text for row in table.rows)
    if len(keys) > 1 and len(codes) == 1 and len(table.rows) > 1:
        warn(f"{table.place}: every breach has the {keys[0]} {next(iter(codes))!r}, so its {keys[1]} identifies it.")
        return keys[1]
    return keys[0]


def _location(row: Row) -> tuple[float, float]:
    if row.geometry is None:
        return rd_point(row["x"], row["y"])
    points = geometry_of(row, "point")
    if len(getattr(points, "geoms", [points])) > 1:
        raise BadInput("it has several points; give each breach its own feature", row.place)
    return round(points.centroid.x, 3), round(points.centroid.y, 3)


def _columns_disagree(row: Row, breach: BreachRow) -> bool:
    try:
        return math.dist(rd_point(row["x"], row["y"]), (breach.x, breach.y)) > _SAME_PLACE
    except BadInput:
        return False


def rd_point(x_cell: Cell, y_cell: Cell) -> tuple[float, float]:
    problems = Problems()
    x, y = (problems.attempt(cell.number) or 0.0 for cell in (x_cell, y_cell))
    problems.refuse_if_any()
    if in_rd(x, y):
        return x, y
    if in_rd(y, x):
        raise x_cell.refuse(f"x = {x:.10g} and y = {y:.10g} are swapped: in RD New, x is the smaller; swap them")
    raise x_cell.refuse(f"x = {x:.10g}, y = {y:.10g} lies outside the Netherlands; give RD New coordinates in metres")
