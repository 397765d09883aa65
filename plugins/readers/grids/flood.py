"""A simulation, read from north to south on the cells of its depth grid, and checked on the way."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.layer_units import AMOUNTS
from plugins.readers.grids.base.raster import Raster
from plugins.readers.grids.base.resampling import on_frame
from plugins.readers.grids.catalogue import Catalogue
from plugins.readers.grids.checks.depth_check import DepthCheck
from plugins.readers.grids.checks.layer_checks import ExtentCheck, RangeCheck
from plugins.readers.grids.checks.rise_checks import AlignmentCheck, SlowRiseCheck
from plugins.readers.grids.checks.series_check import Series, SeriesCheck
from plugins.readers.grids.formats import tags
from plugins.readers.grids.layer_search import find_layers
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import BadInput, text

_OTHER_CELLS = text(
    "{name} has other cells ({cells}) than the depth ({depth_cells}), and was resampled to those; check that both "
    "come from the same simulation.",
    "{name} heeft andere cellen ({cells}) dan de waterdiepte ({depth_cells}), en is daarnaar herbemonsterd; "
    "controleer of beide uit dezelfde simulatie komen.",
)
_NO_OVERLAP = text(
    "it ({cells}) lies outside {depth} ({depth_cells}); give grids of the same area",
    "het raster ({cells}) ligt buiten {depth} ({depth_cells}); geef rasters van hetzelfde gebied",
)


@dataclass(frozen=True)
class Block:
    """A band of whole rows, with the depth in m and the other layers on the same cells.

    NaN is no data. `layers` is empty for a block that is dry, unless everything was asked for.
    """

    window: Window
    depth: np.ndarray
    layers: dict[str, np.ndarray]
    has_water: bool


class Flood:
    """An opened simulation. Its `frame` is that of the depth."""

    def __init__(self, files: SimulationFiles, catalogue: Catalogue) -> None:
        self._warn = catalogue.warn
        self.layers = find_layers(files, catalogue)
        self.depth = self.layers["max_depth"]
        self.frame = self.depth.frame
        self.metadata = tags.clean(self.layers.tags)
        self.depth_check = DepthCheck(self.depth)

    def open_layers(self, names: Iterable[str]) -> dict[str, Raster]:
        """Return those of the named layers that the simulation has."""
        found = {name: self.layers[name] for name in names if name in self.layers}
        for raster in found.values():
            self._require_overlap(raster)
            if not raster.frame.matches(self.frame):
                cells = raster.frame.description
                self._warn(_OTHER_CELLS.format(name=raster.name, cells=cells, depth_cells=self.frame.description))
        return found

    def _require_overlap(self, raster: Raster) -> None:
        if self.frame.window_around(raster.frame.bounds) is None:
            cells = raster.frame.description
            no_overlap = _NO_OVERLAP.format(cells=cells, depth=self.depth.name, depth_cells=self.frame.description)
            raise BadInput(no_overlap, raster.name)

    def blocks(self, rasters: dict[str, Raster], *, everything: bool = False) -> Iterator[Block]:
        """Yield the depth and these rasters, block by block. With `everything`, dry blocks have their layers too.

        The checks refuse or warn after the last block, so trust nothing before then. The caller may set a block's
        depth to NaN on permanent water. Those cells then need no rise rate.
        """
        for raster in rasters.values():
            self._require_overlap(raster)
        aligned = {name: on_frame(raster, self.frame, amounts=name in AMOUNTS) for name, raster in rasters.items()}
        checks = _LayerChecks(self.depth, rasters, self.layers.series())
        for window in self.frame.blocks():
            depth = self.depth.read(window)
            has_water = self.depth_check.see(depth)
            layers = {}
            if has_water or everything:
                layers = {name: raster.read(window) for name, raster in aligned.items()}
            block = Block(window, depth, layers, has_water)
            checks.see_as_delivered(block)
            yield block
            checks.see_without_permanent_water(block)
        self.depth_check.conclude(self._warn)
        checks.conclude(self._warn)


class _LayerChecks:
    """All the checks that compare a simulation's other layers with its depth."""

    def __init__(self, depth: Raster, rasters: dict[str, Raster], series: Series | None) -> None:
        self._ranges = {name: RangeCheck(raster, name) for name, raster in rasters.items() if name != "arrival_time"}
        self._extents = [ExtentCheck(raster, depth.frame) for raster in rasters.values()]
        self._alignment = None
        self._slow_rise = None
        if "rise_rate" in rasters:
            self._alignment = AlignmentCheck(rasters["rise_rate"])
            self._slow_rise = SlowRiseCheck(rasters["rise_rate"])
        self._series = None
        if series:
            self._series = SeriesCheck(depth, series)

    def see_as_delivered(self, block: Block) -> None:
        if not block.layers:
            return
        for name, range_check in self._ranges.items():
            range_check.see(block.layers[name])
        for extent_check in self._extents:
            extent_check.see(block.window, block.depth)
        if self._alignment:
            self._alignment.see(block.depth, block.layers["rise_rate"])
        if self._series:
            self._series.see(block.window, block.depth)

    def see_without_permanent_water(self, block: Block) -> None:
        if block.layers and self._slow_rise:
            self._slow_rise.see(block.depth, block.layers["rise_rate"])

    def conclude(self, warn: Warn) -> None:
        if self._series:
            self._series.conclude(warn)
        for range_check in self._ranges.values():
            range_check.conclude(warn)
        for extent_check in self._extents:
            extent_check.conclude(warn)
        if self._alignment:
            self._alignment.conclude(warn)
        if self._slow_rise:
            self._slow_rise.conclude(warn)
