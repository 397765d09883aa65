"""The computational cells of a 3Di model, and what their water levels mean for the terrain's pixels."""

from functools import cached_property

import numpy as np
from numba import njit

from plugins.readers.grids.base import limits
from plugins.readers.grids.base.cleaning import HIGHEST, LOWEST
from plugins.readers.grids.base.frame import Window, shape_of
from plugins.readers.grids.base.raster import DRY_BELOW_M, RD, RISE_FROM_M, RISE_TO_M, Raster
from plugins.readers.grids.base.rise import mean_rise_rate
from plugins.readers.grids.formats.variables import Variable
from plugins.sdk import BadInput, Message, text

# The columns of `Mesh.outlines`.
WEST, SOUTH, EAST, NORTH = range(4)

_LEVELS = ("Mesh2D_s1", "Mesh2D_s1_max")
_OPEN_WATER = 1
_VALUES_AT_ONCE = 4_000_000

_NO_LEVELS = Message(
    "it has no 2D water levels (Mesh2D_s1); give results_3di.nc of a 2D simulation",
    "het heeft geen 2D-waterstanden (Mesh2D_s1); geef results_3di.nc van een 2D-simulatie",
)
_TOO_LARGE = text(
    "{steps:,} time steps of {cells:,} cells is over the limit; deliver grids instead",
    "{steps:,} tijdstappen van {cells:,} cellen is meer dan de limiet; lever rasters aan",
)
_NOT_IN_RD = text(
    "the model is in EPSG:{epsg}; deliver grids instead of raw results",
    "het model staat in EPSG:{epsg}; lever rasters aan in plaats van ruwe resultaten",
)
_VARIABLE_MISSING = text(
    "{variable} is missing or does not fit the water levels; export the results again",
    "{variable} ontbreekt of past niet bij de waterstanden; exporteer de resultaten opnieuw",
)
_NO_OUTLINES = Message(
    "it lacks its cells' outlines; give gridadmin.h5 as grid_administration",
    "de celgrenzen ontbreken; geef gridadmin.h5 op als grid_administration",
)
_OTHER_MODEL = text(
    "it does not belong to {name}; give that model's gridadmin.h5",
    "het hoort niet bij {name}; geef de gridadmin.h5 van dat model",
)


