"""The exact distribution of total fatalities: a convolution over the areas, integrated over the common factors.

`quadrature` divides a subsystem into blocks. The steps are:

1. Given the level of a block, its areas are independent, and are added to the total one by one.
2. The mean over that level gives the block's total at each node of the factor that all blocks have in common.
3. Given that factor, the blocks are independent, and their totals are convolved.
4. The mean over that factor gives the subsystem's total.

The last block starts from the total of the others, which saves the largest convolution.
"""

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
from plugins.risk.group_risk.methods.quadrature import Block, common_factors

MOST_OPERATIONS = 1e10
MOST_NUMBERS = 3e7  # held at once
NUMBERS_PER_PASS = 500_000
# An exponential spread blurs the difference between k and k + 1 floods among more areas than this.
RESOLVED_AREAS = 16
# In a block with more areas than this, the contributions are computed on fewer totals.
MANY_AREAS = 40


def exclusive_totals(subsystem: Subsystem, contributions: bool = False) -> Totals:
    """Return the totals of floods that never coincide, which includes those of an area that stands alone."""
    areas = len(subsystem.probability)
    if subsystem.outcomes:
        fatalities = np.concatenate([outcomes.values for outcomes in subsystem.outcomes])
        area_of_flood = np.repeat(np.arange(areas), [len(outcomes.values) for outcomes in subsystem.outcomes])
        conditional = np.concatenate([outcomes.weights for outcomes in subsystem.outcomes])
        probability = conditional * subsystem.probability[area_of_flood]
    else:
        fatalities = subsystem.fatalities
        area_of_flood = np.arange(areas)
        probability = subsystem.probability
    is_deadly = (fatalities > 0) & (probability > 0)
    totals, total_of_flood = np.unique(fatalities[is_deadly], return_inverse=True)
    mass = np.bincount(total_of_flood, probability[is_deadly], len(totals)).astype(float)
    by_area = None
    if contributions:
        by_area = np.zeros((areas, len(totals)))
        np.add.at(by_area, (area_of_flood[is_deadly], total_of_flood), probability[is_deadly])
    return _totals(subsystem, totals, mass, by_area)


