"""Each neighbourhood's flooded cells in classes of depth, from which its deep part follows."""

from typing import TypedDict

import numpy as np
from numba import njit

from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.zones import Zones
from plugins.risk.exposure import deep_part

_CLASSES_PER_M = 10
# The last class holds all that is deeper than 10 m.
_CLASSES = 101
# So that 2.1 m in single precision, which is a little less, falls in the class that starts at 2.1 m.
_ROUNDING = 2e-6
# The columns of the sums: the number of cells, and the sums of their depths in m and of their mortalities.
_CELLS, _DEPTH, _MORTALITY = range(3)


class DeepParts(TypedDict):
    """For each flooded neighbourhood, the area and the means of its deep part.

    `deep_share` is the share of the flooded area that counts as deep, before the part is widened.
    """

    deep_share: list[float]
    area_m2: list[float]
    depth: list[float]
    mortality: list[float]


class DepthClasses:
    """Sums by neighbourhood and decimetre of depth, so that memory does not grow with the grid."""

    def __init__(self, zones: Zones, cell_area: float) -> None:
        self._zones = zones
        self._cell_area = cell_area
        # Only pages that are written to take memory, so dry neighbourhoods cost nothing.
        self._sums = np.zeros((zones.cells.size, _CLASSES, 3))

    def add(self, window: Window, depth: np.ndarray, mortality: np.ndarray) -> None:
        """Count a block's wet cells, with their depths in m and their mortalities."""
        _add_to_classes(self._zones.runs_in(window), depth, mortality, self._sums)

    def deep_parts(self, flooded: np.ndarray) -> DeepParts:
        """Return the deep parts of the neighbourhoods at these positions, each of which has a wet cell."""
        # The sums over each class and all deeper ones.
        from_class = np.cumsum(self._sums[flooded, ::-1], axis=1)[:, ::-1]
        areas = from_class[:, :, _CELLS] * self._cell_area
        flooded_area = areas[:, 0]

        # The deepest class from which there is still enough area for a core.
        core_class = np.count_nonzero(areas >= deep_part.core_area(flooded_area)[:, None], axis=1) - 1
        least_depth = deep_part.least_depth(core_class / _CLASSES_PER_M)
        first_class = np.ceil(least_depth * _CLASSES_PER_M - _ROUNDING)
        each = np.arange(flooded.size)
        deep_area = areas[each, first_class.astype(int)]

        # A tunnel that fills slowly must not hide fast water that is less deep, so the part widens if that is worse.
        mean_mortality = from_class[:, :, _MORTALITY] / np.maximum(from_class[:, :, _CELLS], 1)
        mean_mortality[np.arange(_CLASSES) > first_class[:, None]] = -1
        totals = from_class[each, mean_mortality.argmax(axis=1)]
        cells = totals[:, _CELLS]
        return DeepParts(
            deep_share=(deep_area / flooded_area).tolist(),
            area_m2=(cells * self._cell_area).tolist(),
            depth=(totals[:, _DEPTH] / cells).tolist(),
            mortality=(totals[:, _MORTALITY] / cells).tolist(),
        )


@njit(cache=True, nogil=True)
def _add_to_classes(runs: np.ndarray, depth: np.ndarray, mortality: np.ndarray, sums: np.ndarray) -> None:
    for run in range(len(runs)):
        zone, row, first, end = runs[run]
        depths = depth[row][first:end]
        mortalities = mortality[row][first:end]
        of_zone = sums[zone]
        for i in range(depths.size):
            if depths[i] >= DRY_BELOW_M:
                decimetres = np.float64(depths[i]) * _CLASSES_PER_M + _ROUNDING
                depth_class = np.uint64(min(decimetres, _CLASSES - 1))
                of_zone[depth_class, _CELLS] += 1
                of_zone[depth_class, _DEPTH] += depths[i]
                of_zone[depth_class, _MORTALITY] += mortalities[i]
