"""What the wind does to the water: waves and set-up. Each function takes numbers or arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
G = 9.81
_CALM = 1e-3  # m/s
FROM_THE_LAND = 110.0  # degrees from the normal, from which waves do not reach the slope: TAW (2002)


def bretschneider(wind_speed: ArrayLike, fetch: ArrayLike, depth: ArrayLike) -> tuple[Array, Array]:
    """The significant wave height and the spectral period T_m−1,0, from the wind at 10 m."""
    u = np.maximum(wind_speed, _CALM)
    scale = G / u**2
    d, f = scale * depth, scale * fetch
    a, b = np.tanh(0.53 * d**0.75), np.tanh(0.833 * d**0.375)
    height = 0.283 / scale * a * np.tanh(0.0125 * f**0.42 / a)
    significant_period = 2.4 * np.pi * u / G * b * np.tanh(0.077 * f**0.25 / b)
    blowing = u > _CALM
    return height * blowing, 1.08 * significant_period / 1.1 * blowing


def wind_setup(wind_speed: ArrayLike, reach: ArrayLike, depth: ArrayLike, coefficient: float) -> Array:
    """The surface slope κ·U²/(g·d), over the length along the wind on which it builds up."""
    return coefficient * np.maximum(wind_speed, 0.0) ** 2 / (G * np.asarray(depth)) * reach


def angle_between(first: float, second: float) -> float:
    """From 0 to 180 degrees."""
    return abs((first - second + 180) % 360 - 180)
