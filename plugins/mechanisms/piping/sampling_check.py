"""The annual probability once more, by importance sampling of the soil and the water level together."""

import math
from functools import reduce

import numpy as np
from scipy.optimize import brentq

from plugins.mechanisms.piping.curves import SubsoilCurves
from plugins.mechanisms.piping.design_values import AQUIFER
from plugins.mechanisms.piping.limit_states import MEMBERS, LimitStates
from plugins.mechanisms.piping.outputs import SamplingCheck
from plugins.mechanisms.piping.subsoil import Subsoil
from plugins.reliability import (
    LARGEST_BETA,
    Annual,
    Array,
    Fragility,
    Indices,
    Reliability,
    Values,
    Variables,
    annual,
    beta_of,
    importance_sampling,
)
from plugins.reliability.curves import Lowered
from plugins.reliability.transforms import Quantity, is_random
from plugins.sdk import Context, Message, one_in, text

LARGEST_DIFFERENCE = 0.1
"""In β, beyond twice the sampling error."""
SMALLEST_CHECKED = 1e-25
"""Per year. A smaller probability is not sampled."""
LARGEST_OPTIMISM = 0.03
"""In β, beyond twice the sampling error. Where FORM is safer than sampling by more, the sampled figure stands."""
# Where sampling fails on a scenario with a smaller share, or a larger probability, FORM's figure stands in for it.
MINOR_SHARE = 0.02
ALL_BUT_CERTAIN = 0.999
AQUIFER_WIDTH = 2.0  # standard deviations
# In standard deviations: the draws of a second try behind a foreland, which must reach both design points.
WIDE_DRAWS = {"permeability": 2.5, "aquifer_thickness": 1.5, "foreland.resistance_days": 1.5, "foreland.length": 1.5}
# A sampling error above this has the samples drawn once more, this many times as many.
LARGE_ERROR = 0.06
MORE_SAMPLES = 10
MOST_SAMPLES = 500_000
# A scenario with a smaller share of FORM's probability is left out of the check.
_NEGLIGIBLE_SHARE = 1e-6

_NOT_CONVERGED = Message(
    "Importance sampling did not converge, so FORM is unchecked. Raise check_samples.",
    "Importance sampling convergeerde niet, dus FORM is niet gecontroleerd. Verhoog check_samples.",
)
_METHODS_DIFFER = text(
    "FORM gives {by_form} a year before proven strength, and importance sampling {sampled}. "
    "The limit state is strongly curved here, and the sampled figure is the better one.",
    "FORM geeft {by_form} per jaar vóór bewezen sterkte, en importance sampling {sampled}. "
    "De grenstoestand is hier sterk gekromd; de uitkomst van de sampling is de betere.",
)
_UNCHECKED_CURVE = Message(
    "Behind a long foreland both a tight and a permeable aquifer can fail, so the fragility curve can be "
    "several times too low. Give water_levels to have it checked by sampling.",
    "Achter een lang voorland kan zowel een slecht als een goed doorlatend pakket falen, waardoor de "
    "fragiliteitscurve enkele malen te laag kan zijn. Geef water_levels op om die met trekkingen te laten controleren.",
)
_CURVE_LOWERED = text(
    "Importance sampling gives a higher probability than FORM, so the fragility curve is lowered by {shift:.2f} "
    "in β to match it. The figures by scenario and by sub-mechanism are FORM's.",
    "Importance sampling geeft een grotere kans dan FORM; de fragiliteitscurve is daarom met {shift:.2f} "
    "in β verlaagd. De cijfers per scenario en per deelmechanisme zijn die van FORM.",
)


def sampling_check(
    soils: list[SubsoilCurves], results: list[Annual], statistics: Quantity, samples: int, context: Context
) -> SamplingCheck | None:
    """Return the sampled annual probability, and warn where it differs from FORM's `results`."""
    by_form = sum(soil.subsoil.weight * result.probability for soil, result in zip(soils, results, strict=True))
    if by_form < SMALLEST_CHECKED:
        return None
    rng = np.random.default_rng(context.seed)
    check = _estimate(soils, results, by_form, statistics, samples, rng)
    if check is None or check.sampling_error > LARGE_ERROR:
        more = min(MORE_SAMPLES * samples, MOST_SAMPLES)
        check = _estimate(soils, results, by_form, statistics, more, rng, wide=True) or check
    if check is None:
        context.warn(_NOT_CONVERGED)
        return None
    if by_form < ALL_BUT_CERTAIN and not _agrees(by_form, check):
        context.warn(_METHODS_DIFFER, by_form=one_in(by_form), sampled=one_in(check.probability))
    return check


