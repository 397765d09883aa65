"""A flood's running sums, and the blocks of its result grids."""

from typing import Literal

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.formats.cog import BlockWriter
from plugins.risk.consequences.damage import LandUseValuation
from plugins.risk.consequences.layers import LAYERS, PASSED_ON
from plugins.risk.consequences.outputs import ConsequencesOutput, CoverageName, NeighbourhoodConsequences, ResultGrid
from plugins.risk.exposure.people import Headcount, RunningSum, nan_as_none
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.exposure.walk import Exposure, FloodedBlock


class Tally:
    """Adds up the depth and the damage of the blocks. The `exposure` counts their area and their people."""

    def __init__(self, exposure: Exposure, valuation: LandUseValuation | None, evacuated_fraction: float) -> None:
        self._exposure = exposure
        self._valuation = valuation
        self._evacuated_fraction = evacuated_fraction
        self._depth = RunningSum(exposure.zones, exposure.cell_share)
        self._damage = RunningSum(exposure.zones, exposure.cell_share)
        self._max_depth = 0.0
        self._max_mortality = 0.0
        self._delivered_fatalities = 0.0

    @property
    def _damage_from(self) -> Literal["damage_table", "delivered"] | None:
        if self._valuation:
            return "damage_table"
        if "damage" in self._exposure.rasters:
            return "delivered"
        return None

    def grids(self) -> list[ResultGrid]:
        """Return the result grids that the input allows."""
        present = {"depth", "mortality"}
        present.update(name for name, layer in PASSED_ON.items() if layer in self._exposure.rasters)
        if self._exposure.people is not None:
            present.add("fatalities")
        if self._damage_from:
            present.add("damage")
        return [
            ResultGrid(name=name, file=f"{name}.tif", unit=layer.unit)
            for name, layer in LAYERS.items()
            if name in present
        ]

    def add(self, block: FloodedBlock, writers: dict[str, BlockWriter]) -> None:
        """Count a block, and write it to the result grids. `writers` is empty if nobody wants files."""
        damage = self._damage_in(block)
        if damage is not None:
            self._damage.add(block.window, damage)
            if writers:
                writers["damage"](block.window, np.where(damage > 0, damage, np.nan))
        if "fatalities" in block.layers:
            self._delivered_fatalities += float(np.nansum(block.layers["fatalities"], dtype=np.float64))
        if block.mortality is None:
            return
        wet = block.depth >= DRY_BELOW_M
        depth = np.where(wet, block.depth, np.float32(0))
        self._depth.add(block.window, depth)
        self._max_depth = max(self._max_depth, float(depth.max()))
        self._max_mortality = max(self._max_mortality, float(block.mortality.max()))
        if writers:
            for name, values in self._result_layers(block, block.mortality).items():
                writers[name](block.window, np.where(wet, values, np.float32(np.nan)))

    def _damage_in(self, block: FloodedBlock) -> np.ndarray | None:
        """Return the euros in each cell, or None for a block that has no damage to count."""
        if self._valuation and block.has_water:
            return self._valuation.damage(self._exposure.frame.part(block.window), block.depth)
        if "damage" in block.layers:
            return np.fmax(block.layers["damage"], np.float32(0))
        return None

    def _result_layers(self, block: FloodedBlock, mortality: np.ndarray) -> dict[str, np.ndarray]:
        """Return a block's values for each result grid that has data on the wet cells only."""
        layers = {"depth": block.depth, "mortality": mortality}
        layers |= {name: block.layers[layer] for name, layer in PASSED_ON.items() if layer in block.layers}
        if people := self._exposure.people:
            layers["fatalities"] = self._after_evacuation(people.per_cell(block) * mortality)
        return layers

    def _after_evacuation(self, fatalities: np.ndarray) -> np.ndarray:
        """Return N · (1 − f): those who are evacuated are not there to die (Deltares 2011, section 2.3.3)."""
        return fatalities * (1 - self._evacuated_fraction)

    def output(self, surroundings: Surroundings, warn: Warn) -> ConsequencesOutput:
        """Return the result. Call this after the last block."""
        exposure = self._exposure
        cell_area = exposure.frame.cell_area
        of_flood, *of_neighbourhoods = self._totals()
        places = zip(surroundings.neighbourhoods, self._coverage(), of_neighbourhoods, strict=True)
        neighbourhoods = [
            NeighbourhoodConsequences(
                code=each.code, name=each.name, inhabitants=each.inhabitants, coverage=coverage, **totals
            )
            for each, coverage, totals in places
        ]
        delivered_fatalities = None
        if "fatalities" in exposure.rasters:
            delivered_fatalities = self._delivered_fatalities
        breach_zone_m2 = None
        if "max_velocity" in exposure.rasters:
            breach_zone_m2 = exposure.breach_cells * cell_area
        land_use = []
        if self._valuation:
            land_use = self._valuation.conclude(exposure.flooded.total * cell_area, self._max_depth, warn)
        return ConsequencesOutput(
            **of_flood,
            delivered_fatalities=delivered_fatalities,
            max_depth=round(self._max_depth, 4),
            max_mortality=self._max_mortality,
            evacuation_fraction=self._evacuated_fraction,
            breach_zone_m2=breach_zone_m2,
            excluded_water_m2=exposure.excluded_cells * cell_area,
            cell_size=exposure.frame.dx,
            people_from=exposure.people_from,
            damage_from=self._damage_from,
            neighbourhoods=neighbourhoods,
            land_use=land_use,
            grids=self.grids(),
        )

    def _totals(self) -> list[dict[str, float | None]]:
        """Return the fields of `Totals`: first for the whole flood, then for each neighbourhood."""
        exposure = self._exposure
        cells = _total_first(exposure.flooded)
        fatalities = affected = damage = np.full(cells.size, np.nan)
        if exposure.people:
            fatalities = _total_first(exposure.people.fatalities())
            affected = _total_first(exposure.people.affected())
        if self._damage_from:
            damage = _total_first(self._damage)
        columns = {
            "fatalities": self._after_evacuation(fatalities),
            "fatalities_without_evacuation": fatalities,
            "affected": affected,
            "flooded_area_m2": cells * exposure.frame.cell_area,
            "damage": damage,
            "mean_depth": _total_first(self._depth) / np.where(cells > 0, cells, np.nan),
        }
        rows = zip(*map(nan_as_none, columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def _coverage(self) -> list[CoverageName]:
        on_grid = self._exposure.zones.cells > 0
        if_on_grid = np.where(self._exposure.domain.computed, "simulated", "no_data")
        return list(np.where(on_grid, if_on_grid, "not_simulated").tolist())


def _total_first(sums: RunningSum | Headcount) -> np.ndarray:
    return np.append(sums.total, sums.by_zone)
