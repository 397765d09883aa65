"""The situations to compute: each load combination, at each water level."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from plugins.mechanisms.macrostability.inputs import MOST_SITUATIONS, MacrostabilityInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import levee_holding, levee_reached_by
from plugins.mechanisms.macrostability.model.lines import Line
from plugins.mechanisms.macrostability.model.phreatic import at_level
from plugins.mechanisms.macrostability.schematisation.from_fields import surcharges, with_lines
from plugins.mechanisms.macrostability.soil_inputs import FragilityLevel
from plugins.reliability import exceedance, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, one_in

_LEVELS = 7
_COMMONEST, _RAREST = 0.98, 1e-6  # annual exceedance probabilities that the levels span
_SAME_LEVEL = 0.002  # m


@dataclass(frozen=True)
class LoadCombination:
    """`line_of_heads` is the phreatic line with which the heads were given: the model's, unless a case has its own."""

    traffic: str | None
    phreatic: str | None
    weight: float
    stage: Stage
    line_of_heads: Line | None

    @property
    def name(self) -> str:
        return " × ".join(filter(None, (self.traffic, self.phreatic))) or "as given"


def load_combinations(stage: Stage, given: MacrostabilityInput, context: Context) -> list[LoadCombination]:
    """Traffic and the phreatic line are independent of each other and of the water level."""
    traffic: list[tuple[str | None, float, Any]] = [
        (case.name, case.probability, surcharges(case.loads, stage, f"traffic_cases[{at}].loads", context))
        for at, case in enumerate(given.traffic_cases)
    ]
    phreatic: list[tuple[str | None, float, Any]] = [
        (case.name, case.probability, with_lines(stage.water, case.phreatic_line, case.head_lines))
        for case in given.phreatic_cases
    ]
    pairs = list(product(traffic or [(None, 1.0, stage.loads)], phreatic or [(None, 1.0, stage.water)]))
    total = sum(t[1] * p[1] for t, p in pairs)
    with_own_heads = {case.name for case in given.phreatic_cases if case.head_lines is not None}
    combinations = []
    for (traffic_name, traffic_share, loads), (phreatic_name, phreatic_share, water) in pairs:
        line_of_heads = stage.water.phreatic_line
        if phreatic_name in with_own_heads or line_of_heads is None:
            line_of_heads = water.phreatic_line
        weight = traffic_share * phreatic_share / total
        combined = replace(stage, loads=loads, water=water)
        combinations.append(LoadCombination(traffic_name, phreatic_name, weight, combined, line_of_heads))
    return combinations


def curve_levels(
    stage: Stage, given: MacrostabilityInput, statistics: Quantity | None, context: Context
) -> list[FragilityLevel]:
    """The user's, or else levels over the range of the statistics, up to the crest."""
    if given.fragility_levels or statistics is None:
        return sorted(given.fragility_levels, key=lambda each: each.level)
    if stage.water.phreatic_line is None:
        raise BadInput("water_levels needs it, to derive the line at each level", "phreatic_line")
    marks = levee_holding(stage, quantile(statistics, 1 - _RAREST))
    crest = marks.crest_level
    low, high = quantile(statistics, 1 - _COMMONEST), min(quantile(statistics, 1 - _RAREST), crest)
    if low > crest:
        raise BadInput(f"nearly every year's level lies above the crest at {crest:g} m NAP; check both", "water_levels")
    if high <= (polder := marks.inner_toe.z):
        context.warn(f"The water levels do not rise above the polder at {polder:g} m NAP. Check their signs.")
    if (overflow := float(exceedance(statistics, crest))) > 1e-4:
        context.warn(f"The water tops the crest with a probability of {one_in(overflow)}; the curve is extended there.")
    levels = np.linspace(low, high, _LEVELS)
    if (survived := given.survived_level) is not None and survived <= crest:
        levels = np.sort(np.append(levels[abs(levels - survived) > _SAME_LEVEL], survived))
    levels = levels[np.diff(levels, prepend=-np.inf) > _SAME_LEVEL]
    if len(levels) * max(len(given.traffic_cases), 1) * max(len(given.phreatic_cases), 1) > MOST_SITUATIONS:
        raise BadInput(
            f"levels × cases may be {MOST_SITUATIONS} at most; give fewer cases or levels", "fragility_levels"
        )
    return [FragilityLevel(level=level) for level in levels]


def stage_at(combination: LoadCombination, level: FragilityLevel | None, context: Context) -> Stage:
    """Return the combination's ground at that level, or without a level at its own water."""
    stage = combination.stage
    if level is None:
        return stage
    water = stage.water
    if level.phreatic_line is None:
        if combination.line_of_heads is None:
            raise BadInput("the model has no phreatic line to derive from; give each level one", "fragility_levels")
        marks = levee_reached_by(stage, level.level)
        if level.level > marks.crest_level + 1e-9:
            raise BadInput(f"{level.level:g} m NAP lies above the crest; give its phreatic_line", "fragility_levels")
        water = at_level(water, level.level, stage.surface, marks, combination.line_of_heads)
        context.warn(
            "The phreatic line at each water level is derived: it follows the level at the waterline, and ever less "
            "towards the inner toe. Give the lines in fragility_levels where they are known."
        )
    if level.head_lines is None:
        stays = [not each.response or level.phreatic_line is not None for each in water.reference_lines if each.below]
        if any(stays):
            context.warn("A head line stays the same at every water level. That is unsafe if it follows the water.")
    return replace(stage, water=with_lines(water, level.phreatic_line, level.head_lines))
