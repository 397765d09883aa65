"""Undeclared nodata and declared units."""

import numpy as np
from numba import njit

from plugins.readers.grids.frame import Window
from plugins.readers.grids.names import label
from plugins.readers.grids.raster import Raster
from plugins.readers.problems import Warn
from plugins.sdk import BadInput

# No level, depth or time is this low or high: -999, -999.999, -9999, -32768 and ±3.4e38 all mean "no data".
LOWEST = np.float32(-998.5)
HIGHEST = np.float32(1e19)

_LENGTH = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001}
_HOURS = {"s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0}
_SPELLINGS = {
    "m": ("meter", "meters", "metre", "metres", "mnap", "m+nap"),
    "dm": ("decimeter", "decimeters", "decimetre", "decimetres"),
    "cm": ("centimeter", "centimeters", "centimetre", "centimetres"),
    "mm": ("millimeter", "millimeters", "millimetre", "millimetres"),
    "s": ("sec", "second", "seconds", "seconden"),
    "min": ("minute", "minutes", "minuten"),
    "h": ("hr", "hrs", "hour", "hours", "u", "uur", "uren"),
    "d": ("day", "days", "dag", "dagen"),
}
_SYMBOLS = {spelling: symbol for symbol, spellings in _SPELLINGS.items() for spelling in spellings}
_PER_HOUR = {f"{length}/{time}": m / h for length, m in _LENGTH.items() for time, h in _HOURS.items()}
_FACTORS = {
    "max_depth": _LENGTH,
    "terrain": _LENGTH,
    "arrival_time": _HOURS,
    "rise_rate": _PER_HOUR,
    "max_velocity": {unit: factor / 3600 for unit, factor in _PER_HOUR.items()},
}


def symbol(unit: str) -> str:
    """A unit in one spelling: "metres hour-1" is "m/h"."""
    written = unit.lower().strip(" []()").replace(" nap", "nap").replace(" per ", "/")
    if written.endswith("-1"):
        written = "/".join(written.removesuffix("-1").rstrip("^*").replace(".", " ").split())
    return "/".join(_SYMBOLS.get(part.strip(), part.strip()) for part in written.split("/"))


def metres_per(unit: str) -> float | None:
    return _LENGTH.get(symbol(unit))


def hours_per(unit: str) -> float | None:
    return _HOURS.get(symbol(unit))


def _factor(raster: Raster, layer: str, warn: Warn) -> float:
    unit = symbol(raster.unit)
    if layer not in _FACTORS or unit in ("", "-", "1", "unknown", "none"):
        return 1.0
    if unit not in _FACTORS[layer]:
        raise BadInput(
            f"its unit is {raster.unit[:40]!r}, which is not a known unit of {label(layer)}; give the right layer, or "
            "correct the unit",
            raster.name,
        )
    if _FACTORS[layer][unit] != 1:
        warn(f"{raster.name} declares its unit as {raster.unit}, and was converted.")
    return _FACTORS[layer][unit]


class Cleaned(Raster):
    """A layer in m, m/h, m/s or h, with NaN for every usual nodata value, declared or not."""

    def __init__(self, source: Raster, layer: str, file_name: str, warn: Warn) -> None:
        super().__init__(source.name, source.frame, source.epsg)
        self._source, self._file_name, self._warn = source, file_name, warn
        self._factor = _factor(source, layer, warn)
        self.stored_as_integers = source.stored_as_integers and self._factor == 1
        self._warned = False

    def read(self, window: Window) -> np.ndarray:
        values = self._source.read(window)
        flat = values.reshape(-1)
        if _count_impossible(flat):
            if not self._warned:
                found = flat[(flat < LOWEST) | (flat > HIGHEST)][0]
                self._warn(f"{self._file_name} holds {found:g} without declaring it as nodata; it is read as no data.")
                self._warned = True
            _blank_impossible(flat)
        if self._factor != 1:
            values[:] = values * np.float64(self._factor)
        return values


@njit(cache=True, nogil=True)
def _count_impossible(values: np.ndarray) -> int:
    count = 0
    for i in range(values.size):
        count += (values[i] < LOWEST) | (values[i] > HIGHEST)
    return count


@njit(cache=True, nogil=True)
def _blank_impossible(values: np.ndarray) -> None:
    for i in range(values.size):
        values[i] = np.float32(np.nan) if (values[i] < LOWEST) | (values[i] > HIGHEST) else values[i]


@njit(cache=True, nogil=True)
def blank(values: np.ndarray, nodata: np.float32) -> None:
    """Put NaN in place of `nodata` in a flat array."""
    for i in range(values.size):
        values[i] = np.float32(np.nan) if values[i] == nodata else values[i]


def as_float32(values: np.ndarray | float) -> np.ndarray:
    """A double beyond float32's range becomes infinite, and so no data."""
    with np.errstate(over="ignore"):
        return np.asarray(values, np.float32, order="C")
