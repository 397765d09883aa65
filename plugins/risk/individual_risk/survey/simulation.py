"""What one simulation does to each neighbourhood. This is all the heavy work, and it is kept between runs."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from threading import Event
from typing import Any, TypedDict

import numpy as np

from plugins.readers.core.problems import Problems, some
from plugins.readers.grids.base.crs import fits_rd
from plugins.readers.grids.catalogue import open_catalogue
from plugins.readers.grids.formats.geotiff import gdal_settings
from plugins.readers.grids.formats.tags import scenario_facts
from plugins.readers.grids.simulation import Load, SimulationFiles
from plugins.risk.exposure.deep_part import DEEP_WATER_M
from plugins.risk.exposure.inputs import PeopleSource, SurroundingsInput
from plugins.risk.exposure.mortality import cell_mortality, mortality
from plugins.risk.exposure.people import known
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.exposure.walk import Exposure
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.survey.checks import check_excluded_water
from plugins.risk.individual_risk.survey.depth_classes import DeepParts, DepthClasses
from plugins.risk.individual_risk.survey.footprints import Footprint, FootprintSampler
from plugins.risk.individual_risk.survey.medians import ZoneMedians
from plugins.sdk import BadInput, Cancelled, Context, File, Grid, Problem

_MOST_THREADS = 4
# Less than this comes from coarse cells on the outer border of the neighbourhoods.
_TELLING_SHARE_OF_FATALITIES = 0.02


class Survey(TypedDict):
    """Plain JSON, without evacuation.

    `modelled_share` is the share of the land that the model covers, for each neighbourhood in `in_model`.
    The lists after `flooded`, and those in `deep_parts`, have a value for each neighbourhood in it.
    """

    bounds: list[float]
    on_grid: list[int]
    in_model: list[int]
    modelled_share: list[float]
    flooded: list[int]
    flooded_fraction: list[float]
    depth: list[float]
    rise_rate: list[float]
    mortality: list[float]
    local_fatalities: list[float | None]
    deep_parts: DeepParts
    fatalities: float | None
    affected: float | None
    flooded_area_m2: float
    people_from: PeopleSource | None
    breach: list[float] | None
    load: Load | None
    footprint: Footprint
    warnings: list[str]


def survey_all(given: IndividualRiskInput, surroundings: Surroundings, context: Context) -> list[Survey]:
    """Side by side. The faults of all scenarios are reported together."""
    stop, done = Event(), [0.0] * len(given.scenarios)
    shared = _identity(given, [*SurroundingsInput.model_fields, "median_of", "include_dry_cells"])

    def advance(index: int, fraction: float) -> None:
        if stop.is_set():
            raise Cancelled
        done[index] = fraction

    def work(index: int) -> Survey:
        scenario = given.scenarios[index]
        key = ["survey", shared, _identity(scenario, list(SimulationFiles.model_fields))]
        try:
            return context.cached(key, lambda: _survey(scenario, given, surroundings, partial(advance, index)))
        except BadInput as error:
            raise BadInput(_in_scenario(error, index)) from None
        finally:
            done[index] = 1

    # GDAL's cache limit is one for all threads, and the first to finish would otherwise lift it.
    with gdal_settings(), ExitStack() as at_end:
        pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
        at_end.callback(pool.shutdown, cancel_futures=True)
        at_end.callback(stop.set)
        context.progress(0, "Reading the simulations")
        futures = [pool.submit(work, index) for index in range(len(done))]
        while wait(futures, timeout=0.5).not_done:
            context.progress(sum(done) / len(done), f"{done.count(1)} of {len(done)} simulations read")
    problems = Problems()
    surveys = [problems.attempt(future.result) for future in futures]
    problems.refuse_if_any()
    return [survey for survey in surveys if survey]


def _in_scenario(error: BadInput, index: int) -> list[Problem]:
    """A fault's place is one of the scenario's fields, or else a file."""
    place = f"scenarios[{index}]"
    return [
        Problem(f"{place}.{one.field}", one.message)
        if one.field in SimulationFiles.model_fields
        else Problem(place, str(one))
        for one in error.problems
    ]


def _identity(given: Any, names: list[str]) -> dict[str, Any]:
    """A file's name counts too, as it may tell the layer, and stands in warnings."""

    def of(value: Any) -> Any:
        if isinstance(value, Grid):
            return [of(value.path), value.band]
        return [value.sha256, value.name] if isinstance(value, File) else value

    return {name: of(getattr(given, name)) for name in names}


