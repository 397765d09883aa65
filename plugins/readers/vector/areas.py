"""Dike rings, their parts and polders: outlines, the levee lines around them, or a bare table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import shapely

from plugins.readers.core.cells import Cell
from plugins.readers.core.ipo_class import ipo_class_in
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, Table, check_codes, simplified
from plugins.readers.vector.records import geometry_of, read_records
from plugins.sdk import File

_COEFFICIENT = re.compile(r"0[.,]\d+")
_RATIO = re.compile(r"1\s*:\s*([^:]+)")  # Dutch norms are often written as 1:1250
# A column whose name holds one of these may be meant as a fact that a verdict rests on.
_TELLING_WORDS = (
    *("overstromingskans", "floodprobability", "normfrequentie", "normfrequency", "ipoklasse", "ipoclass"),
    *("kadeklasse", "veiligheidsklasse", "slachtoffers", "fatalities", "deelsysteem", "subsystem"),
    *("iponorm", "normfreq", "normklasse", "veiligheidsnorm", "overschrijdings", "herhalingstijd", "returnperiod"),
)
# These tell only as a whole name, since they are also part of many others, such as "normaal peil".
_TELLING_NAMES = ("norm", "klasse", "class")


def _probability(cell: Cell) -> float:
    if isinstance(cell.value, str) and (ratio := _RATIO.fullmatch(cell.text)):
        cell = replace(cell, value=f"1/{ratio[1]}")
    return cell.fraction(1, "give a probability per year, such as 0.0008 or 1/1250")


def _correlation_group(cell: Cell) -> str:
    """A shapefile cuts the column's name to "correlatie", which is also what a column of coefficients is called."""
    if _COEFFICIENT.fullmatch(cell.text):
        raise cell.refuse(f"{cell.text} is a correlation, where the name of a group is needed; rename the column")
    return cell.code()


# Each with its other names, as a shapefile cuts them too, and the way to read it.
_FACTS: dict[str, tuple[tuple[str, ...], Callable[[Cell], Any]]] = {
    "description": (("omschrijving", "descriptio", "omschrijvi"), lambda cell: cell.text),
    "kind": ((), Cell.code),
    "flood_probability": (("overstromingskans", "flood_prob"), _probability),
    "norm_frequency": (("normfrequentie", "norm_frequ", "normfreque"), _probability),
    "ipo_class": (("ipo_klasse", "ipo", "kadeklasse", "veiligheidsklasse"), ipo_class_in),
    "evacuation_fraction": (
        ("evacuatiefractie", "evacuation", "evacuatief"),
        lambda cell: cell.fraction(1, "write a share as 0.25 or as 25%"),
    ),
    "fatalities": (("slachtoffers", "slachtoffe"), lambda cell: cell.number(0)),
    "subsystem": (("deelsysteem", "deelsystee"), Cell.code),
    "correlation_group": (("correlatiegroep", "correlatio", "correlatie"), _correlation_group),
}
_COLUMNS = {
    **{fact: names for fact, (names, _) in _FACTS.items()},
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
    geometry: Any
    facts: dict[str, Any]
    properties: dict[str, Any]


def read_areas(file: File, warn: Warn, layer: str | None = None) -> list[AreaRow]:
    table = read_records(file, _COLUMNS, [("code", "name")], warn, layer, hints=("area", "gebied", "ring", "polder"))
    key = "code" if "code" in table.columns else "name"
    problems, areas = Problems(), []
    check_codes(table.rows, key, problems)
    for row in table.rows:
        code = problems.attempt(row[key].code) or ""
        facts = {
            fact: problems.attempt(read, row[fact]) for fact, (_, read) in _FACTS.items() if not row[fact].is_empty
        }
        areas.append(AreaRow(code, row["name"].text or code, problems.attempt(_outline, row), facts, row.properties()))
    problems.refuse_if_any()
    _warn_of_unread_columns(table, warn)
    # A shapefile often holds 0 where the value is not known, and a probability of 0 meets every norm.
    if never := [area.code for area in areas if area.facts.get("flood_probability") == 0]:
        warn(
            f"{file.name}: the flood probability of {some(never)} is 0, which meets every norm. "
            "Leave it empty if it is not known."
        )
    if open_lines := [area.code for area in areas if area.geometry is not None and not area.geometry.area]:
        warn(
            f"{file.name}: the lines of {some(open_lines)} do not close around an area. They are kept as lines, so "
            "nothing can be checked to lie inside; give polygons for that."
        )
    if bare := [area.code for area in areas if area.geometry is None]:
        warn(f"{file.name}: there is no outline for {some(bare)}.")
    return areas


def _warn_of_unread_columns(table: Table, warn: Warn) -> None:
    """Name the columns that resemble a known one, such as a second norm or a probability in another unit."""
    if unread := [name for name in table.other_columns.values() if _is_telling(simplified(name))]:
        warn(f"{table.place}: these columns are kept as properties, and no calculation reads them: {some(unread)}.")


def _is_telling(name: str) -> bool:
    return name in _TELLING_NAMES or any(word in name for word in _TELLING_WORDS)


def _outline(row: Row) -> Any:
    if row.geometry is None:
        return None
    if shapely.get_dimensions(row.geometry) != 1:
        return geometry_of(row, "polygon")
    lines = geometry_of(row, "line")
    enclosed = shapely.union_all(shapely.get_parts(shapely.polygonize([shapely.union_all(lines)])))
    # A small loop in a long line is no outline.
    return enclosed if enclosed.length >= 0.9 * lines.length else lines
