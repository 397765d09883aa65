"""A second-order correction to FORM, for a limit state that is smooth but not flat."""

import numpy as np

from plugins.reliability.results import Reliability
from plugins.reliability.standard import LARGEST_BETA, Array
from plugins.reliability.variables import LimitState, Variables

_REACH = 1.0
"""How far beside the design point the surface is felt, in u: about as far as the probability lies."""
_STEP = 1e-3  # in u, for the gradient along the normal
_SMALLEST_BETA = 1e-6  # the shift has a limit at β = 0, but cannot be computed there
_LOWEST_BETA_KAPPA = -0.75  # keeps the correction finite where the surface curves around the origin


def second_order_beta(variables: Variables, limit_state: LimitState, first_order: Reliability) -> Array:
    """Return each case's β, corrected for the curvatures κ of the limit state in the design point.

    Breitung's P = Φ(−β)·Π(1 + βκ)^(−½) is taken as the shift Σ ln(1 + βκ)/2β, which also holds near β = 0. A case that
    was sampled needs no correction.
    """
    beta = first_order.beta
    nonzero_beta = np.where(np.abs(beta) < _SMALLEST_BETA, _SMALLEST_BETA, beta)
    beta_kappa = np.maximum(nonzero_beta * _curvatures(variables, limit_state, first_order), _LOWEST_BETA_KAPPA)
    shift = np.log1p(beta_kappa).sum(axis=0) / (2 * nonzero_beta)
    applies = (first_order.sampling_error == 0) & (np.abs(beta) < LARGEST_BETA) & np.isfinite(shift)
    return np.clip(np.where(applies, beta + shift, beta), -LARGEST_BETA, LARGEST_BETA)


@np.errstate(all="ignore")
def _curvatures(variables: Variables, limit_state: LimitState, result: Reliability) -> Array:
    """Return κ = Z″/|∇Z| along each axis, as projected on the tangent plane, for each case.

    Their sum is that of the principal curvatures.
    """
    dimension, cases = result.alpha.shape
    normal = result.alpha[:, None, :]
    sideways = _REACH * (np.eye(dimension)[:, :, None] - normal * result.alpha)
    offsets = np.concatenate([0 * normal, _STEP * normal, sideways, -sideways], axis=1)
    points_per_case = offsets.shape[1]
    points = (result.point[:, None, :] + offsets).reshape(dimension, points_per_case * cases)
    z = variables.evaluate(limit_state, points, np.tile(np.arange(cases), points_per_case))
    at_point, ahead, one_side, other_side = np.split(z.reshape(points_per_case, cases), [1, 2, 2 + dimension])
    second_derivative = (one_side + other_side - 2 * at_point) / _REACH**2
    steepness = (ahead - at_point) / _STEP
    return second_derivative / steepness
