"""Depth-damage tables: our one-file layouts, DamageScanner's two files, and the Waterschadeschatter."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from string import ascii_letters
from typing import Any

from plugins.readers.core import limits, units
from plugins.readers.core.cells import Cell
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import HEADER_WITHIN, Sheet, is_workbook, read_sheets
from plugins.readers.core.tables import (
    Row,
    Table,
    check_codes,
    check_widths,
    find_table,
    match_columns,
    read_table,
    table_under,
)
from plugins.readers.core.text import read_text
from plugins.readers.damage import damage_units
from plugins.readers.damage.damage_curve import DamageCurve, DamageTable
from plugins.readers.damage.waterschadeschatter import parse_waterschadeschatter
from plugins.sdk import BadInput, File

__all__ = ["DamageCurve", "DamageTable", "read_damage_table"]

_AMOUNTS = ("max_damage", "maximum_damage", "maxdam", "damage", "maximale_schade", "max_schade", "schade")
_DEPTHS = ("depth", "diepte", "waterdiepte", "water_depth", "inundatiediepte", "flood_depth", "inundation_depth")
_DEPTH_UNITS = ("", "_m", "_meter", "_metres", "_meters", "_dm", "_mm", "_ft", "_feet", "_inch", "_inches")
_COLUMNS = {
    "code": ("land_use", "land_use_code", "landgebruik", "landgebruikscode", "object_type", "class"),
    "name": ("naam", "description", "omschrijving"),
    "max_damage": [name + unit for name in _AMOUNTS for unit in ("", "_m2", "_per_m2", "_eur_m2", "_euro_m2")],
    "max_damage_per_ha": [name + unit for name in _AMOUNTS for unit in ("_ha", "_per_ha", "_eur_ha", "_euro_ha")],
    "depth": [name + unit for unit in _DEPTH_UNITS for name in _DEPTHS],
    "depth_cm": [name + "_cm" for name in _DEPTHS],
    "factor": ("damage_factor", "schadefactor"),
}
_AMOUNT = ("max_damage", "max_damage_per_ha")
_DEEPEST = 30.0
# In m. The public curves end at 2.5 to 6 m; one that goes on beyond this may be in feet or decimetres.
_UNUSUALLY_DEEP = 12.0
_UNUSUALLY_SHALLOW = 0.2
_LARGEST_FACTOR = 25.0  # The Waterschadeschatter's reach 20.
_Points = list[tuple[Cell, Cell]]


def read_damage_table(file: File, warn: Warn, max_damage: File | None = None) -> DamageTable:
    """Each land-use code's curve. `max_damage` is the second file of DamageScanner's layout."""
    text = "" if is_workbook(file) else read_text(file, limit=limits.MAX_TABLE_BYTES)
    if re.search(r"^[ \t]*\[ ?algemeen ?\]", text, re.MULTILINE | re.IGNORECASE):
        _refuse_second_file(max_damage, file)
        curves = parse_waterschadeschatter(text, file.name, warn)
        _report_shapes(curves, file.name, warn)
        return curves
    sheets = read_sheets(file, lambda row: len(match_columns(row, _COLUMNS)) + _codes_in(row), warn)
    starts = [row for sheet in sheets for _, row in sheet.rows[:HEADER_WITHIN]]
    if any("code" in (found := match_columns(row, _COLUMNS)) and len(found) > 1 for row in starts):
        _refuse_second_file(max_damage, file)
        curves = _one_file(find_table(sheets, _COLUMNS, ["code", _AMOUNT]), warn)
    else:
        curves = _two_files(_curves_table(sheets, file.name), max_damage, warn)
    if not curves:
        raise BadInput("there are no rows under the header; fill in the table", file.name)
    if above := [code for code, curve in curves.items() if max(curve.factors) > 1]:
        warn(f"{file.name}: factors above 1 give more than the maximum damage, for land use {some(above)}.")
    _report_shapes(curves, file.name, warn)
    return curves


def _report_shapes(curves: DamageTable, name: str, warn: Warn) -> None:
    falling = [code for code, curve in curves.items() if any(a > b for a, b in pairwise(curve.factors))]
    if falling:
        warn(f"{name}: deeper water does less damage to land use {some(falling)}; check those curves.")
    deepest = max(curve.depths[-1] for curve in curves.values())
    if deepest < _UNUSUALLY_SHALLOW:
        warn(f"{name} has depths of only up to {deepest:g} m; check the unit in its header and notes.")
    if deepest > _UNUSUALLY_DEEP:
        warn(f"{name} has depths of up to {deepest:g} m. If these are feet or decimetres, say so in the header.")


def _refuse_second_file(max_damage: File | None, file: File) -> None:
    if max_damage is not None:
        raise BadInput(f"{file.name} has its own maximum damages; leave this second file out", max_damage.name)


def _one_file(table: Table, warn: Warn) -> DamageTable:
    """A row per point (code, max_damage, depth, factor), or a row per land use with depths for column names."""
    problems, curves = Problems(), {}
    check_widths(table.rows, problems)
    if "factor" in table.columns:
        table.require([("depth", "depth_cm")], _COLUMNS, table.place)
    else:
        check_codes(table.rows, "code", problems)
    rows: dict[int, list[Row]] = defaultdict(list)
    for row in table.rows:
        with problems.gathering():
            rows[row["code"].integer()].append(row)
    damage_units.check_notes(table, warn)
    _report_other_damages(table, warn)
    column = "depth" if "depth" in table.columns else "depth_cm"
    if "factor" in table.columns:
        depth_columns: dict[int, Cell] = {}
        header = table.header[table.columns[column]]
    else:
        depth_columns, header = _depth_columns(table)
    table_unit = damage_units.depth_unit(table, header, table.place, warn)
    used = set()
    for code, group in rows.items():
        with problems.gathering():
            if depth_columns:
                points = [(depth, group[0][i]) for i, depth in depth_columns.items() if not group[0][i].is_empty]
            else:
                points = [(row[column], row["factor"]) for row in group]
            unit = _one_unit(group, header, table_unit)
            used.add(unit)
            curve = _curve(code, points, unit, group[0].place, problems)
            curves[code] = replace(curve, name=group[0]["name"].text, max_damage=_amount(group))
    problems.refuse_if_any()
    damage_units.report_conversion(used, table.place, warn)
    return curves


def _report_other_damages(table: Table, warn: Warn) -> None:
    """Name the columns of numbers that may hold a second kind of damage, such as that to a building's contents."""
    unused = [
        name
        for index, name in table.other_columns.items()
        if re.search(r"schade|damage|maxdam|inboedel|content|inventar|factor", name, re.IGNORECASE)
        and any(re.fullmatch(r"[€ ]*[\d., ]+%?", row[index].text) for row in table.rows)
    ]
    if unused:
        warn(f"{table.place}: each land use has one maximum damage and one curve, so {some(unused)} is not counted.")


