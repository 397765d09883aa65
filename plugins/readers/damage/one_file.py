"""A damage table in one file: a row per point, or a row per land use with a column per depth."""

import re
from collections import defaultdict
from dataclasses import replace
from string import ascii_letters

from plugins.readers.core import units
from plugins.readers.core.cells import Cell
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import Sheet
from plugins.readers.core.tables import Row, Table, check_codes, check_widths, find_table
from plugins.readers.damage import damage_units
from plugins.readers.damage.columns import (
    COLUMNS,
    MAX_DAMAGE_COLUMNS,
    STARTS_AS_A_NUMBER,
    CurveCells,
    curve_in,
    max_damage_in,
    warn_of_other_damages,
)
from plugins.readers.damage.damage_curve import DamageTable
from plugins.sdk import BadInput, Message

_LIKE_A_FACTOR = re.compile(r"[\d.,]+ ?%?")


class _RowPerPoint:
    """The layout with columns for the depth and the factor. `depth_header` may give the depths their unit."""

    def __init__(self, table: Table) -> None:
        self._depth_column = "depth"
        if "depth" not in table.columns:
            self._depth_column = "depth_cm"
        self.depth_header = table.title_of(self._depth_column)

    def curve_cells(self, rows: list[Row]) -> CurveCells:
        return [(row[self._depth_column], row["factor"]) for row in rows]


class _RowPerLandUse:
    """The layout in which each column of factors is named by its depth. `depth_header` holds those names' units."""

    def __init__(self, table: Table) -> None:
        depths = {}
        stated_units = set()
        for index, title in _titles_with_depths(table).items():
            number = title.rstrip(ascii_letters + " ()")
            unit = units.symbol(title.removeprefix(number))
            if unit in damage_units.DEPTH_UNITS:
                depths[index] = number
                stated_units.add(f"({unit})")
            else:
                depths[index] = title
        mark = decimal_mark(depths.values())
        self._depths = {index: Cell(depth, table.column_place(index), lambda: mark) for index, depth in depths.items()}
        self.depth_header = " ".join(stated_units)

    def curve_cells(self, rows: list[Row]) -> CurveCells:
        row = rows[0]
        return [(depth, row[index]) for index, depth in self._depths.items() if not row[index].is_empty]


def read_one_file(sheets: list[Sheet], warn: Warn) -> DamageTable:
    """Return the curves of a table that has both the factors and the maximum damages."""
    table = find_table(sheets, COLUMNS, ["code", MAX_DAMAGE_COLUMNS])
    problems = Problems()
    check_widths(table.rows, problems)
    has_row_per_point = "factor" in table.columns
    if has_row_per_point:
        table.require([("depth", "depth_cm")], COLUMNS, table.place)
    else:
        check_codes(table.rows, "code", problems)
    rows_by_code = _group_by_code(table, problems)
    damage_units.check_notes(table, warn)
    warn_of_other_damages(table, warn)

    layout: _RowPerPoint | _RowPerLandUse
    if has_row_per_point:
        layout = _RowPerPoint(table)
    else:
        layout = _RowPerLandUse(table)
    table_unit = damage_units.depth_unit(table, layout.depth_header, table.place, warn)

    curves = {}
    used_units = set()
    for code, rows in rows_by_code.items():
        with problems.gathering():
            unit = _own_depth_unit(rows, layout.depth_header) or table_unit
            used_units.add(unit)
            curve = curve_in(code, layout.curve_cells(rows), unit, rows[0].place, problems)
            curves[code] = replace(curve, name=rows[0]["name"].text, max_damage=max_damage_in(rows))
    problems.refuse_if_any()
    damage_units.report_conversion(used_units, table.place, warn)
    return curves


def _group_by_code(table: Table, problems: Problems) -> dict[int, list[Row]]:
    rows_by_code = defaultdict(list)
    for row in table.rows:
        code = problems.attempt(row["code"].integer)
        if code is not None:
            rows_by_code[code].append(row)
    return rows_by_code


def _own_depth_unit(rows: list[Row], header: str) -> str | None:
    """Return the unit that one of a land use's rows gives all its depths, if any does."""
    stated = {unit for row in rows if (unit := damage_units.row_depth_unit(row, header))}
    if len(stated) > 1:
        message = Message(
            "this land use has depths in {units}; give them in one unit",
            "dit landgebruik heeft waterdiepten in {units}; geef ze in één eenheid",
            units=some(sorted(stated)),
        )
        raise BadInput(message, rows[0].place)
    return min(stated, default=None)


def _titles_with_depths(table: Table) -> dict[int, str]:
    """Return the column names that are depths, by position. A column of factors without one is refused."""
    titles = {i: table.header[i] for i in table.other_columns if STARTS_AS_A_NUMBER.match(table.header[i])}
    if len(titles) < 2:
        message = Message(
            "add columns depth and factor, or a column per depth in metres (0, 0.5, 1, ...)",
            "voeg de kolommen diepte en factor toe, of een kolom per waterdiepte in meters (0; 0,5; 1; ...)",
        )
        raise BadInput(message, table.place)
    for index in table.other_columns.keys() - titles.keys():
        if index > min(titles) and any(_LIKE_A_FACTOR.fullmatch(row[index].text) for row in table.rows):
            message = Message(
                "this column has factors but no depth; name it by its depth in metres, or take it out",
                "deze kolom heeft factoren maar geen waterdiepte; zet de diepte in meters erboven, of verwijder de "
                "kolom",
            )
            raise BadInput(message, table.column_place(index))
    return titles