def _survey(
    files: SimulationFiles, given: IndividualRiskInput, surroundings: Surroundings, advance: Callable[[float], None]
) -> Survey:
    warnings: list[str] = []
    with open_catalogue(warnings.append) as catalogue:
        exposure = Exposure(files, surroundings, catalogue)
        sampler = FootprintSampler(exposure.frame)
        classes = DepthClasses(exposure.zones, exposure.frame.cell_area)
        depth, rise_rate, local_mortality = _medians(exposure, given, sampler, classes, advance)
    if given.excluded_water:
        check_excluded_water(exposure, warnings.append)
    if exposure.breach_cells:
        warnings.append(
            "The breach zone, where the current takes buildings, counts in the fatalities but not in the LIR."
        )
    # Water that gets this deep has risen, so a median of 0 means that most of it has no rise rate.
    unrated = np.flatnonzero((depth >= DEEP_WATER_M) & (rise_rate == 0) & ~surroundings.is_water)
    if unrated.size and "rise_rate" in exposure.rasters:
        codes = some(surroundings.neighbourhoods[index].code for index in unrated)
        warnings.append(
            "Some neighbourhoods flood deeply, but most of their water has no rise rate. That understates their LIR "
            f"unless it is permanent water: {codes}."
        )
    flooded, people = np.flatnonzero(exposure.flooded.in_cells), exposure.people
    fatalities, local_fatalities = people.fatalities() if people else (None, np.full(depth.size, np.nan))
    if fatalities and surroundings.neighbourhoods:
        without_lir = 1 - np.nansum(local_fatalities[~surroundings.is_water]) / fatalities
        if without_lir > _TELLING_SHARE_OF_FATALITIES:
            warnings.append(
                f"{without_lir:.0%} of the fatalities fall outside the neighbourhoods on land, where no LIR is "
                "computed. Check whether a neighbourhood is missing."
            )
    facts = scenario_facts(exposure.flood.metadata)
    in_model = _in_model(exposure, surroundings)
    return Survey(
        bounds=list(exposure.frame.bounds),
        on_grid=np.flatnonzero(exposure.zones.cells).tolist(),
        in_model=np.flatnonzero(in_model).tolist(),
        modelled_share=_modelled_share(exposure)[in_model].tolist(),
        flooded=flooded.tolist(),
        flooded_fraction=(exposure.flooded.in_cells[flooded] / exposure.land_cells[flooded]).tolist(),
        depth=depth[flooded].tolist(),
        rise_rate=rise_rate[flooded].tolist(),
        mortality=local_mortality[flooded].tolist(),
        local_fatalities=known(local_fatalities[flooded]),
        deep_parts=classes.deep_parts(flooded),
        fatalities=fatalities,
        affected=people.affected()[0] if people else None,
        flooded_area_m2=exposure.flooded.total * exposure.frame.cell_area,
        people_from=exposure.people_from,
        breach=list(facts["breach"]) if facts["breach"] and fits_rd(facts["breach"] * 2) else None,
        load=facts["load"],
        footprint=sampler.result(),
        warnings=list(dict.fromkeys(warnings)),
    )


def _in_model(exposure: Exposure, surroundings: Surroundings) -> np.ndarray:
    """Mark the neighbourhoods that the model covers. It need have no data for permanent water where nobody lives."""
    only_water = (exposure.zones.cells > 0) & (exposure.land_cells < 0.5)
    return np.asarray(exposure.domain.computed | (only_water & (surroundings.inhabitants == 0)))


def _modelled_share(exposure: Exposure) -> np.ndarray:
    """A neighbourhood without land has none that is left out."""
    land = exposure.land_cells
    return np.divide(exposure.domain.land_cells, land, out=np.ones(land.size), where=land >= 0.5)


def _medians(
    exposure: Exposure,
    given: IndividualRiskInput,
    sampler: FootprintSampler,
    classes: DepthClasses,
    advance: Callable[[float], None],
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Depth, rise rate and mortality of each neighbourhood. The same pass fills `sampler` and `classes`."""
    all_cells, per_cell = exposure.land_cells if given.include_dry_cells else None, given.median_of == "mortality"
    with ExitStack() as resources:
        depth, rise_rate, of_cells = (ZoneMedians(exposure.zones, all_cells, resources) for _ in range(3))
        for block in exposure.blocks():
            advance(0.99 * block.window[0].stop / exposure.frame.rows)
            if block.mortality is None:
                continue
            sampler.add(block.window, block.depth)
            depth.add(block.window, block.depth, block.depth)
            if (rates := block.layers.get("rise_rate")) is not None:
                rise_rate.add(block.window, block.depth, rates)
            # The LIR leaves out the breach zone (2.4.1), which the block's own mortality includes.
            cells = cell_mortality(block.depth, rates) if exposure.breach_cells else block.mortality
            classes.add(block.window, block.depth, cells)
            if per_cell:
                of_cells.add(block.window, block.depth, cells)
        h, w = depth.result(), rise_rate.result()
        return h, w, of_cells.result() if per_cell else mortality(h, w)
