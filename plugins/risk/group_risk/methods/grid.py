"""The totals on which a distribution of fatalities is kept. The first is always zero."""

import math

import numpy as np

from plugins.risk.group_risk.fn.model import TooLarge
from plugins.risk.group_risk.fn.spread import SAME, Spread

RELATIVE_STEP = 0.005
MOST_SUMS = 140_000
FEW_AREAS = 9


def distinct(values: np.ndarray) -> np.ndarray:
    values = np.sort(values, kind="stable")
    return values[np.concatenate([[True], np.diff(values) > SAME / 10 * values[1:]])]


def all_sums(fatalities: np.ndarray) -> np.ndarray:
    sums = np.zeros(1)
    for value in np.sort(fatalities):
        sums = distinct(np.concatenate([sums, sums + value]))
        if len(sums) > MOST_SUMS:
            raise TooLarge
    return sums


def graded(values: np.ndarray, top: float, step: float) -> np.ndarray:
    """Totals a fixed part apart, with `values` among them. Whole numbers only, if all the values are whole."""
    bottom = max(values[values > 0].min(), top * 1e-15)
    # Sharing out carries a little mass past the largest total, and that needs room for the mean to be kept.
    totals = bottom * np.exp(step * np.arange(math.ceil(math.log(1.3 * top / bottom) / step) + 1))
    if np.all(values == np.round(values)):
        totals = np.round(totals)
    return distinct(np.concatenate([[0.0], totals, values]))


def thinned(grid: np.ndarray, factor: float) -> np.ndarray:
    """The rows of a graded grid that lie `factor` steps apart, with both its ends."""
    step = factor * math.log(grid[-1] / grid[-2])
    rows = 1 + np.unique(np.floor(np.log(grid[1:]) / step), return_index=True)[1]
    return np.unique([0, *rows, len(grid) - 1])


def for_convolution(fatalities: np.ndarray, spread: Spread, coarseness: float = 1.0) -> np.ndarray:
    """Every possible sum where there are few, or where no spread smooths the curve; otherwise a graded grid."""
    if spread.is_step or len(fatalities) <= FEW_AREAS - math.log2(coarseness):
        return all_sums(fatalities)
    # Each area adds a little variance, which must stay small beside that of the spread.
    step = RELATIVE_STEP * min(1, 2 * spread.variation) * min(1, (30 / len(fatalities)) ** 0.25)
    return graded(fatalities, fatalities.sum(), step * coarseness)
