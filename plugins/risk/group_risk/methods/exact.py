"""The exact distribution of total fatalities: a convolution over the areas, integrated over the common factors."""

import math
from collections.abc import Iterator
from copy import copy
from functools import reduce
from itertools import accumulate

import numpy as np
from scipy.special import ndtr

from plugins.risk.group_risk.fn.model import Groups, Subsystem, Tick, TooLarge, Totals, reliability_index
from plugins.risk.group_risk.methods import grid as grids
from plugins.risk.group_risk.methods.convolution import NEGLIGIBLE, add_areas, add_move, convolve
from plugins.risk.group_risk.methods.quadrature import Block, factors

MOST_OPERATIONS = 1e10
MOST_NUMBERS = 3e7  # held at once
NUMBERS_PER_PASS = 500_000
# An exponential spread blurs the difference between k and k + 1 floods among more areas than this.
RESOLVED_AREAS = 16
MANY_AREAS = 40


def exclusive_totals(subsystem: Subsystem, contributions: bool = False) -> Totals:
    """For floods that never coincide, which includes an area that stands alone."""
    count = len(subsystem.probability)
    if subsystem.outcomes:
        values = np.concatenate([area.values for area in subsystem.outcomes])
        owner = np.repeat(np.arange(count), [len(area.values) for area in subsystem.outcomes])
        mass = np.concatenate([area.weights for area in subsystem.outcomes]) * subsystem.probability[owner]
    else:
        values, owner, mass = subsystem.fatalities, np.arange(count), subsystem.probability
    deadly = (values > 0) & (mass > 0)
    totals, column = np.unique(values[deadly], return_inverse=True)
    by_area = None
    if contributions:
        by_area = np.zeros((count, len(totals)))
        np.add.at(by_area, (owner[deadly], column), mass[deadly])
    return _totals(subsystem, totals, np.bincount(column, mass[deadly], len(totals)).astype(float), by_area)


def _totals(subsystem: Subsystem, values: np.ndarray, mass: np.ndarray, by_area: np.ndarray | None) -> Totals:
    pll = subsystem.probability * subsystem.fatalities
    return Totals(values, mass, subsystem.spread, subsystem.probability, pll, by_area)


def _chance(margins: np.ndarray) -> np.ndarray:
    chance = ndtr(margins)
    return chance * (chance > NEGLIGIBLE)


def _filled(state: np.ndarray) -> np.ndarray:
    return np.any(state, axis=1)


