"""Dike rings, their parts and polders: outlines, the levee lines around them, or a bare table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from plugins.readers.core.cells import WRITE_A_SHARE, Cell
from plugins.readers.core.ipo_class import IPO_CLASS_NAMES, ipo_class_in
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, Table, check_codes, simplified
from plugins.readers.vector.records import geometry_of, identifying_column, read_records
from plugins.sdk import File, Message, text

_COEFFICIENT = re.compile(r"0[.,]\d+")
# Dutch norms are often written as 1:1250.
_RATIO = re.compile(r"1\s*:\s*(?P<period>[^:]+)")
# A column whose name holds one of these may be meant as a fact that a verdict rests on.
_TELLING_WORDS = (
    *("overstromingskans", "floodprobability", "normfrequentie", "normfrequency", "ipoklasse", "ipoclass"),
    *("kadeklasse", "veiligheidsklasse", "slachtoffers", "fatalities", "deelsysteem", "subsystem"),
    *("iponorm", "normfreq", "normklasse", "veiligheidsnorm", "overschrijdings", "herhalingstijd", "returnperiod"),
)
# These tell only as a whole name, since they are also part of many others, such as "normaal peil".
_TELLING_NAMES = ("norm", "klasse", "class")
# The share of the lines' length that must go around the area. A small loop in a long line is no outline.
_LEAST_SHARE_IN_OUTLINE = 0.9

_GIVE_A_PROBABILITY = Message(
    "give a probability per year, such as 0.0008 or 1/1250", "geef een kans per jaar, zoals 0,0008 of 1/1250"
)
_UNREAD_COLUMNS = text(
    "{place}: these columns are kept as properties, and no calculation reads them: {columns}.",
    "{place}: deze kolommen zijn als eigenschappen bewaard, en geen berekening leest ze: {columns}.",
)
_NEVER_FLOODS = text(
    "{file}: the flood probability of {areas} is 0, which meets every norm. Leave it empty if it is not known.",
    "{file}: de overstromingskans van {areas} is 0, wat aan elke norm voldoet. Laat haar leeg als ze niet bekend is.",
)
_OPEN_LINES = text(
    "{file}: the lines of {areas} do not close around an area. They are kept as lines, so nothing can be checked to "
    "lie inside; give polygons for that.",
    "{file}: de lijnen van {areas} omsluiten geen gebied. Ze zijn als lijnen bewaard, dus er valt niet te controleren "
    "of iets erbinnen ligt; geef daarvoor vlakken.",
)
_NO_OUTLINE = text("{file}: there is no outline for {areas}.", "{file}: er is geen omtrek voor {areas}.")


def _probability(cell: Cell) -> float:
    if isinstance(cell.value, str) and (ratio := _RATIO.fullmatch(cell.text)):
        cell = replace(cell, value=f"1/{ratio['period']}")
    return cell.fraction(1, _GIVE_A_PROBABILITY)


def _correlation_group(cell: Cell) -> str:
    # A shapefile cuts the column's name to "correlatie", which is also what a column of coefficients is called.
    if _COEFFICIENT.fullmatch(cell.text):
        message = Message(
            "{written} is a correlation, where the name of a group is needed; rename the column",
            "{written} is een correlatie, terwijl de naam van een groep nodig is; geef de kolom een andere naam",
            written=cell.text,
        )
        raise cell.refuse(message)
    return cell.code()


class _Fact(NamedTuple):
    """`names` are the column's other names, also as a shapefile cuts them to ten letters."""

    names: tuple[str, ...]
    read: Callable[[Cell], str | float | None]


