"""A fragility curve as a table: its columns, their units, and whether its rows are of one curve."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from plugins.readers.core import units
from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.table_units import stated_unit
from plugins.readers.core.tables import Table, read_table, simplified
from plugins.readers.levees.hydra import LEVEL_NAMES, LEVEL_UNITS, level_in
from plugins.sdk import BadInput, File
from plugins.sdk.probability import finite_betas, reliability_index

LARGEST_BETA = 100.0
# In β. A smaller rise with the level can be the noise of a reliability method.
CLEAR_RISE = 0.15
# Above this β, a rise is one between probabilities that count for nothing.
NEGLIGIBLE_BETA = 7.0

_UNIT_BY_LEVEL_NAME = {
    simplified(name + unit + datum): unit
    for name in LEVEL_NAMES
    if not name.endswith(("_m", "_nap"))
    for unit in LEVEL_UNITS
    for datum in ("", "_nap", "_tov_nap")
}
_BETA_NAMES = ("beta", "β", "reliability_index", "betrouwbaarheidsindex")
# Best first. Beside a conditional probability, a plain one is that level's contribution to the annual probability.
_PROBABILITY_NAMES = (
    *("conditional_probability", "conditionele_faalkans", "conditional_failure_probability"),
    *("voorwaardelijke_faalkans", "conditionele_kans", "p(f|h)", "failure_probability"),
    *("pf", "faalkans", "probability", "kans"),
)
_PROBABILITY = _PROBABILITY_NAMES[0]
_COLUMNS = {
    "level": [*LEVEL_NAMES[1:], *_UNIT_BY_LEVEL_NAME],
    "beta": _BETA_NAMES[1:],
    _PROBABILITY: _PROBABILITY_NAMES[1:],
    "unit": ("eenheid", "units", "level_unit"),
}
_VALUE_NAMES = tuple(map(simplified, (*_BETA_NAMES, *_PROBABILITY_NAMES)))
# A column with one of these anywhere in its name can hold the curve too, such as "cond. faalkans".
_VALUE_WORDS = ("beta", "β", "faalkans", "failureprob", "offailure", "conditionele", "conditional", "fragili")
# A column whose name starts like one of these tells to which curve a row belongs.
_CURVE_LABELS = (
    *("curve", "section", "crosssection", "vak", "dijkvak", "doorsnede", "profiel", "profile", "locati"),
    *("scenario", "mechanism", "faalmechanisme", "failuremechanism", "measure", "maatregel", "variant"),
    *("year", "jaar", "zichtjaar", "name", "naam", "code"),
)
# In β, which allows for a probability that was rounded to one digit.
_AGREEMENT = 0.25


class TablePoint(NamedTuple):
    level: float
    beta: float


def read_points(file: File, warn: Warn) -> list[TablePoint]:
    """Return the levels in m NAP with their reliability indices, in the order of the rows."""
    table = read_table(file, _COLUMNS, ["level", ("beta", _PROBABILITY)], warn)
    _check_columns(table, warn)
    metres_per_unit = _level_scale(table, warn)
    problems = Problems()
    levels = []
    betas = []
    for row in table.rows:
        levels.append(problems.attempt(_level, row["level"], metres_per_unit) or 0.0)
        betas.append(problems.attempt(_beta, row["beta"], row[_PROBABILITY]) or 0.0)
    problems.refuse_if_any()
    betas = finite_betas(betas, warn)
    points = [TablePoint(level, beta) for level, beta in zip(levels, betas, strict=True)]
    _check_one_curve(table, points, warn)
    return points


def clear_rises(points: Sequence[TablePoint]) -> list[float]:
    """Return the levels at which the levee is clearly safer than at the level before."""
    return [
        high.level
        for low, high in pairwise(sorted(points))
        if high.beta > low.beta + CLEAR_RISE and low.beta < NEGLIGIBLE_BETA
    ]


def _check_columns(table: Table, warn: Warn) -> None:
    """Say which column counts where another could hold the curve too, and refuse probabilities per mille."""
    used = some(table.header[index] for key, index in table.columns.items() if key != "unit")
    for name in table.other_columns.values():
        plain = simplified(name)
        holds_values = plain.startswith(_VALUE_NAMES) or any(word in plain for word in _VALUE_WORDS)
        if holds_values or plain in map(simplified, ("level", *_COLUMNS["level"])):
            warn(f"{table.place}: the curve is read from the columns {used}; the column {name} is not used.")
    if _PROBABILITY in table.columns and "‰" in table.header[table.columns[_PROBABILITY]]:
        raise BadInput("its probabilities are per mille; give them from 0 to 1", table.place)


def _level_scale(table: Table, warn: Warn) -> float:
    """Return the metres in one unit of the levels, as the header, a title or a column of units gives it."""
    header = table.header[table.columns["level"]]
    stated = {units.symbol(row["unit"].text) or "m" for row in table.rows if not row["unit"].is_empty}
    for unit in (stated_unit(header, table.notes, table.place), _UNIT_BY_LEVEL_NAME.get(simplified(header))):
        if unit:
            stated.add(unit)
    if len(stated) > 1 or not stated <= set(LEVEL_UNITS):
        raise BadInput(f"it gives the levels in {some(sorted(stated))}; give them all in metres above NAP", table.place)
    unit = min(stated, default="m")
    if unit != "m":
        warn(f"{table.place}: the water levels are in {unit}, and were converted to metres.")
    return units.METRES[unit]


def _level(cell: Cell, metres_per_unit: float) -> float:
    return level_in(Cell(cell.number() * metres_per_unit, cell.place))


def _beta(index: Cell, probability: Cell) -> float:
    """Return a row's β, which is infinite for a probability of 0 or 1. A row that gives both must agree."""
    if probability.is_empty:
        return index.number(-LARGEST_BETA, LARGEST_BETA)
    chance = probability.fraction(1, "give a probability from 0 to 1, or write it as 5%")
    by_chance = reliability_index(chance)
    if index.is_empty:
        return by_chance
    beta = index.number(-LARGEST_BETA, LARGEST_BETA)
    # A probability near 0 or 1 has lost its digits, but it still shows on which side β lies.
    agrees = abs(beta - by_chance) <= _AGREEMENT if 1e-12 < chance < 0.999 else beta * by_chance > 0
    if not agrees:
        raise index.refuse(f"β = {beta:g} does not go with the probability {chance:g}; mend or drop one of the columns")
    return beta


