"""Compare a delivered map of depths with the time series that came with it."""

from dataclasses import dataclass

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.raster import DRY_BELOW_M, Raster
from plugins.readers.grids.base.resampling import on_frame
from plugins.sdk import BadInput, text

# Interpolating between a model's cells, and cutting off a film of water, take away less than this.
_MISSING_SHARE = 0.1
_MISSING_DEPTH_M = 0.05
# A map that is this much shallower in its own wet cells contradicts the series. Clipping does not do that.
_CONTRADICTING_SHARE = 0.25
_CONTRADICTING_DEPTH_M = 0.5
# A subgrid model counts each cell's depth from its lowest point, such as a ditch, so its true maximum on the fine
# terrain is far shallower. Such a model's cells are at least this large, and hold at least this many of the map's.
_SUBGRID_FROM_M2 = 100
_SUBGRID_FROM_CELLS = 2

_CONTRADICTS = text(
    "it is {share:.0%} shallower than the greatest depths in {series}, so it is the map of one moment or of another "
    "run; give the maximum, or leave it out to use the series",
    "het is {share:.0%} ondieper dan de grootste diepten in {series}, dus het is de kaart van één moment of van een "
    "andere berekening; geef het maximum, of laat het weg om de tijdreeks te gebruiken",
)
_LESS_WATER = text(
    "{name} holds {share:.0%} less water than the greatest depths in {series}. It is used as the maximum depth; check "
    "that it is complete, and not the map of one moment or of another run.",
    "{name} bevat {share:.0%} minder water dan de grootste diepten in {series}. Het is gebruikt als maximale "
    "waterdiepte; controleer of het volledig is, en niet de kaart van één moment of van een andere berekening.",
)


@dataclass(frozen=True)
class Series:
    """The greatest depths in m and the arrival times in h that follow from one time series."""

    depth: Raster
    arrival_time: Raster


@dataclass
class _Volumes:
    """The sums of the depths in m, by the map and by the series, over some cells."""

    cells: int = 0
    delivered: float = 0.0
    of_series: float = 0.0

    def add(self, delivered: np.ndarray, of_series: np.ndarray) -> None:
        self.cells += len(delivered)
        self.delivered += float(np.fmax(delivered, 0).sum(dtype=np.float64))
        self.of_series += float(of_series.sum(dtype=np.float64))

    def missing_share(self, least_depth: float) -> float:
        """Return the share of the series' water that the map lacks, or 0 if its mean is under `least_depth` in m."""
        missing = self.of_series - self.delivered
        if missing <= least_depth * self.cells:
            return 0.0
        return missing / self.of_series


class SeriesCheck:
    """Finds a map of one moment that passes for the maximum. 3Di's tool for depths writes the last step by default."""

    def __init__(self, depth: Raster, series: Series) -> None:
        self._name = depth.name
        self._series = on_frame(series.depth, depth.frame)
        self._arrival_time = on_frame(series.arrival_time, depth.frame)
        least_area = max(_SUBGRID_FROM_M2, _SUBGRID_FROM_CELLS * depth.frame.cell_area)
        self._may_be_subgrid = series.depth.frame.cell_area >= least_area
        self._flooded = _Volumes()
        self._wet_on_map = _Volumes()

    def see(self, window: Window, depth: np.ndarray) -> None:
        deepest = self._series.read(window)
        # A map often leaves out the lakes and canals, which are wet from the start.
        permanent = self._arrival_time.read(window) <= 0
        flooded = (deepest >= DRY_BELOW_M) & ~permanent
        self._flooded.add(depth[flooded], deepest[flooded])
        wet_on_map = flooded & (depth >= DRY_BELOW_M)
        self._wet_on_map.add(depth[wet_on_map], deepest[wet_on_map])

    def conclude(self, warn: Warn) -> None:
        shallower_by = self._wet_on_map.missing_share(_CONTRADICTING_DEPTH_M)
        if shallower_by > _CONTRADICTING_SHARE and not self._may_be_subgrid:
            raise BadInput(_CONTRADICTS.format(share=shallower_by, series=self._series.name), self._name)
        missing_share = self._flooded.missing_share(_MISSING_DEPTH_M)
        if missing_share > _MISSING_SHARE:
            warn(_LESS_WATER.format(name=self._name, share=missing_share, series=self._series.name))
