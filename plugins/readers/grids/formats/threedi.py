"""Raw 3Di results: a water level per quadtree cell and time step, laid on the terrain that the model was built from."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numba import njit

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base import limits
from plugins.readers.grids.base.cleaning import HIGHEST, LOWEST
from plugins.readers.grids.base.frame import Window, shape_of
from plugins.readers.grids.base.raster import DRY_BELOW_M, RD, RISE_FROM_M, RISE_TO_M, Band, GridFile, Raster
from plugins.readers.grids.formats.variables import Variable
from plugins.sdk import BadInput

_LEVELS = ("Mesh2D_s1", "Mesh2D_s1_max")
_OPEN_WATER = 1
_VALUES_AT_ONCE = 4_000_000
# The model's own terrain gives its cells' areas and bottoms exactly; these margins allow for a resampled copy.
_MISSING_SHARE = 0.05
_OTHER_BOTTOM_M = 0.1


def is_threedi(variables: dict[str, Variable]) -> bool:
    return any(name.startswith(("Mesh2D_", "Mesh2DNode_", "Mesh1DNode_")) for name in variables)


def is_grid_administration(variables: dict[str, Variable]) -> bool:
    return "nodes/cell_coords" in variables


def open_threedi(
    name: str, results: dict[str, Variable], administration: dict[str, Variable], terrain: Raster, warn: Warn
) -> GridFile:
    """`administration` (gridadmin.h5) may be empty: results usually hold their cells' outlines themselves."""
    mesh = _Mesh(name, results, administration, terrain)
    _check_fit(mesh, terrain, warn)
    _compare_with_model(mesh, terrain, warn)
    layers = {"max_depth": mesh.depth}
    if mesh.levels.name == "Mesh2D_s1" and mesh.levels.shape[0] > 1:
        layers |= {"rise_rate": mesh.rise_rate, "arrival_time": mesh.arrival_time}
    if {"Mesh2D_ucx", "Mesh2D_ucy"} <= results.keys():
        layers["max_velocity"] = mesh.velocity
    bands = [Band((key,), partial(_OnTerrain, mesh, value), derived=True) for key, value in layers.items()]
    return GridFile(name, bands, is_computed=True)


