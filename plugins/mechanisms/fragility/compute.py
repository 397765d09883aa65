"""Integrate a given curve over the water level."""

from collections.abc import Sequence

import numpy as np

from plugins.mechanisms.assessment import assess_curve, influences
from plugins.mechanisms.fragility.curve import curve_through, points_of
from plugins.mechanisms.fragility.models import FragilityInput, FragilityOutput
from plugins.mechanisms.length_effect import warn_of_length_effect
from plugins.mechanisms.outputs import Influence
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.readers.levees.fragility_curves import FragilityPoint
from plugins.reliability import Curve, exceedance
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, joined, one_in, text
from plugins.standards.mechanisms import HEIGHT, STANDARD

# A curve is too short where the water exceeds its last level this many times as often as the levee fails.
MUCH_ABOVE = 2.0

_FILLS_NO_GAP = text(
    "In an assembly this curve fills no gap unless its mechanism is one of {mechanisms}.",
    "In een assemblage vult deze curve alleen een hiaat als het faalmechanisme een van deze is: {mechanisms}.",
)
_LOAD_GROUP_UNUSED = Message(
    "load_group is not used: load groups apply to overtopping only.",
    "load_group is niet gebruikt: belastinggroepen gelden alleen voor hoogte.",
)
_SHORT_CURVE = text(
    "The water rises above the curve's last level, {top:g} m NAP, with a probability of {probability} a year. "
    "The result holds only if the curve does not steepen there.",
    "Het water komt boven de laatste waterstand van de curve, {top:g} m NAP, met een kans van {probability} per jaar. "
    "Het resultaat geldt alleen als de curve daar niet steiler wordt.",
)


def compute(given: FragilityInput, context: Context) -> FragilityOutput:
    """Return the annual failure probability of the curve, with proven strength where a level was survived."""
    points = points_of(given.curve, context)
    curve = curve_through(points, context)
    _warn_of_assembly(given, context)
    statistics = water_level_distribution(given, context)
    assessed = assess_curve(curve, statistics, given, context, lambda level: _influences_at(level, points))
    if statistics is not None and assessed.probability is not None:
        _warn_of_short_curve(curve, statistics, assessed.probability, context)
    load_group = None
    if given.mechanism == HEIGHT:
        load_group = given.load_group
    return FragilityOutput(
        **dict(assessed), mechanism=given.mechanism, element_length_m=given.element_length_m, load_group=load_group
    )


def _warn_of_assembly(given: FragilityInput, context: Context) -> None:
    if given.mechanism not in STANDARD:
        context.warn(_FILLS_NO_GAP, mechanisms=joined(STANDARD))
    if given.load_group and given.mechanism != HEIGHT:
        context.warn(_LOAD_GROUP_UNUSED)
    warn_of_length_effect(given.mechanism, given.element_length_m, context)


def _warn_of_short_curve(curve: Curve, statistics: Quantity, probability: float, context: Context) -> None:
    """Warn where the answer rests on the levee's holding above the curve's last level. Real curves steepen there."""
    top = curve.levels[-1]
    above = float(exceedance(statistics, top))
    if above > MUCH_ABOVE * probability:
        context.warn(_SHORT_CURVE, top=top, probability=one_in(above))


def _influences_at(level: float, points: Sequence[FragilityPoint]) -> list[Influence]:
    """Return the file's influences, interpolated at a level. Where it has none, the whole curve is the strength."""
    known = [point for point in points if any(point.contributions.values())]
    levels = [point.level for point in known]
    names = dict.fromkeys(name for point in known for name, alpha in point.contributions.items() if alpha)
    alphas = {}
    for name in names:
        at_points = [point.contributions.get(name, 0) for point in known]
        alphas[name] = float(np.interp(level, levels, at_points))
    return influences(alphas or {"strength": 1.0})
