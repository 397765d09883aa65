"""Neighbourhoods (buurten) with their inhabitants, as Statistics Netherlands (CBS) publishes them."""

import re
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from plugins.readers.core.cells import Cell
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, Table, check_codes, simplified
from plugins.readers.vector.records import geometry_of, identifying_column, read_records
from plugins.sdk import BadInput, File, Message, text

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
_MOST_OVERLAPS_NAMED = 5
# Shapes are searched in batches, so that a file full of overlaps ends the search before it fills the memory.
_BATCH = 100

_GIVE_INHABITANTS = Message(
    "give the number of inhabitants, or leave it empty if unknown",
    "geef het aantal inwoners, of laat het leeg als het onbekend is",
)
_ALL_WATER = Message(
    "all its neighbourhoods are marked as water; give those on land",
    "alle buurten zijn als water gemarkeerd; geef de buurten op het land",
)
_READ_AS_WATER = text(
    "{file}: these are read as water on which nobody lives: {codes}.",
    "{file}: deze zijn gelezen als water waarop niemand woont: {codes}.",
)
_INHABITED_WATER = text(
    "{file}: these are marked as water but have inhabitants, so they count as land: {codes}.",
    "{file}: deze zijn als water gemarkeerd maar hebben inwoners, dus ze tellen als land: {codes}.",
)
_NO_INHABITANTS_COLUMN = text(
    "{file} has no column of inhabitants (such as aantal_inwoners, AANT_INW or inhabitants).",
    "{file} heeft geen kolom met inwoners (zoals aantal_inwoners, AANT_INW of inhabitants).",
)
_INHABITANTS_UNKNOWN = text(
    "{file}: the number of inhabitants is unknown for {count} neighbourhoods: {codes}.",
    "{file}: het aantal inwoners is onbekend voor {count} buurten: {codes}.",
)
_OVERLAPPING = text(
    "{file}: some neighbourhoods overlap: {pairs}. Are districts mixed in?",
    "{file}: sommige buurten overlappen: {pairs}. Zitten er wijken tussen?",
)


@dataclass(frozen=True)
class Neighbourhood:
    """`inhabitants` is None where unknown. `geometry` is a valid Polygon or MultiPolygon in RD New.

    `is_water` marks a lake, river or sea on which nobody lives.
    """

    code: str
    name: str
    inhabitants: float | None
    geometry: BaseGeometry
    is_water: bool = False


def read_neighbourhoods(file: File, warn: Warn, layer: str | None = None) -> list[Neighbourhood]:
    """Return the neighbourhoods in a vector file or a table with WKT. `layer` names the one to read of several."""
    table = read_records(file, _COLUMNS, [("buurtcode", "name")], warn, layer, hints=("buurt", "neighbo"))
    key = identifying_column(table, "buurtcode")
    if _has_amounts_of_water(table):
        del table.columns["water"]

    problems = Problems()
    mark = decimal_mark(row["inhabitants"].value for row in table.rows)
    listed = [_neighbourhood(row, key, mark, problems) for row in table.rows]
    kept = _without_repeated_water(listed)
    check_codes([table.rows[index] for index in kept], key, problems)
    problems.refuse_if_any()
    neighbourhoods = [listed[index] for index in kept]
    if all(each.is_water for each in neighbourhoods):
        raise BadInput(_ALL_WATER, file.name)

    _report_water(listed, table.rows, file.name, warn)
    if "inhabitants" not in table.columns:
        warn(_NO_INHABITANTS_COLUMN.format(file=file.name))
    elif unknown := [each.code for each in neighbourhoods if each.inhabitants is None and not each.is_water]:
        warn(_INHABITANTS_UNKNOWN.format(file=file.name, count=len(unknown), codes=some(unknown)))
    _report_overlaps(neighbourhoods, file.name, warn)
    return neighbourhoods


def _has_amounts_of_water(table: Table) -> bool:
    """Say whether the column for water holds amounts, such as hectares, among which a 1 does not mean "yes"."""
    marks = (row["water"].text for row in table.rows)
    return any(mark[:1].isdigit() and mark not in ("0", "1") for mark in marks)