def _one_unit(rows: list[Row], header: str, table_unit: str) -> str:
    """Return the unit of one land use's depths, which one of its rows may give for all."""
    stated = {damage_units.row_depth_unit(row, header) for row in rows} - {""}
    if len(stated) > 1:
        raise BadInput(f"this land use has depths in {some(sorted(stated))}; give them in one unit", rows[0].place)
    return stated.pop() if stated else table_unit


def _depth_columns(table: Table) -> tuple[dict[int, Cell], str]:
    """Return the depth that names each column of factors, and the units that stand after those depths."""
    names = {index: table.header[index] for index in table.other_columns if re.match(r"-?[.,]?\d", table.header[index])}
    if len(names) < 2:
        raise BadInput("add columns depth and factor, or a column per depth in metres (0, 0.5, 1, ...)", table.place)
    for index in table.other_columns.keys() - names.keys():
        if index > min(names) and any(re.fullmatch(r"[\d.,]+ ?%?", row[index].text) for row in table.rows):
            message = "this column has factors but no depth; name it by its depth in metres, or take it out"
            raise BadInput(message, f"{table.place}, {table.column_name(index)}")
    suffixes = set()
    for index, name in names.items():
        number = name.rstrip(ascii_letters + " ()")
        suffix = units.symbol(name.removeprefix(number))
        if suffix in damage_units.DEPTH_UNITS:
            names[index] = number
            suffixes.add(f"({suffix})")
    mark = decimal_mark(names.values())
    depths = {
        index: Cell(name, f"{table.place}, {table.column_name(index)}", lambda: mark) for index, name in names.items()
    }
    return depths, " ".join(suffixes)


