"""Water levels against how often they are exceeded: a Hydra-NL frequency line, or a table."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from plugins.readers.core import limits, units
from plugins.readers.core.cells import Cell
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import is_workbook
from plugins.readers.core.table_units import stated_unit
from plugins.readers.core.tables import Row, Table, read_table, simplified
from plugins.readers.core.text import read_text
from plugins.sdk import BadInput, File

_LEVELS = ("level", "water_level", "waterstand", "hydraulicload", "peil", "boezempeil", "belastingniveau", "h")
LEVEL_NAMES = [name + unit for name in _LEVELS for unit in ("", "_m", "_m_nap", "_nap", "_m_tov_nap")]
LEVEL_UNITS = ("m", "dm", "cm", "mm", "ft")
_OTHER_UNIT_BY_NAME = {
    simplified(name + unit + datum): unit
    for name in _LEVELS
    for unit in LEVEL_UNITS[1:]
    for datum in ("", "_nap", "_tov_nap")
}
_PER_YEAR = ("", "_per_year", "_per_jaar", "_1_year", "_1_jaar")
_COLUMNS = {
    "level": [*LEVEL_NAMES[1:], *_OTHER_UNIT_BY_NAME],
    "unit": ("eenheid", "units", "level_unit"),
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
# The columns whose value tells to which line a row belongs.
_LINE_LABELS = (
    *("location", "locatie", "locationid", "station", "meetpunt", "section", "vak", "dijkvak"),
    *("scenario", "klimaatscenario", "zichtjaar", "variant"),
)
# Two columns agree within this factor, which allows for rounding, and for 1/T against 1 − exp(−1/T) at one year.
_AGREEMENT = 1.6
LOWEST_WATER = -10.0  # m NAP; the deepest polder lies at about −7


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
        points = _table_points(read_table(file, _COLUMNS, ["level", _KINDS], warn), problems, warn)
    problems.refuse_if_any()
    levels = _rising(sorted(points, key=lambda point: point.level), file.name, warn)
    if levels[0].level < LOWEST_WATER:
        warn(f"{file.name}: no Dutch water stands as low as {levels[0].level:g} m NAP. Check the unit of the levels.")
    if named := units.units_in(file.name, LEVEL_UNITS) - {"m"}:
        warn(f"{file.name}: the unit {min(named)} in its name is not used; only the table itself can give a unit.")
    return levels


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


def _table_points(table: Table, problems: Problems, warn: Warn) -> list[_Point]:
    _check_one_line(table, warn)
    unit = _level_unit(table)
    if unit != "m":
        warn(f"{table.place}: the water levels are in {unit}, and were converted to metres.")
    points = []
    for row in table.rows:
        level = problems.attempt(_level_in_metres, row["level"], units.METRES[unit])
        probability = problems.attempt(_row_probability, row)
        points.append(_Point(level or 0.0, probability or 0.0, row.place))
    return points


def _check_one_line(table: Table, warn: Warn) -> None:
    """Refuse the rows of several places or scenarios, and say which column counts where several hold levels."""
    level_names = {simplified(name) for name in _COLUMNS["level"]}
    for index, name in table.other_columns.items():
        labels = Counter(row[index].text for row in table.rows if not row[index].is_empty)
        if simplified(name) in _LINE_LABELS and 1 < len(labels) < labels.total():
            message = f"it holds several lines, by {name} ({some(labels, 4)}); give one line per file"
            raise BadInput(message, table.place)
        if simplified(name) in level_names:
            used = table.header[table.columns["level"]]
            warn(f"{table.place}: the water levels are those under {used}; the column {name} is not used.")


def _level_unit(table: Table) -> str:
    """Return the unit that the header, a title or a column of units gives the levels, or else metres."""
    header = table.header[table.columns["level"]]
    stated = {units.symbol(row["unit"].text) or "m" for row in table.rows if not row["unit"].is_empty}
    if unit := stated_unit(header, table.notes, table.place, LEVEL_UNITS):
        stated.add(unit)
    # A header matches whatever its spaces and signs, so one such as "peilcm" has a unit that stands in no word.
    if unit := _OTHER_UNIT_BY_NAME.get(simplified(header)):
        stated.add(unit)
    if len(stated) > 1 or not stated <= set(LEVEL_UNITS):
        raise BadInput(f"it gives the levels in {some(sorted(stated))}; give them all in metres above NAP", table.place)
    return min(stated, default="m")


def _level_in_metres(cell: Cell, metres_per_unit: float) -> float:
    if metres_per_unit == 1:
        return level_in(cell)
    return level_in(Cell(cell.number() * metres_per_unit, cell.place))


def _row_probability(row: Row) -> float:
    """Return the annual probability by the first of the columns that give one. The others must agree with it."""
    kind, *others = [kind for kind in _KINDS if kind in row.table.columns]
    probability = _probability(row[kind], kind)
    for other in others:
        if row[other].is_empty:
            continue
        if not probability / _AGREEMENT <= _probability(row[other], other) <= probability * _AGREEMENT:
            raise row[other].refuse(f"this does not go with the {kind} {row[kind].text}; mend or drop one column")
    return probability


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
