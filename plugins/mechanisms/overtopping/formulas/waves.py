"""What the wind does to the water: waves and set-up. The formulas take numbers or arrays.

Wave growth is Bretschneider's, as Toolbox Continu Inzicht gives it. With the wind speed U at 10 m, it works with the
dimensionless fetch F̃ = g·F/U² and depth d̃ = g·d/U².
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

G = 9.81  # m/s², as in Toolbox Continu Inzicht; the overtopping formulas have the value of their own source
_CALM = 1e-3  # m/s


def bretschneider(wind_speed: ArrayLike, fetch: ArrayLike, depth: ArrayLike) -> tuple[Array, Array]:
    """Return the significant wave height in m and the spectral period T_m−1,0 in s.

    `wind_speed` is in m/s at 10 m height. The effective `fetch` and the mean water `depth` over it are in m.
    """
    speed = np.maximum(wind_speed, _CALM)
    per_metre = G / speed**2
    relative_fetch = per_metre * fetch
    relative_depth = per_metre * depth
    height = _significant_height(per_metre, relative_fetch, relative_depth)
    period = _spectral_period(_significant_period(speed, relative_fetch, relative_depth))
    is_blowing = speed > _CALM
    return height * is_blowing, period * is_blowing


def _significant_height(per_metre: Array, relative_fetch: Array, relative_depth: Array) -> Array:
    """Return H_s = 0.283·(U²/g)·a·tanh(0.0125·F̃^0.42 / a) in m, with a = tanh(0.53·d̃^0.75). `per_metre` is g/U²."""
    depth_limit = np.tanh(0.53 * relative_depth**0.75)
    return 0.283 / per_metre * depth_limit * np.tanh(0.0125 * relative_fetch**0.42 / depth_limit)


def _significant_period(speed: Array, relative_fetch: Array, relative_depth: Array) -> Array:
    """Return T_s = 2.4π·(U/g)·b·tanh(0.077·F̃^0.25 / b) in s, with b = tanh(0.833·d̃^0.375)."""
    depth_limit = np.tanh(0.833 * relative_depth**0.375)
    return 2.4 * np.pi * speed / G * depth_limit * np.tanh(0.077 * relative_fetch**0.25 / depth_limit)


def _spectral_period(significant_period: Array) -> Array:
    """Return T_m−1,0 = T_p/1.1 in s, with the peak period T_p = 1.08·T_s."""
    peak_period = 1.08 * significant_period
    return peak_period / 1.1


def wind_setup(wind_speed: ArrayLike, reach: ArrayLike, depth: ArrayLike, coefficient: float) -> Array:
    """Return the rise of the water in m: the surface slope κ·U²/(g·d), over the `reach` on which it builds up.

    `wind_speed` is in m/s, `reach` and `depth` are in m, and `coefficient` is κ. This formula was not checked against
    a source.
    """
    surface_slope = coefficient * np.maximum(wind_speed, 0.0) ** 2 / (G * np.asarray(depth))
    return surface_slope * reach


def angle_between(first: float, second: float) -> float:
    """Return the angle between two compass directions, from 0 to 180 degrees."""
    return abs((first - second + 180) % 360 - 180)
