"""From stored values to usable ones: without undeclared nodata, in the layer's unit, and per cell."""

import numpy as np
from numba import njit

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.raster import Raster
from plugins.sdk import text

# No level, depth or time is this low or high: -999, -999.999, -9999, -32768 and ±3.4e38 all mean "no data".
LOWEST = np.float32(-998.5)
HIGHEST = np.float32(1e19)
# A value between this and 0 is a model's rounding, and gives no warning.
CLEARLY_NEGATIVE = -1e-6

NEGATIVE_VALUES = text(
    "{name} has a negative {layer}, down to {lowest:g}; such cells count as 0.",
    "{name} heeft negatieve waarden voor {layer}, tot {lowest:g}; zulke cellen tellen als 0.",
)
_UNDECLARED_NODATA = text(
    "{file} holds {value:g} without declaring it as nodata; it is read as no data.",
    "{file} bevat {value:g} zonder dat als nodata op te geven; het is gelezen als ontbrekende waarde.",
)


class Cleaned(Raster):
    """A layer times the `factor` of its unit, with NaN for every usual nodata value, declared or not."""

    def __init__(self, source: Raster, factor: float, file_name: str, warn: Warn) -> None:
        super().__init__(source.name, source.frame, source.epsg)
        self._source = source
        self._file_name = file_name
        self._warn = warn
        self._factor = factor
        self.stored_as_integers = source.stored_as_integers and self._factor == 1
        self._warned = False

    def read(self, window: Window) -> np.ndarray:
        values = self._source.read(window)
        flat = values.reshape(-1)
        if _count_impossible(flat):
            if not self._warned:
                found = flat[(flat < LOWEST) | (flat > HIGHEST)][0]
                self._warn(_UNDECLARED_NODATA.format(file=self._file_name, value=found))
                self._warned = True
            _blank_impossible(flat)
        if self._factor != 1:
            values[:] = values * np.float64(self._factor)
        return values


class NotNegative(Raster):
    """People or euros, with 0 for a negative mark such as -1, which would cancel its neighbours in a sum of cells."""

    def __init__(self, amounts: Raster, layer: str, warn: Warn) -> None:
        super().__init__(amounts.name, amounts.frame, amounts.epsg)
        self._amounts = amounts
        self._layer = layer
        self._warn = warn
        self._warned = False

    def read(self, window: Window) -> np.ndarray:
        values = self._amounts.read(window)
        lowest = zero_negatives(values)
        if lowest < CLEARLY_NEGATIVE and not self._warned:
            self._warn(NEGATIVE_VALUES.format(name=self.name, layer=self._layer, lowest=lowest))
            self._warned = True
        return values


class PerCell(Raster):
    """A density per m², in RD New, as the amount in each cell."""

    def __init__(self, density: Raster) -> None:
        super().__init__(density.name, density.frame, density.epsg)
        self._density = density

    def read(self, window: Window) -> np.ndarray:
        return as_float32(self._density.read(window) * np.float64(self.frame.cell_area))


def zero_negatives(values: np.ndarray) -> float:
    """Put 0 in place of the negative values, and return the lowest of them, or 0 if there were none."""
    lowest = float(np.fmin.reduce(values, axis=None, initial=0))
    if lowest < 0:
        values[values < 0] = 0
    return lowest


@njit(cache=True, nogil=True)
def _count_impossible(values: np.ndarray) -> int:
    count = 0
    for i in range(values.size):
        count += (values[i] < LOWEST) | (values[i] > HIGHEST)
    return count


@njit(cache=True, nogil=True)
def _blank_impossible(values: np.ndarray) -> None:
    for i in range(values.size):
        value = values[i]
        if (value < LOWEST) | (value > HIGHEST):
            value = np.float32(np.nan)
        values[i] = value


@njit(cache=True, nogil=True)
def blank(values: np.ndarray, nodata: np.float32) -> None:
    """Put NaN in place of `nodata` in a flat array."""
    for i in range(values.size):
        value = values[i]
        if value == nodata:
            value = np.float32(np.nan)
        # Writing every cell leaves the loop without a branch, so that it is vectorised.
        values[i] = value


def as_float32(values: np.ndarray | float) -> np.ndarray:
    """Return the values in single precision. A double beyond its range becomes infinite, and so no data."""
    with np.errstate(over="ignore"):
        return np.asarray(values, np.float32, order="C")
