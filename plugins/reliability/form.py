"""The first-order reliability method, for many cases at once (Hasofer, Lind, Rackwitz and Fiessler).

The design point is the point on Z = 0 that lies nearest to the origin of standard normal space. Each iteration replaces
Z by its tangent plane at the current point u, and moves towards the nearest point of that plane:

    α = ∇Z / |∇Z|        β = Z / |∇Z| − α·u        u* = −β·α

Arrays have a row for each random quantity and a column for each case.
"""

from dataclasses import dataclass

import numpy as np

from plugins.reliability.results import Reliability
from plugins.reliability.standard import LARGEST_BETA, Array, Indices
from plugins.reliability.variables import LimitState, Variables, WithDerivatives

LONGEST_MOVE = 5.0
"""In standard normal space, per iteration: a nearly flat start would throw the search far out."""
_TOLERANCE_AT_LARGEST_BETA = 0.5  # in u; so far out, the exact place of the design point does not matter
_TURNING_BACK = 0.3  # a move that undoes more than this part of the last one shows that the last one overshot


@dataclass
class _Search:
    """The cases that are still being iterated. `relaxation` is the part of its full move that each one makes."""

    case: Indices
    u: Array
    last_move: Array
    relaxation: Array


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
    """Find each case's design point, to within `tolerance` in u. A case that does not converge has a β of NaN.

    The search begins at `start`, or else at the medians. The gradient comes from finite differences of size `step` in
    u, unless the limit state is also given `with_derivatives`, which is several times faster.
    """
    result = Reliability.unknown(variables.dimension, cases)
    case = np.arange(cases)
    if variables.dimension == 0:
        z = variables.evaluate(limit_state, result.point, case)
        certain_beta = np.where(z < 0, -LARGEST_BETA, LARGEST_BETA)
        result.beta[:] = np.where(np.isnan(z), np.nan, certain_beta)
        return result

    u = np.zeros((variables.dimension, cases))
    if start is not None:
        u = u + start
    search = _Search(case, u, last_move=np.zeros((variables.dimension, cases)), relaxation=np.ones(cases))
    for _ in range(max_iterations):
        if with_derivatives:
            z, gradient = variables.linearise_exactly(with_derivatives, search.u, search.case)
        else:
            z, gradient = linearise(variables, limit_state, search.u, search.case, step)
        search = _iterate(search, z, gradient, tolerance, result)
        if not search.case.size:
            break
    return result


@np.errstate(all="ignore")
def linearise(
    variables: Variables, limit_state: LimitState, u: Array, case: Indices, step: float = 1e-5
) -> tuple[Array, Array]:
    """Return Z and its gradient in u, by forward differences in one call of the limit state."""
    dimension = len(u)
    # Each case has its own point first, and then one that is a step further along each axis.
    points_per_case = dimension + 1
    offsets = step * np.eye(dimension, points_per_case, 1)
    points = (u[:, None, :] + offsets[:, :, None]).reshape(dimension, points_per_case * len(case))
    z = variables.evaluate(limit_state, points, np.tile(case, points_per_case)).reshape(points_per_case, -1)
    return z[0], (z[1:] - z[0]) / step


@np.errstate(all="ignore")
def _iterate(search: _Search, z: Array, gradient: Array, tolerance: float, result: Reliability) -> _Search:
    """Make one move, put the cases that have converged in `result`, and return the others."""
    u = search.u
    unlimited_beta, alpha = _tangent_plane(u, z, gradient)
    beta = np.clip(unlimited_beta, -LARGEST_BETA, LARGEST_BETA)
    move = -beta * alpha - u
    distance = _length(move)

    is_finished = distance < np.where(unlimited_beta == beta, tolerance, _TOLERANCE_AT_LARGEST_BETA)
    if is_finished.any():
        converged = search.case[is_finished]
        result.beta[converged] = beta[is_finished]
        result.alpha[:, converged] = alpha[:, is_finished]
        result.point[:, converged] = -beta[is_finished] * alpha[:, is_finished]

    relaxation = _next_relaxation(search, move)
    move *= np.minimum(relaxation, LONGEST_MOVE / distance)
    next_u = u + move

    # Where Z is flat or undefined, go half of the way back. With no way left to go back, the case is given up.
    is_lost = ~np.isfinite(distance)
    if is_lost.any():
        move[:, is_lost] = 0.5 * search.last_move[:, is_lost]
        next_u[:, is_lost] = u[:, is_lost] - move[:, is_lost]
        is_finished |= is_lost & (_dot(move, move) < tolerance**2)

    if not is_finished.any():
        return _Search(search.case, next_u, move, relaxation)
    left = np.flatnonzero(~is_finished)
    return _Search(search.case[left], next_u.take(left, axis=1), move.take(left, axis=1), relaxation[left])


def _tangent_plane(u: Array, z: Array, gradient: Array) -> tuple[Array, Array]:
    """Return β = Z/|∇Z| − α·u and α = ∇Z/|∇Z|, of the plane that touches Z at u."""
    steepness = _length(gradient)
    alpha = gradient / steepness
    beta = z / steepness - _dot(alpha, u)
    return beta, alpha


def _next_relaxation(search: _Search, move: Array) -> Array:
    """Return the part of `move` to make: half of the last part after an overshoot, and otherwise a little more."""
    turns_back = _dot(move, search.last_move) < -_TURNING_BACK * _dot(search.last_move, search.last_move)
    damped = 0.5 * search.relaxation
    recovered = np.minimum(1.2 * search.relaxation, 1.0)
    return np.where(turns_back, damped, recovered)


def _dot(first: Array, second: Array) -> Array:
    """Return the inner product for each case."""
    return np.einsum("ij,ij->j", first, second)


def _length(vectors: Array) -> Array:
    return np.sqrt(_dot(vectors, vectors))
