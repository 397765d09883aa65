"""The distribution from which years are drawn, in which floods are far more common than they are.

It is a mixture. Most years are drawn given that one chosen area floods. The others are shifted towards the point where
all areas flood, which fills the tail of the curve. With the correlation matrix R, the density of the mixture over the
true one is

    q(u)/φ(u) = Σᵢ cᵢ·[area i floods]/pᵢ + Σₖ sₖ·exp(tₖ·λ·u − tₖ²·λ·Rλ/2)

Here cᵢ is the share of the years for area i, and sₖ that of the years that are shifted by tₖ·Rλ. A year's weight is the
inverse of this. Weighing each year by the whole mixture keeps the weights bounded.
"""

import math

import numpy as np
from scipy.optimize import nnls
from scipy.special import ndtri

from plugins.risk.group_risk.fn.model import FullMatrix, Groups, Subsystem, reliability_index

SHIFTS = np.array([0.5, 0.75, 1.0])  # tₖ, as parts of the way to the point where all flood
SHIFTED_SHARE = 0.25
FARTHEST_SHIFT = 10.0  # standard deviations
# Fully correlated areas fail in a random order, not in the order of the input.
TIE_BREAK = 1e-7
_NEVER = 1e-200  # an area with a smaller flood probability gets no years of its own
_TINY = 1e-300  # the floor under a divisor that may be 0


class Proposal:
    """Draws years for one subsystem. An area floods in a year if its standard normal u reaches its β."""

    def __init__(self, subsystem: Subsystem, dependence: Groups | FullMatrix) -> None:
        self._probability = subsystem.probability
        self._beta = reliability_index(subsystem.probability)
        self._dependence = dependence
        self._matrix = dependence.matrix
        if isinstance(dependence, FullMatrix):
            self._matrix_root = _symmetric_root(self._matrix)

        can_flood = subsystem.probability > _NEVER
        area_shares = _area_shares(subsystem, can_flood)
        share_of_a_shift = (1 - area_shares.sum()) / len(SHIFTS)
        # The kinds of year are first one for each area, and then one for each shift.
        self._cumulative_shares = np.cumsum([*area_shares, *[share_of_a_shift] * len(SHIFTS)])
        self._density_if_flooded = area_shares / np.where(can_flood, subsystem.probability, 1)
        self._tilt = _tilt_towards_all_flooding(self._matrix, self._beta, can_flood)
        self._full_shift = self._matrix @ self._tilt

    def draw(self, random: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the margins u − β of `count` years, by year and area, and the weight of each year."""
        u = self._ordinary_years(random, count)
        # Sorted, so that the years of each kind lie together.
        kind = np.searchsorted(self._cumulative_shares[:-1], np.sort(random.random(count)), side="right")
        into_the_tail = 1 - random.random(count)
        areas = len(self._beta)
        flooding_area = kind[kind < areas]
        first_shifted = len(flooding_area)
        self._make_flood(u[:first_shifted], flooding_area, into_the_tail[:first_shifted])
        u[first_shifted:] += SHIFTS[kind[first_shifted:] - areas, None] * self._full_shift

        shifted_density = self._shifted_density(u)
        margins = np.subtract(u, self._beta, out=u)
        flooded_density = (margins >= 0) @ self._density_if_flooded
        return margins, 1 / (shifted_density + flooded_density)

    def _ordinary_years(self, random: np.random.Generator, count: int) -> np.ndarray:
        """Return u by year and area, from its true distribution."""
        u = random.standard_normal((count, len(self._beta)))
        if isinstance(self._dependence, FullMatrix):
            return u @ self._matrix_root + TIE_BREAK * random.standard_normal(u.shape)
        groups = self._dependence
        factors = random.standard_normal((count, groups.member_of.max() + 2))
        of_subsystem = factors[:, :1]
        of_groups = factors[:, 1:]
        levels = math.sqrt(groups.within - groups.between) * of_groups + math.sqrt(groups.between) * of_subsystem
        u *= max(math.sqrt(1 - groups.within), TIE_BREAK)
        u += levels[:, groups.member_of]
        return u

    def _make_flood(self, u: np.ndarray, area: np.ndarray, into_the_tail: np.ndarray) -> None:
        """Move the u of each year's `area` beyond its β, in place. The other areas follow as their correlation says."""
        years = np.arange(len(area))
        flooding_u = np.maximum(-ndtri(into_the_tail * self._probability[area]), self._beta[area])
        u += self._matrix[area] * (flooding_u - u[years, area])[:, None]
        # Exactly, so that rounding cannot leave the area dry.
        u[years, area] = flooding_u

    def _shifted_density(self, u: np.ndarray) -> np.ndarray:
        """Return Σₖ sₖ·exp(tₖ·λ·u − tₖ²·λ·Rλ/2) for each year."""
        exponents = np.outer(u @ self._tilt, SHIFTS) - SHIFTS**2 * (self._tilt @ self._full_shift) / 2
        shares = np.diff(self._cumulative_shares[-len(SHIFTS) - 1 :])
        return np.exp(exponents) @ shares


def _area_shares(subsystem: Subsystem, can_flood: np.ndarray) -> np.ndarray:
    """Return cᵢ, the share of the years that is drawn given that each area floods.

    Half goes by p, since frequent floods set the head of the curve. A quarter goes by p·N², since deadly ones set its
    tail. The rest is divided equally.
    """
    by_frequency = subsystem.probability * can_flood
    by_c_value = subsystem.probability * subsystem.fatalities**2 * can_flood
    equally = 1.0 * can_flood
    claims = [claim / max(claim.sum(), _TINY) for claim in (by_frequency, by_c_value, equally)]
    shares = np.array([2, 1, 1]) @ claims
    return (1 - SHIFTED_SHARE) * shares / max(np.sum(shares), _TINY)


def _tilt_towards_all_flooding(matrix: np.ndarray, beta: np.ndarray, can_flood: np.ndarray) -> np.ndarray:
    """Return the λ ≥ 0 that minimises λ·Rλ/2 − β·λ. The design point of all areas flooding is then u = Rλ."""
    tilt = np.zeros(len(beta))
    if can_flood.any():
        # With R = L·Lᵀ this is the least-squares problem Lᵀλ ≈ L⁻¹β. The small addition lets a singular R be factored.
        cholesky = np.linalg.cholesky(matrix[np.ix_(can_flood, can_flood)] + 1e-3 * np.eye(can_flood.sum()))
        target = np.linalg.solve(cholesky, beta[can_flood])
        tilt[can_flood], _ = nnls(cholesky.T, target, maxiter=30 * len(cholesky))
    distance = math.sqrt(max(tilt @ matrix @ tilt, 0))
    return tilt * FARTHEST_SHIFT / max(distance, FARTHEST_SHIFT)


def _symmetric_root(matrix: np.ndarray) -> np.ndarray:
    """Return the root that is the same on every machine, whichever signs the eigenvectors get."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.maximum(eigenvalues, 0))) @ vectors.T