def _amount(rows: list[Row]) -> float:
    """Euro per m², which one of a land use's rows must give and none may contradict."""
    amounts = set()
    for row in rows:
        for column in _AMOUNT:
            cell = row[column]
            if cell.is_empty:
                continue
            if isinstance(cell.value, str):
                cell = Cell(cell.value.strip("€ "), cell.place, cell.decimal)
            amounts.add(cell.number(0) / damage_units.square_metres(row, column))
    if len(amounts) != 1:
        raise BadInput(f"this land use has {len(amounts) or 'no'} maximum damages; give one", rows[0].place)
    return amounts.pop()


def _curve(code: int, points: _Points, unit: str, place: str, problems: Problems) -> DamageCurve:
    curve: dict[float, float] = {}
    scale = 1 / units.METRES[unit]
    for depth_cell, factor in points:
        with problems.gathering():
            depth = depth_cell.number(-scale, _DEEPEST * scale, "give metres, or name the column depth_cm") / scale
            if depth in curve:
                raise depth_cell.refuse(f"the depth {depth:g} m stands twice; keep one")
            curve[depth] = 0.0
            curve[depth] = factor.fraction(_LARGEST_FACTOR, "write a factor as 0.4 or as 40%")
    if len(points) < 2:
        raise BadInput(f"land use {code} needs a factor for at least two depths", place)
    if min(curve, default=0) > 0:
        curve[0.0] = 0.0
    depths = tuple(sorted(curve))
    return DamageCurve(code, "", 0.0, depths, tuple(curve[depth] for depth in depths))


def _codes_in(row: Sequence[Any]) -> int:
    """How many land-use codes this row names, if it can be the header of DamageScanner's curves."""
    first, *codes = (Cell(value, "").text for value in row)
    is_header = not re.match(r"-?[.,]?\d", first) and all(re.fullmatch(r"\d+([.,]0+)?", code) for code in codes if code)
    return sum(map(bool, codes)) if is_header else 0


def _curves_table(sheets: list[Sheet], name: str) -> Table:
    headers = [
        (sheet, at) for sheet in sheets for at, (_, row) in enumerate(sheet.rows[:HEADER_WITHIN]) if _codes_in(row)
    ]
    if not headers:
        layouts = "columns code, max_damage, depth and factor; or depths down the first column and a column per code"
        raise BadInput(f"this is not a damage table; give {layouts}; or a Waterschadeschatter .cfg", name)
    return table_under(*max(headers, key=lambda found: _codes_in(found[0].rows[found[1]][1])), {})


def _two_files(table: Table, max_damage: File | None, warn: Warn) -> DamageTable:
    if max_damage is None:
        raise BadInput("these are curves only; give the file with the maximum damage per land use too", table.place)
    problems, curves = Problems(), {}
    check_widths(table.rows, problems)
    amounts = _amounts(max_damage, warn, problems)
    first = next(
        i for i in range(len(table.header)) if not table.rows or not table.rows[0][i].is_empty or table.header[i]
    )
    unit = damage_units.depth_unit(table, table.header[first], f"{table.place}, {table.column_name(first)}", warn)
    for index in range(first + 1, len(table.header)):
        place = f"{table.place}, {table.column_name(index)}"
        points = [(row[first], row[index]) for row in table.rows if not row[index].is_empty]
        if not points and not table.header[index]:
            continue
        with problems.gathering():
            code = Cell(table.header[index], place).integer()
            curve = _curve(code, points, unit, place, problems)
            if code in curves:
                raise BadInput("this land-use code stands twice; keep one", place)
            if code not in amounts and any(curve.factors):
                raise BadInput(f"land use {code} has a curve but no maximum damage; add it", max_damage.name)
            name, amount = amounts.get(code, ("", 0.0))
            curves[code] = replace(curve, name=name, max_damage=amount)
    if not problems.count and (lacking := [code for code in amounts if code not in curves and amounts[code][1]]):
        problems.add(table.place, f"land use {some(lacking)} has a maximum damage but no curve; add its column")
    # A faulty depth is met once for every land use.
    if problems.count:
        raise BadInput(dict.fromkeys(problems.listed()))
    damage_units.report_conversion({unit}, table.place, warn)
    return curves


def _amounts(file: File, warn: Warn, problems: Problems) -> dict[int, tuple[str, float]]:
    table, amounts = read_table(file, _COLUMNS, ["code", _AMOUNT], warn), {}
    damage_units.check_notes(table, warn)
    _report_other_damages(table, warn)
    check_codes(table.rows, "code", problems)
    for row in table.rows:
        with problems.gathering():
            code = row["code"].integer()
            amounts[code] = row["name"].text, 0.0
            amounts[code] = row["name"].text, _amount([row])
    return amounts
