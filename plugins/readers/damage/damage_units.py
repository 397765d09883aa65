"""The units of a damage table: from its headers, its titles and comments, and a column of units."""

import re
from collections.abc import Iterable
from functools import lru_cache

from plugins.readers.core import units
from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Warn
from plugins.readers.core.table_units import (
    DAMAGES,
    DEPTHS,
    current_text,
    report_mentions,
    stated_unit,
    statements,
)
from plugins.readers.core.tables import Row, Table, simplified
from plugins.readers.grids.base.names import label, layer_named
from plugins.sdk import BadInput

DEPTH_UNITS = ("m", "dm", "cm", "mm", "ft", "inch")
_UNIT_COLUMNS = ("unit", "units", "eenheid", "depthunit", "damageunit", "diepteeenheid", "schadeeenheid")
_OTHER_AXES = ("water_level", "duration", "time", "arrival_time", "rise_rate", "max_velocity", "classes")
# "#UNIT=ft" or "# unit ft", but not a sentence such as "# Unit costs of 2020".
_DECLARATION = re.compile(r"#\W*(units?|eenheid|eenheden)\W+\S+\W*$", re.IGNORECASE)


def depth_unit(table: Table, header: str, place: str, warn: Warn) -> str:
    """Return the unit of the depths under this header. It is the metre unless the file says otherwise."""
    layer = layer_named(header)
    if layer in _OTHER_AXES:
        raise BadInput(f"its name says that it is the {label(layer)}; give the depth above the ground", place)
    declared = [unit for note in table.notes if (unit := units.declared_unit(note)) and _DECLARATION.match(note)]
    for written in (*units.bracketed_units(header), *declared):
        if not _is_length_or_area(written) and not re.search(r"eur|€|%|fract|factor|^(si|metric|metrisch)$", written):
            raise BadInput(f"{written[:40]!r} is no unit of depth; give m, dm, cm, mm, ft or inch", place)
    return stated_unit(header, table.notes, place, DEPTH_UNITS, DEPTHS, warn) or "m"


def row_depth_unit(row: Row, header: str) -> str:
    """Return the unit of depth that a row has in a column of units, or an empty text."""
    for cell in _unit_cells(row):
        if units.symbol(cell.text) in DEPTH_UNITS:
            return stated_unit(header, [f"unit={units.symbol(cell.text)}"], cell.place, DEPTH_UNITS) or ""
    return ""


def square_metres(row: Row, column: str) -> float:
    """Return the area in m² that the maximum damage in this column is for."""
    header = row.table.header[row.table.columns[column]]
    areas = {units.area_in(header)}
    if column == "max_damage_per_ha":
        areas.add("ha")
    for cell in _unit_cells(row):
        if units.multiples_in(cell.text, is_unit=True):
            raise cell.refuse(f"the unit {cell.text[:40]!r} is a multiple; give the maximum damage in whole euros")
        is_known = _is_length_or_area(cell.text) or simplified(cell.text) in ("", "eur", "euro")
        if not is_known or re.search(r"(/|\bper) ?m1?$", units.plain(cell.text)):
            raise cell.refuse(f"the unit {cell.text[:40]!r} is not per area; give the damage per m2 or per ha")
        areas.add(units.area_in(cell.text))
    if areas == {None}:
        areas.update(_stated_areas(tuple(row.table.notes)))
    stated = {area for area in areas if area}
    if len(stated) > 1:
        raise row[column].refuse("the file gives this damage per several units of area; keep the true one")
    return units.SQUARE_METRES[stated.pop() if stated else "m2"]


def check_notes(table: Table, warn: Warn) -> None:
    """Refuse amounts that a title gives in thousands or millions, and report an area that only a title gives."""
    for note in table.notes:
        if units.multiples_in(current_text(note)):
            raise BadInput(f"a note says {note[:60]!r}; give the maximum damage in whole euros", table.place)
    if "max_damage" not in table.columns or units.area_in(table.header[table.columns["max_damage"]]):
        return
    if _every_row_has_an_area(table):
        return
    stated = _stated_areas(tuple(table.notes))
    report_conversion({f"€/{area}" for area in stated - {"m2"}}, table.place, warn)
    report_mentions([f"€/{area}" for area in _areas_in(table.notes) - stated - {"m2"}], "€/m2", table.place, warn)


def _every_row_has_an_area(table: Table) -> bool:
    priced = [row for row in table.rows if not row["max_damage"].is_empty]
    return all(any(units.area_in(cell.text) for cell in _unit_cells(row)) for row in priced)


@lru_cache(maxsize=8)
def _stated_areas(notes: tuple[str, ...]) -> frozenset[str]:
    """Return the area that the notes give the damage per, with any other that they mention beside it."""
    if _areas_in(statements(notes, DAMAGES)) - {"m2"}:
        return frozenset(_areas_in(notes))
    return frozenset(_areas_in(statements(notes, DAMAGES)))


def _areas_in(notes: Iterable[str]) -> set[str]:
    """Return each area that stands right after "per" or a slash. Any other, as in "a polder of 1200 ha", is a size."""
    areas = set()
    for text in map(current_text, notes):
        for written in re.findall(r"(?:/|\bper\b) ?((?:1 ?)?(?:square |sq\.? |vierkante )?[a-z]+2?)", text):
            areas.add(units.area_in(f"per {written}"))
    return {area for area in areas if area}


def report_conversion(used: set[str], name: str, warn: Warn) -> None:
    # Centimetres are one of the table's own layouts.
    for unit in sorted(used - {"m", "cm"}):
        warn(f"{name} declares its unit as {unit}, and was converted.")


def _is_length_or_area(written: str) -> bool:
    if units.names_a_datum(written):
        return False
    is_length = units.symbol(written) in DEPTH_UNITS or bool(units.units_in(written, DEPTH_UNITS))
    return is_length or units.area_in(written) is not None


def _unit_cells(row: Row) -> list[Cell]:
    return [cell for name, cell in row.others().items() if simplified(name) in _UNIT_COLUMNS and not cell.is_empty]
