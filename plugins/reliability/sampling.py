"""Importance sampling: a check on FORM, and the way out where FORM does not converge.

Points are drawn around a centre near the design point. Each counts with the ratio w of its true density to the one that
it was drawn from, so that P is the mean of w over all points, with 0 for those that do not fail.
"""

from collections.abc import Callable

import numpy as np

from plugins.reliability.results import Reliability
from plugins.reliability.standard import LARGEST_BETA, Array, beta_of
from plugins.reliability.variables import LimitState, Variables

LARGEST_ERROR = 0.2
"""A sampled probability with a larger coefficient of variation counts as not converged."""
_LARGEST_UNDEFINED_SHARE = 0.01  # of the probability, for the points at which Z is not a number
# For the cross-entropy method.
_SEARCH_SAMPLES = 500
_SEARCH_ROUNDS = 40
_ELITE = 50


def importance_sampling(
    variables: Variables,
    limit_state: LimitState,
    rng: np.random.Generator,
    cases: int = 1,
    *,
    around: Array | None = None,
    samples: int = 10_000,
    widths: Array | None = None,
) -> Reliability:
    """Sample each case around its point in `around`, or else around one that is found by sampling.

    `widths` gives the spread of the draws along each axis, in u. More than 1 also reaches a second design point.
    """
    result = Reliability.unknown(variables.dimension, cases)
    for case in range(cases):
        centre = None
        if around is not None:
            centre = around[:, case]
        sample_case(variables, limit_state, rng, case, centre, samples, result, widths)
    return result


def sample_case(
    variables: Variables,
    limit_state: LimitState,
    rng: np.random.Generator,
    case: int,
    centre: Array | None,
    samples: int,
    result: Reliability,
    widths: Array | None = None,
) -> None:
    """Fill in one case of `result`, unless the estimate is too poor. The rarer of failure and survival is counted."""

    def z_at(u: Array) -> Array:
        return variables.evaluate(limit_state, u, np.full(u.shape[1], case))

    fails_at_medians = z_at(np.zeros((variables.dimension, 1)))[0] < 0
    sign_of_beta = 1.0
    if fails_at_medians:
        sign_of_beta = -1.0
    if centre is None:
        centre = _find_centre(lambda u: sign_of_beta * z_at(u), variables.dimension, rng)
    if centre is None:
        return
    if np.linalg.norm(centre) >= LARGEST_BETA * (1 - 1e-9):
        result.beta[case] = sign_of_beta * LARGEST_BETA
        return

    u, weights = _draw(centre, widths, samples, rng)
    z = z_at(u)
    if fails_at_medians:
        counted = weights * (z >= 0)
    else:
        counted = weights * (z < 0)
    estimate = counted.mean()
    undefined = weights[np.isnan(z)].sum()
    if not estimate > 0 or undefined > _LARGEST_UNDEFINED_SHARE * counted.sum():
        return

    error = counted.std() / estimate / np.sqrt(samples)
    if error <= LARGEST_ERROR:
        # The centre of gravity of the counted points stands in for the direction of the design point.
        direction = u @ counted
        result.beta[case] = sign_of_beta * beta_of(estimate)
        result.alpha[:, case] = -sign_of_beta * direction / np.linalg.norm(direction)
        result.point[:, case] = -result.beta[case] * result.alpha[:, case]
        result.sampling_error[case] = error


def _draw(centre: Array, widths: Array | None, samples: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Return points u = c + σ·v around the centre c, and their weights w = Πσ·exp(½·Σ(v² − u²)).

    v is standard normal. With σ = 1, the weight is exp(c·c/2 − c·u).
    """
    draws = rng.standard_normal((len(centre), samples))
    if widths is None:
        u = centre[:, None] + draws
        return u, np.exp(centre @ centre / 2 - centre @ u)
    u = centre[:, None] + widths[:, None] * draws
    return u, widths.prod() * np.exp((draws**2 - u**2).sum(axis=0) / 2)


def _find_centre(z_at: Callable[[Array], Array], dimension: int, rng: np.random.Generator) -> Array | None:
    """Return a point near the design point by the cross-entropy method, or None if it finds no failure.

    The centre follows the tenth of the samples with the lowest Z, until all of those fail.
    """
    centre = np.zeros(dimension)
    for _ in range(_SEARCH_ROUNDS):
        u = centre[:, None] + rng.standard_normal((dimension, _SEARCH_SAMPLES))
        z = np.nan_to_num(z_at(u), nan=np.inf)
        threshold = np.partition(z, _ELITE)[_ELITE]
        elite = u[:, z < max(threshold, 0)]
        if not elite.size:
            continue
        if threshold < 0:
            # Weighting by likelihood stalls the search far out, so it is left for this last step.
            along_centre = centre @ elite
            return np.average(elite, axis=1, weights=np.exp(along_centre.min() - along_centre))
        centre = np.average(elite, axis=1)
        if np.linalg.norm(centre) >= LARGEST_BETA:
            return centre
    return None
