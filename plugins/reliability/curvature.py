"""A second-order correction to FORM, for a limit state that is smooth but not flat."""

import numpy as np

from plugins.reliability.results import Reliability
from plugins.reliability.standard import LARGEST_BETA, Array
from plugins.reliability.variables import LimitState, Variables

_REACH = 1.0
"""How far beside the design point the surface is felt, in u: about as far as the probability lies."""
_STEP = 1e-3


def second_order_beta(variables: Variables, limit_state: LimitState, first_order: Reliability) -> Array:
    """Breitung's P = Φ(−β)·Π(1 + βκ)^(−½), as the shift Σ ln(1 + βκ)/2β, which also holds near β = 0."""
    beta = first_order.beta
    nonzero = np.where(np.abs(beta) < 1e-6, 1e-6, beta)
    # The floor keeps the correction finite where the surface curves around the origin.
    terms = np.log1p(np.maximum(nonzero * _curvatures(variables, limit_state, first_order), -0.75))
    shift = terms.sum(axis=0) / (2 * nonzero)
    applies = (first_order.sampling_error == 0) & (np.abs(beta) < LARGEST_BETA) & np.isfinite(shift)
    return np.clip(np.where(applies, beta + shift, beta), -LARGEST_BETA, LARGEST_BETA)


@np.errstate(all="ignore")
def _curvatures(variables: Variables, limit_state: LimitState, result: Reliability) -> Array:
    """Along each axis as projected on the tangent plane. Their sum is that of the principal curvatures."""
    dimension, cases = result.alpha.shape
    normal = result.alpha[:, None, :]
    sideways = _REACH * (np.eye(dimension)[:, :, None] - normal * result.alpha)
    points = result.point[:, None, :] + np.concatenate([0 * normal, _STEP * normal, sideways, -sideways], axis=1)
    count = points.shape[1]
    z = variables.evaluate(limit_state, points.reshape(dimension, count * cases), np.tile(np.arange(cases), count))
    at, ahead, one_side, other_side = np.split(z.reshape(count, cases), [1, 2, 2 + dimension])
    return (one_side + other_side - 2 * at) / _REACH**2 / ((ahead - at) / _STEP)
