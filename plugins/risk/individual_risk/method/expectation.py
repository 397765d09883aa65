"""What to expect if the area floods: mortality per neighbourhood, and fatalities."""

from dataclasses import dataclass, field

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method import evacuation, scenario_checks, weights
from plugins.risk.individual_risk.method.formulas import RULE_OF_THUMB_MORTALITY, after_evacuation, contributions
from plugins.risk.individual_risk.survey.batch import survey_all
from plugins.risk.individual_risk.survey.record import Survey
from plugins.sdk import BadInput, Context, Message, text

_ONLY_FOR_SCENARIOS = (
    "population",
    "people_from",
    "excluded_water",
    "median_of",
    "include_dry_cells",
    "outside_grids",
    "worst_case_weight",
    "worst_case_decimation_heights",
    "worst_case_fatalities",
)

_RULE_OF_THUMB = Message(
    "There are no scenarios, so mortality is 1% everywhere by rule of thumb. Deep polders have far more.",
    "Er zijn geen scenario's, dus de mortaliteit is volgens de vuistregel overal 1%. In diepe polders is zij veel "
    "hoger.",
)
_UNUSED = text("Not used without scenarios: {fields}.", "Niet gebruikt zonder scenario's: {fields}.")
_NO_INHABITANTS = Message(
    "Expected fatalities are left out; give neighbourhoods with inhabitants.",
    "Het verwachte aantal slachtoffers is weggelaten; geef buurten met inwoners.",
)
_ALL_ARE_FLOODED = Message(
    "Expected fatalities assume that a flood reaches all inhabitants.",
    "Het verwachte aantal slachtoffers veronderstelt dat een overstroming alle inwoners bereikt.",
)
_NEIGHBOURHOODS_NEEDED = Message(
    "LIR is taken per neighbourhood; give the area's neighbourhoods",
    "het LIR wordt per buurt bepaald; geef de buurten van het gebied",
)
_NO_LIR = Message(
    "LIR is left out, since it is taken per neighbourhood; give the area's neighbourhoods.",
    "Het LIR is weggelaten, omdat het per buurt wordt bepaald; geef de buurten van het gebied.",
)
_NO_PEOPLE = text(
    "Expected fatalities are left out, since there are no people for {names}; give a population grid, or "
    "neighbourhoods with inhabitants.",
    "Het verwachte aantal slachtoffers is weggelaten, omdat de bevolking ontbreekt voor {names}; geef een "
    "bevolkingsraster, of buurten met inwoners.",
)


@dataclass(frozen=True)
class Fatalities:
    """The fatalities at design load and in the worst case, and what each scenario adds to the expected number."""

    design: float
    worst_case: float
    parts: np.ndarray

    @property
    def expected(self) -> float:
        return float(self.parts.sum())


@dataclass(frozen=True)
class Expectation:
    """The terms of the equation in `formulas`, given a flood.

    `mortality` is by scenario and neighbourhood. Without scenarios it has one row, and at least one column.
    `conditional` and `evacuated` are by scenario. The fatalities are None if there are no people to count.
    """

    mortality: np.ndarray
    conditional: np.ndarray
    evacuated: np.ndarray
    worst_case_weight: float
    fatalities: Fatalities | None
    fatalities_without_evacuation: Fatalities | None
    surveys: list[Survey] = field(default_factory=list)

    def chance_by_scenario(self) -> np.ndarray:
        """Return what each scenario adds to the chance of dying in each neighbourhood, after evacuation."""
        mortality = after_evacuation(self.mortality, self.evacuated)
        return contributions(mortality, self.conditional, self.worst_case_weight)

    def chance_of_dying(self) -> np.ndarray:
        """Return each neighbourhood's chance of dying after evacuation. Times the flood probability, it is the LIR."""
        return self.chance_by_scenario().sum(axis=0)

    def expected_mortality(self) -> np.ndarray:
        """Return each neighbourhood's chance of dying for someone who stays. Times the flood probability, it is PR."""
        return contributions(self.mortality, self.conditional, self.worst_case_weight).sum(axis=0)


def without_scenarios(given: IndividualRiskInput, surroundings: Surroundings, warn: Warn) -> Expectation:
    """Return the expectation with one mortality for all land (Deltares 2011, section 2.4)."""
    mortality = given.mortality
    if mortality is None:
        mortality = RULE_OF_THUMB_MORTALITY
        warn(_RULE_OF_THUMB)
    fields = IndividualRiskInput.model_fields
    if unused := [name for name in _ONLY_FOR_SCENARIOS if getattr(given, name) != fields[name].default]:
        warn(_UNUSED.format(fields=", ".join(unused)))
    evacuated = evacuation.of_area(given, warn)

    fatalities = None
    without_evacuation = None
    if surroundings.knows_inhabitants:
        warn(_ALL_ARE_FLOODED)
        if_all_stay = mortality * float(np.nansum(surroundings.inhabitants))
        fatalities = _in_every_flood(if_all_stay * (1 - evacuated))
        without_evacuation = _in_every_flood(if_all_stay)
    else:
        warn(_NO_INHABITANTS)

    everywhere = np.full((1, max(len(surroundings.neighbourhoods), 1)), mortality)
    everywhere[:, np.flatnonzero(surroundings.is_water)] = 0
    return Expectation(
        mortality=everywhere,
        conditional=np.ones(1),
        evacuated=np.array([evacuated]),
        worst_case_weight=0.0,
        fatalities=fatalities,
        fatalities_without_evacuation=without_evacuation,
    )