class Mesh:
    """The results of one simulation on its terrain. Levels are in m NAP.

    Each layer's method takes the cell and the ground level of a list of pixels, as `pixels_in` gives them.
    `outlines` has a row for each cell, which is NaN for a cell that is no 2D open water.
    """

    def __init__(
        self, name: str, results: dict[str, Variable], administration: dict[str, Variable], terrain: Raster
    ) -> None:
        self.name = name
        self.terrain = terrain
        self._results = results
        levels = next((results[key] for key in _LEVELS if key in results), None)
        if levels is None or len(levels.shape) != 2 or not all(levels.shape):
            raise BadInput(_NO_LEVELS, name)
        self._levels = levels
        steps, cells = levels.shape
        if steps > limits.MOST_TIME_STEPS or cells > limits.MOST_MESH_CELLS or steps * cells > limits.MOST_MESH_VALUES:
            raise BadInput(_TOO_LARGE.format(steps=steps, cells=cells), name)
        self._step_count = steps
        self._cell_count = cells
        crs = results.get("projected_coordinate_system")
        if crs and crs.text("epsg") not in ("", str(RD)):
            raise BadInput(_NOT_IN_RD.format(epsg=crs.text("epsg")[:20]), name)
        self.outlines = self._read_outlines(administration)
        if "Mesh2DNode_type" in results:
            self.outlines[self._variable("Mesh2DNode_type", (cells,)).read() != _OPEN_WATER] = np.nan

    @property
    def has_series(self) -> bool:
        """Whether the results hold the levels at several times, and not only the highest."""
        return self._levels.name == "Mesh2D_s1" and self._step_count > 1

    @property
    def time_step_h(self) -> float:
        return float(np.median(np.diff(self._hours)))

    def of_wet_cells(self, key: str) -> np.ndarray:
        """Return a property of the cells, with NaN for those that stay dry, or for all if the results lack it."""
        if key not in self._results or self._results[key].shape != self._highest.shape:
            return np.full(self._highest.shape, np.nan)
        return np.where(np.isfinite(self._highest), self._results[key].read(), np.nan)

    def pixels_in(self, window: Window) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return which pixels of the terrain's window lie in the model, and the cell and ground level of those."""
        ground = self.terrain.read(window)
        y, x = self.terrain.frame.part(window).centres()
        cell = np.full(shape_of(window), -1, np.int32)
        _paint_cells(self.outlines, x, -y, cell)
        modelled = (cell >= 0) & ~np.isnan(ground)
        return modelled, cell[modelled], ground[modelled]

    def depth(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        """Return the cell's highest level less the ground level, in m."""
        return np.maximum(self._highest[cell] - ground, 0)

    def velocity(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        """Return the highest speed at the cell's centre, in m/s, for the pixels that get wet."""
        return np.where(self.depth(cell, ground) >= DRY_BELOW_M, self._speeds[cell], 0)

    def arrival_time(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        """Return the hours until the water is 0.02 m deep."""
        return _time_of_depth(self._series, self._highest, self._hours, cell, ground, RISE_FROM_M)

    def rise_rate(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        """Return the rise rate over the first 1.5 m, in m/h."""
        deep_at = _time_of_depth(self._series, self._highest, self._hours, cell, ground, RISE_TO_M)
        return mean_rise_rate(deep_at - self.arrival_time(cell, ground))

    def _variable(self, key: str, shape: tuple[int, ...]) -> Variable:
        if key not in self._results or self._results[key].shape != shape:
            raise BadInput(_VARIABLE_MISSING.format(variable=key), self.name)
        return self._results[key]

    def _read_outlines(self, administration: dict[str, Variable]) -> np.ndarray:
        if "Mesh2DContour_x" in self._results:
            x = self._variable("Mesh2DContour_x", (self._cell_count, 4)).read()
            y = self._variable("Mesh2DContour_y", (self._cell_count, 4)).read()
            return np.column_stack([x.min(1), y.min(1), x.max(1), y.max(1)]).astype(np.float64)
        corners = administration.get("nodes/cell_coords")
        if corners is None:
            raise BadInput(_NO_OUTLINES, self.name)
        ids = self._variable("Mesh2DNode_id", (self._cell_count,)).read()
        nodes = 0
        if len(corners.shape) == 2 and corners.shape[0] == 4:
            nodes = corners.shape[1]
        if nodes > 4 * limits.MOST_MESH_CELLS or not ((ids >= 0) & (ids < nodes)).all():
            raise BadInput(_OTHER_MODEL.format(name=self.name), corners.file_name)
        return corners.read().T[ids.astype(np.int64)].astype(np.float64)

    def _batches_of_steps(self) -> list[slice]:
        size = max(1, _VALUES_AT_ONCE // self._cell_count)
        return [slice(first, first + size) for first in range(0, self._step_count, size)]

    @cached_property
    def _series(self) -> np.ndarray:
        """Levels by cell and time step, -inf when dry."""
        series = np.empty((self._cell_count, self._step_count), np.float32)
        for steps in self._batches_of_steps():
            levels = self._levels.read(steps)
            series[:, steps] = np.where((levels > LOWEST) & (levels < HIGHEST), levels, -np.inf).T
        return series

    @cached_property
    def _highest(self) -> np.ndarray:
        return self._series.max(axis=1)

    @cached_property
    def _speeds(self) -> np.ndarray:
        along_x = self._variable("Mesh2D_ucx", self._levels.shape)
        along_y = self._variable("Mesh2D_ucy", self._levels.shape)
        fastest = np.zeros(self._cell_count, np.float32)
        for steps in self._batches_of_steps():
            speeds = np.hypot(along_x.read(steps), along_y.read(steps))
            # An undeclared nodata value has lost its sign by now.
            fastest = np.fmax(fastest, np.where(speeds < -LOWEST, speeds, 0).max(axis=0))
        return fastest

    @cached_property
    def _hours(self) -> np.ndarray:
        return self._variable("time", (self._step_count,)).hours()


@njit(cache=True, nogil=True)
def _paint_cells(outlines: np.ndarray, x: np.ndarray, minus_y: np.ndarray, cell: np.ndarray) -> None:
    """Give each pixel the number of the cell that holds its centre. Searching needs an axis that rises, so −y."""
    for number in range(len(outlines)):
        west, south, east, north = outlines[number]
        if -north <= minus_y[-1] and -south > minus_y[0]:
            top = np.searchsorted(minus_y, -north)
            bottom = np.searchsorted(minus_y, -south)
            left = np.searchsorted(x, west)
            right = np.searchsorted(x, east)
            cell[top:bottom, left:right] = number


@njit(cache=True, nogil=True)
def _time_of_depth(
    series: np.ndarray, highest: np.ndarray, hours: np.ndarray, cell: np.ndarray, ground: np.ndarray, depth: np.float32
) -> np.ndarray:
    """Return the hour at which each pixel first has this depth in m, or NaN. Levels are linear between time steps."""
    times = np.full(cell.size, np.nan)
    for pixel in range(cell.size):
        levels = series[cell[pixel]]
        wanted = ground[pixel] + depth
        if highest[cell[pixel]] >= wanted:
            step = 0
            while levels[step] < wanted:
                step += 1
            times[pixel] = 0
            if step:
                # A cell that was dry has no level, so its water rises from the pixel's ground.
                low = ground[pixel]
                if levels[step - 1] > LOWEST:
                    low = levels[step - 1]
                share = 1.0
                if levels[step] > low:
                    share = (wanted - low) / (levels[step] - low)
                times[pixel] = hours[step - 1] + share * (hours[step] - hours[step - 1])
    return times
