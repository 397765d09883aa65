"""People in the water and fatalities without evacuation, in total and per neighbourhood.

Fatalities are Σ people × mortality over the cells. Mortality is the share of those present who die (Deltares 2011,
section 2.3.2).
"""

from typing import NamedTuple, Protocol

import numpy as np

from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.flood import Block
from plugins.readers.grids.zones import Zones


class Headcount(NamedTuple):
    """A number of people in the whole flood, and in each neighbourhood, where NaN is unknown."""

    total: float
    by_zone: np.ndarray


class RunningSum:
    """The sum of blocks without NaN, in total and over each neighbourhood's cells.

    `cell_share` is 1, except for a neighbourhood that is smaller than its cell and gets only a share of it.
    """

    def __init__(self, zones: Zones, cell_share: np.ndarray) -> None:
        self._zones = zones
        self._cell_share = cell_share
        self.total = 0.0
        self.in_cells = np.zeros(zones.cells.size)

    def add(self, window: Window, values: np.ndarray) -> None:
        if values.dtype == bool:
            self.total += float(np.count_nonzero(values))
        else:
            self.total += float(values.sum(dtype=np.float64))
        self.in_cells += self._zones.sums(window, values)

    @property
    def by_zone(self) -> np.ndarray:
        return self.in_cells * self._cell_share


class People(Protocol):
    """A source of people, which counts those in the blocks that it is shown."""

    def add(self, block: Block, wet: np.ndarray, mortality: np.ndarray) -> None:
        """Count a block, with the mask of its flooded cells and the mortality of each."""

    def per_cell(self, block: Block) -> np.ndarray:
        """Return the people in each cell of a block."""

    def affected(self) -> Headcount:
        """Return the people who live on flooded cells."""

    def fatalities(self) -> Headcount:
        """Return the fatalities if nobody is evacuated."""


class GridPeople:
    """People per cell, from the blocks' layer `population`."""

    def __init__(self, zones: Zones, cell_share: np.ndarray) -> None:
        self._affected = RunningSum(zones, cell_share)
        self._fatalities = RunningSum(zones, cell_share)

    def add(self, block: Block, wet: np.ndarray, mortality: np.ndarray) -> None:
        people = self.per_cell(block)
        self._affected.add(block.window, people * wet)
        self._fatalities.add(block.window, people * mortality)

    def per_cell(self, block: Block) -> np.ndarray:
        return np.fmax(block.layers["population"], np.float32(0))

    def affected(self) -> Headcount:
        return Headcount(self._affected.total, self._affected.by_zone)

    def fatalities(self) -> Headcount:
        return Headcount(self._fatalities.total, self._fatalities.by_zone)


class NeighbourhoodPeople:
    """Inhabitants who live evenly spread over their neighbourhood's land. The caller keeps `flooded` up to date."""

    def __init__(self, zones: Zones, inhabitants: np.ndarray, land_cells: np.ndarray, flooded: RunningSum) -> None:
        self._zones = zones
        self._flooded = flooded
        self._people_per_cell = inhabitants / np.maximum(land_cells, 1)
        self._summed_mortality = np.zeros(inhabitants.size)

    def add(self, block: Block, wet: np.ndarray, mortality: np.ndarray) -> None:
        self._summed_mortality += self._zones.sums(block.window, mortality)

    def per_cell(self, block: Block) -> np.ndarray:
        return self._zones.spread(block.window, np.nan_to_num(self._people_per_cell))

    def affected(self) -> Headcount:
        return self._times_people(self._flooded.in_cells)

    def fatalities(self) -> Headcount:
        return self._times_people(self._summed_mortality)

    def _times_people(self, sums: np.ndarray) -> Headcount:
        # In a neighbourhood that stays dry the answer is 0, also if its inhabitants are unknown.
        by_zone = np.where(sums > 0, sums * self._people_per_cell, 0)
        return Headcount(float(np.nansum(by_zone)), by_zone)


def nan_as_none(values: np.ndarray) -> list[float | None]:
    """Return the values as a list for JSON, which has no NaN."""
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]
