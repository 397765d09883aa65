"""Surface lines and characteristic points in the CSV layouts of DAM (Dijksterkte Analyse Module)."""

import re
from collections import defaultdict
from contextlib import suppress
from typing import Any, Literal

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
from plugins.readers.levees.cross_sections import CrossSection, Points, cross_section, doubts_about, polder_comes_first
from plugins.readers.levees.hydra import level_in
from plugins.sdk import BadInput, File

__all__ = ["CHARACTERISTIC_POINTS", "CrossSection", "read_cross_sections"]

CHARACTERISTIC_POINTS = {
    "outer_surface": "Maaiveld buitenwaarts",
    "channel_toe": "Teen geul",
    "channel_top": "Insteek geul",
    "outer_toe": "Teen dijk buitenwaarts",
    "outer_berm_edge": "Kruin buitenberm",
    "outer_berm_start": "Insteek buitenberm",
    "outer_crest": "Kruin buitentalud",
    "traffic_load_outer": "Verkeersbelasting kant buitenwaarts",
    "traffic_load_inner": "Verkeersbelasting kant binnenwaarts",
    "inner_crest": "Kruin binnentalud",
    "inner_berm_start": "Insteek binnenberm",
    "inner_berm_edge": "Kruin binnenberm",
    "inner_toe": "Teen dijk binnenwaarts",
    "ditch_top_levee_side": "Insteek sloot dijkzijde",
    "ditch_bottom_levee_side": "Slootbodem dijkzijde",
    "ditch_bottom_polder_side": "Slootbodem polderzijde",
    "ditch_top_polder_side": "Insteek sloot polderzijde",
    "inner_surface": "Maaiveld binnenwaarts",
}
_ENGLISH = {simplified(name): key for key, dutch in CHARACTERISTIC_POINTS.items() for name in (key, dutch)}
_CODE = {"locationid": ("profielnaam", "profiel", "profile", "code", "id", "name", "naam")}
_SURFACE_COLUMNS = {**_CODE, "x1": (), "y1": (), "z1": (), "x": (), "y": (), "z": ()}
_POINT_COLUMNS = {**_CODE, "x_outer_crest": ("x_kruin_buitentalud",), "x_inner_toe": ("x_teen_dijk_binnenwaarts",)}
_ABSENT = (-1.0, -1.0, -1.0)
_Lines = dict[str, tuple[str, Points]]


def read_cross_sections(
    surface_lines: File,
    warn: Warn,
    characteristic_points: File | None = None,
    *,
    water_side: Literal["first", "last"] | None = None,
) -> list[CrossSection]:
    """The characteristic points tell where the water is; failing those, `water_side` names its end of each line."""
    problems = Problems()
    lines = problems.attempt(_surface_lines, surface_lines, warn, problems) or {}
    named = _characteristic_points(characteristic_points, warn, problems) if characteristic_points else {}
    sections, unknown = [], []
    for code, (place, points) in lines.items():
        turn = polder_comes_first(points, named.get(code, {}))
        if turn is None:
            turn = water_side == "last"
            unknown.append(code)
        with problems.gathering():
            sections.append(cross_section(code, points, named.get(code, {}), turn, f"{place} ({code})"))
    problems.refuse_if_any()
    if unknown and water_side is None:
        warn(f"No characteristic points tell where the water is for {some(unknown)}; it is taken at the first point.")
    if unused := [code for code in named if code not in lines]:
        warn(f"{surface_lines.name} has no surface line for the characteristic points of {some(unused)}.")
    if doubts := [f"{section.code}: {doubt}" for section in sections for doubt in doubts_about(section)]:
        warn(f"Check these characteristic points. {some(doubts, 8, '; ')}.")
    return sections


def _surface_lines(file: File, warn: Warn, problems: Problems) -> _Lines:
    table = find_table(
        sheets_with(file, _SURFACE_COLUMNS, warn), _SURFACE_COLUMNS, ["locationid", ("x1", "x"), ("z1", "z")]
    )
    if not table.rows:
        raise BadInput("there are no surface lines under the header", table.place)
    return _wide(table, problems) if "x1" in table.columns else _long(table, problems)


