"""A simulation, read from north to south on the cells of its depth grid, and checked on the way."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.layer_units import AMOUNTS
from plugins.readers.grids.base.raster import Raster
from plugins.readers.grids.base.resampling import on_frame
from plugins.readers.grids.catalogue import Catalogue
from plugins.readers.grids.checks.depth_check import DepthCheck
from plugins.readers.grids.checks.layer_checks import CoverageCheck, RangeCheck, RiseCheck, SlowRiseCheck
from plugins.readers.grids.checks.series_check import SeriesCheck
from plugins.readers.grids.formats import tags
from plugins.readers.grids.layers import Layers
from plugins.sdk import BadInput

if TYPE_CHECKING:
    from plugins.readers.grids.simulation import SimulationFiles

NO_RISE_RATE = (
    "There is no rise rate, so the water is taken to rise slowly. In deep polders that can understate mortality a "
    "hundredfold; add a rise-rate grid or an incremental file."
)


@dataclass(frozen=True)
class Block:
    """NaN is no data. `layers` is empty for a block that is dry, unless everything was asked for."""

    window: Window
    depth: np.ndarray
    layers: dict[str, np.ndarray]
    has_water: bool


class Flood:
    def __init__(self, files: "SimulationFiles", catalogue: Catalogue) -> None:
        self._warn = catalogue.warn
        self.layers = Layers(files, catalogue)
        self.depth = self.layers["max_depth"]
        self.frame = self.depth.frame
        self.metadata = tags.clean(self.layers.tags)
        self.depth_check = DepthCheck(self.depth)

    def own(self, names: Iterable[str]) -> dict[str, Raster]:
        """Those of these layers that the simulation has."""
        found = {name: self.layers[name] for name in names if name in self.layers}
        for raster in found.values():
            self.require_overlap(raster)
            if not raster.frame.matches(self.frame):
                self._warn(
                    f"{raster.name} has other cells ({raster.frame}) than the depth ({self.frame}), and was "
                    "resampled to those; check that both come from the same simulation."
                )
        return found

    def require_overlap(self, raster: Raster) -> None:
        if self.frame.window_around(raster.frame.bounds) is None:
            raise BadInput(
                f"it ({raster.frame}) lies outside {self.depth.name} ({self.frame}); give grids of the same area",
                raster.name,
            )

    def blocks(self, rasters: dict[str, Raster], *, everything: bool = False) -> Iterator[Block]:
        """One pass. The checks refuse or warn after the last block, so trust nothing before then.

        The caller may set a block's depth to NaN on permanent water. Those cells then need no rise rate.
        """
        for raster in rasters.values():
            self.require_overlap(raster)
        aligned = {name: on_frame(raster, self.frame, amounts=name in AMOUNTS) for name, raster in rasters.items()}
        ranges = {name: RangeCheck(raster, name) for name, raster in rasters.items() if name != "arrival_time"}
        coverage = [CoverageCheck(raster, self.frame) for raster in rasters.values()]
        rise_rates = [rasters["rise_rate"]] if "rise_rate" in rasters else []
        rise_checks = [RiseCheck(raster) for raster in rise_rates]
        slow_rise_checks = [SlowRiseCheck(raster) for raster in rise_rates]
        series_check = None
        if series := self.layers.series():
            series_check = SeriesCheck(self.depth, series)
        for window in self.frame.blocks():
            depth = self.depth.read(window)
            has_water = self.depth_check.see(depth)
            layers = {name: raster.read(window) for name, raster in aligned.items()} if has_water or everything else {}
            if layers:
                for name, check in ranges.items():
                    check.see(layers[name])
                for cover in coverage:
                    cover.see(window, depth)
                for rise in rise_checks:
                    rise.see(depth, layers["rise_rate"])
                if series_check:
                    series_check.see(window, depth)
            yield Block(window, depth, layers, has_water)
            if layers:
                # Only now has the caller taken out the permanent water.
                for slow_rise in slow_rise_checks:
                    slow_rise.see(depth, layers["rise_rate"])
        self.depth_check.conclude(self._warn)
        if series_check:
            series_check.conclude(self._warn)
        for check in ranges.values():
            check.conclude(self._warn)
        for cover in coverage:
            cover.conclude(self._warn)
        for rise in rise_checks:
            rise.conclude(self._warn)
        for slow_rise in slow_rise_checks:
            slow_rise.conclude(self._warn)
