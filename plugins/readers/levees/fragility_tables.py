"""A fragility curve as a table: its columns, their units, and whether its rows are of one curve."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from plugins.readers.core import units
from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Table, read_table, simplified
from plugins.readers.levees.levels import (
    LEVEL_NAMES,
    LEVEL_UNITS,
    UNIT_COLUMN_NAMES,
    converted_level_in,
    metres_per_level_unit,
    units_by_column_name,
)
from plugins.sdk import BadInput, File, Message, text
from plugins.sdk.probability import finite_betas, reliability_index

LARGEST_BETA = 100.0
# In β. A smaller rise with the level can be the noise of a reliability method.
CLEAR_RISE = 0.15
# Above this β, a rise is one between probabilities that count for nothing.
NEGLIGIBLE_BETA = 7.0

_UNIT_BY_LEVEL_NAME = units_by_column_name(LEVEL_UNITS)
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
    "unit": UNIT_COLUMN_NAMES,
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

_GIVE_A_PROBABILITY = Message(
    "give a probability from 0 to 1, or write it as 5%", "geef een kans van 0 tot 1, of schrijf die als 5%"
)
_COLUMN_NOT_USED = text(
    "{place}: the curve is read from the columns {used}; the column {column} is not used.",
    "{place}: de curve is gelezen uit de kolommen {used}; de kolom {column} is niet gebruikt.",
)
_SEVERAL_CURVES = text(
    "it holds several curves, by {column} ({labels}); give one curve per file",
    "de tabel bevat meerdere curves, per {column} ({labels}); geef één curve per bestand",
)
_READ_AS_ONE_CURVE = text(
    "{place}: the rows differ in {column}, and are read as one curve. Check that they are.",
    "{place}: de rijen verschillen in {column} en zijn als één curve gelezen. Controleer of dat klopt.",
)
_SECOND_CURVE = text(
    "a second curve seems to start at the level {level:g}; give one curve per file",
    "bij de waterstand {level:g} lijkt een tweede curve te beginnen; geef één curve per bestand",
)


class TablePoint(NamedTuple):
    """A water level in m NAP, and the reliability index β at that level."""

    level: float
    beta: float


def read_points(file: File, warn: Warn) -> list[TablePoint]:
    """Return the levels in m NAP with their reliability indices, in the order of the rows."""
    table = read_table(file, _COLUMNS, ["level", ("beta", _PROBABILITY)], warn)
    _check_columns(table, warn)
    metres_per_unit = metres_per_level_unit(table, _UNIT_BY_LEVEL_NAME, units.METRES, warn)
    problems = Problems()
    levels = []
    betas = []
    for row in table.rows:
        levels.append(problems.attempt(converted_level_in, row["level"], metres_per_unit) or 0.0)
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
    used = some(table.title_of(column) for column in table.columns if column != "unit")
    for name in table.other_columns.values():
        plain = simplified(name)
        holds_values = plain.startswith(_VALUE_NAMES) or any(word in plain for word in _VALUE_WORDS)
        holds_levels = plain in map(simplified, ("level", *_COLUMNS["level"]))
        if holds_values or holds_levels:
            warn(_COLUMN_NOT_USED.format(place=table.place, used=used, column=name))
    if _PROBABILITY in table.columns and "‰" in table.title_of(_PROBABILITY):
        message = Message(
            "its probabilities are per mille; give them from 0 to 1", "de kansen staan in promille; geef ze van 0 tot 1"
        )
        raise BadInput(message, table.place)


def _beta(beta_cell: Cell, probability_cell: Cell) -> float:
    """Return a row's β, which is infinite for a probability of 0 or 1. A row that gives both must agree."""
    if probability_cell.is_empty:
        return beta_cell.number(-LARGEST_BETA, LARGEST_BETA)
    probability = probability_cell.fraction(1, _GIVE_A_PROBABILITY)
    if beta_cell.is_empty:
        return reliability_index(probability)
    beta = beta_cell.number(-LARGEST_BETA, LARGEST_BETA)
    if not _agree(beta, probability):
        message = Message(
            "β = {beta:g} does not go with the probability {probability:g}; mend or drop one of the columns",
            "β = {beta:g} past niet bij de kans {probability:g}; verbeter of verwijder een van de kolommen",
            beta=beta,
            probability=probability,
        )
        raise beta_cell.refuse(message)
    return beta


def _agree(beta: float, probability: float) -> bool:
    implied_beta = reliability_index(probability)
    if 1e-12 < probability < 0.999:
        return abs(beta - implied_beta) <= _AGREEMENT
    # A probability near 0 or 1 has lost its digits, but it still shows on which side of zero β lies.
    return beta * implied_beta > 0


def _check_one_curve(table: Table, points: list[TablePoint], warn: Warn) -> None:
    """Refuse the rows of several curves, which would otherwise be sorted into one."""
    is_uneven = bool(clear_rises(points))
    for index, name in table.other_columns.items():
        labels = [row[index].text for row in table.rows]
        counts = Counter(filter(None, labels))
        if len(counts) < 2:
            continue
        names_curves = simplified(name).startswith(_CURVE_LABELS) or simplified(name) == "id"
        has_repeats = len(counts) < counts.total()
        groups = _group_by_label(labels, points)
        splits_into_curves = all(map(_is_a_curve, groups))
        if (names_curves and has_repeats) or (splits_into_curves and is_uneven):
            raise BadInput(_SEVERAL_CURVES.format(column=name, labels=some(counts, 4)), table.place)
        if splits_into_curves and _levels_overlap(groups):
            warn(_READ_AS_ONE_CURVE.format(place=table.place, column=name))
    # Without a column of labels, two curves may still stand one under the other.
    runs = _rising_runs(points)
    if is_uneven and len(runs) == 2 and all(map(_is_a_curve, runs)):
        _, second_run = runs
        raise BadInput(_SECOND_CURVE.format(level=second_run[0].level), table.place)


def _is_a_curve(points: list[TablePoint]) -> bool:
    return len(points) > 1 and not clear_rises(points)


def _group_by_label(labels: list[str], points: list[TablePoint]) -> list[list[TablePoint]]:
    """Return the points by label. An empty cell goes with the label above it, as in merged cells."""
    groups = defaultdict(list)
    current = ""
    for label, point in zip(labels, points, strict=True):
        current = label or current
        groups[current].append(point)
    return list(groups.values())


def _levels_overlap(groups: list[list[TablePoint]]) -> bool:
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
