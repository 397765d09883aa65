"""Fragility curves computed elsewhere: a table, or the JSON export of D-Stability."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from plugins.readers.core.cells import Cell, text_of
from plugins.readers.core.json_text import read_json
from plugins.readers.core.problems import Problems, Warn, some_numbers
from plugins.readers.core.text import first_character
from plugins.readers.levees.fragility_tables import LARGEST_BETA, TablePoint, clear_rises, read_points
from plugins.readers.levees.levels import level_in, warn_of_unit_in_name
from plugins.sdk import BadInput, File, Message, text

# In m. The levels of a curve that spans more are in another unit: the Meuse varies by about 10 m.
WIDEST_SPAN = 25.0
# Sampling and FORM are noisy in both tails of one curve. Two mixed curves also zigzag between them.
NOISY_ABOVE_BETA = 4.0
NOISY_BELOW_BETA = -2.0
# An influence coefficient lies between −1 and 1, but for rounding.
_LARGEST_ALPHA = 1.01

_LEVEL_REPEATED = text(
    "the level {levels} stands more than once; give one curve per file",
    "de waterstand {levels} staat er meer dan eens in; geef één curve per bestand",
)
_TOO_FEW_LEVELS = Message(
    "a fragility curve needs at least two water levels",
    "een fragiliteitscurve heeft ten minste twee waterstanden nodig",
)
_PROBABILITY_FALLS = text(
    "{file}: the failure probability falls as the water rises to {levels} m NAP. Is that meant?",
    "{file}: de faalkans daalt terwijl het water stijgt tot {levels} m NAP. Is dat de bedoeling?",
)
_TOO_WIDE = text(
    "the levels of the curve span {span:g} m; give them in metres above NAP",
    "de waterstanden van de curve beslaan {span:g} m; geef ze in meters ten opzichte van NAP",
)
_ZIGZAGS = text(
    "the curve zigzags at {levels} m NAP, as if two curves were mixed; give one curve",
    "de curve zigzagt bij {levels} m NAP, alsof twee curves door elkaar staan; geef één curve",
)


@dataclass(frozen=True)
class FragilityPoint:
    """The reliability index `beta` at a water `level` in m NAP.

    `contributions` holds each variable's influence coefficient α, where the file gives them.
    """

    level: float
    beta: float
    label: str = ""
    contributions: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class FragilityCurve:
    """At least two points, by strictly rising level. `correlations` are between the contributions' variables."""

    points: tuple[FragilityPoint, ...]
    correlations: tuple[tuple[str, str, float], ...] = ()


def read_fragility_curve(file: File, warn: Warn) -> FragilityCurve:
    """Return the one curve in a table or in D-Stability's export."""
    if first_character(file) in ("{", "["):
        curve = _from_dstability(file)
    else:
        curve = FragilityCurve(tuple(FragilityPoint(level, beta) for level, beta in read_points(file, warn)))
    points = sorted(curve.points, key=lambda point: point.level)
    if repeated := [low.level for low, high in pairwise(points) if low.level == high.level]:
        raise BadInput(_LEVEL_REPEATED.format(levels=some_numbers(repeated)), file.name)
    if len(points) < 2:
        raise BadInput(_TOO_FEW_LEVELS, file.name)
    check_shape(points, file.name)
    if safer := [high.level for low, high in pairwise(points) if high.beta > low.beta + 1e-6]:
        warn(_PROBABILITY_FALLS.format(file=file.name, levels=some_numbers(safer)))
    warn_of_unit_in_name(file, warn)
    return FragilityCurve(tuple(points), curve.correlations)


def check_shape(points: Sequence[FragilityPoint], place: str) -> None:
    """Refuse points, by rising level, that cannot be one curve in metres."""
    span = points[-1].level - points[0].level
    if span > WIDEST_SPAN:
        raise BadInput(_TOO_WIDE.format(span=span), place)
    rises = _separate_rises(points)
    weakest = min(point.beta for point in points)
    noisy_above = max(NOISY_ABOVE_BETA, weakest + 1)
    only_noise = not any(NOISY_BELOW_BETA < low.beta < noisy_above for low, _ in rises)
    # Two curves that alternate give a rise at every second step. Half of that is taken as a zigzag.
    steps = len(points) - 1
    if len(rises) >= max(2, steps / 4) and not only_noise:
        raise BadInput(_ZIGZAGS.format(levels=some_numbers(high.level for _, high in rises)), place)


