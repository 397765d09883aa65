"""Between probabilities and the reliability index β = −Φ⁻¹(P)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

LARGEST_BETA = 20.0
"""Stands for "this or safer", and its negative for certain failure: Φ(−20) is 3e-89."""
TINY = 1e-300
"""The floor under a divisor that may be 0."""


def probability_of(beta: ArrayLike) -> Array:
    """Return P = Φ(−β)."""
    return ndtr(np.negative(beta))


def beta_of(probability: ArrayLike, complement: ArrayLike | None = None) -> Array:
    """Return β = −Φ⁻¹(P), within ±`LARGEST_BETA`.

    Give 1 − P as `complement`, where it is known, to keep the digits of a probability close to 1.
    """
    p = np.clip(probability, 0.0, 1.0)
    beta = -ndtri(p)
    if complement is not None:
        from_complement = ndtri(np.clip(complement, 0.0, 1.0))
        beta = np.where(p < 0.5, beta, from_complement)
    return np.clip(beta, -LARGEST_BETA, LARGEST_BETA)


def density(u: Array) -> Array:
    """Return the standard normal density φ(u)."""
    return np.exp(-0.5 * u * u) / np.sqrt(2 * np.pi)


def interpolate(x: ArrayLike, xs: Array, ys: Array) -> Array:
    """Return y at `x`, linear between the points and on beyond both ends. `xs` must rise."""
    segment = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    slopes = np.diff(ys) / np.diff(xs)
    return ys[segment] + slopes[segment] * np.subtract(x, xs[segment])
