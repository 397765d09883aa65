"""Parallel systems, which fail only when all their members do.

Here `beta` is by member and case, and `alpha` by member, quantity and case.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from plugins.reliability.results import Reliability
from plugins.reliability.standard import TINY, Array, beta_of

_LATTICE_POINTS = 128
_BETA_STEP = 0.02  # by which a member is weakened, to find its influence on the system
_GOLDEN_RATIO = (1 + np.sqrt(5)) / 2


def parallel(members: Sequence[Reliability]) -> Reliability:
    """Combine FORM results over the same variables and cases. The system's α follows from how β depends on each."""
    beta, alpha = _weakest_last(members)
    correlation = _correlation(alpha)
    system_beta = _system_beta(beta, correlation)
    with_one_weaker = [_system_beta(beta - _BETA_STEP * row[:, None], correlation) for row in np.eye(len(members))]
    influence = np.maximum(system_beta - np.array(with_one_weaker), 0)
    # Where β is at its limit nothing moves it, and the strongest member decides.
    influence[0] += 1e-9
    direction = np.einsum("mc,mdc->dc", influence, alpha)
    system_alpha = direction / np.maximum(np.linalg.norm(direction, axis=0), TINY)
    return Reliability.of(system_beta, system_alpha)


def parallel_beta(members: Sequence[Reliability]) -> Array:
    """Return only the β of `parallel`, at a fraction of its cost."""
    beta, alpha = _weakest_last(members)
    return _system_beta(beta, _correlation(alpha))


def _weakest_last(members: Sequence[Reliability]) -> tuple[Array, Array]:
    """Return β and α from the member least likely to fail on, which keeps the relative error small in the far tail."""
    beta = np.array([member.beta for member in members])
    alpha = np.array([member.alpha for member in members])
    order = np.argsort(-beta, axis=0)
    return np.take_along_axis(beta, order, 0), np.take_along_axis(alpha, order[:, None, :], 0)


def _correlation(alpha: Array) -> Array:
    """Return the matrix ρᵢⱼ = αᵢ·αⱼ for each case, kept just short of 1 so that it can be factored."""
    diagonal = np.eye(len(alpha))
    products = np.einsum("idc,jdc->cij", alpha, alpha)
    return products * (1 - diagonal) * (1 - 1e-9) + diagonal


def _system_beta(beta: Array, correlation: Array) -> Array:
    """Return the β of P(Y < −β) for correlated standard normal Y, by Genz's conditioning on one member after another.

    With the Cholesky factor L, member i fails with probability Φ((−βᵢ − Σⱼ Lᵢⱼ·yⱼ)/Lᵢᵢ), given the values yⱼ at which
    the members before it failed. The product of those probabilities is averaged over a lattice of such values.
    """
    members = len(beta)
    cholesky = np.linalg.cholesky(correlation)
    lattice = _lattice(members - 1)
    all_fail: Array | float = 1.0
    failed_at: list[Array] = []
    for i in range(members):
        conditional_mean = sum(cholesky[:, i, j, None] * y for j, y in enumerate(failed_at))
        fails = ndtr((-beta[i, :, None] - conditional_mean) / cholesky[:, i, i, None])
        all_fail = all_fail * fails
        if i < members - 1:
            failed_at.append(ndtri(np.maximum(lattice[i] * fails, TINY)))
    # The system is at least as safe as its strongest member.
    return np.maximum(beta_of(np.mean(all_fail, axis=1)), beta[0])


def _lattice(dimension: int) -> Array:
    """Return evenly spread points in the unit cube: midpoints along the first axis, a Kronecker sequence elsewhere."""
    index = np.arange(_LATTICE_POINTS) + 0.5
    steps = [1 / _LATTICE_POINTS, *(_GOLDEN_RATIO ** (1 / np.arange(1, dimension)))]
    return (np.outer(steps[:dimension], index) % 1).clip(1e-9, 1 - 1e-9)
