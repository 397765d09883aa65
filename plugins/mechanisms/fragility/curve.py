"""From the points that a user gives, as values or in a file, to a curve that can be integrated."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from plugins.mechanisms.fragility.models import Point
from plugins.readers.core.problems import some_numbers
from plugins.readers.levees.fragility_curves import FragilityPoint, check_shape, read_fragility_curve
from plugins.reliability import Curve
from plugins.sdk import BadInput, Context, File, Message, text
from plugins.sdk.probability import finite_betas, reliability_index

MOST_POINTS = 10_000
# A rise of β by less than this is rounding.
_BETA_NOISE = 1e-6

_TOO_MANY_LEVELS = text(
    "{file} has {count:,} levels; give at most {most:,}",
    "{file} heeft {count:,} waterstanden; geef er ten hoogste {most:,}",
)
_PROBABILITY_FALLS = text(
    "The failure probability falls as the water rises to {levels} m NAP. Is that meant?",
    "De faalkans daalt terwijl het water stijgt tot {levels} m NAP. Is dat de bedoeling?",
)
_SAFER_AT_HIGH_WATER = Message(
    "the levee gets safer as the water rises; check the sign of beta, and the columns",
    "de kering wordt veiliger naarmate het water stijgt; controleer het teken van bèta, en de kolommen",
)
_BETAS_LIKE_PROBABILITIES = Message(
    "Every beta of the curve lies between 0 and 1. If these are probabilities, name them so.",
    "Elke bèta van de curve ligt tussen 0 en 1. Zijn dit kansen, geef ze dan als kansen op.",
)
_HELD_AT_HIGHEST = Message(
    "Where the failure probability of the curve falls, it is held at the highest value before it.",
    "Waar de faalkans van de curve daalt, is de hoogste voorafgaande waarde aangehouden.",
)


def points_of(curve: list[Point] | File, context: Context) -> Sequence[FragilityPoint]:
    """Return the points of the input field `curve` by rising level, each with a finite β."""
    if isinstance(curve, File):
        return _from_file(curve, context)
    return _from_values(curve, context)


def curve_through(points: Sequence[FragilityPoint], context: Context) -> Curve:
    """Return the curve through the points, on which a higher level is never safer: the water passes the lower ones."""
    betas = np.array([point.beta for point in points])
    if betas[-1] > betas[0] + 1:
        raise BadInput(_SAFER_AT_HIGH_WATER, "curve")
    if ((betas >= 0) & (betas <= 1)).all():
        context.warn(_BETAS_LIKE_PROBABILITIES)
    never_safer = np.minimum.accumulate(betas)
    if (betas > never_safer + _BETA_NOISE).any():
        context.warn(_HELD_AT_HIGHEST)
    levels = [point.level for point in points]
    # Holding can flatten the last stretch, which must not make the water above it safer.
    last_slope = (betas[-1] - betas[-2]) / (levels[-1] - levels[-2])
    return Curve(levels, never_safer, slope_above=last_slope)


def _from_file(file: File, context: Context) -> Sequence[FragilityPoint]:
    points = read_fragility_curve(file, context.warn).points
    if len(points) > MOST_POINTS:
        raise BadInput(_TOO_MANY_LEVELS.format(file=file.name, count=len(points), most=MOST_POINTS), "curve")
    return points


def _from_values(given: list[Point], context: Context) -> Sequence[FragilityPoint]:
    """Return the points by rising level, under the same rules as those of a file."""
    rising = sorted(given, key=lambda point: point.level)
    betas = finite_betas([_beta(point) for point in rising], context.warn)
    points = [FragilityPoint(point.level, beta) for point, beta in zip(rising, betas, strict=True)]
    check_shape(points, "curve")
    safer_levels = [high.level for low, high in pairwise(points) if high.beta > low.beta + _BETA_NOISE]
    if safer_levels:
        context.warn(_PROBABILITY_FALLS, levels=some_numbers(safer_levels))
    return points


def _beta(point: Point) -> float:
    if point.beta is not None:
        return point.beta
    return reliability_index(point.probability or 0.0)