def _neighbourhood(row: Row, key: str, mark: str | None, problems: Problems) -> Neighbourhood:
    code = problems.attempt(row[key].code) or ""
    inhabitants = problems.attempt(_inhabitants, row["inhabitants"], code, mark)
    geometry = problems.attempt(geometry_of, row, "polygon")
    if geometry is None:
        # The empty polygon is never used, since a file with a problem is refused.
        geometry = shapely.Polygon()
    is_water = not inhabitants and _is_marked_as_water(row, code)
    return Neighbourhood(code, row["name"].text or code, inhabitants, geometry, is_water)


def _is_marked_as_water(row: Row, code: str) -> bool:
    """Tell it from the column for water or, where that says nothing, from CBS's codes and names."""
    mark = row["water"].text.casefold()
    if mark in _YES or mark in _NO:
        return mark in _YES
    return bool(_CBS_WATER_CODE.fullmatch(code)) or simplified(row["name"].text) in _CBS_WATER_NAMES


def _without_repeated_water(listed: list[Neighbourhood]) -> list[int]:
    """Return the positions to keep. CBS can list a place twice under one code: once its land, and once its water."""
    taken = {each.code for each in listed if not each.is_water}
    kept = []
    for index, each in enumerate(listed):
        if not (each.is_water and each.code in taken):
            kept.append(index)
        taken.add(each.code)
    return kept


def _inhabitants(cell: Cell, code: str, mark: str | None) -> float | None:
    """Return the number of inhabitants, or None if it is unknown.

    `code` is the neighbourhood's, and `mark` is the decimal mark that the column of inhabitants itself proves, if any.
    """
    if cell.is_empty or cell.text.casefold() in (".", "x"):
        return None
    count = cell.number()
    if count in _MISSING:
        return None
    # Without its minus sign a code could be a town's true number, but not that of a CBS neighbourhood.
    if count in _NINES and (count > _MOST_INHABITANTS or _CBS_NEIGHBOURHOOD.fullmatch(code)):
        return None
    if count < 1000:
        # Counts are often joined to a layer as text, so other columns cannot prove that 1.680 is under two people.
        cell = Cell(cell.value, cell.where, lambda: mark)
    return cell.number(0, _MOST_INHABITANTS, _GIVE_INHABITANTS)


def _report_water(listed: list[Neighbourhood], rows: list[Row], file_name: str, warn: Warn) -> None:
    if water := [each.code for each in listed if each.is_water]:
        warn(_READ_AS_WATER.format(file=file_name, codes=some(water)))
    marked = [each for each, row in zip(listed, rows, strict=True) if _is_marked_as_water(row, each.code)]
    if inhabited := [each.code for each in marked if each.inhabitants]:
        warn(_INHABITED_WATER.format(file=file_name, codes=some(inhabited)))


def _report_overlaps(neighbourhoods: list[Neighbourhood], file_name: str, warn: Warn) -> None:
    pairs = [
        Message("{one} and {other}", "{one} en {other}", one=neighbourhoods[a].code, other=neighbourhoods[b].code)
        for a, b in _first_overlaps(neighbourhoods)
    ]
    if pairs:
        warn(_OVERLAPPING.format(file=file_name, pairs=some(pairs, _MOST_OVERLAPS_NAMED, "; ")))


def _first_overlaps(neighbourhoods: list[Neighbourhood]) -> list[tuple[int, int]]:
    """Return the positions of the first few pairs of which one holds the other's middle.

    That test is far cheaper than intersecting all that share a border.
    """
    shapes = np.array([each.geometry for each in neighbourhoods], dtype=object)
    middles = shapely.STRtree(shapely.point_on_surface(shapes))
    pairs = []
    for start in range(0, len(shapes), _BATCH):
        holders, held = middles.query(shapes[start : start + _BATCH], predicate="contains")
        for a, b in zip(holders + start, held, strict=True):
            pair = (min(a, b), max(a, b))
            if a != b and pair not in pairs:
                pairs.append(pair)
            if len(pairs) == _MOST_OVERLAPS_NAMED:
                return pairs
    return pairs
