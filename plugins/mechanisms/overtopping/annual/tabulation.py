"""The water levels at which a fragility curve is computed: few where β is straight, and many where it bends."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from plugins.reliability import Array, Curve, from_standard
from plugins.reliability.transforms import Quantity

MARGIN = 0.01  # m beyond the levels between which the curve changes
BETA_TOLERANCE = 0.01
LEVEL_TOLERANCE = 1e-6  # m
FIRST_LEVELS = 9
MOST_LEVELS = 300
# The curve is refined between these values of β.
SAFEST = 11.0
WEAKEST = -5.0


def tabulated_curve(beta_at: Callable[[Array], Array], low: float, high: float, water_levels: Quantity | None) -> Curve:
    """Return the curve from `low` to `high` in m NAP, halving each interval until β is straight over it.

    `beta_at` is given rising levels. The curve also reaches the usual `water_levels`.
    """
    usual_levels = np.empty(0)
    if water_levels is not None:
        usual_levels = from_standard(water_levels, np.array([-3.0, 0.0, 3.0]))
    levels = np.union1d(np.linspace(low - MARGIN, high + MARGIN, FIRST_LEVELS), usual_levels)
    betas = beta_at(levels)

    # The index of the level at which each interval starts that is still to be halved.
    starts = np.arange(len(levels) - 1)
    while starts.size and len(levels) < MOST_LEVELS:
        middles = (levels[starts] + levels[starts + 1]) / 2
        middle_betas = beta_at(middles)
        is_wide = middles - levels[starts] > LEVEL_TOLERANCE
        halve_again = _is_bent(betas[starts], middle_betas, betas[starts + 1]) & is_wide
        levels = np.insert(levels, starts + 1, middles)
        betas = np.insert(betas, starts + 1, middle_betas)
        inserted_at = starts + 1 + np.arange(len(starts))
        starts = np.column_stack([inserted_at[halve_again] - 1, inserted_at[halve_again]]).ravel()

    # Of the flat ends only a point each is kept, and the usual levels.
    first = np.count_nonzero(betas >= SAFEST) - 1
    last = np.count_nonzero(betas > WEAKEST)
    index = np.arange(len(levels))
    kept = np.isin(levels, usual_levels) | ((index >= first) & (index <= last))
    return Curve(levels[kept], betas[kept])


def _is_bent(left: Array, middle: Array, right: Array) -> NDArray[np.bool_]:
    """Tell for each interval whether β in its middle lies notably off the straight line between its ends."""
    matters = (np.minimum(left, right) < SAFEST) & (np.maximum(left, right) > WEAKEST)
    is_in_a_tail = (middle > 6) | (middle < -2)
    tolerance = BETA_TOLERANCE * np.where(is_in_a_tail, 3, 1)
    return matters & (np.abs(middle - (left + right) / 2) > tolerance)
