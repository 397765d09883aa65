"""The survey of one simulation: the four steps of Deltares (2011), section 2.4.1.

1. Take each cell's maximum depth and rise rate. The report uses cells of 100 m; here they are the simulation's own.
2. Leave out the permanent water.
3. Take the median of both per neighbourhood.
4. Take the mortality at those medians.

`Exposure` does the first two.
"""

from collections.abc import Callable
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np

from plugins.readers.grids.base.crs import point_fits_rd
from plugins.readers.grids.catalogue import open_catalogue
from plugins.readers.grids.formats.tags import scenario_facts
from plugins.readers.grids.simulation import SimulationFiles
from plugins.risk.exposure.mortality import cell_mortality, mortality
from plugins.risk.exposure.people import nan_as_none
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.exposure.walk import LEAST_LAND_CELLS, Exposure
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.survey.checks import warn_of_understated_lir
from plugins.risk.individual_risk.survey.depth_classes import DepthClasses
from plugins.risk.individual_risk.survey.footprints import FootprintSampler
from plugins.risk.individual_risk.survey.medians import ZoneMedians
from plugins.risk.individual_risk.survey.record import Survey


class _Medians(NamedTuple):
    """For each neighbourhood, the median depth in m and rise rate in m/h, and the mortality that counts in the LIR."""

    depth: np.ndarray
    rise_rate: np.ndarray
    mortality: np.ndarray


def survey_simulation(
    files: SimulationFiles, given: IndividualRiskInput, surroundings: Surroundings, advance: Callable[[float], None]
) -> Survey:
    """Read one simulation in one pass. `advance` is told the fraction that is done, and may cancel the work."""
    warnings: list[str] = []
    with open_catalogue(warnings.append) as catalogue:
        exposure = Exposure(files, surroundings, catalogue)
        footprint = FootprintSampler(exposure.frame)
        classes = DepthClasses(exposure.zones, exposure.frame.cell_area)
        medians = _take_medians(exposure, given, footprint, classes, advance)
    warn_of_understated_lir(exposure, surroundings, medians.depth, medians.rise_rate, warnings.append)

    fatalities = None
    affected = None
    local_fatalities = np.full(medians.depth.size, np.nan)
    if exposure.people:
        fatalities, local_fatalities = exposure.people.fatalities()
        affected = exposure.people.affected().total

    facts = scenario_facts(exposure.flood.metadata)
    breach = None
    if facts["breach"] and point_fits_rd(facts["breach"]):
        breach = list(facts["breach"])

    in_model = _in_model(exposure, surroundings)
    flooded = np.flatnonzero(exposure.flooded.in_cells)
    return Survey(
        bounds=list(exposure.frame.bounds),
        on_grid=np.flatnonzero(exposure.zones.cells).tolist(),
        in_model=np.flatnonzero(in_model).tolist(),
        modelled_share=_modelled_share(exposure)[in_model].tolist(),
        flooded=flooded.tolist(),
        flooded_fraction=(exposure.flooded.in_cells[flooded] / exposure.land_cells[flooded]).tolist(),
        depth=medians.depth[flooded].tolist(),
        rise_rate=medians.rise_rate[flooded].tolist(),
        mortality=medians.mortality[flooded].tolist(),
        local_fatalities=nan_as_none(local_fatalities[flooded]),
        deep_parts=classes.deep_parts(flooded),
        fatalities=fatalities,
        affected=affected,
        flooded_area_m2=exposure.flooded.total * exposure.frame.cell_area,
        people_from=exposure.people_from,
        footprint=footprint.result(),
        breach=breach,
        load=facts["load"],
        warnings=list(dict.fromkeys(warnings)),
    )


def _take_medians(
    exposure: Exposure,
    given: IndividualRiskInput,
    footprint: FootprintSampler,
    classes: DepthClasses,
    advance: Callable[[float], None],
) -> _Medians:
    """Run through the blocks, and return the medians. The same pass fills `footprint` and `classes`."""
    counted_cells = None
    if given.include_dry_cells:
        counted_cells = exposure.land_cells
    with ExitStack() as resources:
        depths = ZoneMedians(exposure.zones, counted_cells, resources)
        rise_rates = ZoneMedians(exposure.zones, counted_cells, resources)
        mortalities = ZoneMedians(exposure.zones, counted_cells, resources)
        for block in exposure.blocks():
            rows, _ = block.window
            advance(0.99 * rows.stop / exposure.frame.rows)
            if block.mortality is None:
                continue
            footprint.add(block.window, block.depth)
            depths.add(block.window, block.depth, block.depth)
            rise_rate = block.layers.get("rise_rate")
            if rise_rate is not None:
                rise_rates.add(block.window, block.depth, rise_rate)
            of_cells = block.mortality
            if exposure.breach_cells:
                # The report leaves out the breach zone (section 2.3.2), which the block's own mortality includes.
                of_cells = cell_mortality(block.depth, rise_rate)
            classes.add(block.window, block.depth, of_cells)
            if given.median_of == "mortality":
                mortalities.add(block.window, block.depth, of_cells)

        median_depth = depths.result()
        median_rise_rate = rise_rates.result()
        if given.median_of == "mortality":
            return _Medians(median_depth, median_rise_rate, mortalities.result())
        return _Medians(median_depth, median_rise_rate, mortality(median_depth, median_rise_rate))


def _in_model(exposure: Exposure, surroundings: Surroundings) -> np.ndarray:
    """Mark the neighbourhoods that the model covers. It need have no data for permanent water where nobody lives."""
    only_water = (exposure.zones.cells > 0) & (exposure.land_cells < LEAST_LAND_CELLS)
    return np.asarray(exposure.domain.computed | (only_water & (surroundings.inhabitants == 0)))


def _modelled_share(exposure: Exposure) -> np.ndarray:
    """Return the share of each neighbourhood's land that the model covers. Without land, none is left out."""
    land = exposure.land_cells
    return np.divide(exposure.domain.land_cells, land, out=np.ones(land.size), where=land >= LEAST_LAND_CELLS)