def _wide(table: Table, problems: Problems) -> _Lines:
    """A row per line: its code, then x, y and z of each point."""
    first, lines = table.columns["x1"], {}
    if (table.columns.get("y1"), table.columns.get("z1")) != (first + 1, first + 2):
        raise BadInput("the header must go on as X1, Y1, Z1; each point needs all three", table.place)
    check_codes(table.rows, "locationid", problems)
    for row in table.rows:
        with problems.gathering():
            if (count := len(row.values) - first) % 3 or count < 6:
                raise BadInput(f"it has {max(count, 0)} numbers; give x, y and z of at least two points", row.place)
            lines[row["locationid"].code()] = row.place, _row_points(row, first)
    return lines


def _row_points(row: Row, first: int) -> Points:
    # Files hold millions of numbers, so only a row with something odd in it is read cell by cell.
    if mark := row.table.decimal_throughout:
        with suppress(ValueError, TypeError, AttributeError):
            values = row.values[first:]
            if mark == ",":
                values = [value.replace(".", "?").replace(",", ".") for value in values]
            points = np.array(values, dtype=float).reshape(-1, 3)
            if (np.abs(points) < [1e7, 1e7, 50]).all():
                return points
    return np.array([_point(row, index, index + 1, index + 2) for index in range(first, len(row.values), 3)])


def _point(row: Row, x: int | str, y: int | str | None, z: int | str) -> tuple[float, float, float]:
    return row[x].number(-1e7, 1e7), 0.0 if y is None else row[y].number(-1e7, 1e7), level_in(row[z])


def _long(table: Table, problems: Problems) -> _Lines:
    """A row per point, in the order of the line."""
    places: dict[str, str] = {}
    points = defaultdict(list)
    check_widths(table.rows, problems)
    for row in table.rows:
        with problems.gathering():
            code, point = row["locationid"].code(), _point(row, "x", "y" if "y" in table.columns else None, "z")
            places.setdefault(code, row.place)
            points[code].append(point)
    return {code: (places[code], np.array(line)) for code, line in points.items()}


def _characteristic_points(file: File, warn: Warn, problems: Problems) -> dict[str, dict[str, Points]]:
    table = read_table(file, _POINT_COLUMNS, ["locationid"], warn)
    columns = _point_columns(table, warn)
    check_codes(table.rows, "locationid", problems)
    named: dict[str, dict[str, Points]] = {}
    for row in table.rows:
        points = named[problems.attempt(row["locationid"].code) or ""] = {}
        for name, indices in columns.items():
            if all(row[index].is_empty for index in indices):
                continue
            point = problems.attempt(_point, row, *indices)
            if point is not None and point != _ABSENT:  # One -1 is an ordinary level.
                points[name] = np.array(point)
    return named


def _point_columns(table: Table, warn: Warn) -> dict[str, tuple[int, int, int]]:
    axes: dict[str, dict[str, int]] = defaultdict(dict)
    unknown: dict[str, Any] = {}
    for index, title in enumerate(table.header):
        if not (match := re.fullmatch(r"([xyz])[_ .-]+(.+)", title, re.IGNORECASE)):
            continue
        if (name := _ENGLISH.get(simplified(match[2]))) is None:
            unknown[match[2]] = None
        elif axes[name].setdefault(match[1].lower(), index) != index:
            raise BadInput(f"the column {title!r} stands twice; keep one", table.place)
    if not axes:
        raise BadInput("it has no characteristic points; name the columns like X_Kruin buitentalud", table.place)
    if partial := [CHARACTERISTIC_POINTS[name] for name, found in axes.items() if len(found) < 3]:
        raise BadInput(f"give an X, a Y and a Z column for {some(partial)}", table.place)
    if unknown:
        warn(f"{table.place}: these characteristic points are unknown and were left out: {some(unknown)}.")
    return {name: (at["x"], at["y"], at["z"]) for name in CHARACTERISTIC_POINTS if (at := axes.get(name))}


def has_surface_line_header(file: File) -> bool:
    """Tell a file of surface lines from one of characteristic points, whatever is wrong in its rows."""
    try:
        sheets = sheets_with(file, _SURFACE_COLUMNS, lambda _: None)
        find_table(sheets, _SURFACE_COLUMNS, ["locationid", ("x1", "x"), ("z1", "z")])
    except BadInput:
        return False
    return True
