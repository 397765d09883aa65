"""Integrate a given curve over the water level."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from plugins.mechanisms.assessment import assess_curve, influences
from plugins.mechanisms.fragility.models import FragilityInput, FragilityOutput, Point
from plugins.mechanisms.length_effect import warn_of_length_effect
from plugins.mechanisms.outputs import Influence
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.readers.core.problems import some
from plugins.readers.levees.fragility_curves import FragilityPoint, check_shape, read_fragility_curve
from plugins.reliability import Curve, exceedance
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, File, one_in
from plugins.sdk.probability import finite_betas, reliability_index
from plugins.standards.mechanisms import HEIGHT, STANDARD

MOST_POINTS = 10_000
# A curve is too short where the water exceeds its last level this many times as often as the levee fails.
MUCH_ABOVE = 2.0


def compute(given: FragilityInput, context: Context) -> FragilityOutput:
    points = _from_file(given.curve, context) if isinstance(given.curve, File) else _from_values(given.curve, context)
    curve = _curve(points, context)
    _warn_of_assembly(given, context)
    statistics = water_level_distribution(given, context)
    shared = assess_curve(curve, statistics, given, context, lambda level: _influences_at(level, points))
    if statistics is not None and shared.probability is not None:
        _warn_of_short_curve(curve, statistics, shared.probability, context)
    return FragilityOutput(
        **dict(shared),
        mechanism=given.mechanism,
        element_length_m=given.element_length_m,
        load_group=given.load_group if given.mechanism == HEIGHT else None,
    )


def _curve(points: Sequence[FragilityPoint], context: Context) -> Curve:
    """Return the curve through the points, on which a higher level is never safer: the water passes the lower ones."""
    betas = np.array([point.beta for point in points])
    if betas[-1] > betas[0] + 1:
        raise BadInput("the levee gets safer as the water rises; check the sign of beta, and the columns", "curve")
    if ((betas >= 0) & (betas <= 1)).all():
        context.warn("Every beta of the curve lies between 0 and 1. If these are probabilities, name them so.")
    never_safer = np.minimum.accumulate(betas)
    if (betas > never_safer + 1e-6).any():
        context.warn("Where the failure probability of the curve falls, it is held at the highest value before it.")
    levels = [point.level for point in points]
    # Holding can flatten the last stretch, which must not make the water above it safer.
    last_slope = (betas[-1] - betas[-2]) / (levels[-1] - levels[-2])
    return Curve(levels, never_safer, slope_above=last_slope)


def _warn_of_assembly(given: FragilityInput, context: Context) -> None:
    if given.mechanism not in STANDARD:
        context.warn(f"In an assembly this curve fills no gap unless its mechanism is one of {', '.join(STANDARD)}.")
    if given.load_group and given.mechanism != HEIGHT:
        context.warn("load_group is not used: load groups apply to overtopping only.")
    warn_of_length_effect(given.mechanism, given.element_length_m, context)


def _warn_of_short_curve(curve: Curve, statistics: Quantity, probability: float, context: Context) -> None:
    """Warn where the answer rests on the levee's holding above the curve's last level. Real curves steepen there."""
    top = curve.levels[-1]
    above = float(exceedance(statistics, top))
    if above > MUCH_ABOVE * probability:
        context.warn(
            f"The water rises above the curve's last level, {top:g} m NAP, with a probability of {one_in(above)} a "
            "year. The result holds only if the curve does not steepen there."
        )


def _from_file(file: File, context: Context) -> Sequence[FragilityPoint]:
    points = read_fragility_curve(file, context.warn).points
    if len(points) > MOST_POINTS:
        raise BadInput(f"{file.name} has {len(points):,} levels; give at most {MOST_POINTS:,}", "curve")
    return points


def _from_values(given: list[Point], context: Context) -> Sequence[FragilityPoint]:
    """Return the points by rising level, under the same rules as those of a file."""
    rising = sorted(given, key=lambda point: point.level)
    betas = finite_betas([_beta(point) for point in rising], context.warn)
    points = [FragilityPoint(point.level, beta) for point, beta in zip(rising, betas, strict=True)]
    check_shape(points, "curve")
    if safer := [f"{b.level:g}" for a, b in pairwise(points) if b.beta > a.beta + 1e-6]:
        context.warn(f"The failure probability falls as the water rises to {some(safer)} m NAP. Is that meant?")
    return points


def _beta(point: Point) -> float:
    if point.beta is not None:
        return point.beta
    return reliability_index(point.probability or 0.0)


def _influences_at(level: float, points: Sequence[FragilityPoint]) -> list[Influence]:
    """Where the file has none, the curve as a whole is the strength."""
    known = [point for point in points if any(point.contributions.values())]
    names = dict.fromkeys(name for point in known for name, alpha in point.contributions.items() if alpha)
    levels = [point.level for point in known]
    alphas = {name: float(np.interp(level, levels, [p.contributions.get(name, 0) for p in known])) for name in names}
    return influences(alphas or {"strength": 1.0})
