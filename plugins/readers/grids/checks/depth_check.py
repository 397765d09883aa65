"""Whether a grid holds depths in metres, judged from all its blocks."""

import numpy as np
from numba import njit

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.raster import DRY_BELOW_M, Raster
from plugins.sdk import BadInput

_UNUSUAL_DEPTH_M = np.float32(20)
_IMPOSSIBLE_DEPTH_M = 100
_SHALLOW_M = np.float32(1)
_NEGATIVE_M = np.float32(-0.05)
# A grid that is called "cm" and stays under this after conversion held metres all along, or next to no flood.
_PUDDLE_M = 0.1
_CLASSES_FROM = 8
# Fewer wet cells than this say nothing about a grid's kind.
TELLING = 100


@njit(cache=True, nogil=True)
def _tally(depth: np.ndarray) -> tuple[int, int, int, int, int]:
    wet = shallow = unusual = fractional = negative = np.int32(0)
    for i in range(depth.size):
        h = depth[i]
        is_wet = h >= DRY_BELOW_M
        # The casts keep the counters narrow, which doubles the speed.
        wet = np.int32(wet + is_wet)
        shallow = np.int32(shallow + (is_wet & (h < _SHALLOW_M)))
        unusual = np.int32(unusual + (h > _UNUSUAL_DEPTH_M))
        fractional = np.int32(fractional + (is_wet & (h != np.floor(h))))
        negative = np.int32(negative + (h < _NEGATIVE_M))
    return wet, shallow, unusual, fractional, negative  # type: ignore[return-value]


class DepthCheck:
    """Tells depths in metres from centimetres, classes and water levels."""

    def __init__(self, raster: Raster) -> None:
        self._raster = raster
        self._counts = np.zeros(5, np.int64)
        self._negative_values: set[float] = set()
        self.deepest = 0.0

    @property
    def wet_cells(self) -> int:
        return int(self._counts[0])

    def see(self, depth: np.ndarray) -> bool:
        """Says whether any cell is wet."""
        wet, *_, negative = counts = _tally(depth.reshape(-1))
        self._counts += counts
        if wet:
            self.deepest = max(self.deepest, float(np.fmax.reduce(depth, axis=None)))
        if negative and len(self._negative_values) < 2:
            below = depth[depth < _NEGATIVE_M]
            self._negative_values |= {float(below.min()), float(below.max())}
        return wet > 0

    def conclude(self, warn: Warn) -> None:
        self._refuse_other_units(warn)
        self._refuse_classes(warn)
        self._refuse_levels(warn)
        if not self.wet_cells:
            warn(f"{self._raster.name} has no flooded cell; check that it is the maximum depth.")

    def _refuse_other_units(self, warn: Warn) -> None:
        wet, _, unusual, *_ = self._counts
        found = f"{unusual:,} of {wet:,} wet cells are deeper than {_UNUSUAL_DEPTH_M:g} m, up to {self.deepest:g}"
        if self.deepest > _IMPOSSIBLE_DEPTH_M or unusual > wet / 4:
            raise BadInput(
                f"{found}: these look like centimetres, water levels or an undeclared nodata value; give depths in "
                "metres above the ground, or declare the unit or the nodata value in the file",
                self._raster.name,
            )
        if self._raster.unit_from_name and self.deepest < _PUDDLE_M:
            raise BadInput(
                f"in the unit that its name gives, no water is {_PUDDLE_M:g} m deep, so the values look like "
                "metres; declare the unit in the file, or take it out of the name",
                self._raster.name,
            )
        if unusual:
            warn(f"{self._raster.name}: {found}. Unless these are pits or channels, they may be centimetres.")

    def _refuse_classes(self, warn: Warn) -> None:
        wet, _, _, fractional, _ = self._counts
        if fractional or not wet:
            return
        if wet < TELLING and not self._raster.stored_as_integers and self.deepest < _CLASSES_FROM:
            return
        found = f"every depth is a whole number, up to {self.deepest:g}, so these look like classes or decimetres"
        if self._raster.stored_as_integers and self.deepest >= _CLASSES_FROM and wet >= TELLING:
            raise BadInput(f"{found}; give depths in metres, stored as floating-point numbers", self._raster.name)
        warn(f"{self._raster.name}: {found}. They are read as metres.")

    def _refuse_levels(self, warn: Warn) -> None:
        wet, shallow, _, _, negative = self._counts
        name = self._raster.name
        if len(self._negative_values) == 1 and wet:
            warn(f"{name} holds {min(self._negative_values):g} in {negative:,} cells; they are read as dry.")
        elif negative > wet / 20:
            raise BadInput(
                f"{negative:,} cells are negative, so these look like water levels or ground levels in m NAP; give "
                "the depth above the ground, with 0 or nodata where it is dry",
                name,
            )
        elif negative:
            warn(f"{name} has {negative:,} negative depths; they are read as dry.")
        if wet >= TELLING and not shallow:
            warn(f"{name} has no wet cell under {_SHALLOW_M:g} m, as a flood's edge has; it may hold water levels.")
