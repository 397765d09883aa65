"""Fragility curves computed elsewhere: a table, or the JSON export of D-Stability."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import NormalDist
from typing import Any

from plugins.readers.cells import Cell
from plugins.readers.hydra import LEVEL_NAMES, level_in
from plugins.readers.problems import Problems, Warn, some
from plugins.readers.tables import read_table
from plugins.readers.text import first_character, read_json
from plugins.sdk import BadInput, File

_COLUMNS = {
    "level": LEVEL_NAMES,
    "beta": ("β", "reliability_index", "betrouwbaarheidsindex"),
    "failure_probability": (
        "probability",
        "pf",
        "faalkans",
        "conditionele_faalkans",
        "conditional_probability",
        "kans",
    ),
}
CERTAIN_BETA = 8.0
"""Stands in for a probability of exactly 0, and its negative for 1: Φ(−8) is 6e-16."""
_LARGEST_BETA = 100.0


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
    curve = _from_dstability(file) if first_character(file) in ("{", "[") else _from_table(file, warn)
    points = sorted(curve.points, key=lambda point: point.level)
    if twice := [f"{a.level:g}" for a, b in pairwise(points) if a.level == b.level]:
        raise BadInput(f"the level {some(twice)} stands more than once; give one curve per file", file.name)
    if len(points) < 2:
        raise BadInput("a fragility curve needs at least two water levels", file.name)
    if safer := [f"{b.level:g}" for a, b in pairwise(points) if b.beta > a.beta + 1e-6]:
        warn(f"{file.name}: the failure probability falls as the water rises to {some(safer)} m NAP. Is that meant?")
    return FragilityCurve(tuple(points), curve.correlations)


def _from_table(file: File, warn: Warn) -> FragilityCurve:
    table = read_table(file, _COLUMNS, ["level", ("beta", "failure_probability")], warn)
    problems, pairs = Problems(), []
    for row in table.rows:
        level = problems.attempt(level_in, row["level"])
        with problems.gathering():
            pairs.append((level or 0.0, _beta(row["beta"], row["failure_probability"])))
    problems.refuse_if_any()
    finite = [beta for _, beta in pairs if abs(beta) <= _LARGEST_BETA]
    lowest, highest = min([-CERTAIN_BETA, *finite]), max([CERTAIN_BETA, *finite])
    if len(finite) < len(pairs):
        warn(f"{file.name}: a probability of exactly 0 is read as β = {highest:.3g}, and 1 as β = {lowest:.3g}.")
    return FragilityCurve(tuple(FragilityPoint(level, min(max(beta, lowest), highest)) for level, beta in pairs))


def _beta(index: Cell, probability: Cell) -> float:
    if probability.is_empty:
        return index.number(-_LARGEST_BETA, _LARGEST_BETA)
    p = probability.fraction(1, "give a probability from 0 to 1, or write it as 5%")
    if index.is_empty:
        return float("inf") if p == 0 else float("-inf") if p == 1 else -NormalDist().inv_cdf(p)
    beta = index.number(-_LARGEST_BETA, _LARGEST_BETA)
    if 1e-12 < p < 0.999 and abs(beta + NormalDist().inv_cdf(p)) > 0.25:
        raise index.refuse(f"β = {beta:g} does not go with the probability {p:g}; mend or drop one of the columns")
    return beta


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
    return FragilityPoint(level, beta.number(-_LARGEST_BETA, _LARGEST_BETA), label, contributions)
