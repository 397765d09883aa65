"""Breach locations, from a layer of points or a table with RD coordinates."""

import math
from dataclasses import dataclass
from typing import Any

import shapely

from plugins.readers.core.cells import Cell
from plugins.readers.core.coordinates import in_rd
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, Table, check_codes
from plugins.readers.vector.records import geometry_of, read_records
from plugins.sdk import BadInput, File, Message

X_NAMES = ("x-coordinaten doorbraaklocatie", "breach_x", "x_rd", "rd_x", "x_coordinaat", "x_coord", "x_m")
Y_NAMES = ("y-coordinaten doorbraaklocatie", "breach_y", "y_rd", "rd_y", "y_coordinaat", "y_coord", "y_m")
_COLUMNS = {
    "code": ("breach_code", "brescode", "locatiecode"),
    "id": ("nr", "nummer"),
    "name": ("naam", "breach_name", "naam doorbraaklocatie", "doorbraaklocatie", "locatie"),
    "x": X_NAMES,
    "y": Y_NAMES,
}
# The columns that can identify a breach, best first, with what a message calls them.
_IDENTIFIERS = {"code": "code", "id": "id", "name": Message("name", "naam")}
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
    """Return the breaches in a vector file or a table. `layer` names the one to read of several."""
    table = read_records(file, _COLUMNS, [tuple(_IDENTIFIERS)], warn, layer, hints=("breach", "doorbra", "bres"))
    if not table.of_features and "wkt" not in table.columns:
        table.require(["x", "y"], _COLUMNS, table.place)
    key = _identifying_column(table, warn)
    problems = Problems()
    check_codes(table.rows, key, problems)
    breaches = [_breach(row, key, problems) for row in table.rows]
    problems.refuse_if_any()
    apart = [breach.code for row, breach in zip(table.rows, breaches, strict=True) if _columns_disagree(row, breach)]
    if apart:
        warn(
            Message(
                "{file}: the fields x and y lie away from the point for {breaches}; the point is used.",
                "{file}: de velden x en y wijken af van het punt voor {breaches}; het punt is gebruikt.",
                file=file.name,
                breaches=some(apart),
            )
        )
    return breaches


def _identifying_column(table: Table, warn: Warn) -> str:
    """Return the best column that tells the breaches apart.

    The national list has the same `code` for all breaches, which is their kind of levee. The next best then counts.
    """
    best, *others = [key for key in _IDENTIFIERS if key in table.columns]
    codes = {row[best].text for row in table.rows}
    if not others or len(codes) != 1 or len(table.rows) == 1:
        return best
    warn(
        Message(
            "{place}: every breach has the {best} {code!r}, so its {other} identifies it.",
            "{place}: elke bres heeft {best} {code!r}, dus de bressen zijn onderscheiden op {other}.",
            place=table.place,
            best=_IDENTIFIERS[best],
            code=codes.pop(),
            other=_IDENTIFIERS[others[0]],
        )
    )
    return others[0]


def _breach(row: Row, key: str, problems: Problems) -> BreachRow:
    code = problems.attempt(row[key].code) or ""
    x, y = problems.attempt(_location, row) or (0.0, 0.0)
    spare_identifiers = {other: row[other].plain for other in ("code", "id") if other != key and row[other].text}
    return BreachRow(code, row["name"].text or code, x, y, spare_identifiers | row.properties())


def _location(row: Row) -> tuple[float, float]:
    if row.geometry is None:
        return rd_point(row["x"], row["y"])
    points = geometry_of(row, "point")
    if shapely.get_num_geometries(points) > 1:
        message = Message(
            "it has several points; give each breach its own feature",
            "dit object heeft meerdere punten; geef elke bres een eigen object",
        )
        raise BadInput(message, row.place)
    point = points.centroid
    return round(point.x, 3), round(point.y, 3)


def _columns_disagree(row: Row, breach: BreachRow) -> bool:
    """Say whether the columns x and y give another place than the breach has. Without a valid point they do not."""
    if row["x"].is_empty or row["y"].is_empty:
        return False
    try:
        stated = rd_point(row["x"], row["y"])
    except BadInput:
        return False
    return math.dist(stated, (breach.x, breach.y)) > _SAME_PLACE


def rd_point(x_cell: Cell, y_cell: Cell) -> tuple[float, float]:
    """Return the point in two cells, which must be in RD New, in metres, and in the Netherlands."""
    problems = Problems()
    x = problems.attempt(x_cell.number) or 0.0
    y = problems.attempt(y_cell.number) or 0.0
    problems.refuse_if_any()
    if in_rd(x, y):
        return x, y
    if in_rd(y, x):
        message = Message(
            "x = {x:.10g} and y = {y:.10g} are swapped: in RD New, x is the smaller; swap them",
            "x = {x:.10g} en y = {y:.10g} zijn verwisseld: in RD New is x de kleinste; wissel ze om",
            x=x,
            y=y,
        )
    else:
        message = Message(
            "x = {x:.10g}, y = {y:.10g} lies outside the Netherlands; give RD New coordinates in metres",
            "het punt met x = {x:.10g} en y = {y:.10g} ligt buiten Nederland; geef coördinaten in RD New, in meters",
            x=x,
            y=y,
        )
    raise x_cell.refuse(message)