class _Mesh:
    """Each layer's method takes the cell and the ground level of a list of terrain pixels."""

    def __init__(
        self, name: str, results: dict[str, Variable], administration: dict[str, Variable], terrain: Raster
    ) -> None:
        self.name, self.terrain, self._results = name, terrain, results
        levels = next((results[key] for key in _LEVELS if key in results), None)
        if levels is None or len(levels.shape) != 2 or not all(levels.shape):
            raise BadInput("it has no 2D water levels (Mesh2D_s1); give results_3di.nc of a 2D simulation", name)
        self.levels = levels
        steps, cells = levels.shape
        if steps > limits.MOST_TIME_STEPS or cells > limits.MOST_MESH_CELLS or steps * cells > limits.MOST_MESH_VALUES:
            raise BadInput(f"{steps:,} time steps of {cells:,} cells is over the limit; deliver grids instead", name)
        crs = results.get("projected_coordinate_system")
        if crs and crs.text("epsg") not in ("", str(RD)):
            raise BadInput(f"the model is in EPSG:{crs.text('epsg')[:20]}; deliver grids instead of raw results", name)
        self.outlines = self._outlines(administration)
        if "Mesh2DNode_type" in results:
            self.outlines[self._variable("Mesh2DNode_type", (cells,)).read() != _OPEN_WATER] = np.nan

    def _variable(self, key: str, shape: tuple[int, ...]) -> Variable:
        if key not in self._results or self._results[key].shape != shape:
            raise BadInput(f"{key} is missing or does not fit the water levels; export the results again", self.name)
        return self._results[key]

    def _outlines(self, administration: dict[str, Variable]) -> np.ndarray:
        """West, south, east and north of each cell."""
        cells = self.levels.shape[1]
        if "Mesh2DContour_x" in self._results:
            x, y = (self._variable(f"Mesh2DContour_{axis}", (cells, 4)).read() for axis in "xy")
            return np.column_stack([x.min(1), y.min(1), x.max(1), y.max(1)]).astype(np.float64)
        corners = administration.get("nodes/cell_coords")
        if corners is None:
            raise BadInput("it lacks its cells' outlines; give gridadmin.h5 as grid_administration", self.name)
        ids = self._variable("Mesh2DNode_id", (cells,)).read()
        nodes = corners.shape[1] if len(corners.shape) == 2 and corners.shape[0] == 4 else 0
        if nodes > 4 * limits.MOST_MESH_CELLS or not ((ids >= 0) & (ids < nodes)).all():
            raise BadInput(f"it does not belong to {self.name}; give that model's gridadmin.h5", corners.file_name)
        return corners.read().T[ids.astype(np.int64)].astype(np.float64)

    def _steps(self) -> list[slice]:
        steps, cells = self.levels.shape
        count = max(1, _VALUES_AT_ONCE // cells)
        return [slice(first, first + count) for first in range(0, steps, count)]

    @cached_property
    def _series(self) -> np.ndarray:
        """Levels by cell and time step, -inf when dry."""
        series = np.empty(self.levels.shape[::-1], np.float32)
        for steps in self._steps():
            levels = self.levels.read(steps)
            series[:, steps] = np.where((levels > LOWEST) & (levels < HIGHEST), levels, -np.inf).T
        return series

    @cached_property
    def _highest(self) -> np.ndarray:
        return self._series.max(axis=1)

    @cached_property
    def _speeds(self) -> np.ndarray:
        x, y = (self._variable(key, self.levels.shape) for key in ("Mesh2D_ucx", "Mesh2D_ucy"))
        fastest = np.zeros(self.levels.shape[1], np.float32)
        for steps in self._steps():
            speeds = np.hypot(x.read(steps), y.read(steps))
            fastest = np.fmax(fastest, np.where(speeds < -LOWEST, speeds, 0).max(axis=0))
        return fastest

    @cached_property
    def _hours(self) -> np.ndarray:
        return self._variable("time", self.levels.shape[:1]).hours()

    @property
    def time_step_h(self) -> float:
        return float(np.median(np.diff(self._hours)))

    def of_wet_cells(self, key: str) -> np.ndarray:
        """Return a property of the cells, with NaN for those that stay dry, or for all if the results lack it."""
        if key not in self._results or self._results[key].shape != self._highest.shape:
            return np.full(self._highest.shape, np.nan)
        return np.where(np.isfinite(self._highest), self._results[key].read(), np.nan)

    def cells_on(self, window: Window) -> np.ndarray:
        """Return the cell of each pixel of the terrain, or -1 outside the model."""
        y, x = self.terrain.frame.part(window).centres()
        cell = np.full(shape_of(window), -1, np.int32)
        _paint(self.outlines, x, -y, cell)
        return cell

    def depth(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        return np.maximum(self._highest[cell] - ground, 0)

    def velocity(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        return np.where(self.depth(cell, ground) >= DRY_BELOW_M, self._speeds[cell], 0)

    def arrival_time(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        return _time_of_depth(self._series, self._highest, self._hours, cell, ground, RISE_FROM_M)

    def rise_rate(self, cell: np.ndarray, ground: np.ndarray) -> np.ndarray:
        deep = _time_of_depth(self._series, self._highest, self._hours, cell, ground, RISE_TO_M)
        duration = deep - self.arrival_time(cell, ground)
        return np.divide(RISE_TO_M - RISE_FROM_M, duration, out=np.zeros_like(duration), where=duration > 0)


def _check_fit(mesh: _Mesh, terrain: Raster, warn: Warn) -> None:
    west, south, east, north = terrain.frame.bounds
    cells = mesh.outlines[~np.isnan(mesh.outlines).any(axis=1)]
    covered = (cells[:, 0] < east) & (cells[:, 2] > west) & (cells[:, 1] < north) & (cells[:, 3] > south)
    if not covered.any():
        raise BadInput(f"it lies outside the cells of {mesh.name}; give that model's terrain", terrain.name)
    # Quadtree cells never overlap, and only those at the edge stick out.
    on_terrain = np.clip(cells, [west, south] * 2, [east, north] * 2)
    if np.abs(np.prod(on_terrain[:, 2:] - on_terrain[:, :2], axis=1)).sum() > 2 * (east - west) * (north - south):
        raise BadInput("its cells overlap; export the results again", mesh.name)
    if not covered.all():
        warn(f"{terrain.name} misses {(~covered).sum():,} of the cells of {mesh.name}; their water is left out.")


def _compare_with_model(mesh: _Mesh, terrain: Raster, warn: Warn) -> None:
    """Warn of another terrain than the model's, such as a survey with holes where the buildings stand."""
    model_areas = mesh.of_wet_cells("Mesh2DFace_sumax")
    model_bottoms = mesh.of_wet_cells("Mesh2DFace_zcc")
    if np.isnan(model_areas).all() and np.isnan(model_bottoms).all():
        return
    areas = np.zeros(model_areas.size)
    bottoms = np.full(model_areas.size, np.inf, np.float32)
    for window in terrain.frame.blocks():
        ground = terrain.read(window)
        cell = mesh.cells_on(window)
        modelled = (cell >= 0) & ~np.isnan(ground)
        areas += np.bincount(cell[modelled], minlength=areas.size) * terrain.frame.cell_area
        np.minimum.at(bottoms, cell[modelled], ground[modelled])
    compared = (model_areas > 0) & ~np.isnan(mesh.outlines).any(axis=1)
    whole = model_areas[compared].sum()
    missing = whole - areas[compared].sum()
    if missing > _MISSING_SHARE * whole:
        warn(
            f"{terrain.name} has no data on {missing / whole:.0%} of the wet cells of {mesh.name}. That land counts "
            "as dry; give the terrain that the model was built from."
        )
    differences = (bottoms - model_bottoms)[(areas > 0) & (model_bottoms > LOWEST)]
    if differences.size and abs(difference := float(np.median(differences))) > _OTHER_BOTTOM_M:
        warn(
            f"{terrain.name} differs by {difference:.2f} m from the bottoms of the cells of {mesh.name}, and so do "
            "the depths; give the terrain that the model was built from."
        )


class _OnTerrain(Raster):
    def __init__(self, mesh: _Mesh, value: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> None:
        super().__init__(mesh.name, mesh.terrain.frame)
        self._mesh, self._value = mesh, value
        if value == mesh.rise_rate:
            self.time_step_h = mesh.time_step_h

    def read(self, window: Window) -> np.ndarray:
        ground = self._mesh.terrain.read(window)
        cell = self._mesh.cells_on(window)
        modelled = (cell >= 0) & ~np.isnan(ground)
        values = np.full(cell.shape, np.nan, np.float32)
        values[modelled] = self._value(cell[modelled], ground[modelled])
        return values


@njit(cache=True, nogil=True)
def _paint(outlines: np.ndarray, x: np.ndarray, minus_y: np.ndarray, cell: np.ndarray) -> None:
    for number in range(len(outlines)):
        west, south, east, north = outlines[number]
        if -north <= minus_y[-1] and -south > minus_y[0]:
            top, bottom = np.searchsorted(minus_y, -north), np.searchsorted(minus_y, -south)
            cell[top:bottom, np.searchsorted(x, west) : np.searchsorted(x, east)] = number


@njit(cache=True, nogil=True)
def _time_of_depth(
    series: np.ndarray, highest: np.ndarray, hours: np.ndarray, cell: np.ndarray, ground: np.ndarray, depth: np.float32
) -> np.ndarray:
    """When each pixel first has this depth, with levels linear between time steps. NaN if it never has."""
    times = np.full(cell.size, np.nan)
    for pixel in range(cell.size):
        levels, wanted = series[cell[pixel]], ground[pixel] + depth
        if highest[cell[pixel]] >= wanted:
            step = 0
            while levels[step] < wanted:
                step += 1
            times[pixel] = 0
            if step:
                low = levels[step - 1] if levels[step - 1] > LOWEST else ground[pixel]
                share = (wanted - low) / (levels[step] - low) if levels[step] > low else 1.0
                times[pixel] = hours[step - 1] + share * (hours[step] - hours[step - 1])
    return times
