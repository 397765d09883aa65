"""Between probabilities and the reliability index β = −Φ⁻¹(P)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

LARGEST_BETA = 20.0
"""Stands for "this or safer", and its negative for certain failure: Φ(−20) is 3e-89."""


def probability_of(beta: ArrayLike) -> Array:
    return ndtr(np.negative(beta))


def beta_of(probability: ArrayLike, complement: ArrayLike | None = None) -> Array:
    """Give 1 − P as `complement`, where it is known, to keep the digits of a probability close to 1."""
    p = np.clip(probability, 0.0, 1.0)
    beta = -ndtri(p) if complement is None else np.where(p < 0.5, -ndtri(p), ndtri(np.clip(complement, 0.0, 1.0)))
    return np.clip(beta, -LARGEST_BETA, LARGEST_BETA)


def density(u: Array) -> Array:
    return np.exp(-0.5 * u * u) / np.sqrt(2 * np.pi)


def interpolate(x: ArrayLike, xs: Array, ys: Array) -> Array:
    """Linear between the points, and on beyond both ends."""
    segment = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    return ys[segment] + (np.diff(ys) / np.diff(xs))[segment] * np.subtract(x, xs[segment])
