"""The layouts of DAM's two tables, read into points in space."""

import re
from collections import defaultdict
from typing import NamedTuple, cast

import numpy as np

from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import (
    Row,
    Table,
    check_codes,
    check_widths,
    find_table,
    read_table,
    sheets_with,
    simplified,
)
from plugins.readers.core.tables.columns import COLUMN_STANDS_TWICE
from plugins.readers.levees.cross_sections import Points
from plugins.readers.levees.levels import level_in
from plugins.readers.levees.point_names import CHARACTERISTIC_POINTS
from plugins.sdk import BadInput, File, Message

_POINT_BY_TITLE = {simplified(title): key for key, dutch in CHARACTERISTIC_POINTS.items() for title in (key, dutch)}
_CODE = {"locationid": ("profielnaam", "profiel", "profile", "code", "id", "name", "naam")}
_SURFACE_COLUMNS = {**_CODE, "x1": (), "y1": (), "z1": (), "x": (), "y": (), "z": ()}
_POINT_COLUMNS = {**_CODE, "x_outer_crest": ("x_kruin_buitentalud",), "x_inner_toe": ("x_teen_dijk_binnenwaarts",)}
_COORDINATE_TITLE = re.compile(r"(?P<axis>[xyz])[_ .-]+(?P<point>.+)", re.IGNORECASE)
# DAM writes this for a point that a cross-section lacks. A single -1 is an ordinary level.
_ABSENT = (-1.0, -1.0, -1.0)
_FURTHEST = 1e7  # m, in x and y
# In m. A level this close to NAP lies within the range that `level_in` allows.
_SURELY_A_LEVEL = 50


class SurfaceLine(NamedTuple):
    """`place` is the row on which the line starts."""

    place: str
    points: Points


def has_surface_line_header(file: File) -> bool:
    """Tell a file of surface lines from one of characteristic points, whatever is wrong in its rows."""
    try:
        _surface_line_table(file, lambda _warning: None)
    except BadInput:
        return False
    return True


def _surface_line_table(file: File, warn: Warn) -> Table:
    sheets = sheets_with(file, _SURFACE_COLUMNS, warn)
    return find_table(sheets, _SURFACE_COLUMNS, ["locationid", ("x1", "x"), ("z1", "z")])


def read_surface_lines(file: File, warn: Warn, problems: Problems) -> dict[str, SurfaceLine]:
    """Return the lines by their codes. Faulty rows go to `problems`."""
    table = _surface_line_table(file, warn)
    if not table.rows:
        message = Message("there are no surface lines under the header", "er staan geen maaiveldlijnen onder de kop")
        raise BadInput(message, table.place)
    if "x1" in table.columns:
        return _from_row_per_line(table, problems)
    return _from_row_per_point(table, problems)


def _from_row_per_line(table: Table, problems: Problems) -> dict[str, SurfaceLine]:
    """Read rows that hold a line's code, and then the x, y and z of each of its points."""
    first = table.columns["x1"]
    if table.columns.get("y1") != first + 1 or table.columns.get("z1") != first + 2:
        message = Message(
            "the header must go on as X1, Y1, Z1; each point needs all three",
            "de kop moet doorgaan met X1, Y1, Z1; elk punt heeft ze alle drie nodig",
        )
        raise BadInput(message, table.place)
    check_codes(table.rows, "locationid", problems)
    lines = {}
    for row in table.rows:
        with problems.gathering():
            points = _points_in_row(row, first)
            lines[row["locationid"].code()] = SurfaceLine(row.place, points)
    return lines


def _points_in_row(row: Row, first: int) -> Points:
    count = len(row.values) - first
    if count % 3 or count < 6:
        message = Message(
            "it has {count} numbers; give x, y and z of at least two points",
            "de rij heeft {count} getallen; geef x, y en z van ten minste twee punten",
            count=max(count, 0),
        )
        raise BadInput(message, row.place)
    # Files hold millions of numbers, so only a row with something odd in it is read cell by cell.
    points = _convert_at_once(row.values[first:], row.table.decimal_throughout)
    if points is not None:
        return points
    return np.array([_point(row, index, index + 1, index + 2) for index in range(first, len(row.values), 3)])


