"""Hohenbichler's approximation of the probability that several areas flood together (Deltares 2011, appendix E).

Area i floods when its limit state Zᵢ = βᵢ − uᵢ is negative. For two areas with the correlation ρ,

    P(Z₁ < 0 and Z₂ < 0) = P(Z₁ < 0) · P(Z₂ < 0 | Z₁ < 0)
"""

import math

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import log_ndtr, ndtr, ndtri_exp

from plugins.risk.group_risk.fn.model import HIGHEST_BETA, LOWEST_BETA

NEARLY_ONE = 1 - 1e-9
_BETA_STEP = 1e-3
_FARTHEST = 37  # Φ(−u) underflows beyond this


def all_flood(beta: np.ndarray, matrix: np.ndarray) -> float:
    """Return P(all u > β), for standard normal u with this correlation matrix.

    From the rarest event on, each pair is replaced by one plane that responds to a shift in either β as the pair does.
    """
    planes = cholesky(matrix)
    rarest, *others = np.argsort(-beta, kind="stable")
    joint_beta = float(beta[rarest])
    joint_plane = planes[rarest]
    for area in others:
        rho = float(joint_plane @ planes[area])
        pair_beta = _beta_of_pair(joint_beta, beta[area], rho)
        response_to_joint = _beta_of_pair(joint_beta + _BETA_STEP, beta[area], rho) - pair_beta
        response_to_area = _beta_of_pair(joint_beta, beta[area] + _BETA_STEP, rho) - pair_beta
        gradient = response_to_joint * joint_plane + response_to_area * planes[area]
        length = np.linalg.norm(gradient)
        joint_beta = pair_beta
        if length > 1e-12:
            joint_plane = gradient / length
    return float(ndtr(-joint_beta))


def cholesky(matrix: np.ndarray) -> np.ndarray:
    """Return the lower Cholesky factor of a correlation matrix, whose correlations are kept just short of 1."""
    return np.linalg.cholesky(matrix * NEARLY_ONE + (1 - NEARLY_ONE) * np.eye(len(matrix)))


def _beta_of_pair(beta_1: float, beta_2: float, rho: float) -> float:
    """Return the β of P(Z₁ < 0 and Z₂ < 0)."""
    rho = min(max(rho, -NEARLY_ONE), NEARLY_ONE)
    log_probability = log_ndtr(-beta_1) + log_ndtr(-_conditional_beta(beta_1, beta_2, rho))
    return float(np.clip(-ndtri_exp(log_probability), LOWEST_BETA, HIGHEST_BETA))


def _conditional_beta(beta_1: float, beta_2: float, rho: float) -> float:
    """Return the β of P(Z₂ < 0 | Z₁ < 0): the least distance from the origin to the line ρ·u′ + v·√(1 − ρ²) = β₂.

    u′ is u given u > β₁, so P(u′ > U) = Φ(−U)/Φ(−β₁). The distance is that in the plane of v and of w, the standard
    normal value of u′.
    """

    def v_on_line(w: float) -> float:
        u_given_flood = -ndtri_exp(log_ndtr(-w) + log_ndtr(-beta_1))
        return float((beta_2 - rho * u_given_flood) / math.sqrt(1 - rho**2))

    def squared_distance(w: float) -> float:
        return w**2 + v_on_line(w) ** 2

    # The nearest point lies no further out than the one at w = 0.
    reach = min(abs(v_on_line(0)), _FARTHEST) + 0.01
    nearest = minimize_scalar(squared_distance, bounds=(-reach, reach), options={"xatol": 1e-9})
    return math.copysign(math.sqrt(nearest.fun), v_on_line(0))
