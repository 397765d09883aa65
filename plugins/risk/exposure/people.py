"""People in the water and fatalities without evacuation, in total and per neighbourhood."""

from typing import Protocol

import numpy as np

from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.flood import Block
from plugins.readers.grids.zones import Zones

Totals = tuple[float, np.ndarray]


class Count:
    """A running sum of blocks without NaN. Each neighbourhood gets its `share` of what its cells hold."""

    def __init__(self, zones: Zones, share: np.ndarray) -> None:
        self._zones, self._share = zones, share
        self.total = 0.0
        self.in_cells = np.zeros(zones.cells.size)

    def add(self, window: Window, values: np.ndarray) -> None:
        self.total += float(np.count_nonzero(values) if values.dtype == bool else values.sum(dtype=np.float64))
        self.in_cells += self._zones.sums(window, values)

    @property
    def by_zone(self) -> np.ndarray:
        return self.in_cells * self._share


class People(Protocol):
    """Per neighbourhood, NaN is unknown."""

    def add(self, block: Block, wet: np.ndarray, mortality: np.ndarray) -> None: ...

    def per_cell(self, block: Block) -> np.ndarray: ...

    def affected(self) -> Totals: ...

    def fatalities(self) -> Totals: ...


class GridPeople:
    def __init__(self, zones: Zones, share: np.ndarray) -> None:
        self._affected, self._fatalities = Count(zones, share), Count(zones, share)

    def add(self, block: Block, wet: np.ndarray, mortality: np.ndarray) -> None:
        people = self.per_cell(block)
        self._affected.add(block.window, people * wet)
        self._fatalities.add(block.window, people * mortality)

    def per_cell(self, block: Block) -> np.ndarray:
        return np.fmax(block.layers["population"], np.float32(0))

    def affected(self) -> Totals:
        return self._affected.total, self._affected.by_zone

    def fatalities(self) -> Totals:
        return self._fatalities.total, self._fatalities.by_zone


class NeighbourhoodPeople:
    """Inhabitants live evenly spread over their neighbourhood's land."""

    def __init__(self, zones: Zones, inhabitants: np.ndarray, land_cells: np.ndarray, flooded: Count) -> None:
        self._zones, self._flooded = zones, flooded
        self._density = inhabitants / np.maximum(land_cells, 1)
        self._mortality = np.zeros(inhabitants.size)

    def add(self, block: Block, wet: np.ndarray, mortality: np.ndarray) -> None:
        self._mortality += self._zones.sums(block.window, mortality)

    def per_cell(self, block: Block) -> np.ndarray:
        return self._zones.spread(block.window, np.nan_to_num(self._density))

    def affected(self) -> Totals:
        return self._times_density(self._flooded.in_cells)

    def fatalities(self) -> Totals:
        return self._times_density(self._mortality)

    def _times_density(self, sums: np.ndarray) -> Totals:
        by_zone = np.where(sums > 0, sums * self._density, 0)
        return float(np.nansum(by_zone)), by_zone


def known(values: np.ndarray) -> list[float | None]:
    """For JSON, which has no NaN."""
    return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]
