"""What to expect if the area floods: mortality per neighbourhood, and fatalities."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from plugins.readers.core.problems import some
from plugins.readers.grids.base.crs import fits_rd
from plugins.readers.grids.formats.tags import load_in
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.input_parts import Scenario
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method import weights
from plugins.risk.individual_risk.method.formulas import RULE_OF_THUMB_MORTALITY, contributions
from plugins.risk.individual_risk.survey.footprints import warn_of_shared_water
from plugins.risk.individual_risk.survey.simulation import Survey, survey_all
from plugins.sdk import BadInput, Context

# A grid may be clipped short of its breach, but a breach this far outside it belongs to another flood.
_FAR_FROM_GRID_M = 5_000
_FOR_SCENARIOS = (
    *("population", "people_from", "excluded_water", "median_of", "include_dry_cells", "outside_grids"),
    *("worst_case_weight", "worst_case_decimation_heights", "worst_case_fatalities"),
)


@dataclass(frozen=True)
class Fatalities:
    """`parts` is what each scenario adds to the expected number."""

    design: float
    worst_case: float
    parts: np.ndarray

    @property
    def expected(self) -> float:
        return float(self.parts.sum())


@dataclass(frozen=True)
class Expectation:
    """`mortality` is by scenario and neighbourhood. Without scenarios it has one row, and at least one column."""

    mortality: np.ndarray
    conditional: np.ndarray
    evacuated: np.ndarray
    weight: float
    fatalities: Fatalities | None
    without_evacuation: Fatalities | None
    surveys: list[Survey] = field(default_factory=list)

    def parts(self, *, evacuation: bool) -> np.ndarray:
        """What each scenario adds to the chance of dying in each neighbourhood, given a flood."""
        present = 1 - self.evacuated[:, None] if evacuation else 1
        return contributions(self.mortality * present, self.conditional, self.weight)


def without_scenarios(given: IndividualRiskInput, surroundings: Surroundings, context: Context) -> Expectation:
    if given.mortality is None:
        context.warn(
            "There are no scenarios, so mortality is 1% everywhere by rule of thumb. Deep polders have far more."
        )
    defaults = IndividualRiskInput.model_fields
    if unused := [name for name in _FOR_SCENARIOS if getattr(given, name) != defaults[name].default]:
        context.warn(f"Not used without scenarios: {', '.join(unused)}.")
    mortality = RULE_OF_THUMB_MORTALITY if given.mortality is None else given.mortality
    evacuated, counts = weights.area_evacuation(given, context), None
    if np.isnan(surroundings.inhabitants).all():
        context.warn("Expected fatalities are left out; give neighbourhoods with inhabitants.")
    else:
        context.warn("Expected fatalities assume that a flood reaches all inhabitants.")
        dead = mortality * float(np.nansum(surroundings.inhabitants))
        counts = [Fatalities(number, number, np.array([number])) for number in (dead * (1 - evacuated), dead)]
    everywhere = np.full((1, max(surroundings.inhabitants.size, 1)), mortality)
    everywhere[:, np.flatnonzero(surroundings.is_water)] = 0
    return Expectation(everywhere, np.ones(1), np.array([evacuated]), 0.0, *(counts or (None, None)))


def from_scenarios(given: IndividualRiskInput, surroundings: Surroundings, context: Context) -> Expectation:
    conditional, weight = weights.conditional_probabilities(given.scenarios, context), weights.worst_case_weight(given)
    weights.warn_of_weight(given, context)
    for index, scenario in enumerate(given.scenarios):
        if scenario.breach and not fits_rd(scenario.breach * 2):
            raise BadInput("it is not in RD New; give x and then y, in metres", f"scenarios[{index}].breach")
    surveys, count = survey_all(given, surroundings, context), surroundings.inhabitants.size
    breaches = [each.breach or survey["breach"] for each, survey in zip(given.scenarios, surveys, strict=True)]
    _pass_on_warnings(given, surveys, context)
    _warn_of_loads_in_names(given, surveys, context)
    floods = zip(given.scenarios, breaches, surveys, strict=True)
    warn_of_shared_water([(each.name, at, survey["footprint"]) for each, at, survey in floods if at], context.warn)
    evacuated = weights.evacuation_fractions(given, breaches, context)
    if given.evacuation_curve:
        _warn_of_far_breaches(given, breaches, surveys, context)

    mortality, local = np.zeros((2, len(surveys), count))
    for row, survey in enumerate(surveys):
        mortality[row, survey["flooded"]] = survey["mortality"]
        local[row, survey["flooded"]] = [value or 0 for value in survey["local_fatalities"]]
    # The depth of a lake says nothing of the risk of anyone who lives somewhere.
    mortality[:, surroundings.is_water] = 0
    if not _all_count_people(given, surveys, context):
        return Expectation(mortality, conditional, evacuated, weight, None, None, surveys)
    totals = np.array([survey["fatalities"] for survey in surveys], float)
    places = totals[:, None]
    if given.worst_case_fatalities == "per_neighbourhood":
        places = np.column_stack([local, np.maximum(totals - local.sum(axis=1), 0)])
    after, before = (_fatalities(places * present, conditional, weight) for present in (1 - evacuated[:, None], 1))
    return Expectation(mortality, conditional, evacuated, weight, after, before, surveys)


def _fatalities(places: np.ndarray, conditional: np.ndarray, weight: float) -> Fatalities:
    """Each place takes its own worst scenario."""
    parts = contributions(places, conditional, weight).sum(axis=1)
    return Fatalities(float(conditional @ places.sum(axis=1)), float(places.max(axis=0).sum()), parts)


def _pass_on_warnings(given: IndividualRiskInput, surveys: list[Survey], context: Context) -> None:
    about = defaultdict(list)
    for scenario, survey in zip(given.scenarios, surveys, strict=True):
        for warning in survey["warnings"]:
            about[warning].append(scenario.name)
        if survey["load"] not in (None, scenario.load):
            about[f"It counts as {scenario.load}, but its tags say {survey['load']}; check its load."] += [
                scenario.name
            ]
    for warning, names in about.items():
        context.warn(f"Scenario{'s' if len(names) > 1 else ''} {some(names)}: {warning}")


def _warn_of_loads_in_names(given: IndividualRiskInput, surveys: list[Survey], context: Context) -> None:
    """Name the scenarios without a load in their tags whose names contradict the load that counts."""
    contradicted = []
    for scenario, survey in zip(given.scenarios, surveys, strict=True):
        if survey["load"] is None and _load_in_names(scenario) not in (None, scenario.load):
            contradicted.append(scenario.name)
    if contradicted:
        context.warn(
            "These scenarios count at another load than their name or file name tells: "
            f"{some(contradicted)}. Check their load, since a lighter flood that counts as design lowers the LIR."
        )


def _load_in_names(scenario: Scenario) -> str | None:
    """Return the load that the scenario's name tells, or else that of its file, as Katwijk_TP-1D.zip does."""
    names = [scenario.name]
    if scenario.max_depth:
        names.append(scenario.max_depth.path.name)
    if scenario.simulation:
        names.append(scenario.simulation.name)
    return next(filter(None, map(load_in, names)), None)