def _agrees(by_form: float, check: SamplingCheck) -> bool:
    """Say whether FORM's β lies near the sampled probability, give or take twice its sampling error."""
    low, high = beta_of(check.probability * (1 + check.sampling_error * np.array([2, -2])))
    return bool(low - LARGEST_DIFFERENCE <= beta_of(by_form) <= high + LARGEST_DIFFERENCE)


def warn_of_unchecked_curve(soils: list[Subsoil], context: Context) -> None:
    """Warn where FORM can miss a design point, for a curve that has no annual probability to check by sampling.

    A tight aquifer can only be the weaker one if the entry resistance is most of the seepage length.
    """
    for soil in soils:
        means = soil.means()
        if is_random(soil.quantities["permeability"]) and LimitStates(means).entry_length > means["seepage_length"]:
            context.warn(_UNCHECKED_CURVE)
            return


def _estimate(
    soils: list[SubsoilCurves],
    results: list[Annual],
    by_form: float,
    statistics: Quantity,
    samples: int,
    rng: np.random.Generator,
    *,
    wide: bool = False,
) -> SamplingCheck | None:
    """Return the sum over the scenarios, or None if sampling does not converge on one that matters."""
    total = 0.0
    variance = 0.0
    for soil, result in zip(soils, results, strict=True):
        weight = soil.subsoil.weight
        contribution = weight * result.probability
        if contribution < _NEGLIGIBLE_SHARE * by_form:
            continue
        sampled = _sample(soil, result, statistics, samples, rng, wide)
        if sampled.converged[0]:
            probability = float(sampled.probability[0])
            total += weight * probability
            # The sampling error is relative to the rarer of failure and survival.
            variance += (weight * min(probability, 1 - probability) * sampled.sampling_error[0]) ** 2
        elif contribution < MINOR_SHARE * by_form or result.probability > ALL_BUT_CERTAIN:
            total += contribution
        else:
            return None
    error = math.sqrt(variance) / total
    total = min(total, 1.0)
    return SamplingCheck(probability=total, beta=float(beta_of(total)), sampling_error=error, samples=samples)


def corrected(curve: Fragility, check: SamplingCheck | None, statistics: Quantity, context: Context) -> Fragility:
    """Return FORM's curve, lowered to the sampled annual probability where that is clearly higher."""
    if check is None or check.probability > ALL_BUT_CERTAIN:
        return curve
    safest = beta_of(check.probability * (1 - 2 * check.sampling_error))
    if annual(curve, statistics).beta <= safest + LARGEST_OPTIMISM:
        return curve

    def beta_above_sampled(shift: float) -> float:
        return annual(Lowered(curve, shift), statistics).beta - check.beta

    shift = brentq(beta_above_sampled, 0, 2 * LARGEST_BETA)
    context.warn(_CURVE_LOWERED, shift=shift)
    return Lowered(curve, shift)


def _sample(
    soil: SubsoilCurves, result: Annual, statistics: Quantity, samples: int, rng: np.random.Generator, wide: bool
) -> Reliability:
    """Sample one subsoil's exact system around the design point of FORM's `result`."""

    def z(values: Values, _: Indices) -> Array:
        # Piping needs all three sub-mechanisms, so the highest critical level counts.
        states = LimitStates(values, soil.subsoil.sealed_canal)
        return reduce(np.maximum, map(states.critical_level, MEMBERS)) - values["water_level"]

    variables = Variables(soil.variables.quantities | {"water_level": statistics}, soil.variables.correlations)
    # The soil's influences share what the water level leaves: α_i = √(1 − α_h²)·α_i|h.
    alpha = soil.system_at(result.design_level).alpha * math.sqrt(1 - result.level_alpha**2)
    if is_random(statistics):
        alpha = np.vstack([alpha, [result.level_alpha]])
    design_point = -result.beta * alpha
    widths = _widths(variables)
    if wide and widths is not None:
        # The two design points differ in these quantities, so their draws are centred on the medians.
        design_point[np.isin(variables.names, list(WIDE_DRAWS))] = 0.0
        widths = np.array([WIDE_DRAWS.get(name, 1.0) for name in variables.names])
    return importance_sampling(variables, z, rng, around=design_point, samples=samples, widths=widths)


def _widths(variables: Variables) -> Array | None:
    """Return the standard deviation of each quantity's draws, or None where 1 serves for all.

    Behind a foreland, both a tight and a permeable aquifer can fail, and FORM finds only one of the two.
    """
    if "foreland.length" not in variables.quantities:
        return None
    return np.where(np.isin(variables.names, AQUIFER), AQUIFER_WIDTH, 1.0)