def _convert_at_once(values: list[object], decimal_mark: str | None) -> Points | None:
    """Return the points if all values are plain numbers in range, and otherwise None."""
    if decimal_mark is None:
        return None
    try:
        if decimal_mark == ",":
            # A point may then stand between thousands. It becomes a question mark, so that the conversion fails.
            values = [value.replace(".", "?").replace(",", ".") for value in cast(list[str], values)]
        points = np.array(values, dtype=float).reshape(-1, 3)
    except (ValueError, TypeError, AttributeError):
        return None
    if (np.abs(points) < [_FURTHEST, _FURTHEST, _SURELY_A_LEVEL]).all():
        return points
    return None


def _point(row: Row, x_column: int | str, y_column: int | str | None, z_column: int | str) -> tuple[float, ...]:
    x = row[x_column].number(-_FURTHEST, _FURTHEST)
    y = 0.0
    if y_column is not None:
        y = row[y_column].number(-_FURTHEST, _FURTHEST)
    return x, y, level_in(row[z_column])


def _from_row_per_point(table: Table, problems: Problems) -> dict[str, SurfaceLine]:
    """Read rows that each hold a line's code and one of its points, in the order of the line."""
    y_column = table.columns.get("y")
    first_places: dict[str, str] = {}
    points_by_code = defaultdict(list)
    check_widths(table.rows, problems)
    for row in table.rows:
        with problems.gathering():
            code = row["locationid"].code()
            point = _point(row, "x", y_column, "z")
            if code not in first_places:
                first_places[code] = row.place
            points_by_code[code].append(point)
    return {code: SurfaceLine(first_places[code], np.array(points)) for code, points in points_by_code.items()}


def read_characteristic_points(file: File, warn: Warn, problems: Problems) -> dict[str, dict[str, Points]]:
    """Return the points of each line by their names, and those by the line's code. Faulty rows go to `problems`."""
    table = read_table(file, _POINT_COLUMNS, ["locationid"], warn)
    columns = _point_columns(table, warn)
    check_codes(table.rows, "locationid", problems)
    named_by_code = {}
    for row in table.rows:
        code = problems.attempt(row["locationid"].code) or ""
        named = {}
        for name, indices in columns.items():
            if all(row[index].is_empty for index in indices):
                continue
            point = problems.attempt(_point, row, *indices)
            if point is not None and point != _ABSENT:
                named[name] = np.array(point)
        named_by_code[code] = named
    return named_by_code


def _point_columns(table: Table, warn: Warn) -> dict[str, tuple[int, int, int]]:
    """Return the positions of the x, y and z of each characteristic point that the header names."""
    axes_by_point: dict[str, dict[str, int]] = defaultdict(dict)
    unknown = []
    for index, title in enumerate(table.header):
        match = _COORDINATE_TITLE.fullmatch(title)
        if not match:
            continue
        name = _POINT_BY_TITLE.get(simplified(match["point"]))
        if name is None:
            unknown.append(match["point"])
            continue
        axis = match["axis"].lower()
        if axis in axes_by_point[name]:
            raise BadInput(COLUMN_STANDS_TWICE.format(name=title), table.place)
        axes_by_point[name][axis] = index
    _check_points_are_whole(axes_by_point, table.place)
    if unknown:
        warn(
            Message(
                "{place}: these characteristic points are unknown and were left out: {names}.",
                "{place}: deze karakteristieke punten zijn onbekend en weggelaten: {names}.",
                place=table.place,
                names=some(dict.fromkeys(unknown)),
            )
        )
    return {
        name: (axes["x"], axes["y"], axes["z"]) for name in CHARACTERISTIC_POINTS if (axes := axes_by_point.get(name))
    }


def _check_points_are_whole(axes_by_point: dict[str, dict[str, int]], place: str) -> None:
    if not axes_by_point:
        message = Message(
            "it has no characteristic points; name the columns like X_Kruin buitentalud",
            "de tabel heeft geen karakteristieke punten; geef de kolommen namen zoals X_Kruin buitentalud",
        )
        raise BadInput(message, place)
    if incomplete := [CHARACTERISTIC_POINTS[name] for name, axes in axes_by_point.items() if len(axes) < 3]:
        message = Message(
            "give an X, a Y and a Z column for {points}",
            "geef een X-, een Y- en een Z-kolom voor {points}",
            points=some(incomplete),
        )
        raise BadInput(message, place)
