"""Neighbourhoods (buurten) with their inhabitants, as Statistics Netherlands (CBS) publishes them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from plugins.readers.cells import Cell
from plugins.readers.problems import Problems, Warn, some
from plugins.readers.records import geometry_of, read_records
from plugins.readers.tables import Row, check_codes
from plugins.sdk import File

_COLUMNS = {
    "buurtcode": ("bu_code", "code", "statcode", "wijkcode", "wk_code", "postcode", "postcode4", "pc4", "id"),
    "name": ("buurtnaam", "bu_naam", "naam", "statnaam", "wijknaam", "wk_naam"),
    # A shapefile cuts names at ten letters.
    "inhabitants": (
        *("aantal_inwoners", "aant_inw", "inwoners", "aantal_inw", "a_inw", "aantalinwoners_5", "inhabitant"),
        *("people", "population", "bevolking"),
    ),
}
# CBS marks a figure that is unknown, secret or not applicable with 99995 to 99999, negative and often with more nines.
_MISSING = {-(10**digits - last) for digits in (5, 8) for last in (1, 2, 3, 4, 5)} | {-999, -9999, 99_999_999}
_MOST_INHABITANTS = 20_000_000


@dataclass(frozen=True)
class Neighbourhood:
    """`inhabitants` is None where unknown. `geometry` is a valid Polygon or MultiPolygon in RD New."""

    code: str
    name: str
    inhabitants: float | None
    geometry: Any


def read_neighbourhoods(file: File, warn: Warn, layer: str | None = None) -> list[Neighbourhood]:
    table = read_records(file, _COLUMNS, [("buurtcode", "name")], warn, layer, hints=("buurt", "neighbo"))
    key = "buurtcode" if "buurtcode" in table.columns else "name"
    problems, found = Problems(), []
    check_codes(table.rows, key, problems)
    for row in table.rows:
        found.append(_neighbourhood(row, key, problems))
    problems.refuse_if_any()
    if "inhabitants" not in table.columns:
        warn(f"{file.name} has no column of inhabitants (such as aantal_inwoners, AANT_INW or inhabitants).")
    elif unknown := [each.code for each in found if each.inhabitants is None]:
        warn(f"{file.name}: the number of inhabitants is unknown for {len(unknown)} neighbourhoods: {some(unknown)}.")
    if overlaps := _overlaps(found):
        warn(f"{file.name}: some neighbourhoods overlap: {some(overlaps, 5, '; ')}. Are districts mixed in?")
    return found


def _neighbourhood(row: Row, key: str, problems: Problems) -> Neighbourhood:
    code = problems.attempt(row[key].code) or ""
    inhabitants = problems.attempt(lambda: _inhabitants(row["inhabitants"]))
    geometry = problems.attempt(lambda: geometry_of(row, "polygon"))
    return Neighbourhood(code, row["name"].text or code, inhabitants, geometry)


def _inhabitants(cell: Cell) -> float | None:
    if cell.is_empty or cell.text in (".", "x") or cell.number() in _MISSING:
        return None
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
