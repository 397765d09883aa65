"""One pass over a simulation, which gives each block's mortality and counts the people in the water."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.catalogue import Catalogue
from plugins.readers.grids.checks.layer_checks import PermanentWaterCheck
from plugins.readers.grids.checks.rise_checks import NO_RISE_RATE
from plugins.readers.grids.flood import Block, Flood
from plugins.readers.grids.simulation import SimulationFiles
from plugins.risk.exposure import checks
from plugins.risk.exposure.inputs import PeopleSource
from plugins.risk.exposure.model_domain import ModelDomain
from plugins.risk.exposure.mortality import breach_zone, cell_mortality
from plugins.risk.exposure.people import GridPeople, NeighbourhoodPeople, People, RunningSum
from plugins.risk.exposure.surroundings import Surroundings
from plugins.sdk import BadInput, Message, text

# Counts of cells beyond a grid are fractional, so "no land" is less than half a cell.
LEAST_LAND_CELLS = 0.5

_NO_BAND_OF_PEOPLE = Message(
    "the simulation has no band of people; choose another source",
    "de simulatie heeft geen band met inwoners; kies een andere bron",
)
_INHABITANTS_UNKNOWN = Message(
    "the inhabitants are unknown; choose another source", "het aantal inwoners is onbekend; kies een andere bron"
)
_POPULATION_UNUSED = text(
    "The population grid is not used, since people_from is {source}.",
    "Het bevolkingsraster is niet gebruikt, omdat people_from op {source} staat.",
)


@dataclass(frozen=True)
class FloodedBlock(Block):
    """A block in which permanent water has no depth. `mortality` is 0 where it is dry, and None if all of it is."""

    mortality: np.ndarray | None


class Exposure:
    """One flood in its surroundings. Run through `blocks` first: the counts are complete, and checked, only then.

    `also` names the layers that the caller wants beside those that mortality needs. `flooded` counts the wet cells
    outside permanent water. `land_cells` holds each neighbourhood's land, with its part beyond the grid.
    """

    def __init__(
        self, files: SimulationFiles, surroundings: Surroundings, catalogue: Catalogue, also: Sequence[str] = ()
    ) -> None:
        self._surroundings = surroundings
        self._warn = catalogue.warn
        self.flood = Flood(files, catalogue)
        self.frame = self.flood.frame
        self.rasters = self.flood.open_layers(("rise_rate", "max_velocity", "arrival_time", *also))
        self._lake_check = PermanentWaterCheck(self.flood.depth)

        self.zones = surroundings.zones(self.frame)
        checks.check_neighbourhoods_on_grid(surroundings, self.zones, self.flood.depth, self._warn)
        self.domain = ModelDomain(self.zones)
        self._water = surroundings.water(self.frame, catalogue)
        self.land_cells = self._count_land_cells(catalogue)
        # What a neighbourhood smaller than its cell has of that cell.
        self.cell_share = np.where(self.zones.small, np.minimum(surroundings.areas / self.frame.cell_area, 1), 1)

        self.flooded = RunningSum(self.zones, self.cell_share)
        self.excluded_cells = 0
        self.breach_cells = 0
        self._people_on_water = 0.0
        self.people_from = self._source_of_people()
        self.people = self._open_people(catalogue)

    @property
    def has_permanent_water(self) -> np.ndarray:
        """For each neighbourhood, whether `excluded_water` takes any of its area, on the grid or beyond it."""
        return self.land_cells < self.zones.cells + self.zones.cells_beyond

    def blocks(self) -> Iterator[FloodedBlock]:
        """Yield the blocks from north to south. The warnings and refusals come after the last."""
        # Delivered damage counts in dry cells too.
        for block in self.flood.blocks(self.rasters, everything="damage" in self.rasters):
            water = None
            if self._water:
                water = self._water(block.window)
            self.domain.see(block.window, block.depth, water)
            mortality = None
            if block.has_water:
                if water is not None:
                    self._exclude(block, water)
                mortality = self._mortality_in(block)
            yield FloodedBlock(block.window, block.depth, block.layers, block.has_water, mortality)
        self._conclude()

    def _count_land_cells(self, catalogue: Catalogue) -> np.ndarray:
        cells = self.zones.cells + self.zones.cells_beyond - self._surroundings.water_beyond(self.frame, catalogue)
        if self._water and cells.size:
            for window in self.frame.blocks():
                cells -= self.zones.sums(window, self._water(window))
            without_land = (cells < LEAST_LAND_CELLS) & (self.zones.cells > 0) & ~self._surroundings.is_water
            checks.warn_of_neighbourhoods_in_water(self._surroundings, without_land, self._warn)
        return cells

    def _source_of_people(self) -> PeopleSource | None:
        """Return the source that the user chose, or else the first that there is."""
        given = self._surroundings.given
        present: dict[PeopleSource, bool] = {
            "population": given.population is not None,
            "neighbourhoods": self._surroundings.knows_inhabitants,
            "simulation": "population" in self.flood.layers,
        }
        chosen = given.people_from
        if chosen is None:
            return next((source for source in present if present[source]), None)
        if not present[chosen]:
            if chosen == "simulation":
                raise BadInput(_NO_BAND_OF_PEOPLE, "people_from")
            raise BadInput(_INHABITANTS_UNKNOWN, "people_from")
        if given.population and chosen != "population":
            self._warn(_POPULATION_UNUSED.format(source=chosen))
        return chosen

    def _open_people(self, catalogue: Catalogue) -> People | None:
        if self.people_from is None:
            return None
        if self.people_from == "neighbourhoods":
            return NeighbourhoodPeople(self.zones, self._surroundings.inhabitants, self.land_cells, self.flooded)
        grid = self._surroundings.given.population
        if self.people_from == "population" and grid:
            self.rasters["population"] = catalogue.layer(grid, "population")
        else:
            self.rasters |= self.flood.open_layers(["population"])
        return GridPeople(self.zones, self.cell_share)

    def _exclude(self, block: Block, water: np.ndarray) -> None:
        """Take the permanent water out of the block's depth."""
        excluded = water & (block.depth >= DRY_BELOW_M)
        self.excluded_cells += int(np.count_nonzero(excluded))
        block.depth[excluded] = np.nan
        if "population" in block.layers:
            self._people_on_water += float(np.nansum(block.layers["population"][excluded]))

    def _mortality_in(self, block: Block) -> np.ndarray:
        """Return the mortality of each cell, the breach zone included, and count the block's area and people."""
        self._lake_check.see(block.depth, block.layers.get("arrival_time"))
        wet = block.depth >= DRY_BELOW_M
        mortality = cell_mortality(block.depth, block.layers.get("rise_rate"))
        if "max_velocity" in block.layers:
            in_breach_zone = breach_zone(block.depth, block.layers["max_velocity"]) & wet
            self.breach_cells += int(np.count_nonzero(in_breach_zone))
            mortality[in_breach_zone] = 1
        self.flooded.add(block.window, wet)
        if self.people:
            self.people.add(block, wet, mortality)
        return mortality

    def _conclude(self) -> None:
        self._lake_check.conclude(self._warn)
        if "rise_rate" not in self.rasters:
            self._warn(NO_RISE_RATE)
        checks.warn_of_excluded(self.flooded, self.excluded_cells, self._people_on_water, self._warn)
        checks.warn_of_uncounted(self._surroundings, self.flooded, self.people_from, self._warn)