class Convolution:
    """The exact method for one subsystem with groups. It raises `TooLarge` before work that it cannot finish.

    A `coarseness` above 1 gives a rougher answer sooner.
    """

    def __init__(self, subsystem: Subsystem, groups: Groups, tick: Tick, coarseness: float = 1.0) -> None:
        self.subsystem = subsystem
        self.tick = tick
        self.beta = reliability_index(subsystem.probability)
        # Small areas first: the totals then fill few rows for most of the way.
        order = np.argsort(subsystem.fatalities, kind="stable")
        deadly_areas = order[(subsystem.probability[order] > 0) & (subsystem.fatalities[order] > 0)]
        self.grid = grids.for_convolution(subsystem.fatalities[deadly_areas], subsystem.spread, coarseness)
        resolved_areas = math.inf
        if variation := min(subsystem.spread.variation, 1):
            resolved_areas = RESOLVED_AREAS / math.sqrt(coarseness) / variation**2
        factors = common_factors(self.beta, groups, deadly_areas, resolved_areas)
        self.common_weights = factors.weights
        self.blocks = sorted(factors.blocks, key=self._largest_total)
        self._check_size()

    def totals(self, contributions: bool = False, slopes: bool = False) -> Totals:
        """Return the subsystem's totals. With `slopes`, the contributions are derivatives to each area's ln p."""
        thinned_rows = None
        if contributions:
            thinned_rows = self._thinned_rows()
        block_totals = self._block_totals(with_last=contributions and thinned_rows is None)
        mass = self._mass(block_totals)
        is_used = (mass > 0) & (self.grid > 0)
        if not contributions:
            return _totals(self.subsystem, self.grid[is_used], mass[is_used], None)

        if thinned_rows is None:
            by_area = self._contributions(block_totals, slopes)
        else:
            by_area = self._thinned_contributions(thinned_rows, slopes)
        is_used = (is_used | by_area.any(axis=0)) & (self.grid > 0)
        return _totals(self.subsystem, self.grid[is_used], mass[is_used], by_area[:, is_used])

    def _largest_total(self, block: Block) -> float:
        return self.subsystem.fatalities[block.areas].sum()

    def _check_size(self) -> None:
        """Raise `TooLarge` if an estimate of the time or of the memory passes its limit."""
        rows = len(self.grid)
        common_nodes = len(self.common_weights)
        additions = sum(len(block.levels) * (len(block.areas) + common_nodes / 4) for block in self.blocks)
        convolved_rows = sum(self._most_filled_rows(block) for block in self.blocks[1:-1])
        operations = rows * (additions + common_nodes * convolved_rows)
        numbers = rows * max(3 * len(self.blocks) * common_nodes, len(self.beta))
        if operations > MOST_OPERATIONS or numbers > MOST_NUMBERS:
            raise TooLarge

    def _most_filled_rows(self, block: Block) -> int:
        up_to_largest_total = int(np.searchsorted(self.grid, self._largest_total(block))) + 1
        two_for_each_sum = 2 ** min(len(block.areas) + 1, 30)
        return min(up_to_largest_total, two_for_each_sum)

    # The distribution of the total

    def _block_totals(self, with_last: bool) -> list[np.ndarray]:
        """Return the distribution of each block's total at each common node. A block on its own needs none."""
        if len(self.blocks) == 1:
            return []
        blocks = self.blocks
        if not with_last:
            blocks = blocks[:-1]
        return [self._block_total(block) for block in blocks]

    def _block_total(self, block: Block) -> np.ndarray:
        given_common = np.zeros((len(self.grid), len(self.common_weights)))
        for levels in self._passes(block):
            given_level = self._nothing_flooded(np.ones(len(block.levels[levels])))
            self._add_block(given_level, block, levels)
            filled = _filled_rows(given_level)
            given_common[filled] += given_level[filled] @ block.weights[:, levels].T
        return given_common

    def _mass(self, block_totals: list[np.ndarray]) -> np.ndarray:
        """Return the annual probability of each total on the grid."""
        last_block = self.blocks[-1]
        others = None
        if block_totals:
            others = reduce(self._convolve, block_totals[: len(self.blocks) - 1])
        mass = np.zeros(len(self.grid))
        for levels, distribution in self._starts(last_block, others):
            self._add_block(distribution, last_block, levels)
            mass += distribution.sum(axis=1)
        return mass

    def _starts(self, block: Block, others: np.ndarray | None) -> Iterator[tuple[slice, np.ndarray]]:
        """Yield the joint distribution of the other blocks' total and this block's level, some levels at a time."""
        for levels in self._passes(block):
            common_and_level = self.common_weights[:, None] * block.weights[:, levels]
            if others is None:
                yield levels, self._nothing_flooded(common_and_level.sum(axis=0))
            else:
                yield levels, others @ common_and_level

    def _passes(self, block: Block) -> Iterator[slice]:
        """Yield a block's levels in parts that fit the processor's cache."""
        width = max(8, NUMBERS_PER_PASS // len(self.grid))
        for first in range(0, len(block.levels), width):
            self.tick()
            yield slice(first, first + width)

    def _nothing_flooded(self, weights: np.ndarray) -> np.ndarray:
        distribution = np.zeros((len(self.grid), len(weights)))
        distribution[0] = weights
        return distribution

    def _add_block(self, distribution: np.ndarray, block: Block, levels: slice) -> None:
        margins = block.margins(self.beta, levels)
        fatalities = self.subsystem.fatalities[block.areas]
        filled = _filled_rows(distribution)
        add_areas(distribution, filled, self.grid, fatalities, _probability(margins), _probability(-margins))

    def _convolve(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        self.tick()
        return convolve(first, second, self.grid)

    # The contribution of each area: the distribution, less what it would be if that area never flooded

    def _thinned_rows(self) -> np.ndarray | None:
        """Return the rows on which to compute the contributions, or None for all.

        Leaving each of m areas out takes log₂ m times the work of the curve, so many areas get fewer totals.
        """
        most_areas = max(len(block.areas) for block in self.blocks)
        if most_areas <= MANY_AREAS or self.subsystem.spread.is_step:
            return None
        return grids.thinned(self.grid, math.log2(most_areas) / 2)

    def _thinned_contributions(self, rows: np.ndarray, slopes: bool) -> np.ndarray:
        thinned = copy(self)
        thinned.grid = self.grid[rows]
        by_area = np.zeros((len(self.beta), len(self.grid)))
        by_area[:, rows] = thinned._contributions(thinned._block_totals(with_last=True), slopes)
        return by_area

    def _contributions(self, block_totals: list[np.ndarray], slopes: bool) -> np.ndarray:
        by_area = np.zeros((len(self.beta), len(self.grid)))
        # For each block, the total of all blocks before it, and of all after it.
        totals_before = [None, *accumulate(block_totals[:-1], self._convolve)]
        from_the_last = list(accumulate(reversed(block_totals[1:]), self._convolve))
        totals_after = [*reversed(from_the_last), None]
        for block, before, after in zip(self.blocks, totals_before, totals_after, strict=True):
            if before is None:
                others = after
            elif after is None:
                others = before
            else:
                others = self._convolve(before, after)
            self._leave_each_out(block, others, by_area, slopes)
        return by_area

    def _leave_each_out(self, block: Block, others: np.ndarray | None, by_area: np.ndarray, slopes: bool) -> None:
        """Add to `by_area` what each area of a block does to the total of all other areas."""
        fatalities = self.subsystem.fatalities[block.areas]
        for levels, start in self._starts(block, others):
            margins = block.margins(self.beta, levels)
            floods = _probability(margins)
            stays_dry = _probability(-margins)
            effect = floods
            if slopes:
                effect = self._slopes(block, margins)
            # Each entry is a distribution that holds every area but those from `first` up to `end`. Halving that range
            # reaches "all but one" for each of m areas in m·log₂ m additions, where one by one takes m².
            pending = [(0, len(fatalities), start, _filled_rows(start))]
            while pending:
                first, end, distribution, filled = pending.pop()
                if end - first == 1:
                    add_move(by_area[block.areas[first]], distribution @ effect[first], self.grid, fatalities[first])
                    continue
                middle = (first + end) // 2
                low = slice(first, middle)
                high = slice(middle, end)
                with_high = distribution.copy()
                filled_with_high = filled.copy()
                add_areas(with_high, filled_with_high, self.grid, fatalities[high], floods[high], stays_dry[high])
                pending.append((first, middle, with_high, filled_with_high))
                add_areas(distribution, filled, self.grid, fatalities[low], floods[low], stays_dry[low])
                pending.append((middle, end, distribution, filled))

    def _slopes(self, block: Block, margins: np.ndarray) -> np.ndarray:
        """Return d Φ(margin) / d ln p = φ(margin) / own_sd · p / φ(β), by area and level."""
        beta = self.beta[block.areas, None]
        probability = self.subsystem.probability[block.areas, None]
        return np.exp((beta**2 - margins**2) / 2 + np.log(probability)) / block.own_sd


def _totals(subsystem: Subsystem, values: np.ndarray, mass: np.ndarray, contributions: np.ndarray | None) -> Totals:
    return Totals(
        values=values,
        mass=mass,
        spread=subsystem.spread,
        area_probability=subsystem.probability,
        area_pll=subsystem.probability * subsystem.fatalities,
        contributions=contributions,
    )


def _probability(margins: np.ndarray) -> np.ndarray:
    """Return Φ(margin), or 0 where that is negligible."""
    probability = ndtr(margins)
    return probability * (probability > NEGLIGIBLE)


def _filled_rows(distribution: np.ndarray) -> np.ndarray:
    return np.any(distribution, axis=1)
