"""A flood's running sums, and the blocks of its result grids."""

from collections.abc import Callable

import numpy as np

from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.risk.consequences.damage import LandUseValuation
from plugins.risk.consequences.layers import LAYERS, PASSED_ON
from plugins.risk.consequences.outputs import ConsequencesOutput, CoverageName, NeighbourhoodConsequences, ResultGrid
from plugins.risk.exposure.people import Count, known
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.exposure.walk import Exposure, FloodedBlock
from plugins.sdk import Context

Writer = Callable[[Window, np.ndarray], None]


class Tally:
    def __init__(self, exposure: Exposure, valuation: LandUseValuation | None, evacuated: float) -> None:
        self._exposure, self._valuation, self._evacuated = exposure, valuation, evacuated
        self._has_damage = valuation is not None or "damage" in exposure.rasters
        self._depth, self._damage = (Count(exposure.zones, exposure.cell_share) for _ in range(2))
        self._deepest = self._deadliest = self._delivered_fatalities = 0.0

    def grids(self) -> list[ResultGrid]:
        present = {name: layer in self._exposure.rasters for name, layer in PASSED_ON.items()}
        present |= {"fatalities": self._exposure.people is not None, "damage": self._has_damage}
        return [
            ResultGrid(name=name, file=f"{name}.tif", unit=layer.unit)
            for name, layer in LAYERS.items()
            if present.get(name, True)
        ]

    def add(self, block: FloodedBlock, writers: dict[str, Writer]) -> None:
        if (damage := self._damage_in(block)) is not None:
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
        self._deepest = max(self._deepest, float(depth.max()))
        self._deadliest = max(self._deadliest, float(block.mortality.max()))
        if writers:
            grids = {"depth": depth, "mortality": block.mortality}
            grids |= {name: block.layers[layer] for name, layer in PASSED_ON.items() if layer in block.layers}
            if self._exposure.people:
                grids["fatalities"] = self._exposure.people.per_cell(block) * block.mortality * (1 - self._evacuated)
            for name, values in grids.items():
                writers[name](block.window, np.where(wet, values, np.float32(np.nan)))

    def _damage_in(self, block: FloodedBlock) -> np.ndarray | None:
        if self._valuation and block.has_water:
            return self._valuation.damage(self._exposure.frame.part(block.window), block.depth)
        return np.fmax(block.layers["damage"], np.float32(0)) if "damage" in block.layers else None

    def _columns(self) -> dict[str, list[float | None]]:
        """Each of `Totals`: first for the whole flood, then for each neighbourhood."""
        exposure, people = self._exposure, self._exposure.people
        cells, depth, damage = (
            np.append(count.total, count.by_zone) for count in (exposure.flooded, self._depth, self._damage)
        )
        unknown = np.full(cells.size, np.nan)
        fatalities = np.append(*people.fatalities()) if people else unknown
        columns = {
            "fatalities": fatalities * (1 - self._evacuated),
            "fatalities_without_evacuation": fatalities,
            "affected": np.append(*people.affected()) if people else unknown,
            "flooded_area_m2": cells * exposure.frame.cell_area,
            "damage": damage if self._has_damage else unknown,
            "mean_depth": depth / np.where(cells > 0, cells, np.nan),
        }
        return {name: known(values) for name, values in columns.items()}

    def _coverage(self) -> list[CoverageName]:
        in_model = np.where(self._exposure.domain.computed, "simulated", "no_data")
        return list(np.where(self._exposure.zones.cells > 0, in_model, "not_simulated").tolist())

    def output(self, surroundings: Surroundings, context: Context) -> ConsequencesOutput:
        exposure, cell_area, columns = self._exposure, self._exposure.frame.cell_area, self._columns()
        whole, *rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
        flooded_m2 = exposure.flooded.total * cell_area
        return ConsequencesOutput(
            **whole,
            delivered_fatalities=self._delivered_fatalities if "fatalities" in exposure.rasters else None,
            max_depth=round(self._deepest, 4),
            max_mortality=self._deadliest,
            evacuation_fraction=self._evacuated,
            breach_zone_m2=exposure.breach_cells * cell_area if "max_velocity" in exposure.rasters else None,
            excluded_water_m2=exposure.excluded_cells * cell_area,
            cell_size=exposure.frame.dx,
            people_from=exposure.people_from,
            damage_from="damage_table" if self._valuation else "delivered" if self._has_damage else None,
            neighbourhoods=[
                NeighbourhoodConsequences(
                    code=each.code, name=each.name, inhabitants=each.inhabitants, coverage=coverage, **row
                )
                for each, coverage, row in zip(surroundings.neighbourhoods, self._coverage(), rows, strict=True)
            ],
            land_use=self._valuation.conclude(flooded_m2, self._deepest, context.warn) if self._valuation else [],
            grids=self.grids(),
        )
