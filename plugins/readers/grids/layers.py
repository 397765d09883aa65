"""A simulation's layers: the bands that offer each one, and which of those counts."""

from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from plugins.readers.core.problems import some
from plugins.readers.grids.base.identity import layer_of_band
from plugins.readers.grids.base.names import label
from plugins.readers.grids.base.raster import Band, GridFile, Raster
from plugins.readers.grids.catalogue import Catalogue
from plugins.readers.grids.checks.series_check import Series
from plugins.sdk import BadInput, text

_SEVERAL_GRIDS = text(
    "several grids could be the {layer}: {places}; keep one simulation per zip, or give the right one as {field}",
    "meerdere rasters kunnen de {layer} zijn: {places}; zet één simulatie in een zip, of geef het juiste raster op "
    "als {field}",
)


class Offer(NamedTuple):
    """A band that may hold a layer."""

    band: Band
    file: GridFile

    @property
    def place(self) -> str:
        if self.band.names:
            return f"{self.file.name} ({self.band.names[0]})"
        return self.file.name


class Layers:
    """The rasters of a simulation, by the name of their layer. `layer_search.find_layers` fills it."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.offers: dict[str, list[Offer]] = defaultdict(list)
        self.files_with_series: list[GridFile] = []
        self._catalogue = catalogue
        self._rasters: dict[str, Raster] = {}

    def __contains__(self, layer: str) -> bool:
        return bool(self.offers.get(layer))

    def __getitem__(self, layer: str) -> Raster:
        if layer not in self._rasters:
            band, file = self.chosen(layer)
            self._rasters[layer] = self._catalogue.raster(band, file, layer)
        return self._rasters[layer]

    @property
    def tags(self) -> dict[str, str]:
        """The tags of the file that holds the depth."""
        return self.chosen("max_depth").file.tags

    def chosen(self, layer: str) -> Offer:
        """Return the offer that counts. A delivered layer wins from one that is derived from a time series."""
        offers = [offer for offer in self.offers[layer] if not offer.band.derived] or self.offers[layer]
        if len(offers) > 1:
            places = some(offer.place for offer in offers)
            raise BadInput(_SEVERAL_GRIDS.format(layer=label(layer), places=places, field=layer), "simulation")
        return offers[0]

    def series(self) -> Series | None:
        """Return the time series to compare the depth with, if another file gives the depth."""
        depth_file = self.chosen("max_depth").file
        in_use = [self.chosen(layer).file for layer in ("rise_rate", "arrival_time") if layer in self]
        for file in in_use + self.files_with_series:
            bands = {layer_of_band(band, file): band for band in file.bands if band.derived}
            if file is not depth_file and {"max_depth", "arrival_time"} <= bands.keys():
                # A series that gives no layer may be over a limit, and one that does is refused as that layer.
                with suppress(BadInput):
                    depth = self._catalogue.raster(bands["max_depth"], file, "max_depth")
                    arrival_time = self._catalogue.raster(bands["arrival_time"], file, "arrival_time")
                    return Series(depth, arrival_time)
        return None
