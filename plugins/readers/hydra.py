"""Water levels against how often they are exceeded: a Hydra-NL frequency line, or a table."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from plugins.readers import limits
from plugins.readers.cells import Cell
from plugins.readers.problems import Problems, Warn
from plugins.readers.sheets import is_workbook
from plugins.readers.tables import Row, read_table
from plugins.readers.text import decimal_mark, read_text
from plugins.sdk import BadInput, File

LEVEL_NAMES = [
    name + unit
    for name in ("level", "water_level", "waterstand", "hydraulicload", "peil", "boezempeil", "belastingniveau", "h")
    for unit in ("", "_m", "_m_nap", "_nap", "_m_tov_nap")
]
_PER_YEAR = ("", "_per_year", "_per_jaar", "_1_year", "_1_jaar")
_COLUMNS = {
    "level": LEVEL_NAMES,
    "return_period": [
        name + unit
        for name in ("return_period", "terugkeertijd", "herhalingstijd", "terugkeerperiode", "t")
        for unit in ("", "_years", "_year", "_jaar", "_jaren")
    ],
    "probability": [
        name + unit
        for name in ("probability_exceedance", "exceedance_probability", "overschrijdingskans", "probability", "kans")
        for unit in _PER_YEAR
    ],
    "frequency": [
        name + unit
        for name in ("exceedance_frequency", "overschrijdingsfrequentie", "frequency", "frequentie")
        for unit in _PER_YEAR
    ],
}
_KINDS = ("return_period", "probability", "frequency")


class WaterLevel(NamedTuple):
    """`level`, in m NAP, is exceeded in a year with probability 1 / `return_period`."""

    return_period: float
    level: float


@dataclass(frozen=True)
class _Point:
    level: float
    probability: float
    place: str


def annual_probability(frequency: float) -> float:
    """Of at least one exceedance in a year, when they come independently at this mean number a year."""
    return -math.expm1(-frequency)


def level_in(cell: Cell) -> float:
    return cell.number(-50, 350, "give the level in metres above NAP")


def read_water_levels(file: File, warn: Warn) -> list[WaterLevel]:
    """Return periods and levels, both strictly rising. A frequency is turned into a probability first."""
    text = "" if is_workbook(file) else read_text(file, limit=limits.MAX_TABLE_BYTES)
    problems = Problems()
    if re.match(r"\s*[0-9]{1,9}[ \t]*\n", text):
        points = _hydra_line(text, file.name, problems)
    else:
        table = read_table(file, _COLUMNS, ["level", _KINDS], warn)
        kind = next(kind for kind in _KINDS if kind in table.columns)
        points = [_table_point(row, kind, problems) for row in table.rows]
    problems.refuse_if_any()
    return _rising(sorted(points, key=lambda point: point.level), file.name, warn)


def _hydra_line(text: str, name: str, problems: Problems) -> list[_Point]:
    (_, [count]), *rows = [(n, line.split()) for n, line in enumerate(text.split("\n"), start=1) if line.strip()]
    if len(rows) != int(count) or len(rows) > limits.MAX_ROWS:
        raise BadInput(f"its first line announces {count} rows, and it has {len(rows)}; export it again", name)
    mark = decimal_mark(word for _, words in rows for word in words)
    points = []
    for number, words in rows:
        place = f"{name}, line {number}"
        with problems.gathering():
            if len(words) != 2:
                raise BadInput("give a level and a frequency per year", place)
            # Fortran drops the E from an exponent of three digits.
            level, frequency = (Cell(re.sub(r"(?<=\d)(?=-\d{3}$)", "E", word), place, lambda: mark) for word in words)
            points.append(_Point(level_in(level), annual_probability(frequency.number(0)), place))
    return points


def _table_point(row: Row, kind: str, problems: Problems) -> _Point:
    level = problems.attempt(lambda: level_in(row["level"]))
    probability = problems.attempt(lambda: _probability(row[kind], kind))
    return _Point(level or 0.0, probability or 0.0, row.place)


def _probability(cell: Cell, kind: str) -> float:
    if kind == "return_period":
        return 1 / cell.number(1, hint="give years, or name the column probability or frequency")
    hint = "if these are return periods, name the column return_period"
    return cell.fraction(1, hint) if kind == "probability" else annual_probability(cell.fraction(366, hint))


def _rising(points: list[_Point], name: str, warn: Warn) -> list[WaterLevel]:
    problems = Problems()
    for low, high in pairwise(points):
        if high.level == low.level:
            problems.add(high.place, f"the level {high.level:g} stands twice; keep one, or give more decimals")
        elif high.probability > low.probability:
            problems.add(
                high.place,
                f"{high.level:g} m is exceeded more often than {low.level:g} m; "
                "check the values, and that return periods are not named as frequencies",
            )
    problems.refuse_if_any()
    # Of levels that are exceeded equally often, the highest is on the safe side.
    levels = {1 / point.probability: point.level for point in points if point.probability > 1e-300}
    if len(levels) < 2:
        raise BadInput("give at least two levels with different probabilities above zero", name)
    if len(levels) < len(points):
        left_out = len(points) - len(levels)
        warn(f"{name}: {left_out} levels were left out that are never exceeded, or as often as a higher one.")
    return [WaterLevel(*pair) for pair in levels.items()]
