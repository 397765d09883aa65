"""An area's flood probability and fatalities, from whichever of their forms the user gave."""

from collections.abc import Sequence

import numpy as np

from plugins.risk.group_risk.area_inputs import Area, Breach, Evacuation
from plugins.risk.group_risk.fn.model import Outcomes
from plugins.sdk import BadInput, Context, Message, text

# Flood probability over norm frequency: Deltares (2011), table 2.1.
CONVERSION = {
    ("sea", "large"): {"mean": 2, "low": 0.6, "high": 5},
    ("sea", "small"): {"mean": 1, "low": 0.3, "high": 2.2},
    ("lower_rivers", "large"): {"mean": 4, "low": 1, "high": 9.1},
    ("lower_rivers", "small"): {"mean": 2, "low": 1, "high": 5.2},
    ("lakes", "large"): {"mean": 3, "low": 0.6, "high": 9.5},
    ("lakes", "small"): {"mean": 2, "low": 0.5, "high": 5.7},
    ("upper_rivers", "large"): {"mean": 5, "low": 1.2, "high": 9.7},
    ("upper_rivers", "small"): {"mean": 3, "low": 1.1, "high": 5.4},
}
# Maaskant, Jonkman and Jongejan (2009), section 3.1.2.
MORTALITY = {"coast": 0.01, "transition": 0.007, "river": 0.005}
# Published conditional probabilities have two decimals, so their sum may miss 1 by this much.
ROUNDING = 0.021

_BOTH_PROBABILITIES = Message(
    "Where an area has both a flood probability and a norm frequency, the first is used.",
    "Waar een gebied zowel een overstromingskans als een normfrequentie heeft, is de eerste gebruikt.",
)
_NO_PROBABILITY = text(
    "area {code} has no flood probability; give one, or norm_frequency with water_system and ring_size",
    "gebied {code} heeft geen overstromingskans; geef die, of norm_frequency met water_system en ring_size",
)
_NEEDED_TO_CONVERT = text(
    "area {code} needs this to convert its norm frequency",
    "gebied {code} heeft dit nodig om de normfrequentie om te rekenen",
)
_CONVERTS_ABOVE_ONE = text(
    "area {code} converts to {probability:g}, above 1; give flood_probability",
    "voor gebied {code} geeft de omrekening {probability:g}, meer dan 1; geef flood_probability",
)
_NEEDED_BESIDE_PEOPLE = text("area {code} needs this beside people", "gebied {code} heeft dit nodig naast people")
_ONE_MORTALITY = text(
    "area {code} needs either this or mortality, beside people",
    "gebied {code} heeft naast people ofwel dit ofwel mortality nodig",
)
_DO_NOT_ADD_UP = text(
    "the conditional probabilities add up to {total:.4g}; they must add up to 1",
    "de conditionele kansen tellen op tot {total:.4g}; ze moeten optellen tot 1",
)
_NO_FATALITIES = text(
    "area {code} has no fatalities; give them, or breaches, or people for the simplified method",
    "gebied {code} heeft geen aantal slachtoffers; geef dat, of breaches, of people voor de vereenvoudigde methode",
)
_TWO_FORMS = text(
    "area {code} has both {first} and {second}; keep one", "gebied {code} heeft zowel {first} als {second}; kies er één"
)
_ALREADY_EVACUATED = text(
    "the fatalities of {code} include evacuation; remove this, or give breaches",
    "in de slachtoffers van {code} is de evacuatie al verwerkt; verwijder dit, of geef breaches",
)
_ONLY_WITH_PEOPLE = text(
    "this only goes with people; remove it from area {code}",
    "dit hoort alleen bij people; verwijder het uit gebied {code}",
)


def flood_probability(area: Area, conversion: str, context: Context) -> float:
    """Return the annual flood probability: as given, or from the norm frequency by the mean, low or high factor."""
    if area.flood_probability is not None:
        if area.norm_frequency is not None:
            context.warn(_BOTH_PROBABILITIES)
        return area.flood_probability
    if area.norm_frequency is None:
        raise BadInput(_NO_PROBABILITY.format(code=area.code), "flood_probability")
    if area.water_system is None:
        raise BadInput(_NEEDED_TO_CONVERT.format(code=area.code), "water_system")
    if area.ring_size is None:
        raise BadInput(_NEEDED_TO_CONVERT.format(code=area.code), "ring_size")
    probability = area.norm_frequency * CONVERSION[area.water_system, area.ring_size][conversion]
    if probability > 1:
        raise BadInput(_CONVERTS_ABOVE_ONE.format(code=area.code, probability=probability), "norm_frequency")
    return probability


