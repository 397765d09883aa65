"""The outer slope of a levee as Hydra-NL and Riskeer keep it: .prfl, versions 3.0 and 4.0."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePosixPath
from typing import NamedTuple

from plugins.readers.core import limits, places, units
from plugins.readers.core.cells import Cell
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.text import read_text
from plugins.readers.levees.levels import LEVEL_UNITS, level_in
from plugins.sdk import BadInput, File, Message, text

_KEYWORDS = ("VERSIE", "ID", "RICHTING", "DAM", "DAMHOOGTE", "VOORLAND", "DAMWAND", "KRUINHOOGTE", "DIJK")
# In version 4.0 the value of these is the number of points that follow.
_KEYWORDS_WITH_POINTS = ("VOORLAND", "DIJK")
# By the value of DAM.
_BREAKWATERS = {0: None, 1: "caisson", 2: "wall", 3: "rubble_mound"}
_SAME_LEVEL = 0.01  # m
_FURTHEST = 1e5  # m

_GIVE_DEGREES = Message("give degrees from north", "geef graden ten opzichte van het noorden")
_GIVE_ROUGHNESS = Message(
    "give the influence factor for roughness, 1 for grass", "geef de invloedsfactor voor ruwheid, 1 voor gras"
)
_TOO_FEW_POINTS = Message(
    "the levee has fewer than two points; give its outer slope from toe to crest",
    "de kering heeft minder dan twee punten; geef het buitentalud van teen tot kruin",
)
_SLOPE_MISSES_CREST = text(
    "{file}: the slope ends at {top:g} m NAP, while KRUINHOOGTE is {crest:g} m NAP.",
    "{file}: het talud eindigt op {top:g} m NAP, terwijl KRUINHOOGTE {crest:g} m NAP is.",
)
_UNIT_IN_MEMO = text(
    "{file}: its MEMO mentions the unit {unit}. A .prfl file is always read in metres.",
    "{file}: de MEMO noemt de eenheid {unit}. Een .prfl-bestand wordt altijd in meters gelezen.",
)

_PointRow = list[Cell]
"""A line of the file that should hold a point's x, z and roughness."""


class ProfilePoint(NamedTuple):
    """`x` is in m and `z` in m NAP. `roughness` is the influence factor γ_f from this point to the next."""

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
class _Keywords:
    """The value after each keyword of the file `name`, and the rows of points under it."""

    name: str
    values: dict[str, Cell] = field(default_factory=dict)
    rows: dict[str, list[_PointRow]] = field(default_factory=dict)
    memo: str = ""

    def __getitem__(self, keyword: str) -> Cell:
        if keyword not in self.values:
            message = Message(
                "the line {keyword} is missing; is this a whole .prfl file?",
                "de regel {keyword} ontbreekt; is dit een volledig .prfl-bestand?",
                keyword=keyword,
            )
            raise BadInput(message, self.name)
        return self.values[keyword]

    def level(self, keyword: str) -> float:
        return level_in(self[keyword])

    def direction(self) -> float:
        return self["RICHTING"].number(0, 360, _GIVE_DEGREES)

    def choice(self, keyword: str, most: int) -> int:
        """Return a keyword's whole number from 0 to `most`, which is 0 where the file leaves the keyword out."""
        if keyword not in self.values:
            return 0
        hint = Message(
            "give a whole number from 0 to {most}", "geef een geheel getal van 0 tot en met {most}", most=most
        )
        self[keyword].number(0, most, hint)
        return self[keyword].integer()


def read_profile(file: File, warn: Warn) -> Profile:
    """Return the profile in a .prfl file. Without an ID, the file's name is its code."""
    keywords = _parse(read_text(file, limit=limits.MIB), file.name)
    foreshore_rows, slope_rows = _point_rows(keywords)
    # A single foreshore point is the toe, and so says that there is no foreshore.
    if len(foreshore_rows) == 1:
        foreshore_rows = []

    problems = Problems()
    foreshore = _points(foreshore_rows, problems)
    slope = _points(slope_rows, problems)
    direction = problems.attempt(keywords.direction) or 0.0
    crest_level = problems.attempt(keywords.level, "KRUINHOOGTE") or 0.0
    breakwater = _BREAKWATERS[problems.attempt(keywords.choice, "DAM", 3) or 0]
    breakwater_level = None
    if breakwater:
        breakwater_level = problems.attempt(keywords.level, "DAMHOOGTE")
    sheet_pile = bool(problems.attempt(keywords.choice, "DAMWAND", 2))
    if len(slope_rows) < 2 and not sheet_pile:
        problems.add(file.name, _TOO_FEW_POINTS)
    problems.refuse_if_any()

    if slope and abs(slope[-1].z - crest_level) > _SAME_LEVEL:
        warn(_SLOPE_MISSES_CREST.format(file=file.name, top=slope[-1].z, crest=crest_level))
    for unit in sorted(units.units_in(keywords.memo, LEVEL_UNITS) - {"m"}):
        warn(_UNIT_IN_MEMO.format(file=file.name, unit=unit))
    code = PurePosixPath(file.name).stem
    if "ID" in keywords.values:
        code = keywords["ID"].text
    return Profile(
        code, direction, crest_level, slope, foreshore, breakwater, breakwater_level, sheet_pile, keywords.memo
    )


