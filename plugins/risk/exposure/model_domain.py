"""Which neighbourhoods a flood model computed. A grid is a rectangle, of which the model may fill only a part."""

import numpy as np
from numba import njit

from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.zones import Zones

_SAMPLED_CELLS = 50_000
# Fewer zeros than this share of the wet cells may be a film of water that was rounded to centimetres.
_TELLING_ZEROS = 0.1


class ModelDomain:
    """Finds the cells that the model computed, from the blocks of its depth.

    Many files write dry land as no data. Only in a file that writes it as 0 does no data lie outside the model.
    """

    def __init__(self, zones: Zones) -> None:
        self._zones = zones
        self._data_cells = np.zeros(zones.cells.size)
        self._water_cells = np.zeros(zones.cells.size)
        self._water_cells_with_data = np.zeros(zones.cells.size)
        self._zero_cells = 0
        self._wet_cells = 0

    def see(self, window: Window, depth: np.ndarray, water: np.ndarray | None) -> None:
        """Count a block. `water` marks its permanent water, if any was given."""
        runs = self._zones.runs_in(window)
        _count_data(runs, depth, self._data_cells)
        if water is not None:
            _count_water(runs, depth, water, self._water_cells, self._water_cells_with_data)
        step = 1 + depth.size // _SAMPLED_CELLS
        sampled_rows = depth[::step]
        self._zero_cells += step * int(np.count_nonzero(sampled_rows == 0))
        self._wet_cells += step * int(np.count_nonzero(sampled_rows >= DRY_BELOW_M))

    @property
    def computed(self) -> np.ndarray:
        """For each neighbourhood, whether it has a cell in the model. Ask this after the last block."""
        if self._writes_dry_as_zero:
            return self._data_cells > 0
        return self._zones.cells > 0

    @property
    def land_cells(self) -> np.ndarray:
        """For each neighbourhood, its cells of land in the model. Ask this after the last block."""
        if self._writes_dry_as_zero:
            return np.asarray(self._data_cells - self._water_cells_with_data)
        return np.asarray(self._zones.cells - self._water_cells)

    @property
    def _writes_dry_as_zero(self) -> bool:
        return self._zero_cells > _TELLING_ZEROS * self._wet_cells


@njit(cache=True, nogil=True)
def _count_data(runs: np.ndarray, depth: np.ndarray, counts: np.ndarray) -> None:
    """Add each zone's cells that have a depth, 0 included, to `counts`."""
    for run in range(len(runs)):
        zone, row, first, end = runs[run]
        depths = depth[row][first:end]
        count = np.int32(0)
        for i in range(depths.size):
            # The cast keeps the counter narrow, so that more cells are counted at once.
            count = np.int32(count + (not np.isnan(depths[i])))
        counts[zone] += count


@njit(cache=True, nogil=True)
def _count_water(
    runs: np.ndarray, depth: np.ndarray, water: np.ndarray, counts: np.ndarray, counts_with_data: np.ndarray
) -> None:
    """Add each zone's cells of permanent water to `counts`, and those with a depth to `counts_with_data`."""
    for run in range(len(runs)):
        zone, row, first, end = runs[run]
        depths = depth[row][first:end]
        is_water = water[row][first:end]
        count = with_data = np.int32(0)
        for i in range(depths.size):
            count = np.int32(count + is_water[i])
            with_data = np.int32(with_data + (is_water[i] & (not np.isnan(depths[i]))))
        counts[zone] += count
        counts_with_data[zone] += with_data
