"""The totals on which a distribution of fatalities is kept. They rise, and the first is always zero."""

import math

import numpy as np

from plugins.risk.group_risk.fn.model import Subsystem, TooLarge
from plugins.risk.group_risk.fn.spread import SAME, Spread

# Between neighbouring totals of a graded grid, in their logarithm.
RELATIVE_STEP = 0.005
_STEP_WITHOUT_SPREAD = 0.001
MOST_SUMS = 140_000
FEW_AREAS = 9  # up to so many, every possible sum is kept
_MOST_VALUES = 2000  # of single floods, that stand on a grid for sampling


def for_convolution(fatalities: np.ndarray, spread: Spread, coarseness: float = 1.0) -> np.ndarray:
    """Return every possible sum where there are few, or where no spread smooths the curve; otherwise a graded grid."""
    if spread.is_step or len(fatalities) <= FEW_AREAS - math.log2(coarseness):
        return _all_sums(fatalities)
    # Each area adds a little variance, which must stay small beside that of the spread.
    for_narrow_spread = min(1, 2 * spread.variation)
    for_many_areas = min(1, (30 / len(fatalities)) ** 0.25)
    step = RELATIVE_STEP * for_narrow_spread * for_many_areas
    return _graded(fatalities, fatalities.sum(), step * coarseness)


def for_sampling(subsystem: Subsystem, thresholds: np.ndarray) -> np.ndarray:
    """Return the totals on which sampled years are counted.

    Without a spread, a year's total is rounded down to the grid. That loses nothing at the totals on it, so the
    `thresholds` are among them.
    """
    if subsystem.outcomes:
        by_area = [outcomes.values for outcomes in subsystem.outcomes]
    else:
        by_area = list(subsystem.fatalities[:, None])
    values = np.concatenate(by_area)
    largest_total = sum(of_area.max() for of_area in by_area)
    if largest_total == 0:
        return np.zeros(1)
    if not subsystem.outcomes and len(values) <= FEW_AREAS:
        return _all_sums(values)
    if len(values) > _MOST_VALUES:
        values = np.quantile(values[values > 0], np.linspace(0, 1, _MOST_VALUES))
    if subsystem.spread.is_step:
        fine = _graded(values, largest_total, _STEP_WITHOUT_SPREAD)
        return _distinct(np.concatenate([fine, thresholds, [largest_total]]))
    return _graded(values, largest_total, RELATIVE_STEP)


def thinned(grid: np.ndarray, factor: float) -> np.ndarray:
    """Return the rows of a graded grid that lie `factor` steps apart, with both its ends."""
    step = factor * math.log(grid[-1] / grid[-2])
    _, first_in_each_step = np.unique(np.floor(np.log(grid[1:]) / step), return_index=True)
    return np.unique([0, *(1 + first_in_each_step), len(grid) - 1])


def _distinct(values: np.ndarray) -> np.ndarray:
    """Return the values in rising order, without those that differ from the one before only by rounding."""
    values = np.sort(values, kind="stable")
    differs = np.diff(values) > SAME / 10 * values[1:]
    return values[np.concatenate([[True], differs])]


def _all_sums(fatalities: np.ndarray) -> np.ndarray:
    """Return the total of every combination of floods."""
    sums = np.zeros(1)
    for of_area in np.sort(fatalities):
        sums = _distinct(np.concatenate([sums, sums + of_area]))
        if len(sums) > MOST_SUMS:
            raise TooLarge
    return sums


def _graded(values: np.ndarray, largest_total: float, step: float) -> np.ndarray:
    """Return totals a fixed part apart, with `values` among them. If all the values are whole, so are the totals."""
    smallest = max(values[values > 0].min(), largest_total * 1e-15)
    # Sharing out carries a little mass past the largest total, and that needs room for the mean to be kept.
    steps = math.ceil(math.log(1.3 * largest_total / smallest) / step)
    totals = smallest * np.exp(step * np.arange(steps + 1))
    if np.all(values == np.round(values)):
        totals = np.round(totals)
    return _distinct(np.concatenate([[0.0], totals, values]))