def _separate_rises(points: Sequence[FragilityPoint]) -> list[tuple[FragilityPoint, FragilityPoint]]:
    """Return the first step of each stretch over which the levee gets clearly safer as the water rises."""
    safer = set(clear_rises([TablePoint(point.level, point.beta) for point in points]))
    return [(low, high) for low, high in pairwise(points) if high.level in safer and low.level not in safer]


def _from_dstability(file: File) -> FragilityCurve:
    document = read_json(file)
    if not isinstance(document, dict) or "Calculations" not in document:
        message = Message(
            'this is not a fragility export of D-Stability: it has no "Calculations"',
            'dit is geen export van een fragiliteitscurve uit D-Stability: "Calculations" ontbreekt',
        )
        raise BadInput(message, file.name)
    names = _variable_names(_objects(document, "Stochasts", file.name))

    problems = Problems()
    points = []
    for index, calculation in enumerate(_objects(document, "Calculations", file.name)):
        with problems.gathering():
            points.append(_point(calculation, names, f"{file.name}, Calculations[{index}]"))
    problems.refuse_if_any()

    correlations = []
    for index, pair in enumerate(_objects(document, "Correlations", file.name)):
        one = _variable_name(pair.get("Stochast1"), names)
        other = _variable_name(pair.get("Stochast2"), names)
        correlation = _cell(pair, "Correlation", f"{file.name}, Correlations[{index}]").number(-1, 1)
        correlations.append((one, other, correlation))
    return FragilityCurve(tuple(points), tuple(correlations))


def _objects(holder: dict[str, Any], key: str, place: str) -> list[dict[str, Any]]:
    items = holder.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        message = Message(
            "{key} must be a list of objects; export the curve again",
            "{key} moet een lijst van objecten zijn; exporteer de curve opnieuw",
            key=key,
        )
        raise BadInput(message, place)
    return items


def _cell(holder: dict[str, Any], key: str, place: str) -> Cell:
    return Cell(holder.get(key), f"{place}.{key}", lambda: ".")


def _variable_names(stochasts: list[dict[str, Any]]) -> dict[str, str]:
    """Return each variable's name, such as "Klei: Cohesion", by its id. Namesakes get their id after their name."""
    names = {}
    for stochast in stochasts:
        label = text_of(stochast.get("Label"))
        parameter = text_of(stochast.get("ParameterType"))
        names[str(stochast.get("Id"))] = f"{label}: {parameter}"
    counts = Counter(names.values())
    for identifier, name in names.items():
        if counts[name] > 1:
            names[identifier] = f"{name} ({identifier})"
    return names


def _variable_name(identifier: Any, names: dict[str, str]) -> str:
    if str(identifier) in names:
        return names[str(identifier)]
    return Message("variable {identifier}", "variabele {identifier}", identifier=str(identifier))


def _point(calculation: dict[str, Any], names: dict[str, str], place: str) -> FragilityPoint:
    beta = _cell(calculation, "Beta", place)
    if beta.is_empty:
        message = Message(
            "this calculation has no result; run it in D-Stability, or take it out",
            "deze berekening heeft geen resultaat; voer haar uit in D-Stability, of verwijder haar",
        )
        raise beta.refuse(message)
    contributions = {}
    for index, contribution in enumerate(_objects(calculation, "Contributions", place)):
        name = _variable_name(contribution.get("Stochast"), names)
        alpha = _cell(contribution, "Alpha", f"{place}.Contributions[{index}]")
        contributions[name] = alpha.number(-_LARGEST_ALPHA, _LARGEST_ALPHA)
    level = level_in(_cell(calculation, "WaterLevel", place))
    label = text_of(calculation.get("Label"))
    return FragilityPoint(level, beta.number(-LARGEST_BETA, LARGEST_BETA), label, contributions)
