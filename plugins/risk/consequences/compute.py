"""From a simulation to its totals and grids, in one pass."""

from contextlib import ExitStack

from plugins.readers.damage.damage_table import read_damage_table
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.catalogue import Catalogue, open_catalogue
from plugins.readers.grids.formats.cog import BlockWriter, writing_cog
from plugins.risk.consequences.damage import LandUseValuation
from plugins.risk.consequences.inputs import ConsequencesInput
from plugins.risk.consequences.outputs import ConsequencesOutput, ResultGrid
from plugins.risk.consequences.plausibility import warn_if_implausible
from plugins.risk.consequences.tally import Tally
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.exposure.walk import Exposure
from plugins.sdk import Context, Message, joined, text

_READING = Message("Reading the simulation", "De simulatie wordt gelezen")
_WRITING = Message("Writing the grids", "De rasters worden geschreven")
_NO_PEOPLE = Message(
    "Fatalities and people affected are left out; give a population grid, or neighbourhoods with inhabitants.",
    "Slachtoffers en getroffenen zijn weggelaten; geef een bevolkingsraster, of buurten met inwoners.",
)
_DELIVERED_DAMAGE_UNUSED = Message(
    "The delivered damage is not used, since there are land use and a damage table.",
    "De aangeleverde schade is niet gebruikt, omdat er landgebruik en een schadetabel zijn.",
)
_DAMAGE_NEEDS_BOTH = text(
    "Not used: {fields}. Computing damage takes both land_use and damage_table.",
    "Niet gebruikt: {fields}. Voor een schadeberekening zijn land_use en damage_table beide nodig.",
)


def compute(given: ConsequencesInput, context: Context) -> ConsequencesOutput:
    """Return the casualties and the damage of one flood, and write its grids if the context wants files."""
    surroundings = Surroundings(given, context.warn)
    with open_catalogue(context.warn) as catalogue, ExitStack() as files:
        valuation = _valuation(given, catalogue)
        delivered_layers = ["fatalities"]
        if not valuation:
            delivered_layers.append("damage")
        exposure = Exposure(given, surroundings, catalogue, also=delivered_layers)
        tally = Tally(exposure, valuation, given.evacuation_fraction or 0.0)
        writers, drafts = _open_result_grids(tally.grids(), exposure.frame, files, context)

        for block in exposure.blocks():
            tally.add(block, writers)
            rows, _ = block.window
            context.progress(0.5 * rows.stop / exposure.frame.rows, _READING)

        if exposure.people is None:
            context.warn(_NO_PEOPLE)
        if valuation and "damage" in exposure.flood.layers:
            context.warn(_DELIVERED_DAMAGE_UNUSED)
        output = tally.output(surroundings, context.warn)
        warn_if_implausible(given, output, exposure, context.warn)

        for done, draft in enumerate(drafts):
            context.progress(0.5 + 0.5 * done / len(drafts), _WRITING)
            draft.close()
    return output


def _valuation(given: ConsequencesInput, catalogue: Catalogue) -> LandUseValuation | None:
    """Return what values the flooded land, or None unless both land use and a damage table are given."""
    if given.land_use and given.damage_table:
        table = read_damage_table(given.damage_table, catalogue.warn, given.max_damage_table)
        return LandUseValuation(catalogue.layer(given.land_use, "land_use"), table, given.damage_table.name)
    if unused := [name for name in ("land_use", "damage_table", "max_damage_table") if getattr(given, name)]:
        catalogue.warn(_DAMAGE_NEEDS_BOTH.format(fields=joined(unused, Message(" and ", " en "))))
    return None


def _open_result_grids(
    grids: list[ResultGrid], frame: Frame, files: ExitStack, context: Context
) -> tuple[dict[str, BlockWriter], list[ExitStack]]:
    """Return a writer for each grid by its name, and the drafts. Closing a draft packs its file, which takes long."""
    writers = {}
    drafts = []
    for grid in grids:
        if path := context.output_file(grid.file):
            draft = files.enter_context(ExitStack())
            writers[grid.name] = draft.enter_context(writing_cog(path, frame, grid.name, grid.unit))
            drafts.append(draft)
    return writers, drafts
