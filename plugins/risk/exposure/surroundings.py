"""The inputs that all simulations of an area share, read once."""

from functools import lru_cache
from threading import Lock

import numpy as np
import shapely

from plugins.readers.core.problems import Warn, some
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.catalogue import Catalogue
from plugins.readers.grids.zones import Zones, zones_on
from plugins.readers.vector.neighbourhoods import Neighbourhood, read_neighbourhoods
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
from plugins.sdk import BadInput, Message

# An area's simulations usually share one or two grids.
_FRAMES_KEPT = 4

_POLYGONS_TAKE_NO_CODES = Message(
    "these are polygons, which take no band or codes; leave those out",
    "dit zijn vlakken, en daarbij horen geen band of codes; laat die weg",
)


class Surroundings:
    """An area's neighbourhoods and permanent water. It is safe to share between threads.

    The arrays follow the order of `neighbourhoods`. `areas` are in m², and unknown `inhabitants` are NaN.
    """

    def __init__(self, given: SurroundingsInput, warn: Warn) -> None:
        self.given = given
        self.neighbourhoods: list[Neighbourhood] = []
        if given.neighbourhoods:
            self.neighbourhoods = read_neighbourhoods(given.neighbourhoods, warn, given.neighbourhood_layer)
        self.inhabitants = np.array([each.inhabitants for each in self.neighbourhoods], float)
        self.is_water = np.array([each.is_water for each in self.neighbourhoods], bool)
        if not np.isnan(self.inhabitants[~self.is_water]).all():
            # CBS gives water no number, but it is known that nobody lives there.
            self.inhabitants[self.is_water] = 0
        self._shapes = [each.geometry for each in self.neighbourhoods]
        self.areas = shapely.area(np.array(self._shapes, object))
        self._lakes = _water_as_polygons(given, warn)

        self._lock = Lock()
        self._zones_on = lru_cache(_FRAMES_KEPT)(lambda frame: zones_on(frame, self._shapes))
        self._lakes_on = lru_cache(_FRAMES_KEPT)(lambda frame: zones_on(frame, self._lakes, keep_small=False))

    @property
    def knows_inhabitants(self) -> bool:
        """Whether any neighbourhood has a number of inhabitants."""
        return not np.isnan(self.inhabitants).all()

    def codes_of(self, chosen: np.ndarray) -> Message:
        """Return the codes of the neighbourhoods that a mask marks, for a message."""
        return some(self.neighbourhoods[index].code for index in np.flatnonzero(chosen))

    def zones(self, frame: Frame) -> Zones:
        """Return the neighbourhoods on the cells of a frame."""
        with self._lock:
            return self._zones_on(frame)

    def water(self, frame: Frame, catalogue: Catalogue) -> Mask | None:
        """Return the permanent water on the cells of a frame, or None if none was given."""
        if self._lakes:
            with self._lock:
                return polygon_mask(self._lakes_on(frame))
        if self.given.excluded_water:
            return grid_mask(self.given.excluded_water, self.given.excluded_water_codes, frame, catalogue)
        return None

    def water_beyond(self, frame: Frame, catalogue: Catalogue) -> np.ndarray:
        """Return, in cells, the permanent water that each neighbourhood has beyond the grid."""
        cells_beyond = self.zones(frame).cells_beyond
        cut_by_edge = np.flatnonzero(cells_beyond)
        cells = np.zeros(len(self._shapes))
        if cut_by_edge.size == 0 or self.given.excluded_water is None:
            return cells
        parts = shapely.difference(np.array(self._shapes, object)[cut_by_edge], shapely.box(*frame.bounds))
        if self._lakes:
            areas = areas_under_polygons(parts, self._lakes)
        else:
            areas = areas_under_grid(parts, self.given.excluded_water, self.given.excluded_water_codes, catalogue)
        cells[cut_by_edge] = areas / frame.cell_area
        return np.minimum(cells, cells_beyond)


def _water_as_polygons(given: SurroundingsInput, warn: Warn) -> list[shapely.Geometry]:
    """Return the polygons of `excluded_water`. There are none if it is a grid, or was not given."""
    water = given.excluded_water
    if not water or is_grid(water.path):
        return []
    if water.band is not None or given.excluded_water_codes:
        raise BadInput(_POLYGONS_TAKE_NO_CODES, water.path.name)
    return water_polygons(water.path, warn)
