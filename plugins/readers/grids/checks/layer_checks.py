"""Checks on the layers beside the depth: their range, their extent, and water that is there from the start."""

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.cleaning import CLEARLY_NEGATIVE, NEGATIVE_VALUES, zero_negatives
from plugins.readers.grids.base.frame import Frame, Window
from plugins.readers.grids.base.names import label
from plugins.readers.grids.base.raster import DRY_BELOW_M, Raster
from plugins.sdk import Message, text

_UNUSUALLY_HIGH = text(
    "{name} has a {layer} of up to {highest:g} {unit}; check its unit and nodata value.",
    "{name} heeft voor {layer} waarden tot {highest:g} {unit}; controleer de eenheid en de nodata-waarde.",
)
_FALLS_SHORT = text(
    "{name} does not reach {cells:,} flooded cells; it counts as 0 there.",
    "{name} dekt {cells:,} overstroomde cellen niet; daar telt het als 0.",
)
_WET_FROM_START = text(
    "{name}: {hectares:,.1f} ha ({share:.0%} of the wet cells) is wet from the start, and so probably permanent "
    "water. It counts as flooded unless you give it as excluded_water.",
    "{name}: {hectares:,.1f} ha ({share:.0%} van de natte cellen) is vanaf het begin nat, en dus waarschijnlijk "
    "permanent water. Het telt als overstroomd, tenzij u het opgeeft als excluded_water.",
)


class RangeCheck:
    """Finds negative and unusually high values in a layer that cannot be negative."""

    def __init__(self, raster: Raster, layer: str) -> None:
        self._name = raster.name
        self._layer = layer
        self._lowest = 0.0
        self._highest = 0.0
        self._limit, self._unit = _highest_usual_value(layer, raster.frame.cell_area)

    def see(self, values: np.ndarray) -> None:
        """Note a block's range, and set its negative values to zero."""
        self._lowest = min(self._lowest, zero_negatives(values))
        self._highest = float(np.fmax.reduce(values, axis=None, initial=self._highest))

    def conclude(self, warn: Warn) -> None:
        layer = label(self._layer)
        if self._lowest < CLEARLY_NEGATIVE:
            warn(NEGATIVE_VALUES.format(name=self._name, layer=layer, lowest=self._lowest))
        if self._highest > self._limit:
            warn(_UNUSUALLY_HIGH.format(name=self._name, layer=layer, highest=self._highest, unit=self._unit))


def _highest_usual_value(layer: str, cell_area: float) -> tuple[float, str]:
    """Return the value above which a layer is suspect, and its unit."""
    if layer == "rise_rate":
        return 100, Message("m/h", "m/u")
    if layer == "max_velocity":
        return 20, "m/s"
    if layer == "population":
        # On a fine grid, one cell may hold a whole block of flats.
        return max(cell_area / 2, 5_000), Message("a cell", "per cel")
    return np.inf, ""


class ExtentCheck:
    """Counts the flooded cells beyond another layer's extent."""

    def __init__(self, raster: Raster, frame: Frame) -> None:
        self._name = raster.name
        y, x = frame.centres()
        west, south, east, north = raster.frame.bounds
        self._rows_beyond = (y < south) | (y > north)
        self._columns_beyond = (x < west) | (x > east)
        self._missed_cells = 0

    def see(self, window: Window, depth: np.ndarray) -> None:
        rows, _ = window
        if self._rows_beyond[rows].any() or self._columns_beyond.any():
            beyond = self._rows_beyond[rows, None] | self._columns_beyond
            self._missed_cells += int(np.count_nonzero(beyond & (depth >= DRY_BELOW_M)))

    def conclude(self, warn: Warn) -> None:
        if self._missed_cells:
            warn(_FALLS_SHORT.format(name=self._name, cells=self._missed_cells))


class PermanentWaterCheck:
    """Finds water that is there before the flood, which is a lake or a canal."""

    def __init__(self, depth: Raster) -> None:
        self._name = depth.name
        self._cell_area = depth.frame.cell_area
        self._wet_cells = 0
        self._early_cells = 0

    def see(self, depth: np.ndarray, arrival_time: np.ndarray | None) -> None:
        if arrival_time is not None:
            wet = depth >= DRY_BELOW_M
            self._wet_cells += int(np.count_nonzero(wet))
            self._early_cells += int(np.count_nonzero(wet & (arrival_time <= 0)))

    def conclude(self, warn: Warn) -> None:
        if self._early_cells > self._wet_cells / 50:
            hectares = self._early_cells * self._cell_area / 1e4
            share = self._early_cells / self._wet_cells
            warn(_WET_FROM_START.format(name=self._name, hectares=hectares, share=share))
