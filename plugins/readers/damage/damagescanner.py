"""DamageScanner's layout: one file with a column of factors per land use, and another with the maximum damages."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from plugins.readers.core.cells import Cell, text_of
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import HEADER_WITHIN, Sheet
from plugins.readers.core.tables import Table, check_codes, check_widths, read_table, table_under
from plugins.readers.damage import damage_units
from plugins.readers.damage.columns import (
    COLUMNS,
    MAX_DAMAGE_COLUMNS,
    STARTS_AS_A_NUMBER,
    curve_in,
    max_damage_in,
    warn_of_other_damages,
)
from plugins.readers.damage.damage_curve import CODE_STANDS_TWICE, DamageTable
from plugins.sdk import BadInput, File, Message, text

_LAND_USE_CODE = re.compile(r"\d+([.,]0+)?")

_NO_DAMAGE_TABLE = Message(
    "this is not a damage table; give columns code, max_damage, depth and factor; or depths down the first column and "
    "a column per code; or a Waterschadeschatter .cfg",
    "dit is geen schadetabel; geef de kolommen code, max_schade, diepte en factor; of waterdiepten in de eerste kolom "
    "en een kolom per code; of een .cfg van de Waterschadeschatter",
)
_CURVES_ONLY = Message(
    "these are curves only; give the file with the maximum damage per land use too",
    "dit zijn alleen curves; geef ook het bestand met de maximale schade per landgebruik",
)
_NO_MAX_DAMAGE = text(
    "land use {code} has a curve but no maximum damage; add it",
    "landgebruik {code} heeft een curve maar geen maximale schade; voeg die toe",
)
_NO_CURVE = text(
    "land use {codes} has a maximum damage but no curve; add its column",
    "landgebruik {codes} heeft een maximale schade maar geen curve; voeg de kolom toe",
)


class _LandUse(NamedTuple):
    """`max_damage` is in euro per m²."""

    name: str = ""
    max_damage: float = 0.0


def count_codes(row: Sequence[object]) -> int:
    """Return how many land-use codes a row names, or 0 if it cannot be the header of the curves."""
    first, *others = map(text_of, row)
    codes = [code for code in others if code]
    # A row of factors starts with its depth.
    if STARTS_AS_A_NUMBER.match(first) or not all(map(_LAND_USE_CODE.fullmatch, codes)):
        return 0
    return len(codes)


def read_two_files(sheets: list[Sheet], file_name: str, max_damage: File | None, warn: Warn) -> DamageTable:
    """Return the curves on the `sheets` of the file `file_name`, each with its damage from the file `max_damage`."""
    table = _find_curves(sheets, file_name)
    if max_damage is None:
        raise BadInput(_CURVES_ONLY, table.place)
    problems = Problems()
    check_widths(table.rows, problems)
    land_uses = _read_land_uses(max_damage, warn, problems)
    depth_column = _first_filled_column(table)
    unit = damage_units.depth_unit(table, table.header[depth_column], table.column_place(depth_column), warn)

    curves: DamageTable = {}
    for index in range(depth_column + 1, len(table.header)):
        cells = [(row[depth_column], row[index]) for row in table.rows if not row[index].is_empty]
        if not cells and not table.header[index]:
            continue
        place = table.column_place(index)
        with problems.gathering():
            code = Cell(table.header[index], place).integer()
            curve = curve_in(code, cells, unit, place, problems)
            if code in curves:
                raise BadInput(CODE_STANDS_TWICE, place)
            if code not in land_uses and any(curve.factors):
                raise BadInput(_NO_MAX_DAMAGE.format(code=code), max_damage.name)
            land_use = land_uses.get(code, _LandUse())
            curves[code] = replace(curve, name=land_use.name, max_damage=land_use.max_damage)
    if problems.count:
        # A faulty depth is met once for every land use, and is listed once.
        raise BadInput(dict.fromkeys(problems.listed()))
    if lacking := [code for code, land_use in land_uses.items() if code not in curves and land_use.max_damage]:
        raise BadInput(_NO_CURVE.format(codes=some(lacking)), table.place)
    damage_units.report_conversion({unit}, table.place, warn)
    return curves


def _find_curves(sheets: list[Sheet], file_name: str) -> Table:
    """Return the table under the row that names the most land-use codes."""
    best = None
    most_codes = 0
    for sheet in sheets:
        for position, (_, row) in enumerate(sheet.rows[:HEADER_WITHIN]):
            codes = count_codes(row)
            if codes > most_codes:
                best = (sheet, position)
                most_codes = codes
    if best is None:
        raise BadInput(_NO_DAMAGE_TABLE, file_name)
    return table_under(*best, known={})


def _first_filled_column(table: Table) -> int:
    """Return the column of the depths, which need not have a name, and need not be column A."""
    if not table.rows:
        return 0
    first_row = table.rows[0]
    return next(index for index, title in enumerate(table.header) if title or not first_row[index].is_empty)


def _read_land_uses(file: File, warn: Warn, problems: Problems) -> dict[int, _LandUse]:
    table = read_table(file, COLUMNS, ["code", MAX_DAMAGE_COLUMNS], warn)
    damage_units.check_notes(table, warn)
    warn_of_other_damages(table, warn)
    check_codes(table.rows, "code", problems)
    land_uses = {}
    for row in table.rows:
        code = problems.attempt(row["code"].integer)
        if code is not None:
            # A land use with a faulty amount is kept, so that it is not also reported as missing.
            max_damage = problems.attempt(max_damage_in, [row])
            if max_damage is None:
                max_damage = 0.0
            land_uses[code] = _LandUse(row["name"].text, max_damage)
    return land_uses
