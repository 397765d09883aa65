"""The mortality function of Deltares (2011), section 2.3.2. Depth h in m, rise rate w in m/h, velocity v in m/s."""

from functools import cache

import numpy as np
from numba import njit
from numpy.typing import ArrayLike
from scipy.special import ndtr

from plugins.readers.grids.base.raster import DRY_BELOW_M

# In single precision, as the grids are, so that a depth written as 2.1 is not just under it.
_DEEP_M = np.float32(2.1)
_SLOW, _PER_RATE = np.float32(0.5), np.float32(1 / 3.5)
_BREACH_VELOCITY = np.float32(2)
_BREACH_DISCHARGE = np.float32(7)

# A float32's leading bits are its place in a table with 2,048 steps for each doubling of the depth.
_SHIFT = 12
_FIRST, _LAST = (int(np.float32(h).view(np.int32)) >> _SHIFT for h in (2**-7, 2**7))


def slowly_rising(h: np.ndarray) -> np.ndarray:
    return ndtr((np.log(h) - 7.60) / 2.75)


def fast_rising(h: np.ndarray) -> np.ndarray:
    return ndtr((np.log(h) - 1.46) / 0.28)


def mortality(depth: ArrayLike, rise_rate: ArrayLike) -> np.ndarray:
    """Outside the breach zone."""
    h, w = np.asarray(depth, np.float64), np.asarray(rise_rate, np.float64)
    wet = h >= DRY_BELOW_M
    h = np.where(wet, h, 1)
    share_fast = np.where(h >= _DEEP_M, np.clip((w - 0.5) / 3.5, 0, 1), 0)
    return np.where(wet, slowly_rising(h) + share_fast * (fast_rising(h) - slowly_rising(h)), 0)


def cell_mortality(depth: np.ndarray, rise_rate: np.ndarray | None) -> np.ndarray:
    """`mortality` of a float32 block, to five digits and many times faster. NaN is dry, or a rise rate of 0."""
    result = np.zeros(depth.shape, np.float32)
    rates = np.empty(0, np.float32) if rise_rate is None else rise_rate.reshape(-1)
    _look_up(depth.reshape(-1), depth.reshape(-1).view(np.int32), rates, _table(), result.reshape(-1))
    return result


def breach_zone(depth: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    """The cells in which the current takes buildings, and mortality is 1."""
    return (velocity >= _BREACH_VELOCITY) & (depth * velocity >= _BREACH_DISCHARGE)


@cache
def _table() -> np.ndarray:
    """For each step: slow and its slope, then fast − slow and its slope."""
    h = (np.arange(_FIRST, _LAST + 2, dtype=np.int32) << _SHIFT).view(np.float32).astype(np.float64)
    curves = slowly_rising(h), fast_rising(h) - slowly_rising(h)
    return np.column_stack([part for y in curves for part in (y[:-1], np.diff(y) / 2**_SHIFT)]).astype(np.float32)


@njit(cache=True, nogil=True)
def _look_up(depth: np.ndarray, bits: np.ndarray, rise_rate: np.ndarray, table: np.ndarray, result: np.ndarray) -> None:
    for i in range(depth.size):
        if depth[i] >= DRY_BELOW_M:
            at, part = np.uint64(min(bits[i] >> _SHIFT, _LAST) - _FIRST), np.float32(bits[i] & (2**_SHIFT - 1))
            m = table[at, 0] + part * table[at, 1]
            if rise_rate.size and depth[i] >= _DEEP_M and rise_rate[i] > _SLOW:
                share_fast = min((rise_rate[i] - _SLOW) * _PER_RATE, np.float32(1))
                m += share_fast * (table[at, 2] + part * table[at, 3])
            result[i] = m
