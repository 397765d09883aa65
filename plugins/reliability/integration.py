"""From a fragility curve to an annual probability: P = ∫ Φ(−β(h)) f(h) dh, in standard normal space."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from plugins.reliability.curves import Fragility
from plugins.reliability.standard import LARGEST_BETA, Array, beta_of, density
from plugins.reliability.transforms import Quantity, from_standard, to_standard
from plugins.sdk import Tabulated

_PANELS = np.arange(-LARGEST_BETA, LARGEST_BETA + 0.1, 0.25)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_LARGEST_BETA_STEP = 0.5
_REFINEMENTS = 12


@dataclass(frozen=True)
class Annual:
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
    """Levels and their probabilities, which sum to 1, to integrate a function that is smooth between `breaks`."""
    u, weights = _gauss(_edges(water_levels, breaks))
    return from_standard(water_levels, u), weights


def annual(curve: Fragility, water_levels: Quantity) -> Annual:
    """`water_levels` is the distribution of the year's highest level."""
    u, weights = _gauss(_refined(_edges(water_levels, curve.levels), curve, water_levels))
    levels = from_standard(water_levels, u)
    betas = curve.beta_at(levels)
    contributions = weights * ndtr(-betas)
    beta = float(beta_of(contributions.sum(), weights @ ndtr(betas)))
    nearest = np.argmin(u**2 + betas**2)
    before, after = curve.beta_at(from_standard(water_levels, u[nearest] + np.array([-0.05, 0.05])))
    slope = (after - before) / 0.1
    alpha = float(slope / np.hypot(1, slope))
    return Annual(float(ndtr(-beta)), beta, float(levels[nearest]), alpha, levels, contributions)


def _edges(water_levels: Quantity, breaks: ArrayLike) -> Array:
    kinks = [point.value for point in water_levels.points] if isinstance(water_levels, Tabulated) else []
    u = to_standard(water_levels, np.concatenate([np.ravel(breaks), kinks]))
    return np.union1d(_PANELS, u[np.abs(u) < LARGEST_BETA])


def _refined(edges: Array, curve: Fragility, water_levels: Quantity) -> Array:
    """Split the panels over which β changes much, so that a steep curve is integrated as well as a gentle one."""
    for _ in range(_REFINEMENTS):
        betas = np.clip(curve.beta_at(from_standard(water_levels, edges)), -6, 12)
        steep = np.flatnonzero(np.abs(np.diff(betas)) > _LARGEST_BETA_STEP)
        if not steep.size:
            break
        inside = edges[steep, None] + np.diff(edges)[steep, None] * np.array([0.25, 0.5, 0.75])
        edges = np.union1d(edges, inside)
    return edges


def _gauss(edges: Array) -> tuple[Array, Array]:
    half = np.diff(edges)[:, None] / 2
    u = (edges[:-1, None] + half * (1 + _NODES)).ravel()
    return u, (half * _WEIGHTS).ravel() * density(u)
