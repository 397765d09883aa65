"""Whether the scenarios agree with their own simulations and with each other."""

from collections import defaultdict
from collections.abc import Sequence

from plugins.readers.core.problems import Warn, some
from plugins.readers.grids.base.crs import point_fits_rd
from plugins.readers.grids.breaches import lies_far_from_grid
from plugins.readers.grids.formats.tags import load_in
from plugins.risk.individual_risk.input_parts import Scenario
from plugins.risk.individual_risk.method.evacuation import Breach
from plugins.risk.individual_risk.survey.footprints import BreachFlood, warn_of_shared_water
from plugins.risk.individual_risk.survey.record import Survey
from plugins.sdk import BadInput, Message, text

_NOT_IN_RD = Message(
    "it is not in RD New; give x and then y, in metres", "dit ligt niet in RD New; geef eerst x en dan y, in meters"
)
_OF_ONE_SCENARIO = text("Scenario {names}: {warning}", "Scenario {names}: {warning}")
_OF_SCENARIOS = text("Scenarios {names}: {warning}", "Scenario's {names}: {warning}")
_OTHER_LOAD_IN_TAGS = text(
    "It counts as {load}, but its tags say {tagged}; check its load.",
    "Het telt als {load}, maar de tags zeggen {tagged}; controleer de belasting.",
)
_OTHER_LOAD_IN_NAMES = text(
    "These scenarios count at another load than their name or file name tells: {names}. Check their load, since a "
    "lighter flood that counts as design lowers the LIR.",
    "Deze scenario's tellen mee bij een andere belasting dan hun naam of bestandsnaam aangeeft: {names}. Controleer "
    "hun belasting, want een lichtere overstroming die als ontwerpbelasting telt, verlaagt het LIR.",
)
_FAR_BREACHES = text(
    "The S-curve takes the evacuation of these scenarios at a breach far outside their own simulation: {names}. Check "
    "the place of the breach.",
    "De S-curve bepaalt de evacuatie van deze scenario's bij een bres ver buiten hun eigen simulatie: {names}. "
    "Controleer de plaats van de bres.",
)


def require_breaches_in_rd(scenarios: list[Scenario]) -> None:
    """Refuse a breach that is given in degrees or kilometres, or with x and y swapped."""
    for index, scenario in enumerate(scenarios):
        if scenario.breach and not point_fits_rd(scenario.breach):
            raise BadInput(_NOT_IN_RD, f"scenarios[{index}].breach")


def warn_of_simulations(
    scenarios: list[Scenario], breaches: Sequence[Breach], surveys: list[Survey], warn: Warn
) -> None:
    """Pass on what the surveys found, and warn of loads and of water that look wrong."""
    _pass_on_warnings(scenarios, surveys, warn)
    _warn_of_loads_in_names(scenarios, surveys, warn)
    floods = [
        BreachFlood(scenario.name, breach, survey["footprint"])
        for scenario, breach, survey in zip(scenarios, breaches, surveys, strict=True)
        if breach
    ]
    warn_of_shared_water(floods, warn)


def _pass_on_warnings(scenarios: list[Scenario], surveys: list[Survey], warn: Warn) -> None:
    """Give each of the surveys' warnings once, with the names of all the scenarios that it is about."""
    names_by_warning = defaultdict(list)
    for scenario, survey in zip(scenarios, surveys, strict=True):
        warnings = list(survey["warnings"])
        if survey["load"] not in (None, scenario.load):
            warnings.append(_OTHER_LOAD_IN_TAGS.format(load=scenario.load, tagged=survey["load"]))
        for warning in warnings:
            names_by_warning[warning].append(scenario.name)
    for warning, names in names_by_warning.items():
        if len(names) > 1:
            warn(_OF_SCENARIOS.format(names=some(names), warning=warning))
        else:
            warn(_OF_ONE_SCENARIO.format(names=some(names), warning=warning))


def _warn_of_loads_in_names(scenarios: list[Scenario], surveys: list[Survey], warn: Warn) -> None:
    """Name the scenarios without a load in their tags whose names contradict the load that counts."""
    contradicted = []
    for scenario, survey in zip(scenarios, surveys, strict=True):
        if survey["load"] is None and _load_in_names(scenario) not in (None, scenario.load):
            contradicted.append(scenario.name)
    if contradicted:
        warn(_OTHER_LOAD_IN_NAMES.format(names=some(contradicted)))


def _load_in_names(scenario: Scenario) -> str | None:
    """Return the load that the scenario's name tells, or else that of its file, as Katwijk_TP-1D.zip does."""
    names = [scenario.name]
    if scenario.max_depth:
        names.append(scenario.max_depth.path.name)
    if scenario.simulation:
        names.append(scenario.simulation.name)
    for name in names:
        if load := load_in(name):
            return load
    return None


def warn_of_far_breaches(
    scenarios: list[Scenario], breaches: Sequence[Breach], surveys: list[Survey], warn: Warn
) -> None:
    """Name the scenarios whose evacuation the S-curve takes at a place that cannot be their breach."""
    far = []
    for scenario, breach, survey in zip(scenarios, breaches, surveys, strict=True):
        if breach is None or scenario.evacuation_fraction is not None:
            continue
        if lies_far_from_grid(breach, survey["bounds"]):
            far.append(scenario.name)
    if far:
        warn(_FAR_BREACHES.format(names=some(far)))
