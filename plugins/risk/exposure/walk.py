"""One pass over a simulation, which gives each block's mortality and counts the people in the water."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from plugins.readers.core.problems import some
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.catalogue import Catalogue
from plugins.readers.grids.checks.layer_checks import PermanentWaterCheck
from plugins.readers.grids.checks.rise_checks import NO_RISE_RATE
from plugins.readers.grids.flood import Block, Flood
from plugins.readers.grids.simulation import SimulationFiles
from plugins.risk.exposure.inputs import PeopleSource
from plugins.risk.exposure.model_domain import ModelDomain
from plugins.risk.exposure.mortality import breach_zone, cell_mortality
from plugins.risk.exposure.people import Count, GridPeople, NeighbourhoodPeople, People
from plugins.risk.exposure.surroundings import Surroundings
from plugins.sdk import BadInput


@dataclass(frozen=True)
class FloodedBlock(Block):
    """Permanent water has no depth. `mortality` is 0 where it is dry, and None if the whole block is."""

    mortality: np.ndarray | None


class Exposure:
    """Run through `blocks` first: the counts are complete, and checked, only after the last."""

    def __init__(
        self, files: SimulationFiles, surroundings: Surroundings, catalogue: Catalogue, also: Sequence[str] = ()
    ) -> None:
        self._surroundings, self._warn = surroundings, catalogue.warn
        self.flood = Flood(files, catalogue)
        self.frame = self.flood.frame
        self.rasters = self.flood.open_layers(("rise_rate", "max_velocity", "arrival_time", *also))
        self.zones = surroundings.zones(self.frame)
        self.domain = ModelDomain(self.zones)
        self._check_neighbourhoods()
        self._water = surroundings.water(self.frame, catalogue)
        self.land_cells = self._land_cells(catalogue)
        # What a neighbourhood smaller than its cell has of that cell.
        self.cell_share = np.where(self.zones.small, np.minimum(surroundings.areas / self.frame.cell_area, 1), 1)
        self.flooded = Count(self.zones, self.cell_share)
        self.excluded_cells = self.breach_cells = 0
        self._people_on_water = 0.0
        self._lakes = PermanentWaterCheck(self.flood.depth)
        self.people_from = self._source_of_people()
        self.people = self._people(catalogue)

    def _codes(self, chosen: np.ndarray) -> str:
        return some(self._surroundings.neighbourhoods[index].code for index in np.flatnonzero(chosen))

    def _check_neighbourhoods(self) -> None:
        on_land = self.zones.cells[~self._surroundings.is_water]
        if (file := self._surroundings.given.neighbourhoods) and not on_land.any():
            raise BadInput(
                f"the grid ({self.frame.description}) lies outside all neighbourhoods of {file.name}; give a simulation and "
                "neighbourhoods of the same area",
                self.flood.depth.name,
            )
        if self.zones.small.any():
            self._warn(
                "Neighbourhoods that are too small to hold the centre of a cell take the cell under their middle: "
                f"{self._codes(self.zones.small)}."
            )

    def _land_cells(self, catalogue: Catalogue) -> np.ndarray:
        """Per neighbourhood, with its part beyond the grid."""
        cells = self.zones.cells + self.zones.cells_beyond - self._surroundings.water_beyond(self.frame, catalogue)
        if self._water and cells.size:
            for window in self.frame.blocks():
                cells -= self.zones.sums(window, self._water(window))
            self._warn_of_drowned((cells < 0.5) & (self.zones.cells > 0) & ~self._surroundings.is_water)
        return cells

    def _warn_of_drowned(self, drowned: np.ndarray) -> None:
        if (inhabited := drowned & (self._surroundings.inhabitants > 0)).any():
            self._warn(
                f"Inhabited neighbourhoods lie wholly in excluded_water, and stay dry: {self._codes(inhabited)}."
            )
        if (unknown := drowned & np.isnan(self._surroundings.inhabitants)).any():
            self._warn(
                "Neighbourhoods whose inhabitants are unknown have all their cells in excluded_water, and stay dry: "
                f"{self._codes(unknown)}."
            )

    def _source_of_people(self) -> PeopleSource | None:
        given = self._surroundings.given
        present: dict[PeopleSource, bool] = {
            "population": given.population is not None,
            "neighbourhoods": not np.isnan(self._surroundings.inhabitants).all(),
            "simulation": "population" in self.flood.layers,
        }
        if given.people_from and not present[given.people_from]:
            lacks = (
                "simulation has no band of people" if given.people_from == "simulation" else "inhabitants are unknown"
            )
            raise BadInput(f"the {lacks}; choose another source", "people_from")
        if given.population and given.people_from not in (None, "population"):
            self._warn(f"The population grid is not used, since people_from is {given.people_from}.")
        return given.people_from or next((source for source in present if present[source]), None)

    def _people(self, catalogue: Catalogue) -> People | None:
        if self.people_from is None:
            return None
        if self.people_from == "neighbourhoods":
            return NeighbourhoodPeople(self.zones, self._surroundings.inhabitants, self.land_cells, self.flooded)
        grid = self._surroundings.given.population if self.people_from == "population" else None
        self.rasters["population"] = (
            catalogue.layer(grid, "population") if grid else self.flood.open_layers(["population"])["population"]
        )
        return GridPeople(self.zones, self.cell_share)

    def blocks(self) -> Iterator[FloodedBlock]:
        for block in self.flood.blocks(self.rasters, everything="damage" in self.rasters):
            water = self._water(block.window) if self._water else None
            self.domain.see(block.window, block.depth, water)
            mortality = self._count(block, water) if block.has_water else None
            yield FloodedBlock(block.window, block.depth, block.layers, block.has_water, mortality)
        self._conclude()

    def _count(self, block: Block, water: np.ndarray | None) -> np.ndarray:
        if water is not None:
            self._exclude(block, water & (block.depth >= DRY_BELOW_M))
        self._lakes.see(block.depth, block.layers.get("arrival_time"))
        wet = block.depth >= DRY_BELOW_M
        mortality = cell_mortality(block.depth, block.layers.get("rise_rate"))
        if "max_velocity" in block.layers:
            zone = breach_zone(block.depth, block.layers["max_velocity"]) & wet
            self.breach_cells += int(np.count_nonzero(zone))
            mortality[zone] = 1
        self.flooded.add(block.window, wet)
        if self.people:
            self.people.add(block, wet, mortality)
        return mortality

    def _exclude(self, block: Block, water: np.ndarray) -> None:
        self.excluded_cells += int(np.count_nonzero(water))
        block.depth[water] = np.nan
        if "population" in block.layers:
            self._people_on_water += float(np.nansum(block.layers["population"][water]))

    def _conclude(self) -> None:
        self._lakes.conclude(self._warn)
        if "rise_rate" not in self.rasters:
            self._warn(NO_RISE_RATE)
        if self.excluded_cells and not self.flooded.total:
            self._warn("excluded_water covers every wet cell, so nothing counts as flooded; check that layer.")
        if self._people_on_water >= 1:
            self._warn(f"{self._people_on_water:,.0f} people live on cells of excluded_water, and are not counted.")
        uncounted_people = np.isnan(self._surroundings.inhabitants) & (self.flooded.in_cells > 0)
        if self.people_from == "neighbourhoods" and uncounted_people.any():
            self._warn(
                "The fatalities leave out flooded neighbourhoods whose inhabitants are unknown: "
                f"{self._codes(uncounted_people)}."
            )
        outside = 1 - self.flooded.by_zone.sum() / self.flooded.total if self.flooded.total else 0
        if self.zones.cells.size and outside > 0.05:
            uncounted = "; nobody is counted there" if self.people_from == "neighbourhoods" else ""
            self._warn(f"{outside:.0%} of the flooded area lies outside the neighbourhoods{uncounted}.")
