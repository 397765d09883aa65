"""Uneven ground in thin slices, each with its own depth, rise rate and mortality."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plugins.readers.grids.base.raster import DRY_BELOW_M, RISE_TO_M
from plugins.risk.bathtub.basin import Basin
from plugins.risk.exposure import deep_part
from plugins.risk.exposure.mortality import mortality

_THICKNESS_M = 0.005


@dataclass(frozen=True)
class Slices:
    """The flooded ground from deep to shallow. Areas are in m² and depths in m."""

    areas: NDArray[np.float64]
    depths: NDArray[np.float64]
    mortalities: NDArray[np.float64]

    def mean_mortality(self, least_depth: float = 0.0) -> float:
        """Return the mortality of people who live evenly over the ground that is at least this deep."""
        chosen = self.depths >= least_depth
        return float(np.average(self.mortalities[chosen], weights=self.areas[chosen]))

    def area(self, least_depth: float) -> float:
        return float(self.areas[self.depths >= least_depth].sum())

    def start_of_deep_part(self) -> float:
        """Return the least depth of the deep part, in m."""
        core = np.searchsorted(np.cumsum(self.areas), deep_part.core_area(self.areas.sum()))
        return float(deep_part.least_depth(self.depths[core]))


def slices_of(basin: Basin, water_level: float, inflow_m3_per_hour: float) -> Slices:
    """Cut the ground under `water_level` (m NAP) into slices."""
    # Mortality jumps at two depths, and the area bends at each given level. No slice lies across any of these.
    jumps = water_level - np.array([0, DRY_BELOW_M, deep_part.DEEP_WATER_M])
    edges = np.unique([*np.arange(basin.bottom, water_level, _THICKNESS_M), *basin.levels, *jumps])
    edges = edges[(edges >= basin.bottom) & (edges <= water_level)]
    # The first slice is the flat floor at the lowest level, if there is one.
    areas = np.diff(np.interp(edges, basin.levels, basin.areas), prepend=0)
    ground = np.append(basin.bottom, (edges[:-1] + edges[1:]) / 2)
    ground = ground[areas > 0]
    depths = water_level - ground
    # The rise rate is that over the first 1.5 m (Deltares 2011, 2.3.2). Low ground fills before the water spreads,
    # so ground that floods later does not slow it. On flat ground this is the inflow over the ring's area.
    hours = (basin.volumes(ground + RISE_TO_M) - basin.volumes(ground)) / inflow_m3_per_hour
    return Slices(areas[areas > 0], depths, mortality(depths, RISE_TO_M / hours))
