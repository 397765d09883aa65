"""From a fragility curve to an annual probability: P = ∫ Φ(−β(h)) f(h) dh, in standard normal space."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from plugins.reliability.curves import Fragility
from plugins.reliability.standard import LARGEST_BETA, Array, beta_of, density
from plugins.reliability.transforms import Quantity, from_standard, to_standard
from plugins.sdk import Tabulated

# The edges of the panels in u before any is split, and the Gauss–Legendre rule on each.
_PANELS = np.arange(-LARGEST_BETA, LARGEST_BETA + 0.1, 0.25)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_LARGEST_BETA_STEP = 0.5  # over one panel
_REFINEMENTS = 12
_BETAS_THAT_MATTER = (-6, 12)  # beyond these, a steep curve changes nothing
_QUARTERS = np.array([0.25, 0.5, 0.75])
_SLOPE_STEP = 0.05  # in u, to either side of the design point


@dataclass(frozen=True)
class Annual:
    """The annual probability of failure, and where it comes from. Levels are in m NAP."""

    probability: float
    beta: float
    design_level: float
    """The water level in the design point."""
    level_alpha: float
    """The water level's influence coefficient; negative, as for any load."""
    levels: Array
    contributions: Array
    """What each of the rising `levels` adds to the probability."""


def level_quadrature(water_levels: Quantity, breaks: ArrayLike = ()) -> tuple[Array, Array]:
    """Return levels and their probabilities, to integrate a function that is smooth between `breaks`."""
    u, weights = _gauss(_edges(water_levels, breaks))
    return from_standard(water_levels, u), weights


def annual(curve: Fragility, water_levels: Quantity) -> Annual:
    """Return the annual probability of failure. `water_levels` is the distribution of the year's highest level."""
    edges = _refined(_edges(water_levels, curve.levels), curve, water_levels)
    u, weights = _gauss(edges)
    levels = from_standard(water_levels, u)
    betas = curve.beta_at(levels)
    contributions = weights * ndtr(-betas)
    survival = weights @ ndtr(betas)
    beta = float(beta_of(contributions.sum(), survival))
    # In the plane of the water level and the strength, failure starts at (u, β(u)).
    nearest = np.argmin(u**2 + betas**2)
    return Annual(
        probability=float(ndtr(-beta)),
        beta=beta,
        design_level=float(levels[nearest]),
        level_alpha=_level_alpha(curve, water_levels, u[nearest]),
        levels=levels,
        contributions=contributions,
    )


def _level_alpha(curve: Fragility, water_levels: Quantity, u: float) -> float:
    """Return the water level's influence coefficient s/√(1 + s²), with the slope s = dβ/du in the design point."""
    either_side = from_standard(water_levels, u + np.array([-_SLOPE_STEP, _SLOPE_STEP]))
    before, after = curve.beta_at(either_side)
    slope = (after - before) / (2 * _SLOPE_STEP)
    return float(slope / np.hypot(1, slope))


def _edges(water_levels: Quantity, breaks: ArrayLike) -> Array:
    """Return the edges of the panels in u, with one at each of `breaks` and at each kink in the statistics."""
    kinks = []
    if isinstance(water_levels, Tabulated):
        kinks = [point.value for point in water_levels.points]
    u = to_standard(water_levels, np.concatenate([np.ravel(breaks), kinks]))
    return np.union1d(_PANELS, u[np.abs(u) < LARGEST_BETA])


def _refined(edges: Array, curve: Fragility, water_levels: Quantity) -> Array:
    """Split the panels over which β changes much, so that a steep curve is integrated as well as a gentle one."""
    for _ in range(_REFINEMENTS):
        betas = np.clip(curve.beta_at(from_standard(water_levels, edges)), *_BETAS_THAT_MATTER)
        steep = np.flatnonzero(np.abs(np.diff(betas)) > _LARGEST_BETA_STEP)
        if not steep.size:
            break
        inside = edges[steep, None] + np.diff(edges)[steep, None] * _QUARTERS
        edges = np.union1d(edges, inside)
    return edges


def _gauss(edges: Array) -> tuple[Array, Array]:
    """Return the nodes in u on all panels, and the probability that each stands for."""
    half_widths = np.diff(edges)[:, None] / 2
    u = (edges[:-1, None] + half_widths * (1 + _NODES)).ravel()
    return u, (half_widths * _WEIGHTS).ravel() * density(u)
