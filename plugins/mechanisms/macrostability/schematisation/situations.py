"""The situations to compute: each load combination, at each water level."""

from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.inputs import MOST_SITUATIONS, MacrostabilityInput
from plugins.mechanisms.macrostability.model.ground import Stage, Surcharge, Water
from plugins.mechanisms.macrostability.model.landmarks import levee_holding, levee_reached_by
from plugins.mechanisms.macrostability.model.lines import Line
from plugins.mechanisms.macrostability.model.phreatic import at_level
from plugins.mechanisms.macrostability.schematisation.from_fields import surcharges, with_lines
from plugins.mechanisms.macrostability.soil_inputs import FragilityLevel
from plugins.reliability import exceedance, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Message, one_in, text

_LEVELS = 7
# The annual exceedance probabilities that the levels span.
_COMMONEST = 0.98
_RAREST = 1e-6
_RARE_OVERFLOW = 1e-4  # per year: water that tops the crest more often gets a warning
_SAME_LEVEL = 0.002  # m

_AS_GIVEN = Message("as given", "zoals opgegeven")
_LINE_NEEDED = Message(
    "water_levels needs it, to derive the line at each level",
    "water_levels heeft deze lijn nodig, om de lijn bij elke waterstand af te leiden",
)
_ALWAYS_ABOVE_CREST = text(
    "nearly every year's level lies above the crest at {crest:g} m NAP; check both",
    "de waterstand ligt bijna elk jaar boven de kruin op {crest:g} m NAP; controleer beide",
)
_BELOW_POLDER = text(
    "The water levels do not rise above the polder at {polder:g} m NAP. Check their signs.",
    "De waterstanden komen niet boven de polder op {polder:g} m NAP. Controleer de tekens.",
)
_TOPS_CREST = text(
    "The water tops the crest with a probability of {probability}; the curve is extended there.",
    "Het water komt met een kans van {probability} boven de kruin; de curve is daar doorgetrokken.",
)
_TOO_MANY = text(
    "levels × cases may be {most} at most; give fewer cases or levels",
    "waterstanden × situaties mag hoogstens {most} zijn; geef minder situaties of waterstanden",
)
_NO_LINE_TO_DERIVE = Message(
    "the model has no phreatic line to derive from; give each level one",
    "het model heeft geen freatische lijn om van af te leiden; geef er een bij elke waterstand",
)
_LEVEL_ABOVE_CREST = text(
    "{level:g} m NAP lies above the crest; give its phreatic_line",
    "{level:g} m NAP ligt boven de kruin; geef daarbij een phreatic_line op",
)
_LINE_DERIVED = Message(
    "The phreatic line at each water level is derived: it follows the level at the waterline, and ever less towards "
    "the inner toe. Give the lines in fragility_levels where they are known.",
    "De freatische lijn bij elke waterstand is afgeleid: zij volgt de waterstand bij de waterlijn, en naar de "
    "binnenteen steeds minder. Geef bekende lijnen op in fragility_levels.",
)
_HEAD_STAYS = Message(
    "A head line stays the same at every water level. That is unsafe if it follows the water.",
    "Een stijghoogtelijn blijft bij elke waterstand gelijk. Dat is onveilig als de stijghoogte het water volgt.",
)


@dataclass(frozen=True)
class LoadCombination:
    """One traffic case with one phreatic case. Where the input has no cases, the name of that part is None."""

    traffic: str | None
    phreatic: str | None
    weight: float
    """The probability of the combination."""
    stage: Stage
    line_of_heads: Line | None
    """The phreatic line with which the heads were given: the model's, unless the case has heads of its own."""

    @property
    def name(self) -> str:
        return " × ".join(filter(None, (self.traffic, self.phreatic))) or _AS_GIVEN


class _Traffic(NamedTuple):
    name: str | None
    probability: float
    loads: tuple[Surcharge, ...]


class _Groundwater(NamedTuple):
    name: str | None
    probability: float
    water: Water
    line_of_heads: Line | None


def load_combinations(stage: Stage, given: MacrostabilityInput, context: Context) -> list[LoadCombination]:
    """Return each traffic case with each phreatic case. They are independent of each other and of the water level."""
    pairs = list(product(_traffic_cases(stage, given, context), _phreatic_cases(stage, given)))
    # The given probabilities sum to 1 only within their rounding.
    total = sum(traffic.probability * phreatic.probability for traffic, phreatic in pairs)
    return [
        LoadCombination(
            traffic=traffic.name,
            phreatic=phreatic.name,
            weight=traffic.probability * phreatic.probability / total,
            stage=replace(stage, loads=traffic.loads, water=phreatic.water),
            line_of_heads=phreatic.line_of_heads,
        )
        for traffic, phreatic in pairs
    ]


