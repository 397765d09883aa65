"""The mortality function of Deltares (2011), section 2.3.2, whose equations have no numbers.

Mortality is the share of the people present who die. It follows from the maximum depth h in m, and the rise rate w in
m/h over the first 1.5 m. Φ is the standard normal distribution.

`mortality` is the function as published. `cell_mortality` gives the same for the millions of cells of a grid, from a
table that is built with the same formulas.
"""

from functools import cache

import numpy as np
from numba import njit
from numpy.typing import ArrayLike
from scipy.special import ndtr

from plugins.readers.grids.base.raster import DEEP_WATER_M, DRY_BELOW_M, FAST_RISE_M_PER_H, SLOW_RISE_M_PER_H

# In single precision, as the grids are, so that a depth written as 2.1 is not just under it.
_DEEP_M = np.float32(DEEP_WATER_M)
_SLOW_M_PER_H = np.float32(SLOW_RISE_M_PER_H)
_SHARE_PER_M_PER_H = np.float32(1 / (FAST_RISE_M_PER_H - SLOW_RISE_M_PER_H))
_BREACH_VELOCITY_M_PER_S = np.float32(2)
_BREACH_DISCHARGE_M2_PER_S = np.float32(7)

# Without its last 12 bits, a float32 is the number of a step in a table with 2,048 steps for each doubling of the
# depth. Those 12 bits tell how far it lies into that step. The table runs from 1/128 m to 128 m.
_BITS_WITHIN_STEP = 12
_FIRST_STEP = int(np.float32(2**-7).view(np.int32)) >> _BITS_WITHIN_STEP
_LAST_STEP = int(np.float32(2**7).view(np.int32)) >> _BITS_WITHIN_STEP
# The columns of the table. EXCESS is what fast-rising water adds to the mortality of slowly rising water.
_SLOW, _SLOW_SLOPE, _EXCESS, _EXCESS_SLOPE = range(4)


def slowly_rising(depth: np.ndarray) -> np.ndarray:
    """Return the mortality where h < 2.1 m or w < 0.5 m/h, for a `depth` h in m.

    F = Φ((ln h − 7.60) / 2.75), the first line of the equation in section 2.3.2.
    """
    return ndtr((np.log(depth) - 7.60) / 2.75)


def fast_rising(depth: np.ndarray) -> np.ndarray:
    """Return the mortality where h > 2.1 m and w > 4 m/h, for a `depth` h in m.

    F = Φ((ln h − 1.46) / 0.28), the second line of the equation in section 2.3.2.
    """
    return ndtr((np.log(depth) - 1.46) / 0.28)


def share_of_fast_rising(depth: np.ndarray, rise_rate: np.ndarray) -> np.ndarray:
    """Return how far mortality lies from `slowly_rising` (0) to `fast_rising` (1), for h in m and w in m/h.

    Section 2.3.2 interpolates linearly from 0.5 to 4 m/h: (w − 0.5) / 3.5. It leaves h = 2.1 m open, which counts as
    deep here.
    """
    share = (rise_rate - SLOW_RISE_M_PER_H) / (FAST_RISE_M_PER_H - SLOW_RISE_M_PER_H)
    return np.where(depth >= _DEEP_M, np.clip(share, 0, 1), 0)


def mortality(depth: ArrayLike, rise_rate: ArrayLike) -> np.ndarray:
    """Return the mortality outside the breach zone, for a `depth` in m and a `rise_rate` in m/h.

    It is 0 under 0.01 m, which is dry.
    """
    depths = np.asarray(depth, np.float64)
    rise_rates = np.asarray(rise_rate, np.float64)
    wet = depths >= DRY_BELOW_M
    # A dry cell has no logarithm, so it gets a depth whose mortality is thrown away.
    depths = np.where(wet, depths, 1)
    slow = slowly_rising(depths)
    fast = fast_rising(depths)
    return np.where(wet, slow + share_of_fast_rising(depths, rise_rates) * (fast - slow), 0)


def breach_zone(depth: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    """Mark the cells in which the current takes buildings, and mortality is 1, for h in m and v in m/s.

    That is where v ≥ 2 m/s and h·v ≥ 7 m²/s. Section 2.3.2 names the velocity as a criterion, but does not use it and
    gives no limits.
    """
    return (velocity >= _BREACH_VELOCITY_M_PER_S) & (depth * velocity >= _BREACH_DISCHARGE_M2_PER_S)


def cell_mortality(depth: np.ndarray, rise_rate: np.ndarray | None) -> np.ndarray:
    """Return `mortality` of a float32 block, to five digits and many times faster.

    A depth of NaN is dry. A rise rate of NaN, or none at all, is 0.
    """
    result = np.zeros(depth.shape, np.float32)
    depths = depth.reshape(-1)
    if rise_rate is None:
        rise_rates = np.empty(0, np.float32)
    else:
        rise_rates = rise_rate.reshape(-1)
    _look_up(depths, depths.view(np.int32), rise_rates, _table(), result.reshape(-1))
    return result


@cache
def _table() -> np.ndarray:
    """Return both curves at the start of each step of depth, with their slopes per bit within the step."""
    bits = np.arange(_FIRST_STEP, _LAST_STEP + 2, dtype=np.int32) << _BITS_WITHIN_STEP
    depths = bits.view(np.float32).astype(np.float64)
    slow = slowly_rising(depths)
    excess = fast_rising(depths) - slow
    table = np.empty((depths.size - 1, 4), np.float32)
    table[:, _SLOW] = slow[:-1]
    table[:, _SLOW_SLOPE] = np.diff(slow) / 2**_BITS_WITHIN_STEP
    table[:, _EXCESS] = excess[:-1]
    table[:, _EXCESS_SLOPE] = np.diff(excess) / 2**_BITS_WITHIN_STEP
    return table


@njit(cache=True, nogil=True)
def _look_up(depth: np.ndarray, bits: np.ndarray, rise_rate: np.ndarray, table: np.ndarray, result: np.ndarray) -> None:
    """Write the mortality of each wet cell to `result`. `bits` is `depth`, read as integers."""
    for i in range(depth.size):
        if depth[i] >= DRY_BELOW_M:
            step = np.uint64(min(bits[i] >> _BITS_WITHIN_STEP, _LAST_STEP) - _FIRST_STEP)
            within_step = np.float32(bits[i] & (2**_BITS_WITHIN_STEP - 1))
            of_cell = table[step, _SLOW] + within_step * table[step, _SLOW_SLOPE]
            if rise_rate.size and depth[i] >= _DEEP_M and rise_rate[i] > _SLOW_M_PER_H:
                share_fast = min((rise_rate[i] - _SLOW_M_PER_H) * _SHARE_PER_M_PER_H, np.float32(1))
                excess = table[step, _EXCESS] + within_step * table[step, _EXCESS_SLOPE]
                of_cell += share_fast * excess
            result[i] = of_cell
