"""Compiled steps on distributions of total fatalities.

`grid` holds the rising totals. A distribution has a row for each of them and a column for each quadrature node, and
`filled` marks the rows in use. A sum that falls between two totals is shared between them in the proportion that keeps
its mean, so that the potential loss of life stays exact.
"""

import numpy as np
from numba import njit

from plugins.risk.group_risk.fn.spread import SAME

# Smaller probabilities count as zero: their products underflow, which processors handle very slowly.
NEGLIGIBLE = 1e-140


@njit(cache=True, nogil=True, inline="always")
def upper_share(grid: np.ndarray, row: int, total: float) -> float:
    """Return the share of a total that goes to the row above `row`, which is the last row at or below that total."""
    if row == len(grid) - 1 or total - grid[row] <= SAME * total:
        return 0.0
    return (total - grid[row]) / (grid[row + 1] - grid[row])


@njit(cache=True, nogil=True, error_model="numpy")
def add_areas(
    distribution: np.ndarray,
    filled: np.ndarray,
    grid: np.ndarray,
    fatalities: np.ndarray,
    floods: np.ndarray,
    stays_dry: np.ndarray,
) -> None:
    """Add areas to a distribution, in place: P′(T) = (1 − p)·P(T) + p·P(T − N) for an area with N fatalities.

    `floods` holds p and `stays_dry` holds 1 − p, by area and node.
    """
    nodes = distribution.shape[1]
    moved = np.empty(nodes)
    for area in range(len(fatalities)):
        target = len(grid) - 1
        # From the top down, so that what has moved up is not moved again.
        for row in range(len(grid) - 1, -1, -1):
            if not filled[row]:
                continue
            total = grid[row] + fatalities[area]
            while grid[target] > total * (1 + SAME):
                target -= 1
            share = upper_share(grid, target, total)
            for node in range(nodes):
                mass = distribution[row, node]
                if not mass > NEGLIGIBLE:
                    mass = 0.0
                moved[node] = mass * floods[area, node]
                distribution[row, node] = mass * stays_dry[area, node]
            for node in range(nodes):
                distribution[target, node] += (1 - share) * moved[node]
            filled[target] = True
            if share > 0:
                for node in range(nodes):
                    distribution[target + 1, node] += share * moved[node]
                filled[target + 1] = True


@njit(cache=True, nogil=True, error_model="numpy")
def convolve(first: np.ndarray, second: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """Return P(T) = Σ P₁(t)·P₂(T − t): the distribution of the sum of two totals that are independent at each node."""
    nodes = first.shape[1]
    result = np.zeros_like(first)
    second_rows = np.nonzero(second.sum(axis=1))[0]
    for first_row in np.nonzero(first.sum(axis=1))[0]:
        first_mass = first[first_row]
        target = int(first_row)
        for second_row in second_rows:
            second_mass = second[second_row]
            total = grid[first_row] + grid[second_row]
            while target + 1 < len(grid) and grid[target + 1] <= total * (1 + SAME):
                target += 1
            share = upper_share(grid, target, total)
            lower = result[target]
            for node in range(nodes):
                lower[node] += (1 - share) * first_mass[node] * second_mass[node]
            if share > 0:
                upper = result[target + 1]
                for node in range(nodes):
                    upper[node] += share * first_mass[node] * second_mass[node]
    return result


@njit(cache=True, nogil=True)
def add_move(change: np.ndarray, mass: np.ndarray, grid: np.ndarray, fatalities: float) -> None:
    """Add to `change` the effect of moving the `mass` at each total up by `fatalities`."""
    target = 0
    for row in range(len(grid)):
        if mass[row] == 0:
            continue
        total = grid[row] + fatalities
        while target + 1 < len(grid) and grid[target + 1] <= total * (1 + SAME):
            target += 1
        share = upper_share(grid, target, total)
        change[row] -= mass[row]
        change[target] += (1 - share) * mass[row]
        if share > 0:
            change[target + 1] += share * mass[row]
