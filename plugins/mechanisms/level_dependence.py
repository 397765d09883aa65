"""The part of a fragility curve that the water level does not cause, and that a survived level cannot disprove.

Cutting a curve off at the survived level assumes that the level is the only load (Fiolet 2024, Bewezen sterkte,
"Valkuilen"). Where the curve is flat, something else may load the levee, such as rain or traffic, which comes back
every year. The source gives no limit for "flat"; those below are this project's own.
"""

import math

import numpy as np

from plugins.reliability import Array, Fragility, Mixture, Proven, probability_of, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, text
from plugins.sdk.probability import reliability_index

# In β per metre. The pilot's gain follows from a slope near 2; the slope of a river levee's curve is 0.5 to 1.
FLAT_ON_STEADY_WATER = 0.6
FLAT_ON_ANY_WATER = 0.25
# Between those two, a curve is flat if β falls by less than this from an ordinary year to the 1/100 level.
LEAST_FALL = 0.25
# In m: the length of the stretches over which the slope is taken.
STRETCH = 0.1
# A curve levels off as failure becomes certain, which says nothing about its load.
CERTAIN_FAILURE = -2.0
# A conditional probability below this is not worth a warning.
NEGLIGIBLE = 1e-12
_STRETCH_COUNT = 200

_FLAT_CURVE = text(
    "The fragility curve hardly depends on the water level where it has a failure probability of {probability:.2g}. "
    "Something else may load the levee there, so survived_level takes nothing from that probability.",
    "De fragiliteitscurve hangt nauwelijks van de waterstand af waar de faalkans {probability:.2g} is. "
    "Mogelijk belast daar iets anders de kering, dus survived_level haalt niets van die kans af.",
)


def after_survival(
    curve: Fragility,
    survived_level: float,
    statistics: Quantity | None,
    context: Context,
    survived_beta: float | None = None,
    subsoils: Mixture | None = None,
) -> Proven:
    """Return the curve with proven strength, which keeps the probability of any flat stretch and warns of it.

    `survived_beta` is the reliability index of the survived situation, where that was milder than this curve's.
    `subsoils` are the lasting alternatives of which the curve is the weighted sum. Each is then judged by itself: a
    subsoil that surely fails makes the sum flat without any other load, and survival does disprove it.
    """
    if subsoils is None:
        flat_beta = level_independent_beta(curve, survived_level, statistics)
    else:
        flat_beta = _summed_flat_beta(subsoils, survived_level, statistics)
    flat_probability = float(probability_of(flat_beta))
    if flat_probability > NEGLIGIBLE:
        context.warn(_FLAT_CURVE, probability=flat_probability)
    return Proven(curve, survived_level, survived_beta, flat_beta)


def level_independent_beta(curve: Fragility, survived_level: float, statistics: Quantity | None) -> float:
    """Return the lowest β of the flat stretches up to the survived level and the levels of ordinary years.

    It is infinite where the curve has no such stretch.
    """
    low = survived_level
    high = survived_level
    if statistics is not None:
        low = min(low, quantile(statistics, 0.05))
        high = max(high, quantile(statistics, 0.9))
    starts = np.union1d(np.linspace(low - STRETCH, high, _STRETCH_COUNT), [survived_level])
    in_reach = _lowest_flat_beta(curve, starts, _flat_slope(statistics))
    # A flat foot under those levels shows the other load too, and higher water does not take that load away.
    below = np.linspace(min(curve.levels[0], starts[0]), starts[0], _STRETCH_COUNT)
    return min(in_reach, _lowest_flat_beta(curve, below, FLAT_ON_ANY_WATER))


def _lowest_flat_beta(curve: Fragility, starts: Array, flat_slope: float) -> float:
    """Return the lowest β at those `starts` from which it falls by less than `flat_slope` per metre, or infinity."""
    at_start = curve.beta_at(starts)
    at_end = curve.beta_at(starts + STRETCH)
    flat = (at_start - at_end) / STRETCH < flat_slope
    return float(at_start[flat & (at_start > CERTAIN_FAILURE)].min(initial=math.inf))


def _summed_flat_beta(subsoils: Mixture, survived_level: float, statistics: Quantity | None) -> float:
    """Return the β of the weighted sum of each subsoil's level-independent probability, or infinity without any."""
    betas = [level_independent_beta(curve, survived_level, statistics) for curve in subsoils.curves]
    probability = float(np.dot(subsoils.weights, probability_of(betas)))
    return reliability_index(probability)


def _flat_slope(statistics: Quantity | None) -> float:
    """Return the fall of β per metre below which a curve is flat. Water that varies more needs less of a slope."""
    if statistics is None:
        return FLAT_ON_STEADY_WATER
    spread = max(quantile(statistics, 0.99) - quantile(statistics, 0.5), STRETCH)
    return min(max(LEAST_FALL / spread, FLAT_ON_ANY_WATER), FLAT_ON_STEADY_WATER)