class Convolution:
    """One subsystem with groups. Raises `TooLarge` before it starts work that it cannot finish."""

    def __init__(self, subsystem: Subsystem, groups: Groups, tick: Tick, coarseness: float = 1.0) -> None:
        self.subsystem, self.tick = subsystem, tick
        self.beta = reliability_index(subsystem.probability)
        # Small areas first: the totals then fill few rows for most of the way.
        order = np.argsort(subsystem.fatalities, kind="stable")
        areas = order[(subsystem.probability[order] > 0) & (subsystem.fatalities[order] > 0)]
        self.grid = grids.for_convolution(subsystem.fatalities[areas], subsystem.spread, coarseness)
        variation = min(subsystem.spread.variation, 1)
        resolved = RESOLVED_AREAS / math.sqrt(coarseness) / variation**2 if variation else math.inf
        found = factors(self.beta, groups, areas, resolved)
        self.common_weights = found.weights
        self.blocks = sorted(found.blocks, key=lambda block: subsystem.fatalities[block.areas].sum())
        self._check_size()

    def _check_size(self) -> None:
        rows, common = len(self.grid), len(self.common_weights)
        additions = sum(len(block.levels) * (len(block.areas) + common / 4) for block in self.blocks)
        tops = [self.subsystem.fatalities[block.areas].sum() for block in self.blocks]
        sizes = [
            min(int(np.searchsorted(self.grid, top)) + 1, 2 ** min(len(block.areas) + 1, 30))
            for block, top in zip(self.blocks, tops, strict=True)
        ]
        operations = rows * (additions + common * sum(sizes[1:-1]))
        numbers = rows * max(3 * len(self.blocks) * common, len(self.beta))
        if operations > MOST_OPERATIONS or numbers > MOST_NUMBERS:
            raise TooLarge

    def totals(self, contributions: bool = False, slopes: bool = False) -> Totals:
        """With `slopes`, the contributions are the derivatives of the mass to each area's ln p."""
        rows = self._rows_for_contributions() if contributions else None
        together = contributions and rows is None
        given_common = self._all_given_common(with_last=together)
        rest = reduce(self._sum, given_common[: len(self.blocks) - 1]) if given_common else None
        mass = np.zeros(len(self.grid))
        for columns, state in self._starts(self.blocks[-1], rest):
            mass += self._add(self.blocks[-1], columns, state).sum(axis=1)
        used = (mass > 0) & (self.grid > 0)
        if not contributions:
            return _totals(self.subsystem, self.grid[used], mass[used], None)
        if rows is None:
            by_area = self._contributions(given_common, slopes)
        else:
            thinned, by_area = copy(self), np.zeros((len(self.beta), len(self.grid)))
            thinned.grid = self.grid[rows]
            by_area[:, rows] = thinned._contributions(thinned._all_given_common(with_last=True), slopes)
        used = (used | by_area.any(axis=0)) & (self.grid > 0)
        return _totals(self.subsystem, self.grid[used], mass[used], by_area[:, used])

    def _rows_for_contributions(self) -> np.ndarray | None:
        """Leaving each of m areas out takes log₂ m times the work of the curve, so many areas get fewer totals."""
        largest = max(len(block.areas) for block in self.blocks)
        if largest <= MANY_AREAS or self.subsystem.spread.is_step:
            return None
        return grids.thinned(self.grid, math.log2(largest) / 2)

    def _all_given_common(self, with_last: bool) -> list[np.ndarray]:
        if len(self.blocks) == 1:
            return []
        return [self._given_common(block) for block in self.blocks[: None if with_last else -1]]

    def _contributions(self, given_common: list[np.ndarray], slopes: bool) -> np.ndarray:
        by_area = np.zeros((len(self.beta), len(self.grid)))
        before = [None, *accumulate(given_common[:-1], self._sum)]
        after = [*reversed(list(accumulate(given_common[:0:-1], self._sum))), None]
        for block, left, right in zip(self.blocks, before, after, strict=True):
            rest = right if left is None else left if right is None else self._sum(left, right)
            self._leave_each_out(block, rest, by_area, slopes)
        return by_area

    def _sum(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        self.tick()
        return convolve(first, second, self.grid)

    def _passes(self, block: Block) -> Iterator[slice]:
        width = max(8, NUMBERS_PER_PASS // len(self.grid))
        for first in range(0, len(block.levels), width):
            self.tick()
            yield slice(first, first + width)

    def _nothing_flooded(self, weights: np.ndarray) -> np.ndarray:
        state = np.zeros((len(self.grid), len(weights)))
        state[0] = weights
        return state

    def _add(self, block: Block, columns: slice, state: np.ndarray) -> np.ndarray:
        margins = block.margins(self.beta, columns)
        fatalities = self.subsystem.fatalities[block.areas]
        add_areas(state, _filled(state), self.grid, fatalities, _chance(margins), _chance(-margins))
        return state

    def _given_common(self, block: Block) -> np.ndarray:
        """The distribution of one block's total at each node of the common factor."""
        found = np.zeros((len(self.grid), len(self.common_weights)))
        for columns in self._passes(block):
            state = self._add(block, columns, self._nothing_flooded(np.ones(len(block.levels[columns]))))
            rows = state.any(axis=1)
            found[rows] += state[rows] @ block.weights[:, columns].T
        return found

    def _starts(self, block: Block, rest: np.ndarray | None) -> Iterator[tuple[slice, np.ndarray]]:
        """The joint distribution of the other blocks' total and this block's level, some levels at a time."""
        for columns in self._passes(block):
            joint = self.common_weights[:, None] * block.weights[:, columns]
            yield columns, self._nothing_flooded(joint.sum(axis=0)) if rest is None else rest @ joint

    def _leave_each_out(self, block: Block, rest: np.ndarray | None, by_area: np.ndarray, slopes: bool) -> None:
        fatalities = self.subsystem.fatalities[block.areas]
        for columns, start in self._starts(block, rest):
            margins = block.margins(self.beta, columns)
            wet, dry = _chance(margins), _chance(-margins)
            effect = self._slopes(block, margins) if slopes else wet
            # Halving reaches "all but one" for each of m areas in m·log₂ m additions, where one by one takes m².
            pending = [(0, len(fatalities), start, _filled(start))]
            while pending:
                first, end, state, filled = pending.pop()
                if end - first == 1:
                    add_move(by_area[block.areas[first]], state @ effect[first], self.grid, fatalities[first])
                    continue
                middle = (first + end) // 2
                low, high = slice(first, middle), slice(middle, end)
                pending += [(first, middle, state.copy(), filled.copy()), (middle, end, state, filled)]
                add_areas(*pending[-2][2:], self.grid, fatalities[high], wet[high], dry[high])
                add_areas(state, filled, self.grid, fatalities[low], wet[low], dry[low])

    def _slopes(self, block: Block, margins: np.ndarray) -> np.ndarray:
        """d wet / d ln p = φ(margin) / own_sd · p / φ(β)."""
        beta, probability = self.beta[block.areas, None], self.subsystem.probability[block.areas, None]
        return np.exp((beta**2 - margins**2) / 2 + np.log(probability)) / block.own_sd
