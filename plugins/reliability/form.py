"""The first-order reliability method, for many cases at once (Hasofer, Lind, Rackwitz and Fiessler)."""

from dataclasses import dataclass

import numpy as np

from plugins.reliability.results import Reliability
from plugins.reliability.standard import LARGEST_BETA, Array, Indices
from plugins.reliability.variables import LimitState, Variables, WithDerivatives

LONGEST_MOVE = 5.0
"""In standard normal space, per iteration: a nearly flat start would throw the search far out."""


def form(
    variables: Variables,
    limit_state: LimitState,
    cases: int = 1,
    *,
    start: Array | None = None,
    with_derivatives: WithDerivatives | None = None,
    step: float = 1e-5,
    tolerance: float = 1e-3,
    max_iterations: int = 80,
) -> Reliability:
    """Find each case's design point, to within `tolerance` in u.

    The gradient comes from finite differences of size `step` in u, unless the limit state is also given
    `with_derivatives`, which is several times faster.
    """
    result = Reliability.unknown(variables.dimension, cases)
    case = np.arange(cases)
    if variables.dimension == 0:
        z = variables.evaluate(limit_state, result.point, case)
        result.beta[:] = np.where(np.isnan(z), np.nan, np.where(z < 0, -LARGEST_BETA, LARGEST_BETA))
        return result
    search = _Search(case, result.point + (0 if start is None else start), result.point.copy(), np.ones(cases))
    for _ in range(max_iterations):
        if with_derivatives:
            z, gradient = variables.linearise_exactly(with_derivatives, search.u, search.case)
        else:
            z, gradient = linearise(variables, limit_state, search.u, search.case, step)
        search = _advance(search, z, gradient, tolerance, result)
        if not search.case.size:
            break
    return result


@np.errstate(all="ignore")
def linearise(
    variables: Variables, limit_state: LimitState, u: Array, case: Indices, step: float = 1e-5
) -> tuple[Array, Array]:
    """Z and its gradient in u, by forward differences in one call of the limit state."""
    dimension, count = len(u), len(u) + 1
    points = u[:, None, :] + step * np.eye(dimension, count, 1)[:, :, None]
    z = variables.evaluate(limit_state, points.reshape(dimension, count * len(case)), np.tile(case, count))
    z = z.reshape(count, -1)
    return z[0], (z[1:] - z[0]) / step


@dataclass
class _Search:
    """The cases that are still being iterated."""

    case: Indices
    u: Array
    last_move: Array
    relaxation: Array


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->j", a, b)


@np.errstate(all="ignore")
def _advance(search: _Search, z: Array, gradient: Array, tolerance: float, result: Reliability) -> _Search:
    """One iteration. Cases that have converged go into `result`."""
    u, norm = search.u, np.sqrt(_dot(gradient, gradient))
    alpha = gradient / norm
    beta = z / norm - _dot(alpha, u)
    capped = np.clip(beta, -LARGEST_BETA, LARGEST_BETA)
    move = -capped * alpha - u
    length = np.sqrt(_dot(move, move))
    done = length < np.where(beta == capped, tolerance, 0.5)
    if done.any():
        found = search.case[done]
        result.beta[found], result.alpha[:, found] = capped[done], alpha[:, done]
        result.point[:, found] = -capped[done] * alpha[:, done]
    # A move that turns back overshot: damp it.
    turned = _dot(move, search.last_move) < -0.3 * _dot(search.last_move, search.last_move)
    relaxation = np.where(turned, 0.5 * search.relaxation, np.minimum(1.2 * search.relaxation, 1.0))
    move *= np.minimum(relaxation, LONGEST_MOVE / length)
    # Where Z is flat or undefined, go half of the way back.
    lost = ~np.isfinite(length)
    moved = u + move
    if lost.any():
        move[:, lost] = 0.5 * search.last_move[:, lost]
        moved[:, lost] = u[:, lost] - move[:, lost]
        done |= lost & (_dot(move, move) < tolerance**2)
    if not done.any():
        return _Search(search.case, moved, move, relaxation)
    left = np.flatnonzero(~done)
    return _Search(search.case[left], moved.take(left, axis=1), move.take(left, axis=1), relaxation[left])
