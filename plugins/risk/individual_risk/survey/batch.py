"""Survey all scenarios side by side, and reuse the surveys of those that did not change."""

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from threading import Event

from plugins.readers.core.problems import Problems
from plugins.readers.grids.formats.geotiff import gdal_settings
from plugins.readers.grids.simulation import SimulationFiles
from plugins.risk.exposure.inputs import SurroundingsInput
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.survey.record import Survey
from plugins.risk.individual_risk.survey.simulation import survey_simulation
from plugins.sdk import BadInput, Cancelled, Context, File, Grid, Message, Model, Problem, text

_MOST_THREADS = 4
# All of the input that a survey depends on, beside its own files.
_SHARED_FIELDS = (*SurroundingsInput.model_fields, "median_of", "include_dry_cells")

_READING = Message("Reading the simulations", "De simulaties worden gelezen")
_READ_SO_FAR = text("{done} of {count} simulations read", "{done} van de {count} simulaties gelezen")


def survey_all(given: IndividualRiskInput, surroundings: Surroundings, context: Context) -> list[Survey]:
    """Return a survey for each scenario, in their order. The faults of all scenarios are reported together."""
    count = len(given.scenarios)
    shared_key = _cache_key(given, _SHARED_FIELDS)
    stop = Event()
    fractions_done = [0.0] * count

    def advance(index: int, fraction: float) -> None:
        if stop.is_set():
            raise Cancelled
        fractions_done[index] = fraction

    def survey_scenario(index: int) -> Survey:
        scenario = given.scenarios[index]
        key = ["survey", shared_key, _cache_key(scenario, SimulationFiles.model_fields)]
        read = partial(survey_simulation, scenario, given, surroundings, partial(advance, index))
        try:
            return context.cached(key, read)
        except BadInput as error:
            raise BadInput(_in_scenario(problem, index) for problem in error.problems) from None
        finally:
            fractions_done[index] = 1

    # GDAL's cache limit is one for all threads, and the first to finish would otherwise lift it.
    with gdal_settings(), ExitStack() as at_end:
        pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
        at_end.callback(pool.shutdown, cancel_futures=True)
        at_end.callback(stop.set)
        context.progress(0, _READING)
        futures = [pool.submit(survey_scenario, index) for index in range(count)]
        while wait(futures, timeout=0.5).not_done:
            context.progress(
                sum(fractions_done) / count, _READ_SO_FAR.format(done=fractions_done.count(1), count=count)
            )
    problems = Problems()
    surveys = [problems.attempt(future.result) for future in futures]
    problems.refuse_if_any()
    return [survey for survey in surveys if survey]


def _in_scenario(problem: Problem, index: int) -> Problem:
    """Place a fault under its scenario. Its own place is one of the scenario's fields, or else a file."""
    place = f"scenarios[{index}]"
    if problem.field in SimulationFiles.model_fields:
        return Problem(f"{place}.{problem.field}", problem.message)
    return Problem(place, str(problem))


def _cache_key(given: Model, names: Iterable[str]) -> dict[str, object]:
    return {name: _key_of(getattr(given, name)) for name in names}


def _key_of(value: object) -> object:
    """Return an input as JSON. A file goes by its hash and its name, which may tell the layer and is in warnings."""
    if isinstance(value, Grid):
        return [_key_of(value.path), value.band]
    if isinstance(value, File):
        return [value.sha256, value.name]
    return value
