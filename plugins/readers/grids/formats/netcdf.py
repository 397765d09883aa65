"""CF NetCDF on a regular grid: maxima, or time series from which the maxima, rise rate and arrival time follow."""

import math
import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from plugins.readers.grids.base import limits
from plugins.readers.grids.base.cleaning import HIGHEST, LOWEST, as_float32
from plugins.readers.grids.base.crs import epsg_of_wkt
from plugins.readers.grids.base.frame import Frame, check_size
from plugins.readers.grids.base.layer_units import conversion
from plugins.readers.grids.base.names import layer_among, stem_of, words_of
from plugins.readers.grids.base.raster import (
    NOTABLE_SHARE,
    RISE_FROM_M,
    RISE_TO_M,
    Band,
    GridFile,
    Raster,
    SpooledRaster,
)
from plugins.readers.grids.formats.variables import Variable
from plugins.sdk import BadInput

_AXES = {
    "x": ("x", "lon", "longitude", "easting", "projection_x_coordinate"),
    "y": ("y", "lat", "latitude", "northing", "projection_y_coordinate"),
    "t": ("t", "time", "tijd"),
}
# Files are usually packed by time step, so each block unpacks them all once more: few, large blocks.
_BLOCK_CELLS = 8_000_000
_COMPONENT = {"x", "y", "u", "eastward", "northward", "component"}


def open_netcdf(name: str, variables: dict[str, Variable], resources: ExitStack) -> GridFile:
    bands = []
    components = []
    for variable in variables.values():
        axes = "".join(_axis(variables.get(dimension)) for dimension in variable.dimensions)
        others = [size for axis, size in zip(axes, variable.shape, strict=False) if axis == "?"]
        if axes.count("x") == axes.count("y") == 1 and axes.count("t") <= 1 and all(size == 1 for size in others):
            if _is_component(variable, variables):
                components.append(variable.name)
            else:
                bands += _bands(_Field(variable, axes, variables), resources)
        elif len(axes) > 1 and layer_among(_names(variable)) == "max_velocity":
            # In layers, or on a staggered grid. It is not read either, which must not pass in silence.
            components.append(variable.name)
    if not bands:
        raise BadInput(
            "it has no variable on a regular x, y grid, and is no 3Di result; rasterise a flexible mesh first, and "
            "give 3Di's results_3di.nc with its terrain",
            name,
        )
    return GridFile(name, bands, components=tuple(components))


def _names(variable: Variable) -> tuple[str, ...]:
    return tuple(filter(None, (variable.name, variable.text("standard_name"), variable.text("long_name"))))


def _is_component(variable: Variable, variables: dict[str, Variable]) -> bool:
    """Say whether this is the velocity along one axis. Without a u beside it, v is the symbol of the speed itself."""
    names = _names(variable)
    words = set(words_of(" ".join(names)).split())
    if layer_among(names) != "max_velocity" or "magnitude" in words:
        return False
    if words & _COMPONENT:
        return True
    return "v" in words and any("u" in words_of(other).split() for other in variables)


def _axis(coordinate: Variable | None) -> str:
    if coordinate is None or len(coordinate.shape) != 1:
        return "?"
    said = {coordinate.name.lower(), coordinate.text("standard_name"), coordinate.text("axis").lower()}
    return next((axis for axis, names in _AXES.items() if said.intersection(names)), "?")


