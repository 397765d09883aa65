"""Checks on a simulation's other layers. Each sees the blocks as they pass, and gives its verdict at the end."""

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.frame import Frame, Window
from plugins.readers.grids.base.names import label
from plugins.readers.grids.base.raster import DRY_BELOW_M, NOTABLE_SHARE, RISE_FROM_M, RISE_TO_M, Raster
from plugins.readers.grids.checks.depth_check import TELLING


class RangeCheck:
    """For the layers that cannot be negative."""

    def __init__(self, raster: Raster, layer: str) -> None:
        self._name, self._layer = raster.name, layer
        self._lowest = self._highest = 0.0
        # On a fine grid, one cell may hold a whole block of flats.
        crowded = max(raster.frame.cell_area / 2, 5_000)
        unusual = {"rise_rate": (100, "m/h"), "max_velocity": (20, "m/s"), "population": (crowded, "a cell")}
        self._unusual = unusual.get(layer, (np.inf, ""))

    def see(self, values: np.ndarray) -> None:
        """Sets negative values to zero."""
        lowest = float(np.fmin.reduce(values, axis=None, initial=0))
        self._lowest = min(self._lowest, lowest)
        self._highest = float(np.fmax.reduce(values, axis=None, initial=self._highest))
        if lowest < 0:
            values[values < 0] = 0

    def conclude(self, warn: Warn) -> None:
        what = label(self._layer)
        if self._lowest < -1e-6:
            warn(f"{self._name} has a negative {what}, down to {self._lowest:g}; such cells count as 0.")
        limit, unit = self._unusual
        if self._highest > limit:
            warn(f"{self._name} has a {what} of up to {self._highest:g} {unit}; check its unit and nodata value.")


