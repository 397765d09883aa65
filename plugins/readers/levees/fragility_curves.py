"""Fragility curves computed elsewhere: a table, or the JSON export of D-Stability."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from plugins.readers.core import units
from plugins.readers.core.cells import Cell
from plugins.readers.core.json_text import read_json
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.text import first_character
from plugins.readers.levees.fragility_tables import LARGEST_BETA, TablePoint, clear_rises, read_points
from plugins.readers.levees.hydra import LEVEL_UNITS, level_in
from plugins.sdk import BadInput, File

# In m. The levels of a curve that spans more are in another unit: the Meuse varies by about 10 m.
WIDEST_SPAN = 25.0
# Sampling and FORM are noisy in both tails of one curve. Two mixed curves also zigzag between them.
NOISY_ABOVE_BETA = 4.0
NOISY_BELOW_BETA = -2.0


@dataclass(frozen=True)
class FragilityPoint:
    """`contributions` holds each variable's influence coefficient α, where the file gives them."""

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
    if first_character(file) in ("{", "["):
        curve = _from_dstability(file)
    else:
        curve = FragilityCurve(tuple(FragilityPoint(*point) for point in read_points(file, warn)))
    points = sorted(curve.points, key=lambda point: point.level)
    if twice := [f"{a.level:g}" for a, b in pairwise(points) if a.level == b.level]:
        raise BadInput(f"the level {some(twice)} stands more than once; give one curve per file", file.name)
    if len(points) < 2:
        raise BadInput("a fragility curve needs at least two water levels", file.name)
    check_shape(points, file.name)
    if safer := [f"{b.level:g}" for a, b in pairwise(points) if b.beta > a.beta + 1e-6]:
        warn(f"{file.name}: the failure probability falls as the water rises to {some(safer)} m NAP. Is that meant?")
    if named := units.units_in(file.name, LEVEL_UNITS) - {"m"}:
        warn(f"{file.name}: the unit {min(named)} in its name is not used; only the table itself can give a unit.")
    return FragilityCurve(tuple(points), curve.correlations)


def check_shape(points: Sequence[FragilityPoint], place: str) -> None:
    """Refuse points, by rising level, that cannot be one curve in metres."""
    span = points[-1].level - points[0].level
    if span > WIDEST_SPAN:
        raise BadInput(f"the levels of the curve span {span:g} m; give them in metres above NAP", place)
    rises = _separate_rises(points)
    weakest = min(point.beta for point in points)
    noisy_above = max(NOISY_ABOVE_BETA, weakest + 1)
    only_noise = not any(NOISY_BELOW_BETA < low.beta < noisy_above for low, _ in rises)
    # Two curves that alternate give a rise at every second step.
    if len(rises) >= max(2, (len(points) - 1) / 4) and not only_noise:
        levels = some(f"{high.level:g}" for _, high in rises)
        raise BadInput(f"the curve zigzags at {levels} m NAP, as if two curves were mixed; give one curve", place)


def _separate_rises(points: Sequence[FragilityPoint]) -> list[tuple[FragilityPoint, FragilityPoint]]:
    """Return the first step of each stretch over which the levee gets clearly safer as the water rises."""
    safer = set(clear_rises([TablePoint(point.level, point.beta) for point in points]))
    return [(low, high) for low, high in pairwise(points) if high.level in safer and low.level not in safer]


def _from_dstability(file: File) -> FragilityCurve:
    document = read_json(file)
    if not isinstance(document, dict) or "Calculations" not in document:
        raise BadInput('this is not a fragility export of D-Stability: it has no "Calculations"', file.name)
    names = _variable_names(_objects(document, "Stochasts", file.name))
    problems, points = Problems(), []
    for index, calculation in enumerate(_objects(document, "Calculations", file.name)):
        with problems.gathering():
            points.append(_point(calculation, names, f"{file.name}, Calculations[{index}]"))
    problems.refuse_if_any()
    correlations = tuple(
        (
            _name(pair.get("Stochast1"), names),
            _name(pair.get("Stochast2"), names),
            _cell(pair, "Correlation", f"{file.name}, Correlations[{index}]").number(-1, 1),
        )
        for index, pair in enumerate(_objects(document, "Correlations", file.name))
    )
    return FragilityCurve(tuple(points), correlations)


def _objects(holder: dict[str, Any], key: str, place: str) -> list[dict[str, Any]]:
    items = holder.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise BadInput(f"{key} must be a list of objects; export the curve again", place)
    return items


def _cell(holder: dict[str, Any], key: str, place: str) -> Cell:
    return Cell(holder.get(key), f"{place}.{key}", lambda: ".")


def _variable_names(stochasts: list[dict[str, Any]]) -> dict[str, str]:
    names = {
        str(each.get("Id")): ": ".join(_cell(each, key, "").text for key in ("Label", "ParameterType"))
        for each in stochasts
    }
    counts = Counter(names.values())
    return {key: name if counts[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def _name(identifier: Any, names: dict[str, str]) -> str:
    return names.get(str(identifier), f"variable {identifier}")


def _point(calculation: dict[str, Any], names: dict[str, str], place: str) -> FragilityPoint:
    beta = _cell(calculation, "Beta", place)
    if beta.is_empty:
        raise beta.refuse("this calculation has no result; run it in D-Stability, or take it out")
    contributions = {
        _name(each.get("Stochast"), names): _cell(each, "Alpha", f"{place}.Contributions[{index}]").number(-1.01, 1.01)
        for index, each in enumerate(_objects(calculation, "Contributions", place))
    }
    level = level_in(_cell(calculation, "WaterLevel", place))
    label = _cell(calculation, "Label", place).text
    return FragilityPoint(level, beta.number(-LARGEST_BETA, LARGEST_BETA), label, contributions)