@dataclass(frozen=True)
class _Field:
    """A variable on the grid. `axes` has a letter for each of its dimensions."""

    variable: Variable
    axes: str
    variables: dict[str, Variable]

    def coordinate(self, axis: str) -> Variable:
        found = self.variables[self.variable.dimensions[self.axes.index(axis)]]
        if found.shape != (self.size(axis),):
            raise BadInput(f"its length differs from that of {self.variable.name}; export it again", found.place)
        return found

    def size(self, axis: str) -> int:
        return self.variable.shape[self.axes.index(axis)] if axis in self.axes else 1

    def layout(self) -> tuple[Frame, bool, bool]:
        """The frame, and whether x and y rise in the file."""
        check_size(self.variable.place, self.size("y"), self.size("x"))
        if (
            not 0 < self.size("t") <= limits.MOST_TIME_STEPS
            or math.prod(self.variable.shape) > limits.MOST_SERIES_VALUES
        ):
            most = f"1 to {limits.MOST_TIME_STEPS:,} time steps and {limits.MOST_SERIES_VALUES:,} values at most"
            raise BadInput(f"a series may have {most}; keep fewer steps, or give maxima", self.variable.place)
        (west, _, dx), (_, north, dy) = (_extent(self.coordinate(axis)) for axis in "xy")
        return Frame(west, north, abs(dx), abs(dy), self.size("y"), self.size("x")), dx > 0, dy > 0

    def epsg(self) -> int | None:
        mapping = self.variables.get(self.variable.text("grid_mapping")) or self.variables.get("crs")
        if mapping and (wkt := mapping.text("crs_wkt") or mapping.text("spatial_ref")):
            return epsg_of_wkt(wkt, self.variable.file_name)
        if mapping and (code := re.search(r"[1-9]\d{3,5}", mapping.text("epsg") + " " + mapping.text("EPSG_code"))):
            return int(code[0])
        return 4326 if self.coordinate("x").text("units").startswith("degree") else None

    def blocks(self) -> Iterator[Iterator[np.ndarray]]:
        """For each block from north to south, its values at each time step."""
        frame, x_rises, y_rises = self.layout()

        def step(rows: slice, time: int) -> np.ndarray:
            index = tuple({"x": slice(None), "y": rows, "t": time, "?": 0}[axis] for axis in self.axes)
            values = as_float32(self.variable.read(index))
            values = values.T if self.axes.index("x") < self.axes.index("y") else values
            return values[:: -1 if y_rises else 1, :: 1 if x_rises else -1]

        height = max(1, _BLOCK_CELLS // frame.columns)
        for top in range(0, frame.rows, height):
            bottom = min(top + height, frame.rows)
            rows = slice(frame.rows - bottom, frame.rows - top) if y_rises else slice(top, bottom)
            yield map(partial(step, rows), range(self.size("t")))

    def new_raster(self, resources: ExitStack, unit: str = "") -> SpooledRaster:
        raster = SpooledRaster(self.variable.place, self.layout()[0], self.epsg(), resources)
        raster.unit = unit
        return raster


def _extent(coordinate: Variable) -> tuple[float, float, float]:
    """The low edge, the high edge and the signed step of an axis of cell centres."""
    stored = coordinate.read()
    scale = 1000 if coordinate.text("units") == "km" else 1
    centres = stored.astype(np.float64) * scale
    step = (centres[-1] - centres[0]) / max(centres.size - 1, 1)
    allowed = abs(step) / 100 + 2 * scale * np.spacing(np.abs(stored).max())
    if step == 0 or not (np.abs(centres - centres[0] - step * np.arange(centres.size)) <= allowed).all():
        raise BadInput("the coordinates are not evenly spaced; resample it to a regular grid", coordinate.place)
    return float(centres.min() - abs(step) / 2), float(centres.max() + abs(step) / 2), float(step)


def _bands(field: _Field, resources: ExitStack) -> list[Band]:
    variable = field.variable
    names = _names(variable)
    layer = layer_among(names)
    if layer != "max_depth" or field.size("t") < 2 or variable.holds_classes:
        maximum = cache(partial(_maximum, field, resources))
        return [Band(names, maximum, unit=variable.unit, holds_classes=variable.holds_classes)]
    history = cache(partial(_history, field, names, resources))
    return [
        Band(names, lambda: history()[0], derived=True),
        Band(("rise_rate",), lambda: history()[1], derived=True),
        Band(("arrival_time",), lambda: history()[2], derived=True),
    ]


def _known(values: np.ndarray) -> np.ndarray:
    return np.where((values < LOWEST) | (values > HIGHEST), np.float32(np.nan), values)


def _maximum(field: _Field, resources: ExitStack) -> Raster:
    raster = field.new_raster(resources, field.variable.unit)
    raster.stored_as_integers = (
        field.variable.data.dtype.kind != "f" and "scale_factor" not in field.variable.attributes
    )
    for steps in field.blocks():
        highest = next(steps)
        for values in steps:
            highest = np.fmax(_known(highest), _known(values))
        raster.append(highest)
    return raster


def _history(field: _Field, names: tuple[str, ...], resources: ExitStack) -> list[SpooledRaster]:
    """Maximum depth, rise rate and arrival time, with depth linear between time steps."""
    variable = field.variable
    # The depth warns of its unit when it is opened as a layer.
    said = (*names, stem_of(variable.file_name))
    metres = conversion("max_depth", variable.unit, said, variable.place, lambda _: None).factor
    rasters = [field.new_raster(resources, unit) for unit in (variable.unit, "m/h", "h")]
    hours = field.coordinate("t").hours()
    steps_h = np.diff(hours)
    # For each step, the cells that go from dry to 1.5 m within it.
    filled = np.zeros(steps_h.size)
    risen = 0
    for steps in field.blocks():
        highest = before = _known(next(steps))
        levels = (RISE_FROM_M / metres, RISE_TO_M / metres)
        passed = [np.where(before >= level, np.float32(0), np.float32(np.nan)) for level in levels]
        for step, (start, end, now) in enumerate(zip(hours, hours[1:], map(_known, steps), strict=False)):
            filled[step] += np.count_nonzero(np.isnan(passed[0]) & (now >= levels[1]))
            for level, times in zip(levels, passed, strict=True):
                new = np.isnan(times) & (now >= level)
                low = np.fmax(before[new], 0)
                times[new] = start + (end - start) * (level - low) / (now[new] - low)
            highest, before = np.fmax(highest, now), now
        duration = passed[1] - passed[0]
        risen += int(np.count_nonzero(duration > 0))
        rise_rate = np.divide(RISE_TO_M - RISE_FROM_M, duration, out=np.zeros_like(duration), where=duration > 0)
        for raster, values in zip(rasters, (highest, rise_rate, passed[0]), strict=True):
            raster.append(values)
    rasters[1].time_step_h = float(np.median(steps_h))
    # Output often thins out after the first hours.
    in_longer_steps = filled * (steps_h > rasters[1].time_step_h)
    if in_longer_steps.sum() > risen * NOTABLE_SHARE:
        rasters[1].time_step_h = float(steps_h[in_longer_steps > 0].max())
    return rasters
