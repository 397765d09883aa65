"""A NetCDF variable on a regular grid: where it lies, and its values from north to south."""

import math
import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from plugins.readers.grids.base import limits
from plugins.readers.grids.base.cleaning import as_float32
from plugins.readers.grids.base.crs import epsg_of_wkt
from plugins.readers.grids.base.frame import Frame, check_size
from plugins.readers.grids.base.raster import SpooledRaster
from plugins.readers.grids.formats.variables import Variable
from plugins.sdk import BadInput, Message, text

_AXES = {
    "x": ("x", "lon", "longitude", "easting", "projection_x_coordinate"),
    "y": ("y", "lat", "latitude", "northing", "projection_y_coordinate"),
    "t": ("t", "time", "tijd"),
}
_OTHER_AXIS = "?"
# Files are usually packed by time step, so each block unpacks them all once more: few, large blocks.
_BLOCK_CELLS = 8_000_000
_WGS_84 = 4326

_OTHER_LENGTH = text(
    "its length differs from that of {variable}; export it again",
    "de lengte wijkt af van die van {variable}; exporteer het bestand opnieuw",
)
_SERIES_TOO_LONG = text(
    "a series may have 1 to {steps:,} time steps and {values:,} values at most; keep fewer steps, or give maxima",
    "een reeks mag 1 tot {steps:,} tijdstappen en hoogstens {values:,} waarden hebben; bewaar minder stappen, of geef "
    "maxima",
)
_UNEVEN = Message(
    "the coordinates are not evenly spaced; resample it to a regular grid",
    "de coördinaten liggen niet op gelijke afstanden; herbemonster het naar een regelmatig raster",
)


class _Extent(NamedTuple):
    """The outer edges of an axis, and the step between its cells, which is negative if they count down."""

    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Field:
    """A variable among the others of its file. `axes` has a letter for each of its dimensions: x, y, t or ?."""

    variable: Variable
    axes: str
    variables: dict[str, Variable]

    @classmethod
    def of(cls, variable: Variable, variables: dict[str, Variable]) -> "Field":
        """Return a variable with its axes, which the coordinate variables of its dimensions tell."""
        axes = "".join(_axis(variables.get(dimension)) for dimension in variable.dimensions)
        return cls(variable, axes, variables)

    @property
    def is_on_grid(self) -> bool:
        """Whether it has one value for each x, y and time step."""
        sizes = zip(self.axes, self.variable.shape, strict=False)
        has_layers = any(size != 1 for axis, size in sizes if axis == _OTHER_AXIS)
        return self.axes.count("x") == self.axes.count("y") == 1 and self.axes.count("t") <= 1 and not has_layers

    def coordinate(self, axis: str) -> Variable:
        """Return the variable that holds the coordinates along an axis."""
        found = self.variables[self.variable.dimensions[self.axes.index(axis)]]
        if found.shape != (self.size(axis),):
            raise BadInput(_OTHER_LENGTH.format(variable=self.variable.name), found.place)
        return found

    def size(self, axis: str) -> int:
        """Return the length of an axis, which is 1 for an axis that the variable lacks."""
        if axis not in self.axes:
            return 1
        return self.variable.shape[self.axes.index(axis)]

    def blocks(self) -> Iterator[Iterator[np.ndarray]]:
        """Yield, for each block from north to south, its values at each time step."""
        frame, x_rises, y_rises = self._layout()

        def at_step(rows: slice, step: int) -> np.ndarray:
            wanted = {"x": slice(None), "y": rows, "t": step, _OTHER_AXIS: 0}
            values = as_float32(self.variable.read(tuple(wanted[axis] for axis in self.axes)))
            if self.axes.index("x") < self.axes.index("y"):
                values = values.T
            if y_rises:
                values = values[::-1]
            if not x_rises:
                values = values[:, ::-1]
            return values

        height = max(1, _BLOCK_CELLS // frame.columns)
        for top in range(0, frame.rows, height):
            bottom = min(top + height, frame.rows)
            if y_rises:
                rows = slice(frame.rows - bottom, frame.rows - top)
            else:
                rows = slice(top, bottom)
            yield map(partial(at_step, rows), range(self.size("t")))

    def new_raster(self, resources: ExitStack, unit: str) -> SpooledRaster:
        """Return an empty raster on this variable's cells."""
        frame, _, _ = self._layout()
        raster = SpooledRaster(self.variable.place, frame, self._epsg(), resources)
        raster.unit = unit
        return raster

    def _layout(self) -> tuple[Frame, bool, bool]:
        """Return the frame, and whether x and y rise in the file."""
        rows = self.size("y")
        columns = self.size("x")
        check_size(self.variable.place, rows, columns)
        most_steps = limits.MOST_TIME_STEPS
        most_values = limits.MOST_SERIES_VALUES
        if not 0 < self.size("t") <= most_steps or math.prod(self.variable.shape) > most_values:
            raise BadInput(_SERIES_TOO_LONG.format(steps=most_steps, values=most_values), self.variable.place)
        x = _extent(self.coordinate("x"))
        y = _extent(self.coordinate("y"))
        return Frame(x.low, y.high, abs(x.step), abs(y.step), rows, columns), x.step > 0, y.step > 0

    def _epsg(self) -> int | None:
        mapping = self.variables.get(self.variable.text("grid_mapping")) or self.variables.get("crs")
        if mapping:
            if wkt := mapping.text("crs_wkt") or mapping.text("spatial_ref"):
                return epsg_of_wkt(wkt, self.variable.file_name)
            if code := re.search(r"[1-9]\d{3,5}", mapping.text("epsg") + " " + mapping.text("EPSG_code")):
                return int(code[0])
        if self.coordinate("x").text("units").startswith("degree"):
            return _WGS_84
        return None


def _axis(coordinate: Variable | None) -> str:
    if coordinate is None or len(coordinate.shape) != 1:
        return _OTHER_AXIS
    said = {coordinate.name.lower(), coordinate.text("standard_name"), coordinate.text("axis").lower()}
    return next((axis for axis, names in _AXES.items() if said.intersection(names)), _OTHER_AXIS)


def _extent(coordinate: Variable) -> _Extent:
    """Return the extent of an axis of cell centres, which must be evenly spaced."""
    stored = coordinate.read()
    scale = 1
    if coordinate.text("units") == "km":
        scale = 1000
    centres = stored.astype(np.float64) * scale
    step = (centres[-1] - centres[0]) / max(centres.size - 1, 1)
    deviations = np.abs(centres - centres[0] - step * np.arange(centres.size))
    # A hundredth of a cell, and what storing the coordinates in single precision may have cost.
    allowed = abs(step) / 100 + 2 * scale * np.spacing(np.abs(stored).max())
    if step == 0 or not (deviations <= allowed).all():
        raise BadInput(_UNEVEN, coordinate.place)
    return _Extent(float(centres.min() - abs(step) / 2), float(centres.max() + abs(step) / 2), float(step))
