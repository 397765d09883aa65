"""From a simulation to its totals and grids, in one pass."""

from contextlib import ExitStack

from plugins.readers.damage.damage_table import read_damage_table
from plugins.readers.grids.catalogue import Catalogue, open_catalogue
from plugins.readers.grids.formats.cog import writing_cog
from plugins.risk.consequences.damage import LandUseValuation
from plugins.risk.consequences.inputs import ConsequencesInput
from plugins.risk.consequences.outputs import ConsequencesOutput
from plugins.risk.consequences.plausibility import warn_if_implausible
from plugins.risk.consequences.tally import Tally
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.exposure.walk import Exposure
from plugins.sdk import Context

_NO_PEOPLE = "Fatalities and people affected are left out; give a population grid, or neighbourhoods with inhabitants."


def compute(given: ConsequencesInput, context: Context) -> ConsequencesOutput:
    surroundings = Surroundings(given, context.warn)
    with open_catalogue(context.warn) as catalogue, ExitStack() as files:
        valuation = _valuation(given, catalogue)
        exposure = Exposure(given, surroundings, catalogue, ["fatalities"] if valuation else ["fatalities", "damage"])
        tally = Tally(exposure, valuation, given.evacuation_fraction or 0.0)
        writers, finishers = {}, []
        for grid in tally.grids():
            if path := context.output_file(grid.file):
                file = files.enter_context(ExitStack())
                writers[grid.name] = file.enter_context(writing_cog(path, exposure.frame, grid.name, grid.unit))
                finishers.append(file.close)
        for block in exposure.blocks():
            tally.add(block, writers)
            context.progress(0.5 * block.window[0].stop / exposure.frame.rows, "Reading the simulation")
        if exposure.people is None:
            context.warn(_NO_PEOPLE)
        if valuation and "damage" in exposure.flood.layers:
            context.warn("The delivered damage is not used, since there are land use and a damage table.")
        output = tally.output(surroundings, context)
        flooded_shares = exposure.flooded.by_zone / exposure.land_cells.clip(min=1)
        has_water = exposure.land_cells < exposure.zones.cells + exposure.zones.cells_beyond
        moves_people = exposure.people_from == "neighbourhoods" and bool(flooded_shares[has_water].any())
        warn_if_implausible(given, output, flooded_shares, context.warn, water_moves_people=moves_people)
        for done, finish in enumerate(finishers):
            context.progress(0.5 + 0.5 * done / len(finishers), "Writing the grids")
            finish()
    return output


def _valuation(given: ConsequencesInput, catalogue: Catalogue) -> LandUseValuation | None:
    if given.land_use and given.damage_table:
        table = read_damage_table(given.damage_table, catalogue.warn, given.max_damage_table)
        return LandUseValuation(catalogue.layer(given.land_use, "land_use"), table, given.damage_table.name)
    if unused := [name for name in ("land_use", "damage_table", "max_damage_table") if getattr(given, name)]:
        catalogue.warn(f"Not used: {' and '.join(unused)}. Computing damage takes both land_use and damage_table.")
    return None
