"""The annual probability once more, by importance sampling of the soil and the water level together."""

import math
from functools import reduce

import numpy as np

from plugins.mechanisms.piping.curves import SubsoilCurves
from plugins.mechanisms.piping.limit_states import MEMBERS, State
from plugins.mechanisms.piping.outputs import SamplingCheck
from plugins.reliability import Annual, Array, Indices, Reliability, Values, Variables, beta_of, importance_sampling
from plugins.reliability.transforms import Quantity, is_random
from plugins.sdk import Context, one_in

LARGEST_DIFFERENCE = 0.1
"""In β, beyond twice the sampling error."""
SMALLEST_CHECKED = 1e-25


def sampling_check(
    soils: list[SubsoilCurves], results: list[Annual], statistics: Quantity, samples: int, context: Context
) -> SamplingCheck | None:
    by_form = sum(soil.subsoil.weight * result.probability for soil, result in zip(soils, results, strict=True))
    if by_form < SMALLEST_CHECKED:
        return None
    rng = np.random.default_rng(context.seed)
    total = variance = 0.0
    for soil, result in zip(soils, results, strict=True):
        if soil.subsoil.weight * result.probability < 1e-6 * by_form:
            continue
        found = _sample(soil, result, statistics, samples, rng)
        if not found.converged[0]:
            context.warn("Importance sampling did not converge, so FORM is unchecked. Raise check_samples.")
            return None
        probability = float(found.probability[0])
        total += soil.subsoil.weight * probability
        variance += (soil.subsoil.weight * min(probability, 1 - probability) * found.sampling_error[0]) ** 2
    total, error = min(total, 1.0), math.sqrt(variance) / total
    low, high = beta_of([total * (1 + 2 * error), total * (1 - 2 * error)])
    if by_form < 0.999 and not low - LARGEST_DIFFERENCE <= beta_of(by_form) <= high + LARGEST_DIFFERENCE:
        context.warn(
            f"FORM gives {one_in(by_form)} a year before proven strength, and importance sampling {one_in(total)}. "
            "The limit state is strongly curved here, and the sampled figure is the better one."
        )
    return SamplingCheck(probability=total, beta=float(beta_of(total)), sampling_error=error, samples=samples)


def _sample(
    soil: SubsoilCurves, result: Annual, statistics: Quantity, samples: int, rng: np.random.Generator
) -> Reliability:
    def z(x: Values, _: Indices) -> Array:
        state = State(x, soil.subsoil.sealed_canal)
        return reduce(np.maximum, map(state.critical_level, MEMBERS)) - x["water_level"]

    variables = Variables(soil.variables.quantities | {"water_level": statistics}, soil.variables.correlations)
    alpha = soil.system_at(result.design_level).alpha * math.sqrt(1 - result.level_alpha**2)
    if is_random(statistics):
        alpha = np.vstack([alpha, [result.level_alpha]])
    return importance_sampling(variables, z, rng, around=-result.beta * alpha, samples=samples)