def _warn_of_far_breaches(
    given: IndividualRiskInput, breaches: Sequence[Sequence[float] | None], surveys: list[Survey], context: Context
) -> None:
    """Name the scenarios whose evacuation the S-curve takes at a place that cannot be their breach."""
    far = []
    for scenario, breach, survey in zip(given.scenarios, breaches, surveys, strict=True):
        if breach is None or scenario.evacuation_fraction is not None:
            continue
        if shapely.box(*survey["bounds"]).distance(shapely.Point(breach)) > _FAR_FROM_GRID_M:
            far.append(scenario.name)
    if far:
        context.warn(
            "The S-curve takes the evacuation of these scenarios at a breach far outside their own simulation: "
            f"{some(far)}. Check the place of the breach."
        )


def _all_count_people(given: IndividualRiskInput, surveys: list[Survey], context: Context) -> bool:
    lacking = [each.name for each, survey in zip(given.scenarios, surveys, strict=True) if not survey["people_from"]]
    if given.neighbourhoods is None:
        if lacking:
            raise BadInput("LIR is taken per neighbourhood; give the area's neighbourhoods", "neighbourhoods")
        context.warn("LIR is left out, since it is taken per neighbourhood; give the area's neighbourhoods.")
    elif lacking:
        context.warn(
            f"Expected fatalities are left out, since there are no people for {some(lacking)}; give a population "
            "grid, or neighbourhoods with inhabitants."
        )
    return not lacking