_FACTS = {
    "description": _Fact(("omschrijving", "descriptio", "omschrijvi"), lambda cell: cell.text),
    "kind": _Fact((), Cell.code),
    "flood_probability": _Fact(("overstromingskans", "flood_prob"), _probability),
    "norm_frequency": _Fact(("normfrequentie", "norm_frequ", "normfreque"), _probability),
    "ipo_class": _Fact(IPO_CLASS_NAMES, ipo_class_in),
    "evacuation_fraction": _Fact(
        ("evacuatiefractie", "evacuation", "evacuatief"), lambda cell: cell.fraction(1, WRITE_A_SHARE)
    ),
    "fatalities": _Fact(("slachtoffers", "slachtoffe"), lambda cell: cell.number(0)),
    "subsystem": _Fact(("deelsysteem", "deelsystee"), Cell.code),
    "correlation_group": _Fact(("correlatiegroep", "correlatio", "correlatie"), _correlation_group),
}
_COLUMNS = {
    **{key: fact.names for key, fact in _FACTS.items()},
    "code": (
        *("area_code", "gebiedscode", "dijkringdeel", "dijkringnr", "dijkringnummer", "dijkring_code", "poldercode"),
        *("nr", "nummer", "dijkring", "id"),
    ),
    "name": ("naam", "area_name", "gebiedsnaam", "dijkringnaam", "poldernaam", "polder"),
}


@dataclass(frozen=True)
class AreaRow:
    """`geometry` is in RD New: a polygon, or the levee lines where the file gives only those, or None.

    `facts` holds what the known columns tell, by the names of an area's fields; `properties` holds the other columns.
    """

    code: str
    name: str
    geometry: BaseGeometry | None
    facts: dict[str, Any]
    properties: dict[str, Any]


def read_areas(file: File, warn: Warn, layer: str | None = None) -> list[AreaRow]:
    """Return the areas in a vector file or a table. `layer` names the one to read of several."""
    table = read_records(file, _COLUMNS, [("code", "name")], warn, layer, hints=("area", "gebied", "ring", "polder"))
    key = identifying_column(table)
    problems = Problems()
    check_codes(table.rows, key, problems)
    areas = [_area(row, key, problems) for row in table.rows]
    problems.refuse_if_any()
    _warn_of_unread_columns(table, warn)
    _warn_of_doubtful_areas(areas, file.name, warn)
    return areas


def _area(row: Row, key: str, problems: Problems) -> AreaRow:
    code = problems.attempt(row[key].code) or ""
    facts = {}
    for column, fact in _FACTS.items():
        cell = row[column]
        if not cell.is_empty:
            facts[column] = problems.attempt(fact.read, cell)
    outline = problems.attempt(_outline, row)
    return AreaRow(code, row["name"].text or code, outline, facts, row.properties())


def _outline(row: Row) -> BaseGeometry | None:
    """Return a row's polygon, or the polygon that its lines enclose, or else those lines."""
    if row.geometry is None:
        return None
    if shapely.get_dimensions(row.geometry) != 1:
        return geometry_of(row, "polygon")
    lines = geometry_of(row, "line")
    # The union splits the lines wherever they cross, which polygonize needs.
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))
    enclosed = shapely.union_all(faces)
    if enclosed.length >= _LEAST_SHARE_IN_OUTLINE * lines.length:
        return enclosed
    return lines


def _warn_of_unread_columns(table: Table, warn: Warn) -> None:
    """Name the columns that resemble a known one, such as a second norm or a probability in another unit."""
    if unread := [name for name in table.other_columns.values() if _is_telling(simplified(name))]:
        warn(_UNREAD_COLUMNS.format(place=table.place, columns=some(unread)))


def _is_telling(name: str) -> bool:
    return name in _TELLING_NAMES or any(word in name for word in _TELLING_WORDS)


def _warn_of_doubtful_areas(areas: list[AreaRow], file_name: str, warn: Warn) -> None:
    # A shapefile often holds 0 where the value is not known.
    if never := [area.code for area in areas if area.facts.get("flood_probability") == 0]:
        warn(_NEVER_FLOODS.format(file=file_name, areas=some(never)))
    if open_lines := [area.code for area in areas if area.geometry is not None and not area.geometry.area]:
        warn(_OPEN_LINES.format(file=file_name, areas=some(open_lines)))
    if bare := [area.code for area in areas if area.geometry is None]:
        warn(_NO_OUTLINE.format(file=file_name, areas=some(bare)))