def _parse(content: str, name: str) -> _Keywords:
    # All that follows MEMO is free text.
    body, *memo = re.split(r"^[ \t]*MEMO\b", content, maxsplit=1, flags=re.MULTILINE | re.IGNORECASE)
    lines = body.split("\n")
    # The version has a point also in a file with decimal commas.
    mark = decimal_mark(word for line in lines if "VERSIE" not in line.upper() for word in line.split()) or "."
    keywords = _Keywords(name, memo="".join(memo).strip())
    keyword = ""
    for number, line in enumerate(lines, start=1):
        words = line.split()
        if not words:
            continue
        place = places.on_line(name, number)
        starts_with_letter = words[0][0].isalpha()
        if keyword and not starts_with_letter:
            keywords.rows.setdefault(keyword, []).append([Cell(word, place, lambda: mark) for word in words])
            continue
        keyword = words[0].upper()
        if keyword not in _KEYWORDS or keyword in keywords.values:
            message = Message(
                "{word!r} is repeated or not a .prfl keyword ({keywords})",
                "{word!r} staat er twee keer in of is geen sleutelwoord van een .prfl-bestand ({keywords})",
                word=words[0][:30],
                keywords=", ".join(_KEYWORDS),
            )
            raise BadInput(message, place)
        keywords.values[keyword] = Cell(" ".join(words[1:]), place, lambda: mark)
    return keywords


def _point_rows(keywords: _Keywords) -> tuple[list[_PointRow], list[_PointRow]]:
    """Return the rows of the foreshore and those of the slope."""
    version = keywords["VERSIE"].number()
    if version == 3:
        return _version_3_rows(keywords)
    if version == 4:
        return _version_4_rows(keywords)
    message = Message(
        "version {version:g} is not supported; save the profile as version 4.0",
        "versie {version:g} wordt niet ondersteund; sla het profiel op als versie 4.0",
        version=version,
    )
    raise keywords["VERSIE"].refuse(message)


def _version_4_rows(keywords: _Keywords) -> tuple[list[_PointRow], list[_PointRow]]:
    for keyword in dict.fromkeys((*_KEYWORDS_WITH_POINTS, *keywords.rows)):
        announced = 0
        if keyword in _KEYWORDS_WITH_POINTS:
            announced = keywords[keyword].integer()
        found = len(keywords.rows.get(keyword, []))
        if announced != found:
            message = Message(
                "{keyword} announces {announced} points, and {found} follow",
                "{keyword} kondigt {announced} punten aan, en er volgen er {found}",
                keyword=keyword,
                announced=announced,
                found=found,
            )
            raise keywords[keyword].refuse(message)
    return keywords.rows.get("VOORLAND", []), keywords.rows.get("DIJK", [])


def _version_3_rows(keywords: _Keywords) -> tuple[list[_PointRow], list[_PointRow]]:
    """Return the rows of the foreshore and of the slope, which version 3.0 lists as one.

    Hydra-NL opens the list with a row of zeros, which is no point. VOORLAND counts the points up to and with the toe.
    """
    rows = [row for under_keyword in keywords.rows.values() for row in under_keyword]
    if rows and _opens_the_list(rows):
        rows = rows[1:]
    count = keywords.choice("VOORLAND", len(rows))
    if count == 0:
        return [], rows
    foreshore = rows[:count]
    slope = rows[count:]
    toe = foreshore[-1]
    # Some files give the toe twice, as version 4.0 does.
    if not slope or _position(slope[0]) != _position(toe):
        slope = [toe, *slope]
    return foreshore, slope


def _opens_the_list(rows: list[_PointRow]) -> bool:
    """Tell the opening row from a true point at the origin, which has a roughness and lies before the next point."""
    if _position(rows[0]) != [0, 0]:
        return False
    has_roughness = any(cell.number() for cell in rows[0][2:])
    if not has_roughness:
        return True
    if len(rows) == 1:
        return False
    next_x = rows[1][0].number()
    return next_x <= 0


def _position(row: _PointRow) -> list[float]:
    return [cell.number() for cell in row[:2]]


def _points(rows: list[_PointRow], problems: Problems) -> tuple[ProfilePoint, ...]:
    placed = []
    for row in rows:
        with problems.gathering():
            placed.append((row[0].place, _point(row)))
    for (_, before), (place, point) in pairwise(placed):
        if point.x <= before.x:
            message = Message(
                "x = {x:g} does not lie beyond {before:g}; list the points from the water up",
                "x = {x:g} ligt niet voorbij {before:g}; geef de punten op volgorde, vanaf het water",
                x=point.x,
                before=before.x,
            )
            problems.add(place, message)
    return tuple(point for _, point in placed)


def _point(row: _PointRow) -> ProfilePoint:
    if len(row) != 3:
        raise row[0].refuse(Message("give three numbers: x, z and roughness", "geef drie getallen: x, z en ruwheid"))
    x_cell, z_cell, roughness_cell = row
    roughness = roughness_cell.number(0, 1, _GIVE_ROUGHNESS)
    return ProfilePoint(x_cell.number(-_FURTHEST, _FURTHEST), level_in(z_cell), roughness)