class RiseCheck:
    """A rise rate exists only where the water passes 1.5 m, which shows whether two grids lie on each other."""

    _STEPS = {(0, 0): "", (-1, 0): "row too far south", (1, 0): "row too far north"}
    _STEPS |= {(0, -1): "column too far east", (0, 1): "column too far west"}
    _SAMPLE = 20_000

    def __init__(self, raster: Raster) -> None:
        self._name = raster.name
        self._seen = self._dry = 0
        self._misfits = dict.fromkeys(self._STEPS, 0)

    def see(self, depth: np.ndarray, rise_rate: np.ndarray) -> None:
        if self._seen >= self._SAMPLE:
            return
        rising = np.flatnonzero(rise_rate > 0)
        rows, columns = np.divmod(rising[:: 1 + rising.size // self._SAMPLE], depth.shape[1])
        inner = (rows > 0) & (rows < depth.shape[0] - 1) & (columns > 0) & (columns < depth.shape[1] - 1)
        rows, columns = rows[inner], columns[inner]
        self._seen += rows.size
        self._dry += int(np.count_nonzero(~(depth[rows, columns] >= DRY_BELOW_M)))
        for down, right in self._misfits:
            self._misfits[down, right] += int(np.count_nonzero(~(depth[rows + down, columns + right] >= RISE_TO_M)))

    def conclude(self, warn: Warn) -> None:
        misfits, best = self._misfits[0, 0], min(self._misfits, key=self._misfits.__getitem__)
        if misfits >= 10 and self._misfits[best] < misfits / 10:
            warn(
                f"{self._name}: the rise rate appears to sit one {self._STEPS[best]}: {misfits / self._seen:.0%} of "
                "its cells lie on water under 1.5 m, and next to none after a shift. It is used as delivered, which "
                "can understate mortality; ask for a corrected export."
            )
        elif self._seen >= TELLING and self._dry > self._seen / 4:
            warn(
                f"{self._name}: {self._dry / self._seen:.0%} of the cells with a rise rate are dry in the depth grid; "
                "check that both come from the same simulation."
            )


class SlowRiseCheck:
    """Finds deep water that counts as rising slowly only because its rise rate is missing or poorly resolved."""

    # Deltares (2011), section 2.3.2: the rise rate counts from 2.1 m of depth, and up to 4 m/h.
    _DEEP_M = np.float32(2.1)
    _FAST_M_PER_H = 4.0
    # At this rate the first 1.5 m takes six days. In m/s it is 36 m/h, which only cells near a breach reach.
    _CREEPING_M_PER_H = 0.01
    _SLOW_M_PER_H = 0.5
    _SAMPLE = 50_000

    def __init__(self, raster: Raster) -> None:
        self._name = raster.name
        self._step_h = raster.time_step_h
        self._deep = self._missing = self._unresolved = 0
        self._creeping = 0
        self._rapid = 0
        self._fastest = 0.0

    def see(self, depth: np.ndarray, rise_rate: np.ndarray) -> None:
        rows = slice(None, None, 1 + depth.size // self._SAMPLE)
        rates = rise_rate[rows][depth[rows] >= self._DEEP_M]
        self._deep += rates.size
        self._missing += int(np.count_nonzero(~(rates > 0)))
        self._creeping += int(np.count_nonzero((rates > 0) & (rates < self._CREEPING_M_PER_H)))
        self._rapid += int(np.count_nonzero(rates > self._SLOW_M_PER_H))
        self._fastest = float(np.fmax.reduce(rates, initial=self._fastest))
        if self._step_h:
            within_a_step = rates >= 0.999 * (RISE_TO_M - RISE_FROM_M) / self._step_h
            self._unresolved += int(np.count_nonzero(within_a_step & (rates < self._FAST_M_PER_H)))

    def conclude(self, warn: Warn) -> None:
        if self._missing > self._deep / 10:
            warn(
                f"{self._name} has no rise rate for {self._missing / self._deep:.0%} of the cells deeper than 2.1 m. "
                "They count as rising slowly, which understates mortality unless they are permanent water."
            )
        rising = self._deep - self._missing
        if self._creeping > rising / 2 and self._rapid <= rising / 100:
            warn(f"{self._name}: deep water rises by {self._fastest:.2g} m/h at most; check that this is not in m/s.")
        if self._unresolved > self._deep * NOTABLE_SHARE:
            warn(
                f"{self._name}: {self._unresolved / self._deep:.0%} of the cells deeper than 2.1 m fill within one "
                f"time step of {self._step_h:.3g} h. They may rise faster than the file shows, which understates "
                "mortality; give a rise-rate grid, or shorter steps."
            )


class CoverageCheck:
    """Counts the flooded cells beyond another layer's extent."""

    def __init__(self, raster: Raster, frame: Frame) -> None:
        self._name = raster.name
        y, x = frame.centres()
        west, south, east, north = raster.frame.bounds
        self._rows, self._columns = (y < south) | (y > north), (x < west) | (x > east)
        self._missed = 0

    def see(self, window: Window, depth: np.ndarray) -> None:
        if self._rows[window[0]].any() or self._columns.any():
            beyond = self._rows[window[0], None] | self._columns
            self._missed += int(np.count_nonzero(beyond & (depth >= DRY_BELOW_M)))

    def conclude(self, warn: Warn) -> None:
        if self._missed:
            warn(f"{self._name} does not reach {self._missed:,} flooded cells; it counts as 0 there.")


class PermanentWaterCheck:
    """Water that is there before the flood is a lake or a canal."""

    def __init__(self, depth: Raster) -> None:
        self._name, self._cell_area = depth.name, depth.frame.cell_area
        self._wet = self._early = 0

    def see(self, depth: np.ndarray, arrival_time: np.ndarray | None) -> None:
        if arrival_time is not None:
            wet = depth >= DRY_BELOW_M
            self._wet += int(np.count_nonzero(wet))
            self._early += int(np.count_nonzero(wet & (arrival_time <= 0)))

    def conclude(self, warn: Warn) -> None:
        if self._early > self._wet / 50:
            warn(
                f"{self._name}: {self._early * self._cell_area / 1e4:,.1f} ha ({self._early / self._wet:.0%} of the "
                "wet cells) is wet from the start, and so probably permanent water. It counts as flooded unless "
                "you give it as excluded_water."
            )
