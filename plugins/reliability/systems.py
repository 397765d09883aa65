"""Parallel systems, which fail only when all their members do."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr, ndtri

from plugins.reliability.results import Reliability
from plugins.reliability.standard import Array, beta_of

_POINTS = 128
_SHIFT = 0.02


def parallel(members: Sequence[Reliability]) -> Reliability:
    """Combine FORM results over the same variables and cases. The system's α follows from how β depends on each."""
    beta, alpha = _weakest_last(members)
    correlation = _correlation(alpha)
    system = _system_beta(beta, correlation)
    shifted = [_system_beta(beta - _SHIFT * row[:, None], correlation) for row in np.eye(len(members))]
    weights = np.maximum(system - np.array(shifted), 0)
    # Where β is at its limit nothing moves it, and the strongest member decides.
    weights[0] += 1e-9
    combined = np.einsum("mc,mdc->dc", weights, alpha)
    return Reliability.of(system, combined / np.maximum(np.linalg.norm(combined, axis=0), 1e-300))


def parallel_beta(members: Sequence[Reliability]) -> Array:
    """Only the β of `parallel`, at a fraction of its cost."""
    beta, alpha = _weakest_last(members)
    return _system_beta(beta, _correlation(alpha))


def _weakest_last(members: Sequence[Reliability]) -> tuple[Array, Array]:
    """Starting from the member least likely to fail keeps the relative error small in the far tail."""
    beta, alpha = np.array([member.beta for member in members]), np.array([member.alpha for member in members])
    order = np.argsort(-beta, axis=0)
    return np.take_along_axis(beta, order, 0), np.take_along_axis(alpha, order[:, None, :], 0)


def _correlation(alpha: Array) -> Array:
    """ρᵢⱼ = αᵢ·αⱼ for each case, kept just short of 1 so that it can be factored."""
    same = np.eye(len(alpha))
    return np.einsum("idc,jdc->cij", alpha, alpha) * (1 - same) * (1 - 1e-9) + same


def _system_beta(beta: Array, correlation: Array) -> Array:
    """From P(Y < −β) for correlated standard normal Y, by Genz's conditioning on one member after another."""
    factor, nodes = np.linalg.cholesky(correlation), _lattice(len(beta) - 1)
    product: Array | float = 1.0
    drawn: list[Array] = []
    for i in range(len(beta)):
        expected = sum(factor[:, i, j, None] * y for j, y in enumerate(drawn))
        fails = ndtr((-beta[i, :, None] - expected) / factor[:, i, i, None])
        product = product * fails
        if i < len(nodes):
            drawn.append(ndtri(np.maximum(nodes[i] * fails, 1e-300)))
    return np.maximum(beta_of(np.mean(product, axis=1)), beta[0])


def _lattice(dimension: int) -> Array:
    """Points spread evenly over the unit cube: midpoints along the first axis, a Kronecker sequence on the others."""
    index = np.arange(_POINTS) + 0.5
    steps = [1 / _POINTS, *(((1 + np.sqrt(5)) / 2) ** (1 / np.arange(1, dimension)))]
    return (np.outer(steps[:dimension], index) % 1).clip(1e-9, 1 - 1e-9)