def has_scenarios(area: Area) -> bool:
    """Tell whether the fatalities of an area differ from flood to flood, by breach or by evacuation."""
    return bool(area.breaches or area.evacuation)


def expected_fatalities(area: Area) -> float:
    """Return E(N) = Σ P_evacuation·P_breach·(1 − f_evacuation)·N_breach, given a flood (Deltares 2011, appendix H)."""
    _check_one_form(area)
    if area.fatalities is not None:
        return area.fatalities
    possible = outcomes(area, cascade=0.0)
    return float(possible.values @ possible.weights)


def outcomes(area: Area, cascade: float) -> Outcomes:
    """Return an area's breach and evacuation scenarios, of which there is one each if it gives none.

    `cascade` is the number of fatalities that its flood causes elsewhere.
    """
    breach_probability = np.ones(1)
    if area.breaches:
        breach_fatalities = [breach.fatalities for breach in area.breaches]
        breach_probability = _conditional_probabilities(area.breaches, "breaches")
    elif area.fatalities is not None:
        breach_fatalities = [area.fatalities]
    else:
        breach_fatalities = [_simplified_fatalities(area)]

    if area.evacuation:
        # Sorted, so that one draw means the same degree of success in every area.
        scenarios = sorted(area.evacuation, key=lambda scenario: scenario.fraction)
        staying = [1 - scenario.fraction for scenario in scenarios]
        staying_probability = _conditional_probabilities(scenarios, "evacuation")
    else:
        staying = [1 - (area.evacuation_fraction or 0)]
        staying_probability = np.ones(1)
    return Outcomes(np.array(breach_fatalities), breach_probability, np.array(staying), staying_probability, cascade)


def _simplified_fatalities(area: Area) -> float:
    """Return people × exposed fraction × mortality: equation 2 of Maaskant et al. (2009), before evacuation."""
    if area.exposed_fraction is None:
        raise BadInput(_NEEDED_BESIDE_PEOPLE.format(code=area.code), "exposed_fraction")
    if area.mortality_class is not None and area.mortality is None:
        mortality = MORTALITY[area.mortality_class]
    elif area.mortality is not None and area.mortality_class is None:
        mortality = area.mortality
    else:
        raise BadInput(_ONE_MORTALITY.format(code=area.code), "mortality_class")
    return (area.people or 0) * area.exposed_fraction * mortality


def _conditional_probabilities(scenarios: Sequence[Breach | Evacuation], place: str) -> np.ndarray:
    """Return the probabilities of scenarios, scaled so that they add up to exactly 1."""
    probabilities = np.array([scenario.probability for scenario in scenarios])
    total = probabilities.sum()
    if abs(total - 1) > ROUNDING:
        raise BadInput(_DO_NOT_ADD_UP.format(total=total), place)
    return probabilities / total


def _check_one_form(area: Area) -> None:
    """Refuse an area that gives its fatalities or its evacuation in no form or in two, or mixes their fields."""
    forms = _given(area, "fatalities", "people", "breaches")
    if not forms:
        raise BadInput(_NO_FATALITIES.format(code=area.code), "fatalities")
    if len(forms) > 1:
        raise BadInput(_TWO_FORMS.format(code=area.code, first=forms[0], second=forms[1]), forms[1])
    evacuations = _given(area, "evacuation", "evacuation_fraction")
    if evacuations and area.fatalities is not None:
        raise BadInput(_ALREADY_EVACUATED.format(code=area.code), evacuations[0])
    if len(evacuations) > 1:
        raise BadInput(_TWO_FORMS.format(code=area.code, first=evacuations[0], second=evacuations[1]), "evacuation")
    for_people = _given(area, "exposed_fraction", "mortality_class", "mortality")
    if for_people and area.people is None:
        raise BadInput(_ONLY_WITH_PEOPLE.format(code=area.code), for_people[0])


def _given(area: Area, *names: str) -> list[str]:
    """Return those of these fields that have a value."""
    return [name for name in names if getattr(area, name) not in (None, [])]
