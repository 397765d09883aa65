"""The inputs that all simulations of an area share, read once."""

from collections.abc import Callable
from functools import lru_cache
from threading import Lock

import numpy as np
import shapely

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.catalogue import Catalogue
from plugins.readers.grids.zones import Zones, zones_on
from plugins.readers.vector.neighbourhoods import read_neighbourhoods
from plugins.risk.exposure.inputs import SurroundingsInput
from plugins.risk.exposure.water import (
    Mask,
    areas_under_grid,
    areas_under_polygons,
    grid_mask,
    is_grid,
    polygon_mask,
    water_polygons,
)
from plugins.sdk import BadInput


class Surroundings:
    """Safe to share between threads. Arrays follow the order of `neighbourhoods`; unknown inhabitants are NaN."""

    def __init__(self, given: SurroundingsInput, warn: Warn) -> None:
        self.given = given
        file = given.neighbourhoods
        self.neighbourhoods = read_neighbourhoods(file, warn, given.neighbourhood_layer) if file else []
        self.inhabitants = np.array([each.inhabitants for each in self.neighbourhoods], float)
        self.is_water = np.array([each.is_water for each in self.neighbourhoods], bool)
        self._shapes = [each.geometry for each in self.neighbourhoods]
        if not np.isnan(self.inhabitants[~self.is_water]).all():
            # CBS gives water no number, but it is known that nobody lives there.
            self.inhabitants[self.is_water] = 0
        self.areas = shapely.area(np.array(self._shapes, object))
        self._water = None
        if (water := given.excluded_water) and not is_grid(water.path):
            if water.band is not None or given.excluded_water_codes:
                raise BadInput("these are polygons, which take no band or codes; leave those out", water.path.name)
            self._water = water_polygons(water.path, warn)
        self._lock = Lock()
        # An area's simulations usually share one or two grids.
        self._zones: Callable[[Frame], Zones] = lru_cache(4)(lambda frame: zones_on(frame, self._shapes))
        self._lakes = lru_cache(4)(lambda frame: zones_on(frame, self._water or [], keep_small=False))

    def zones(self, frame: Frame) -> Zones:
        with self._lock:
            return self._zones(frame)

    def water_beyond(self, frame: Frame, catalogue: Catalogue) -> np.ndarray:
        """Return, in cells, the permanent water that each neighbourhood has beyond the grid."""
        cells_beyond = self.zones(frame).cells_beyond
        cut = np.flatnonzero(cells_beyond)
        cells = np.zeros(len(self._shapes))
        if cut.size == 0 or self.given.excluded_water is None:
            return cells
        parts = shapely.difference(np.array(self._shapes, object)[cut], shapely.box(*frame.bounds))
        if self._water:
            areas = areas_under_polygons(parts, self._water)
        else:
            areas = areas_under_grid(parts, self.given.excluded_water, self.given.excluded_water_codes, catalogue)
        cells[cut] = areas / frame.cell_area
        return np.minimum(cells, cells_beyond)

    def water(self, frame: Frame, catalogue: Catalogue) -> Mask | None:
        if self._water:
            with self._lock:
                return polygon_mask(self._lakes(frame))
        grid = self.given.excluded_water
        return grid_mask(grid, self.given.excluded_water_codes, frame, catalogue) if grid else None
