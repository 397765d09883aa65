"""Water levels against how often they are exceeded: a Hydra-NL frequency line, or a table."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from plugins.readers.core import limits, places
from plugins.readers.core.cells import Cell
from plugins.readers.core.metres import LOWEST_WATER
from plugins.readers.core.numbers import decimal_mark
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import is_workbook
from plugins.readers.core.tables import Row, Table, read_table, simplified
from plugins.readers.core.text import read_text
from plugins.readers.levees.levels import (
    LEVEL_NAMES,
    LEVEL_UNITS,
    UNIT_COLUMN_NAMES,
    converted_level_in,
    level_in,
    metres_per_level_unit,
    units_by_column_name,
    warn_of_unit_in_name,
)
from plugins.sdk import BadInput, File, Message, text

_OTHER_UNIT_BY_NAME = units_by_column_name([unit for unit in LEVEL_UNITS if unit != "m"])
_PER_YEAR = ("", "_per_year", "_per_jaar", "_1_year", "_1_jaar")
_COLUMNS = {
    "level": [*LEVEL_NAMES[1:], *_OTHER_UNIT_BY_NAME],
    "unit": UNIT_COLUMN_NAMES,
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
# The columns that say how often a level is exceeded, best first, with what a message calls them.
_HOW_OFTEN = {
    "return_period": Message("return_period", "terugkeertijd"),
    "probability": Message("probability", "kans"),
    "frequency": Message("frequency", "frequentie"),
}
# The columns whose value tells to which line a row belongs.
_LINE_LABELS = (
    *("location", "locatie", "locationid", "station", "meetpunt", "section", "vak", "dijkvak"),
    *("scenario", "klimaatscenario", "zichtjaar", "variant"),
)
# Two columns agree within this factor, which allows for rounding, and for 1/T against 1 − exp(−1/T) at one year.
_AGREEMENT = 1.6
_HIGHEST_FREQUENCY = 366  # per year: every day
# A frequency line of Hydra-NL starts with its number of rows, alone on a line.
_ROW_COUNT = re.compile(r"\s*[0-9]{1,9}[ \t]*\n")
# Fortran drops the E from an exponent of three digits, and writes 0.1E-100 as 0.1-100.
_BEFORE_BARE_EXPONENT = re.compile(r"(?<=\d)(?=-\d{3}$)")

_GIVE_YEARS = Message(
    "give years, or name the column probability or frequency", "geef jaren, of noem de kolom kans of frequentie"
)
_MAY_BE_RETURN_PERIODS = Message(
    "if these are return periods, name the column return_period",
    "als dit terugkeertijden zijn, noem de kolom dan terugkeertijd",
)
_TOO_LOW = text(
    "{file}: no Dutch water stands as low as {level:g} m NAP. Check the unit of the levels.",
    "{file}: geen Nederlands water staat zo laag als {level:g} m NAP. Controleer de eenheid van de waterstanden.",
)
_SEVERAL_LINES = text(
    "it holds several lines, by {column} ({labels}); give one line per file",
    "de tabel bevat meerdere frequentielijnen, per {column} ({labels}); geef één lijn per bestand",
)
_SECOND_LEVEL_COLUMN = text(
    "{place}: the water levels are those under {used}; the column {column} is not used.",
    "{place}: de waterstanden zijn die onder {used}; de kolom {column} is niet gebruikt.",
)
_LEVEL_STANDS_TWICE = text(
    "the level {level:g} stands twice; keep one, or give more decimals",
    "de waterstand {level:g} staat er twee keer in; houd er één over, of geef meer decimalen",
)
_HIGHER_IS_MORE_OFTEN = text(
    "{high:g} m is exceeded more often than {low:g} m; check the values, and that return periods are not named as "
    "frequencies",
    "{high:g} m wordt vaker overschreden dan {low:g} m; controleer de waarden, en of er geen terugkeertijden in een "
    "kolom voor frequenties staan",
)
_LEVELS_LEFT_OUT = text(
    "{file}: {count} levels were left out that are never exceeded, or as often as a higher one.",
    "{file}: er zijn {count} waterstanden weggelaten die nooit worden overschreden, of even vaak als een hogere.",
)


class WaterLevel(NamedTuple):
    """`level`, in m NAP, is exceeded in a year with probability 1 / `return_period`."""

    return_period: float
    level: float


@dataclass(frozen=True)
class _Exceedance:
    """A level in m NAP with its annual probability of being exceeded. `where` gives its place in the file."""

    level: float
    probability: float
    where: Callable[[], str]


def annual_probability(frequency: float) -> float:
    """Return the probability of at least one exceedance in a year: P = 1 − exp(−f).

    `frequency` is the mean number of exceedances a year, which are taken to come independently (a Poisson process).
    """
    return -math.expm1(-frequency)


def read_water_levels(file: File, warn: Warn) -> list[WaterLevel]:
    """Return return periods and levels, both strictly rising. A frequency is turned into a probability first."""
    content = ""
    if not is_workbook(file):
        content = read_text(file, limit=limits.MAX_TABLE_BYTES)
    problems = Problems()
    if _ROW_COUNT.match(content):
        exceedances = _from_hydra_nl(content, file.name, problems)
    else:
        table = read_table(file, _COLUMNS, ["level", tuple(_HOW_OFTEN)], warn)
        exceedances = _from_table(table, problems, warn)
    problems.refuse_if_any()

    exceedances.sort(key=lambda exceedance: exceedance.level)
    _check_order(exceedances)
    levels = _by_return_period(exceedances, file.name, warn)
    if levels[0].level < LOWEST_WATER:
        warn(_TOO_LOW.format(file=file.name, level=levels[0].level))
    warn_of_unit_in_name(file, warn)
    return levels


def _from_hydra_nl(content: str, name: str, problems: Problems) -> list[_Exceedance]:
    lines = [(number, line.split()) for number, line in enumerate(content.split("\n"), start=1) if line.strip()]
    _, [announced] = lines[0]
    rows = lines[1:]
    if len(rows) != int(announced) or len(rows) > limits.MAX_ROWS:
        message = Message(
            "its first line announces {announced} rows, and it has {found}; export it again",
            "de eerste regel kondigt {announced} rijen aan, en het bestand heeft er {found}; exporteer het opnieuw",
            announced=announced,
            found=len(rows),
        )
        raise BadInput(message, name)
    mark = decimal_mark(word for _, words in rows for word in words)
    exceedances = []
    for number, words in rows:
        where = partial(places.on_line, name, number)
        if exceedance := problems.attempt(_hydra_nl_row, words, mark, where):
            exceedances.append(exceedance)
    return exceedances


def _hydra_nl_row(words: list[str], mark: str | None, where: Callable[[], str]) -> _Exceedance:
    if len(words) != 2:
        message = Message("give a level and a frequency per year", "geef een waterstand en een frequentie per jaar")
        raise BadInput(message, where())
    level, frequency = (Cell(_BEFORE_BARE_EXPONENT.sub("E", word), where, lambda: mark) for word in words)
    return _Exceedance(level_in(level), annual_probability(frequency.number(0)), where)


def _from_table(table: Table, problems: Problems, warn: Warn) -> list[_Exceedance]:
    _check_one_line(table, warn)
    metres_per_unit = metres_per_level_unit(table, _OTHER_UNIT_BY_NAME, LEVEL_UNITS, warn)
    exceedances = []
    for row in table.rows:
        if metres_per_unit == 1:
            level = problems.attempt(level_in, row["level"])
        else:
            level = problems.attempt(converted_level_in, row["level"], metres_per_unit)
        probability = problems.attempt(_row_probability, row)
        where = partial(places.in_row, table.place, row.number)
        exceedances.append(_Exceedance(level or 0.0, probability or 0.0, where))
    return exceedances


def _check_one_line(table: Table, warn: Warn) -> None:
    """Refuse the rows of several places or scenarios, and say which column counts where several hold levels."""
    level_names = {simplified(name) for name in _COLUMNS["level"]}
    for index, name in table.other_columns.items():
        labels = Counter(row[index].text for row in table.rows if not row[index].is_empty)
        # A label that differs in every row names a point, and not a line.
        if simplified(name) in _LINE_LABELS and 1 < len(labels) < labels.total():
            raise BadInput(_SEVERAL_LINES.format(column=name, labels=some(labels, 4)), table.place)
        if simplified(name) in level_names:
            warn(_SECOND_LEVEL_COLUMN.format(place=table.place, used=table.title_of("level"), column=name))


def _row_probability(row: Row) -> float:
    """Return the annual probability by the first of the columns that give one. The others must agree with it."""
    first, *others = [column for column in _HOW_OFTEN if column in row.table.columns]
    probability = _probability(row[first], first)
    for other in others:
        if row[other].is_empty:
            continue
        if not probability / _AGREEMENT <= _probability(row[other], other) <= probability * _AGREEMENT:
            message = Message(
                "this does not go with the {column} {written}; mend or drop one column",
                "dit past niet bij de {column} {written}; verbeter of verwijder een van de kolommen",
                column=_HOW_OFTEN[first],
                written=row[first].text,
            )
            raise row[other].refuse(message)
    return probability


def _probability(cell: Cell, column: str) -> float:
    if column == "return_period":
        return 1 / cell.number(1, hint=_GIVE_YEARS)
    if column == "probability":
        return cell.fraction(1, _MAY_BE_RETURN_PERIODS)
    return annual_probability(cell.fraction(_HIGHEST_FREQUENCY, _MAY_BE_RETURN_PERIODS))


def _check_order(by_level: list[_Exceedance]) -> None:
    problems = Problems()
    for low, high in pairwise(by_level):
        if high.level == low.level:
            problems.add(high.where(), _LEVEL_STANDS_TWICE.format(level=high.level))
        elif high.probability > low.probability:
            problems.add(high.where(), _HIGHER_IS_MORE_OFTEN.format(high=high.level, low=low.level))
    problems.refuse_if_any()


def _by_return_period(by_level: list[_Exceedance], name: str, warn: Warn) -> list[WaterLevel]:
    # Of levels that are exceeded equally often the highest stays, which is on the safe side.
    levels = {1 / each.probability: each.level for each in by_level if each.probability > 1e-300}
    if len(levels) < 2:
        message = Message(
            "give at least two levels with different probabilities above zero",
            "geef ten minste twee waterstanden met verschillende kansen boven nul",
        )
        raise BadInput(message, name)
    if left_out := len(by_level) - len(levels):
        warn(_LEVELS_LEFT_OUT.format(file=name, count=left_out))
    return [WaterLevel(return_period, level) for return_period, level in levels.items()]
