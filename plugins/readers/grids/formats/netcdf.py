"""CF NetCDF on a regular grid: maxima, or time series from which the maxima, rise rate and arrival time follow."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from plugins.readers.grids.base.cleaning import HIGHEST, LOWEST
from plugins.readers.grids.base.layer_units import conversion
from plugins.readers.grids.base.names import layer_among, stem_of, words_of
from plugins.readers.grids.base.raster import NOTABLE_SHARE, RISE_FROM_M, RISE_TO_M, Band, GridFile, Raster
from plugins.readers.grids.base.rise import mean_rise_rate
from plugins.readers.grids.formats.netcdf_field import Field
from plugins.readers.grids.formats.variables import Variable
from plugins.sdk import BadInput, Message

_WORDS_OF_COMPONENT = {"x", "y", "u", "eastward", "northward", "component"}

_NO_REGULAR_GRID = Message(
    "it has no variable on a regular x, y grid, and is no 3Di result; rasterise a flexible mesh first, and give 3Di's "
    "results_3di.nc with its terrain",
    "het heeft geen variabele op een regelmatig x, y-raster, en is geen 3Di-resultaat; zet een flexibel rooster eerst "
    "om in een raster, en geef bij results_3di.nc van 3Di de bodemhoogte",
)


class _History(NamedTuple):
    """The layers that follow from a series of depths."""

    max_depth: Raster
    rise_rate: Raster
    arrival_time: Raster


def open_netcdf(name: str, variables: dict[str, Variable], resources: ExitStack) -> GridFile:
    """Offer each variable on a regular grid as a band, and a series of depths as three."""
    bands = []
    components = []
    for variable in variables.values():
        field = Field.of(variable, variables)
        if field.is_on_grid and _is_component(variable, variables):
            components.append(variable.name)
        elif field.is_on_grid:
            bands += _bands(field, resources)
        elif len(field.axes) > 1 and layer_among(_names(variable)) == "max_velocity":
            # In layers, or on a staggered grid. It is not read either, which must not pass in silence.
            components.append(variable.name)
    if not bands:
        raise BadInput(_NO_REGULAR_GRID, name)
    return GridFile(name, bands, components=tuple(components))


def _names(variable: Variable) -> tuple[str, ...]:
    return tuple(filter(None, (variable.name, variable.text("standard_name"), variable.text("long_name"))))


def _is_component(variable: Variable, variables: dict[str, Variable]) -> bool:
    """Say whether this is the velocity along one axis. Without a u beside it, v is the symbol of the speed itself."""
    names = _names(variable)
    words = set(words_of(" ".join(names)).split())
    if layer_among(names) != "max_velocity" or "magnitude" in words:
        return False
    if words & _WORDS_OF_COMPONENT:
        return True
    return "v" in words and any("u" in words_of(other).split() for other in variables)


def _bands(field: Field, resources: ExitStack) -> list[Band]:
    variable = field.variable
    names = _names(variable)
    if layer_among(names) != "max_depth" or field.size("t") < 2 or variable.holds_classes:
        maximum = cache(partial(_maximum, field, resources))
        return [Band(names, maximum, unit=variable.unit, holds_classes=variable.holds_classes)]
    history = cache(partial(_history, field, names, resources))
    return [
        Band(names, lambda: history().max_depth, derived=True),
        Band(("rise_rate",), lambda: history().rise_rate, derived=True),
        Band(("arrival_time",), lambda: history().arrival_time, derived=True),
    ]


def _without_nodata(values: np.ndarray) -> np.ndarray:
    return np.where((values < LOWEST) | (values > HIGHEST), np.float32(np.nan), values)


def _maximum(field: Field, resources: ExitStack) -> Raster:
    """Return each cell's highest value over time."""
    variable = field.variable
    raster = field.new_raster(resources, variable.unit)
    raster.stored_as_integers = variable.data.dtype.kind != "f" and "scale_factor" not in variable.attributes
    for steps in field.blocks():
        highest = next(steps)
        for values in steps:
            highest = np.fmax(_without_nodata(highest), _without_nodata(values))
        raster.append(highest)
    return raster


def _history(field: Field, names: tuple[str, ...], resources: ExitStack) -> _History:
    """Return the maximum depth, the rise rate and the arrival time, with depth linear between time steps."""
    variable = field.variable
    # The depth warns of its unit when it is opened as a layer.
    all_names = (*names, stem_of(variable.file_name))
    metres = conversion("max_depth", variable.unit, all_names, variable.place, lambda _: None).factor
    max_depth = field.new_raster(resources, variable.unit)
    rise_rate = field.new_raster(resources, "m/h")
    arrival_time = field.new_raster(resources, "h")

    hours = field.coordinate("t").hours()
    filled_in_step = np.zeros(hours.size - 1)
    risen_cells = 0
    for steps in field.blocks():
        highest, wet_at, deep_at = _follow_block(steps, hours, metres, filled_in_step)
        hours_of_rise = deep_at - wet_at
        risen_cells += int(np.count_nonzero(hours_of_rise > 0))
        max_depth.append(highest)
        rise_rate.append(mean_rise_rate(hours_of_rise))
        arrival_time.append(wet_at)
    rise_rate.time_step_h = _limiting_step(np.diff(hours), filled_in_step, risen_cells)
    return _History(max_depth, rise_rate, arrival_time)


def _follow_block(
    steps: Iterator[np.ndarray], hours: np.ndarray, metres: float, filled_in_step: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return a block's greatest depths, and the hours at which each cell first has 0.02 m and 1.5 m, or NaN.

    `metres` is the file's unit of depth, in m. The cells that go from dry to 1.5 m within a step are added to that
    step's place in `filled_in_step`.
    """
    wet = RISE_FROM_M / metres
    deep = RISE_TO_M / metres
    before = _without_nodata(next(steps))
    highest = before
    wet_at = np.where(before >= wet, np.float32(0), np.float32(np.nan))
    deep_at = np.where(before >= deep, np.float32(0), np.float32(np.nan))
    for step, values in enumerate(steps):
        now = _without_nodata(values)
        start = hours[step]
        end = hours[step + 1]
        filled_in_step[step] += np.count_nonzero(np.isnan(wet_at) & (now >= deep))
        for depth, passed_at in ((wet, wet_at), (deep, deep_at)):
            passes = np.isnan(passed_at) & (now >= depth)
            low = np.fmax(before[passes], 0)
            passed_at[passes] = start + (end - start) * (depth - low) / (now[passes] - low)
        highest = np.fmax(highest, now)
        before = now
    return highest, wet_at, deep_at


def _limiting_step(steps_h: np.ndarray, filled_in_step: np.ndarray, risen_cells: int) -> float:
    """Return the time step in hours that limits the rise rates which the series can show."""
    usual_step = float(np.median(steps_h))
    # Output often thins out after the first hours.
    filled_in_longer_step = filled_in_step * (steps_h > usual_step)
    if filled_in_longer_step.sum() > risen_cells * NOTABLE_SHARE:
        return float(steps_h[filled_in_longer_step > 0].max())
    return usual_step