def _traffic_cases(stage: Stage, given: MacrostabilityInput, context: Context) -> list[_Traffic]:
    if not given.traffic_cases:
        return [_Traffic(None, 1.0, stage.loads)]
    return [
        _Traffic(case.name, case.probability, surcharges(case.loads, stage, f"traffic_cases[{at}].loads", context))
        for at, case in enumerate(given.traffic_cases)
    ]


def _phreatic_cases(stage: Stage, given: MacrostabilityInput) -> list[_Groundwater]:
    if not given.phreatic_cases:
        return [_Groundwater(None, 1.0, stage.water, stage.water.phreatic_line)]
    cases = []
    for case in given.phreatic_cases:
        water = with_lines(stage.water, case.phreatic_line, case.head_lines)
        line_of_heads = stage.water.phreatic_line
        if case.head_lines is not None or line_of_heads is None:
            line_of_heads = water.phreatic_line
        cases.append(_Groundwater(case.name, case.probability, water, line_of_heads))
    return cases


def curve_levels(
    stage: Stage, given: MacrostabilityInput, statistics: Quantity | None, context: Context
) -> list[FragilityLevel]:
    """Return the rising levels of the fragility curve: the user's, or else over the statistics, up to the crest."""
    if given.fragility_levels or statistics is None:
        return sorted(given.fragility_levels, key=lambda each: each.level)
    if stage.water.phreatic_line is None:
        raise BadInput(_LINE_NEEDED, "phreatic_line")
    levee = levee_holding(stage, quantile(statistics, 1 - _RAREST))
    low, high = _range_of_levels(levee, statistics, context)
    levels = np.linspace(low, high, _LEVELS)
    survived = given.survived_level
    if survived is not None and survived <= levee.crest_level:
        others = levels[abs(levels - survived) > _SAME_LEVEL]
        levels = np.sort(np.append(others, survived))
    levels = levels[np.diff(levels, prepend=-np.inf) > _SAME_LEVEL]
    if len(levels) * given.combination_count > MOST_SITUATIONS:
        raise BadInput(_TOO_MANY.format(most=MOST_SITUATIONS), "fragility_levels")
    return [FragilityLevel(level=level) for level in levels]


def _range_of_levels(levee: Landmarks, statistics: Quantity, context: Context) -> tuple[float, float]:
    """Return the lowest and the highest level of a curve, in m NAP. Warn of statistics that do not fit the levee."""
    crest = levee.crest_level
    low = quantile(statistics, 1 - _COMMONEST)
    high = min(quantile(statistics, 1 - _RAREST), crest)
    if low > crest:
        raise BadInput(_ALWAYS_ABOVE_CREST.format(crest=crest), "water_levels")
    if high <= levee.inner_toe.z:
        context.warn(_BELOW_POLDER, polder=levee.inner_toe.z)
    overflow = float(exceedance(statistics, crest))
    if overflow > _RARE_OVERFLOW:
        context.warn(_TOPS_CREST, probability=one_in(overflow))
    return low, high


def stage_at(combination: LoadCombination, level: FragilityLevel | None, context: Context) -> Stage:
    """Return the combination's ground at that level, or without a level at its own water."""
    stage = combination.stage
    if level is None:
        return stage
    water = stage.water
    is_derived = level.phreatic_line is None
    if is_derived:
        water = _derived_water(combination, level.level)
        context.warn(_LINE_DERIVED)
    if level.head_lines is None:
        # A head follows the level only by its response, and only where the phreatic line is derived too.
        heads = [reference for reference in water.reference_lines if reference.below]
        if any(not (is_derived and head.response) for head in heads):
            context.warn(_HEAD_STAYS)
    return replace(stage, water=with_lines(water, level.phreatic_line, level.head_lines))


def _derived_water(combination: LoadCombination, level: float) -> Water:
    stage = combination.stage
    if combination.line_of_heads is None:
        raise BadInput(_NO_LINE_TO_DERIVE, "fragility_levels")
    levee = levee_reached_by(stage, level)
    if level > levee.crest_level + 1e-9:
        raise BadInput(_LEVEL_ABOVE_CREST.format(level=level), "fragility_levels")
    return at_level(stage.water, level, stage.surface, levee, combination.line_of_heads)
