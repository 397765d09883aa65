"""Recognising a damage table's layout: our own one file, DamageScanner's two, or the Waterschadeschatter's."""

import re
from collections.abc import Sequence
from itertools import pairwise

from plugins.readers.core import limits
from plugins.readers.core.problems import Warn, some
from plugins.readers.core.sheets import HEADER_WITHIN, Sheet, is_workbook, read_sheets
from plugins.readers.core.tables import NO_ROWS, match_columns
from plugins.readers.core.text import read_text
from plugins.readers.damage.columns import COLUMNS
from plugins.readers.damage.damage_curve import DamageCurve, DamageTable
from plugins.readers.damage.damagescanner import count_codes, read_two_files
from plugins.readers.damage.one_file import read_one_file
from plugins.readers.damage.waterschadeschatter import parse_waterschadeschatter
from plugins.sdk import BadInput, File, text

__all__ = ["DamageCurve", "DamageTable", "read_damage_table"]

_WATERSCHADESCHATTER = re.compile(r"^[ \t]*\[ ?algemeen ?\]", re.MULTILINE | re.IGNORECASE)
# In m. The public curves end at 2.5 to 6 m; one that goes on beyond this may be in feet or decimetres.
_UNUSUALLY_DEEP = 12.0
_UNUSUALLY_SHALLOW = 0.2

_SECOND_FILE_NOT_NEEDED = text(
    "{file} has its own maximum damages; leave this second file out",
    "{file} heeft eigen maximale schades; laat dit tweede bestand weg",
)
_FACTORS_ABOVE_ONE = text(
    "{file}: factors above 1 give more than the maximum damage, for land use {codes}.",
    "{file}: factoren boven 1 geven meer dan de maximale schade, voor landgebruik {codes}.",
)
_FALLS_WITH_DEPTH = text(
    "{file}: deeper water does less damage to land use {codes}; check those curves.",
    "{file}: dieper water geeft minder schade bij landgebruik {codes}; controleer die curves.",
)
_ENDS_SHALLOW = text(
    "{file} has depths of only up to {depth:g} m; check the unit in its header and notes.",
    "{file} heeft waterdiepten tot slechts {depth:g} m; controleer de eenheid in de kop en de toelichting.",
)
_ENDS_DEEP = text(
    "{file} has depths of up to {depth:g} m. If these are feet or decimetres, say so in the header.",
    "{file} heeft waterdiepten tot {depth:g} m. Zijn dit voeten of decimeters, vermeld dat dan in de kop.",
)


def read_damage_table(file: File, warn: Warn, max_damage: File | None = None) -> DamageTable:
    """Return each land-use code's curve. `max_damage` is the second file of DamageScanner's layout."""
    content = ""
    if not is_workbook(file):
        content = read_text(file, limit=limits.MAX_TABLE_BYTES)
    if _WATERSCHADESCHATTER.search(content):
        _refuse_second_file(max_damage, file)
        curves = parse_waterschadeschatter(content, file.name, warn)
    else:
        curves = _read_tabular(file, max_damage, warn)
    _warn_of_odd_shapes(curves, file.name, warn)
    return curves


def _read_tabular(file: File, max_damage: File | None, warn: Warn) -> DamageTable:
    sheets = read_sheets(file, _count_names, warn)
    if _has_a_column_of_codes(sheets):
        _refuse_second_file(max_damage, file)
        curves = read_one_file(sheets, warn)
    else:
        curves = read_two_files(sheets, file.name, max_damage, warn)
    if not curves:
        raise BadInput(NO_ROWS, file.name)
    # This is for tables only, since the Waterschadeschatter's own factors exceed 1.
    if above_one := [code for code, curve in curves.items() if max(curve.factors) > 1]:
        warn(_FACTORS_ABOVE_ONE.format(file=file.name, codes=some(above_one)))
    return curves


def _count_names(row: Sequence[object]) -> int:
    return len(match_columns(row, COLUMNS)) + count_codes(row)


def _has_a_column_of_codes(sheets: list[Sheet]) -> bool:
    for sheet in sheets:
        for _, row in sheet.rows[:HEADER_WITHIN]:
            found = match_columns(row, COLUMNS)
            if "code" in found and len(found) > 1:
                return True
    return False


def _refuse_second_file(max_damage: File | None, file: File) -> None:
    if max_damage is not None:
        raise BadInput(_SECOND_FILE_NOT_NEEDED.format(file=file.name), max_damage.name)


def _warn_of_odd_shapes(curves: DamageTable, file_name: str, warn: Warn) -> None:
    if falling := [code for code, curve in curves.items() if _falls_with_depth(curve)]:
        warn(_FALLS_WITH_DEPTH.format(file=file_name, codes=some(falling)))
    deepest = max(curve.depths[-1] for curve in curves.values())
    if deepest < _UNUSUALLY_SHALLOW:
        warn(_ENDS_SHALLOW.format(file=file_name, depth=deepest))
    if deepest > _UNUSUALLY_DEEP:
        warn(_ENDS_DEEP.format(file=file_name, depth=deepest))


def _falls_with_depth(curve: DamageCurve) -> bool:
    return any(shallower > deeper for shallower, deeper in pairwise(curve.factors))
