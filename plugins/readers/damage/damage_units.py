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
from plugins.sdk import BadInput, Message, text

DEPTH_UNITS = ("m", "dm", "cm", "mm", "ft", "inch")
_UNIT_COLUMNS = ("unit", "units", "eenheid", "depthunit", "damageunit", "diepteeenheid", "schadeeenheid")
# What else a damage curve can be drawn against, by the names of a simulation's layers.
_OTHER_AXES = ("water_level", "duration", "time", "arrival_time", "rise_rate", "max_velocity", "classes")
# "#UNIT=ft" or "# unit ft", but not a sentence such as "# Unit costs of 2020".
_DECLARATION = re.compile(r"#\W*(units?|eenheid|eenheden)\W+\S+\W*$", re.IGNORECASE)
# A declared unit may be that of the amounts or the factors, or just say that all is metric.
_NOT_ABOUT_DEPTH = re.compile(r"eur|€|%|fract|factor|^(si|metric|metrisch)$")
# A road's damage can be per running metre, written m or m1.
_PER_METRE = re.compile(r"(/|\bper) ?m1?$")
_AFTER_PER = re.compile(r"(?:/|\bper\b) ?((?:1 ?)?(?:square |sq\.? |vierkante )?[a-z]+2?)")

_NOT_A_DEPTH = text(
    "its name says that it is the {quantity}; give the depth above the ground",
    "volgens de naam bevat de kolom geen waterdiepte, maar: {quantity}; geef de waterdiepte boven het maaiveld",
)
_NO_UNIT_OF_DEPTH = text(
    "{unit!r} is no unit of depth; give m, dm, cm, mm, ft or inch",
    "{unit!r} is geen eenheid van waterdiepte; geef m, dm, cm, mm, ft of inch",
)
_UNIT_IS_A_MULTIPLE = text(
    "the unit {unit!r} is a multiple; give the maximum damage in whole euros",
    "de eenheid {unit!r} is een veelvoud; geef de maximale schade in gewone euro's",
)
_UNIT_NOT_PER_AREA = text(
    "the unit {unit!r} is not per area; give the damage per m2 or per ha",
    "de eenheid {unit!r} is niet per oppervlakte; geef de schade per m2 of per ha",
)
_SEVERAL_AREAS = Message(
    "the file gives this damage per several units of area; keep the true one",
    "het bestand geeft deze schade in meerdere oppervlakte-eenheden; laat alleen de juiste staan",
)
_NOTE_GIVES_A_MULTIPLE = text(
    "a note says {note!r}; give the maximum damage in whole euros",
    "een opmerking zegt {note!r}; geef de maximale schade in gewone euro's",
)
_CONVERTED = text(
    "{place} declares its unit as {unit}, and was converted.", "{place} noemt als eenheid {unit}, en is omgerekend."
)


def depth_unit(table: Table, header: str, place: str, warn: Warn) -> str:
    """Return the unit of the depths under this header. It is the metre unless the file says otherwise."""
    layer = layer_named(header)
    if layer in _OTHER_AXES:
        raise BadInput(_NOT_A_DEPTH.format(quantity=label(layer)), place)
    declared = [unit for note in table.notes if (unit := units.declared_unit(note)) and _DECLARATION.match(note)]
    for written in (*units.bracketed_units(header), *declared):
        if not _is_length_or_area(written) and not _NOT_ABOUT_DEPTH.search(written):
            raise BadInput(_NO_UNIT_OF_DEPTH.format(unit=written[:40]), place)
    return stated_unit(header, table.notes, place, DEPTH_UNITS, DEPTHS, warn) or "m"


def row_depth_unit(row: Row, header: str) -> str | None:
    """Return the unit of depth that a row has in a column of units, if any. The depths' `header` must agree."""
    for cell in _unit_cells(row):
        unit = units.symbol(cell.text)
        if unit in DEPTH_UNITS:
            return stated_unit(header, [f"unit={unit}"], cell.place, DEPTH_UNITS)
    return None


def square_metres(row: Row, column: str) -> float:
    """Return the area in m² that the maximum damage in this column is for."""
    areas = {units.area_in(row.table.title_of(column))}
    if column == "max_damage_per_ha":
        areas.add("ha")
    areas.update(map(_area_in_unit_cell, _unit_cells(row)))
    stated = {area for area in areas if area}
    # The notes count only where neither the header nor the row gives an area.
    if not stated:
        stated = set(_stated_areas(tuple(row.table.notes)))
    if len(stated) > 1:
        raise row[column].refuse(_SEVERAL_AREAS)
    return units.SQUARE_METRES[min(stated, default="m2")]


def _area_in_unit_cell(cell: Cell) -> str | None:
    """Return the area in a unit such as "€/ha". The cell may also hold the unit of depth, or only the currency."""
    if units.multiples_in(cell.text, is_unit=True):
        raise cell.refuse(_UNIT_IS_A_MULTIPLE.format(unit=cell.text[:40]))
    is_known = _is_length_or_area(cell.text) or simplified(cell.text) in ("", "eur", "euro")
    if not is_known or _PER_METRE.search(units.plain(cell.text)):
        raise cell.refuse(_UNIT_NOT_PER_AREA.format(unit=cell.text[:40]))
    return units.area_in(cell.text)


def check_notes(table: Table, warn: Warn) -> None:
    """Refuse amounts that a title gives in thousands or millions, and report an area that only a title gives."""
    for note in table.notes:
        if units.multiples_in(current_text(note)):
            raise BadInput(_NOTE_GIVES_A_MULTIPLE.format(note=note[:60]), table.place)
    if "max_damage" not in table.columns or units.area_in(table.title_of("max_damage")):
        return
    if _every_row_has_an_area(table):
        return
    stated = _stated_areas(tuple(table.notes))
    only_mentioned = _areas_in(table.notes) - stated
    report_conversion({f"€/{area}" for area in stated - {"m2"}}, table.place, warn)
    report_mentions([f"€/{area}" for area in only_mentioned - {"m2"}], "€/m2", table.place, warn)


def _every_row_has_an_area(table: Table) -> bool:
    priced = [row for row in table.rows if not row["max_damage"].is_empty]
    return all(any(units.area_in(cell.text) for cell in _unit_cells(row)) for row in priced)


@lru_cache(maxsize=8)
def _stated_areas(notes: tuple[str, ...]) -> frozenset[str]:
    """Return the area that the notes give the damage per, with any other that they mention beside it."""
    stated = _areas_in(statements(notes, DAMAGES))
    if stated - {"m2"}:
        return frozenset(_areas_in(notes))
    return frozenset(stated)


def _areas_in(notes: Iterable[str]) -> set[str]:
    """Return each area that stands right after "per" or a slash. Any other, as in "a polder of 1200 ha", is a size."""
    areas = set()
    for note in notes:
        for written in _AFTER_PER.findall(current_text(note)):
            if area := units.area_in(f"per {written}"):
                areas.add(area)
    return areas


def report_conversion(used: set[str], place: str, warn: Warn) -> None:
    """Warn of each unit that values were converted from."""
    # Centimetres are one of the table's own layouts.
    for unit in sorted(used - {"m", "cm"}):
        warn(_CONVERTED.format(place=place, unit=unit))


def _is_length_or_area(written: str) -> bool:
    if units.names_a_datum(written):
        return False
    is_length = units.symbol(written) in DEPTH_UNITS or bool(units.units_in(written, DEPTH_UNITS))
    return is_length or units.area_in(written) is not None


def _unit_cells(row: Row) -> list[Cell]:
    return [cell for name, cell in row.others().items() if simplified(name) in _UNIT_COLUMNS and not cell.is_empty]