def _in_every_flood(fatalities: float) -> Fatalities:
    return Fatalities(design=fatalities, worst_case=fatalities, parts=np.array([fatalities]))


def from_scenarios(given: IndividualRiskInput, surroundings: Surroundings, context: Context) -> Expectation:
    """Return the expectation from the scenarios' simulations (Deltares 2011, sections 2.3.4 and 2.4.1)."""
    scenarios = given.scenarios
    conditional = weights.conditional_probabilities(scenarios, context.warn)
    weight = weights.worst_case_weight(given, context.warn)
    scenario_checks.require_breaches_in_rd(scenarios)

    surveys = survey_all(given, surroundings, context)
    breaches = [scenario.breach or survey["breach"] for scenario, survey in zip(scenarios, surveys, strict=True)]
    scenario_checks.warn_of_simulations(scenarios, breaches, surveys, context.warn)

    evacuated = evacuation.of_scenarios(given, breaches, context)
    if given.evacuation_curve:
        scenario_checks.warn_of_far_breaches(scenarios, breaches, surveys, context.warn)

    fatalities = None
    without_evacuation = None
    if _all_count_people(given, surveys, context.warn):
        by_place = _fatalities_by_place(given, surveys, len(surroundings.neighbourhoods))
        fatalities = _weigh_fatalities(after_evacuation(by_place, evacuated), conditional, weight)
        without_evacuation = _weigh_fatalities(by_place, conditional, weight)

    return Expectation(
        mortality=_mortality(surveys, surroundings),
        conditional=conditional,
        evacuated=evacuated,
        worst_case_weight=weight,
        fatalities=fatalities,
        fatalities_without_evacuation=without_evacuation,
        surveys=surveys,
    )


def _mortality(surveys: list[Survey], surroundings: Surroundings) -> np.ndarray:
    """Return the mortality by scenario and neighbourhood, which is 0 where a scenario leaves it dry."""
    mortality = np.zeros((len(surveys), len(surroundings.neighbourhoods)))
    for row, survey in zip(mortality, surveys, strict=True):
        row[survey["flooded"]] = survey["mortality"]
    # The depth of a lake says nothing of the risk of anyone who lives somewhere.
    mortality[:, surroundings.is_water] = 0
    return mortality


def _fatalities_by_place(given: IndividualRiskInput, surveys: list[Survey], neighbourhood_count: int) -> np.ndarray:
    """Return the fatalities without evacuation, by scenario and by each place that takes its own worst case.

    The whole area is one place. With `per_neighbourhood`, each neighbourhood is one, and so is all the rest.
    """
    totals = np.array([survey["fatalities"] for survey in surveys], float)
    if given.worst_case_fatalities != "per_neighbourhood":
        return totals[:, None]
    local = np.zeros((len(surveys), neighbourhood_count))
    for row, survey in zip(local, surveys, strict=True):
        row[survey["flooded"]] = [fatalities or 0 for fatalities in survey["local_fatalities"]]
    elsewhere = np.maximum(totals - local.sum(axis=1), 0)
    return np.column_stack([local, elsewhere])


def _weigh_fatalities(by_place: np.ndarray, conditional: np.ndarray, weight: float) -> Fatalities:
    """Return N_TP = Σ P_cond,i · N_i, the worst case, and the parts of E(N | F) (Deltares 2011, section 2.3.4)."""
    return Fatalities(
        design=float(conditional @ by_place.sum(axis=1)),
        worst_case=float(by_place.max(axis=0).sum()),
        parts=contributions(by_place, conditional, weight).sum(axis=1),
    )


def _all_count_people(given: IndividualRiskInput, surveys: list[Survey], warn: Warn) -> bool:
    """Say whether every scenario has fatalities. With neither those nor a LIR to give, the input is refused."""
    lacking = [each.name for each, survey in zip(given.scenarios, surveys, strict=True) if not survey["people_from"]]
    if given.neighbourhoods is None:
        if lacking:
            raise BadInput(_NEIGHBOURHOODS_NEEDED, "neighbourhoods")
        warn(_NO_LIR)
    elif lacking:
        warn(_NO_PEOPLE.format(names=some(lacking)))
    return not lacking
