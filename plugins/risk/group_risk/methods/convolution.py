"""Compiled steps on distributions of totals.

A state has a row for each total of the grid and a column for each quadrature node; `filled` marks the rows in use.
A sum between two totals is shared between them in the proportion that keeps its mean.
"""

import numpy as np
from numba import njit

from plugins.risk.group_risk.fn.spread import SAME

# Smaller probabilities count as zero: their products underflow, which processors handle very slowly.
NEGLIGIBLE = 1e-140


@njit(cache=True, nogil=True, inline="always")
def upper_share(grid: np.ndarray, row: int, total: float) -> float:
    """The part of `total` that goes to the row above `row`."""
    if row == len(grid) - 1 or total - grid[row] <= SAME * total:
        return 0.0
    return (total - grid[row]) / (grid[row + 1] - grid[row])


@njit(cache=True, nogil=True, error_model="numpy")
def add_areas(
    state: np.ndarray, filled: np.ndarray, grid: np.ndarray, fatalities: np.ndarray, wet: np.ndarray, dry: np.ndarray
) -> None:
    """Add areas that flood with probability `wet` at each node, in place."""
    nodes = state.shape[1]
    moved = np.empty(nodes)
    for area in range(len(fatalities)):
        target = len(grid) - 1
        for row in range(len(grid) - 1, -1, -1):
            if not filled[row]:
                continue
            total = grid[row] + fatalities[area]
            while grid[target] > total * (1 + SAME):
                target -= 1
            share = upper_share(grid, target, total)
            for node in range(nodes):
                mass = state[row, node] if state[row, node] > NEGLIGIBLE else 0.0
                moved[node] = mass * wet[area, node]
                state[row, node] = mass * dry[area, node]
            for node in range(nodes):
                state[target, node] += (1 - share) * moved[node]
            filled[target] = True
            if share > 0:
                for node in range(nodes):
                    state[target + 1, node] += share * moved[node]
                filled[target + 1] = True


@njit(cache=True, nogil=True, error_model="numpy")
def convolve(first: np.ndarray, second: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """The distribution of the sum of two totals that are independent at each node."""
    nodes = first.shape[1]
    result = np.zeros_like(first)
    rows = np.nonzero(second.sum(axis=1))[0]
    for i in np.nonzero(first.sum(axis=1))[0]:
        target, left = i, first[i]
        for j in rows:
            total = grid[i] + grid[j]
            while target + 1 < len(grid) and grid[target + 1] <= total * (1 + SAME):
                target += 1
            share = upper_share(grid, int(target), total)
            right, lower = second[j], result[target]
            for node in range(nodes):
                lower[node] += (1 - share) * left[node] * right[node]
            if share > 0:
                upper = result[target + 1]
                for node in range(nodes):
                    upper[node] += share * left[node] * right[node]
    return result


@njit(cache=True, nogil=True)
def add_move(change: np.ndarray, mass: np.ndarray, grid: np.ndarray, fatalities: float) -> None:
    """Add to `change` the effect of moving `mass` up by `fatalities`."""
    target = 0
    for row in range(len(grid)):
        if mass[row] != 0:
            total = grid[row] + fatalities
            while target + 1 < len(grid) and grid[target + 1] <= total * (1 + SAME):
                target += 1
            share = upper_share(grid, target, total)
            change[row] -= mass[row]
            change[target] += (1 - share) * mass[row]
            if share > 0:
                change[target + 1] += share * mass[row]
