"""The outer slope of a levee as Hydra-NL and Riskeer keep it: .prfl, versions 3.0 and 4.0."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePosixPath
from typing import NamedTuple

from plugins.readers.core import limits, units
from plugins.readers.core.cells import Cell
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.text import read_text
from plugins.readers.levees.hydra import LEVEL_UNITS, level_in
from plugins.sdk import BadInput, File

_KEYWORDS = ("VERSIE", "ID", "RICHTING", "DAM", "DAMHOOGTE", "VOORLAND", "DAMWAND", "KRUINHOOGTE", "DIJK")
_BREAKWATERS = {0: None, 1: "caisson", 2: "wall", 3: "rubble_mound"}


class ProfilePoint(NamedTuple):
    """`roughness` is the influence factor γ_f of the stretch from this point to the next."""

    x: float
    z: float
    roughness: float


@dataclass(frozen=True)
class Profile:
    """The water is on the left. `direction` is the levee's outward normal, in degrees from north.

    Whoever cannot model a `breakwater`, a `sheet_pile` or a `foreshore` must say so.
    """

    code: str
    direction: float
    crest_level: float
    slope: tuple[ProfilePoint, ...]
    foreshore: tuple[ProfilePoint, ...]
    breakwater: str | None
    breakwater_level: float | None
    sheet_pile: bool
    memo: str


@dataclass
class _Lines:
    """A file's keyword values, and the rows of points under each keyword."""

    name: str
    values: dict[str, Cell] = field(default_factory=dict)
    rows: dict[str, list[list[Cell]]] = field(default_factory=dict)
    memo: str = ""

    def __getitem__(self, keyword: str) -> Cell:
        if keyword not in self.values:
            raise BadInput(f"the line {keyword} is missing; is this a whole .prfl file?", self.name)
        return self.values[keyword]

    def choice(self, keyword: str, most: int) -> int:
        if keyword not in self.values:
            return 0
        self[keyword].number(0, most, f"give a whole number from 0 to {most}")
        return self[keyword].integer()


def read_profile(file: File, warn: Warn) -> Profile:
    lines, problems = _split(read_text(file, limit=limits.MIB), file.name), Problems()
    foreshore_rows, slope_rows = _point_rows(lines)
    # A single foreshore point is the toe, and so says that there is no foreshore.
    foreshore = _points(foreshore_rows if len(foreshore_rows) > 1 else [], problems)
    slope = _points(slope_rows, problems)
    direction = problems.attempt(lambda: lines["RICHTING"].number(0, 360, "give degrees from north")) or 0.0
    crest_level = problems.attempt(lambda: level_in(lines["KRUINHOOGTE"])) or 0.0
    breakwater = _BREAKWATERS[problems.attempt(lambda: lines.choice("DAM", 3)) or 0]
    breakwater_level = problems.attempt(lambda: level_in(lines["DAMHOOGTE"])) if breakwater else None
    sheet_pile = bool(problems.attempt(lambda: lines.choice("DAMWAND", 2)))
    if len(slope_rows) < 2 and not sheet_pile:
        problems.add(file.name, "the levee has fewer than two points; give its outer slope from toe to crest")
    problems.refuse_if_any()
    if slope and abs(slope[-1].z - crest_level) > 0.01:
        warn(f"{file.name}: the slope ends at {slope[-1].z:g} m NAP, while KRUINHOOGTE is {crest_level:g} m NAP.")
    for unit in sorted(units.units_in(lines.memo, LEVEL_UNITS) - {"m"}):
        warn(f"{file.name}: its MEMO mentions the unit {unit}. A .prfl file is always read in metres.")
    code = lines["ID"].text if "ID" in lines.values else PurePosixPath(file.name).stem
    return Profile(code, direction, crest_level, slope, foreshore, breakwater, breakwater_level, sheet_pile, lines.memo)


def _split(text: str, name: str) -> _Lines:
    body, *memo = re.split(r"^[ \t]*MEMO\b", text, maxsplit=1, flags=re.MULTILINE | re.IGNORECASE)
    mark = decimal_mark(word for line in body.split("\n") if "VERSIE" not in line.upper() for word in line.split())
    lines, keyword = _Lines(name, memo="".join(memo).strip()), ""
    for number, line in enumerate(body.split("\n"), start=1):
        words, place = line.split(), f"{name}, line {number}"
        if not words:
            continue
        if not words[0][0].isalpha() and keyword:
            lines.rows.setdefault(keyword, []).append([Cell(word, place, lambda: mark or ".") for word in words])
            continue
        keyword = words[0].upper()
        if keyword not in _KEYWORDS or keyword in lines.values:
            raise BadInput(f"{words[0][:30]!r} is repeated or not a .prfl keyword ({', '.join(_KEYWORDS)})", place)
        lines.values[keyword] = Cell(" ".join(words[1:]), place, lambda: mark or ".")
    return lines


def _point_rows(lines: _Lines) -> tuple[list[list[Cell]], list[list[Cell]]]:
    version = lines["VERSIE"].number()
    if version == 3:
        return _version_3_rows(lines)
    if version != 4:
        raise lines["VERSIE"].refuse(f"version {version:g} is not supported; save the profile as version 4.0")
    for keyword in dict.fromkeys(("VOORLAND", "DIJK", *lines.rows)):
        stated = lines[keyword].integer() if keyword in ("VOORLAND", "DIJK") else 0
        if stated != (found := len(lines.rows.get(keyword, []))):
            raise lines[keyword].refuse(f"{keyword} announces {stated} points, and {found} follow")
    return lines.rows.get("VOORLAND", []), lines.rows.get("DIJK", [])


def _version_3_rows(lines: _Lines) -> tuple[list[list[Cell]], list[list[Cell]]]:
    """Return the rows of the foreshore and of the slope, which version 3.0 lists as one.

    Hydra-NL opens the list with a row of zeros, which is no point. VOORLAND counts the points up to and with the toe.
    """
    rows = [row for under_keyword in lines.rows.values() for row in under_keyword]
    if rows and _opens_the_list(rows):
        rows = rows[1:]
    count = lines.choice("VOORLAND", len(rows))
    if count == 0:
        return [], rows
    foreshore = rows[:count]
    slope = rows[count:]
    # Some files give the toe twice, as version 4.0 does.
    if not slope or _position(slope[0]) != _position(foreshore[-1]):
        slope = [foreshore[-1], *slope]
    return foreshore, slope


def _opens_the_list(rows: list[list[Cell]]) -> bool:
    """Tell the opening row from a true point at the origin, which has a roughness and lies before the next point."""
    if _position(rows[0]) != [0, 0]:
        return False
    has_roughness = any(cell.number() for cell in rows[0][2:])
    return not has_roughness or (len(rows) > 1 and rows[1][0].number() <= 0)


def _position(row: list[Cell]) -> list[float]:
    return [cell.number() for cell in row[:2]]


def _points(rows: list[list[Cell]], problems: Problems) -> tuple[ProfilePoint, ...]:
    placed = []
    for cells in rows:
        with problems.gathering():
            if len(cells) != 3:
                raise cells[0].refuse("give three numbers: x, z and roughness")
            roughness = cells[2].number(0, 1, "give the influence factor for roughness, 1 for grass")
            placed.append((cells[0].place, ProfilePoint(cells[0].number(-1e5, 1e5), level_in(cells[1]), roughness)))
    for (_, before), (place, point) in pairwise(placed):
        if point.x <= before.x:
            problems.add(place, f"x = {point.x:g} does not lie beyond {before.x:g}; list the points from the water up")
    return tuple(point for _, point in placed)