def _check_one_curve(table: Table, points: list[TablePoint], warn: Warn) -> None:
    """Refuse the rows of several curves, which would otherwise be sorted into one."""
    uneven = bool(clear_rises(points))
    for index, name in table.other_columns.items():
        labels = [row[index].text for row in table.rows]
        counts = Counter(filter(None, labels))
        if len(counts) < 2:
            continue
        is_label = simplified(name).startswith(_CURVE_LABELS) or simplified(name) == "id"
        groups = _groups(labels, points)
        are_curves = all(len(group) > 1 and not clear_rises(group) for group in groups)
        if (is_label and len(counts) < counts.total()) or (are_curves and uneven):
            message = f"it holds several curves, by {name} ({some(counts, 4)}); give one curve per file"
            raise BadInput(message, table.place)
        if are_curves and _overlap(groups):
            warn(f"{table.place}: the rows differ in {name}, and are read as one curve. Check that they are.")
    runs = _rising_runs(points)
    if uneven and len(runs) == 2 and all(len(run) > 1 and not clear_rises(run) for run in runs):
        message = f"a second curve seems to start at the level {runs[1][0].level:g}; give one curve per file"
        raise BadInput(message, table.place)


def _groups(labels: list[str], points: list[TablePoint]) -> list[list[TablePoint]]:
    """Return the points by label. An empty cell goes with the label above it, as in merged cells."""
    groups = defaultdict(list)
    current = ""
    for label, point in zip(labels, points, strict=True):
        current = label or current
        groups[current].append(point)
    return list(groups.values())


def _overlap(groups: list[list[TablePoint]]) -> bool:
    spans = sorted((min(group).level, max(group).level) for group in groups)
    return any(start < end for (_, end), (start, _) in pairwise(spans))


def _rising_runs(points: list[TablePoint]) -> list[list[TablePoint]]:
    """Split the rows wherever the levels start again from below."""
    runs = [points[:1]]
    for before, point in pairwise(points):
        if point.level < before.level:
            runs.append([])
        runs[-1].append(point)
    return runs
