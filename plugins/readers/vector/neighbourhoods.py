"""Neighbourhoods (buurten) with their inhabitants, as Statistics Netherlands (CBS) publishes them."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from plugins.readers.core.cells import Cell
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, check_codes, simplified
from plugins.readers.vector.records import geometry_of, read_records
from plugins.sdk import BadInput, File

_COLUMNS = {
    "buurtcode": ("bu_code", "code", "statcode", "wijkcode", "wk_code", "postcode", "postcode4", "pc4", "id"),
    "name": ("buurtnaam", "bu_naam", "naam", "statnaam", "wijknaam", "wk_naam"),
    # A shapefile cuts names at ten letters.
    "inhabitants": (
        *("aantal_inwoners", "aant_inw", "inwoners", "aantal_inw", "a_inw", "aantalinwoners_5", "inhabitant"),
        *("people", "population", "bevolking"),
    ),
    "water": ("h2o", "is_water", "ind_water"),
}
# CBS marks a figure that is unknown, secret or not applicable with 99995 to 99999, negative and often with more nines.
_NINES = {10**digits - last for digits in range(5, 10) for last in range(1, 6)}
_MOST_INHABITANTS = 20_000_000
# In single precision, eight nines become -100,000,000.
_MISSING = {-999, -9999, -100_000_000} | {-code for code in _NINES}
_CBS_NEIGHBOURHOOD = re.compile(r"BU\d{4}\w{4}", re.IGNORECASE)
# CBS gives a municipality's large inland water and its outer water a neighbourhood each, in a district of their own.
_CBS_WATER_CODE = re.compile(r"BU\d{4}999[78]", re.IGNORECASE)
_CBS_WATER_NAMES = ("grootbinnenwater", "buitenwater", "grootwater")
_YES = ("ja", "j", "yes", "y", "true", "waar", "1")
_NO = ("nee", "n", "no", "false", "onwaar", "0")


@dataclass(frozen=True)
class Neighbourhood:
    """`inhabitants` is None where unknown. `geometry` is a valid Polygon or MultiPolygon in RD New.

    `is_water` marks a lake, river or sea on which nobody lives.
    """

    code: str
    name: str
    inhabitants: float | None
    geometry: Any
    is_water: bool = False


def read_neighbourhoods(file: File, warn: Warn, layer: str | None = None) -> list[Neighbourhood]:
    table = read_records(file, _COLUMNS, [("buurtcode", "name")], warn, layer, hints=("buurt", "neighbo"))
    key = "buurtcode" if "buurtcode" in table.columns else "name"
    if any(row["water"].text[:1].isdigit() and row["water"].text not in ("0", "1") for row in table.rows):
        # It holds an amount of water, such as hectares, in which a 1 is no mark.
        del table.columns["water"]
    problems = Problems()
    mark = decimal_mark(row["inhabitants"].value for row in table.rows)
    everything = [_neighbourhood(row, key, mark, problems) for row in table.rows]
    kept = _without_repeated_water(everything)
    check_codes([table.rows[index] for index in kept], key, problems)
    problems.refuse_if_any()
    found = [everything[index] for index in kept]
    if all(each.is_water for each in found):
        raise BadInput("all its neighbourhoods are marked as water; give those on land", file.name)
    if water := [each.code for each in everything if each.is_water]:
        warn(f"{file.name}: these are read as water on which nobody lives: {some(water)}.")
    marked = [each for each, row in zip(everything, table.rows, strict=True) if _is_marked_as_water(row, each.code)]
    if inhabited := [each.code for each in marked if each.inhabitants]:
        warn(f"{file.name}: these are marked as water but have inhabitants, so they count as land: {some(inhabited)}.")
    if "inhabitants" not in table.columns:
        warn(f"{file.name} has no column of inhabitants (such as aantal_inwoners, AANT_INW or inhabitants).")
    elif unknown := [each.code for each in found if each.inhabitants is None and not each.is_water]:
        warn(f"{file.name}: the number of inhabitants is unknown for {len(unknown)} neighbourhoods: {some(unknown)}.")
    if overlaps := _overlaps(found):
        warn(f"{file.name}: some neighbourhoods overlap: {some(overlaps, 5, '; ')}. Are districts mixed in?")
    return found


def _neighbourhood(row: Row, key: str, mark: str | None, problems: Problems) -> Neighbourhood:
    code = problems.attempt(row[key].code) or ""
    inhabitants = problems.attempt(lambda: _inhabitants(row["inhabitants"], code, mark))
    geometry = problems.attempt(lambda: geometry_of(row, "polygon"))
    is_water = not inhabitants and _is_marked_as_water(row, code)
    return Neighbourhood(code, row["name"].text or code, inhabitants, geometry, is_water)


def _is_marked_as_water(row: Row, code: str) -> bool:
    """Tell it from the column for water or, where that says nothing, from CBS's codes and names."""
    mark = row["water"].text.casefold()
    if mark in _YES or mark in _NO:
        return mark in _YES
    return bool(_CBS_WATER_CODE.fullmatch(code)) or simplified(row["name"].text) in _CBS_WATER_NAMES


def _without_repeated_water(found: list[Neighbourhood]) -> list[int]:
    """Return the positions to keep. CBS can list a place twice under one code: once its land, and once its water."""
    taken = {each.code for each in found if not each.is_water}
    kept = []
    for index, each in enumerate(found):
        if not (each.is_water and each.code in taken):
            kept.append(index)
        taken.add(each.code)
    return kept


def _inhabitants(cell: Cell, code: str, mark: str | None) -> float | None:
    """`mark` is the decimal mark that the column of inhabitants itself proves, if any."""
    if cell.is_empty or cell.text.casefold() in (".", "x") or cell.number() in _MISSING:
        return None
    # Without its minus sign a code could be a town's true number, but not that of a CBS neighbourhood.
    if cell.number() in _NINES and (cell.number() > _MOST_INHABITANTS or _CBS_NEIGHBOURHOOD.fullmatch(code)):
        return None
    if cell.number() < 1000:
        # Counts are often joined to a layer as text, so other columns cannot prove that 1.680 is under two people.
        cell = Cell(cell.value, cell.place, lambda: mark)
    return cell.number(0, _MOST_INHABITANTS, "give the number of inhabitants, or leave it empty if unknown")


def _overlaps(found: list[Neighbourhood]) -> list[str]:
    """Pairs of which one holds the other's middle: far cheaper than intersecting all that share a border."""
    shapes = np.array([each.geometry for each in found], dtype=object)
    middles = shapely.point_on_surface(shapes)
    tree = shapely.STRtree(middles)
    pairs: dict[Any, None] = {}
    for start in range(0, len(shapes), 100):
        holders, held = tree.query(shapes[start : start + 100], predicate="contains")
        for a, b in zip(holders + start, held, strict=True):
            if a != b:
                pairs[min(a, b), max(a, b)] = None
            if len(pairs) == 5:
                return [f"{found[a].code} and {found[b].code}" for a, b in pairs]
    return [f"{found[a].code} and {found[b].code}" for a, b in pairs]
