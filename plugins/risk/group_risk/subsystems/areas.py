"""An area's flood probability and fatalities, from whichever of their forms the user gave."""

from collections.abc import Sequence

import numpy as np

from plugins.risk.group_risk.area_inputs import Area, Breach, Evacuation
from plugins.risk.group_risk.fn.model import Outcomes
from plugins.sdk import BadInput, Context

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


def flood_probability(area: Area, conversion: str, context: Context) -> float:
    if area.flood_probability is not None:
        if area.norm_frequency is not None:
            context.warn("Where an area has both a flood probability and a norm frequency, the first is used.")
        return area.flood_probability
    if area.norm_frequency is None:
        remedy = "give one, or norm_frequency with water_system and ring_size"
        raise BadInput(f"area {area.code} has no flood probability; {remedy}", "flood_probability")
    if area.water_system is None or area.ring_size is None:
        missing = "water_system" if area.water_system is None else "ring_size"
        raise BadInput(f"area {area.code} needs this to convert its norm frequency", missing)
    probability = area.norm_frequency * CONVERSION[area.water_system, area.ring_size][conversion]
    if probability > 1:
        raise BadInput(
            f"area {area.code} converts to {probability:g}, above 1; give flood_probability", "norm_frequency"
        )
    return probability


def has_scenarios(area: Area) -> bool:
    return bool(area.breaches or area.evacuation)


def expected_fatalities(area: Area) -> float:
    _check_one_form(area)
    if area.fatalities is not None:
        return area.fatalities
    found = outcomes(area, 0.0)
    return float(found.values @ found.weights)


def outcomes(area: Area, cascade: float) -> Outcomes:
    certain = np.ones(1)
    if area.breaches:
        fatalities, chance = np.array([b.fatalities for b in area.breaches]), _shares(area.breaches, "breaches")
    else:
        fatalities, chance = np.array([_simplified(area) if area.fatalities is None else area.fatalities]), certain
    if not area.evacuation:
        return Outcomes(fatalities, chance, np.array([1 - (area.evacuation_fraction or 0)]), certain, cascade)
    # Sorted, so that one draw means the same degree of success in every area.
    ranked = sorted(area.evacuation, key=lambda scenario: scenario.fraction)
    return Outcomes(
        fatalities, chance, np.array([1 - e.fraction for e in ranked]), _shares(ranked, "evacuation"), cascade
    )


def _simplified(area: Area) -> float:
    """Maaskant's equation 2 before evacuation: people × exposed fraction × mortality."""
    if area.exposed_fraction is None:
        raise BadInput(f"area {area.code} needs this beside people", "exposed_fraction")
    if (area.mortality is None) == (area.mortality_class is None):
        raise BadInput(f"area {area.code} needs either this or mortality, beside people", "mortality_class")
    mortality = MORTALITY[area.mortality_class] if area.mortality_class else area.mortality
    return (area.people or 0) * area.exposed_fraction * (mortality or 0)


def _shares(scenarios: Sequence[Breach | Evacuation], place: str) -> np.ndarray:
    shares = np.array([scenario.probability for scenario in scenarios])
    if abs(shares.sum() - 1) > ROUNDING:
        raise BadInput(f"the conditional probabilities add up to {shares.sum():.4g}; they must add up to 1", place)
    return shares / shares.sum()


def _check_one_form(area: Area) -> None:
    given = {"fatalities": area.fatalities is not None, "people": area.people is not None, "breaches": area.breaches}
    forms = [name for name, present in given.items() if present]
    if not forms:
        remedy = "give them, or breaches, or people for the simplified method"
        raise BadInput(f"area {area.code} has no fatalities; {remedy}", "fatalities")
    if len(forms) > 1:
        raise BadInput(f"area {area.code} has both {forms[0]} and {forms[1]}; keep one", forms[1])
    evacuations = ["evacuation"] * bool(area.evacuation) + ["evacuation_fraction"] * (
        area.evacuation_fraction is not None
    )
    if evacuations and area.fatalities is not None:
        raise BadInput(
            f"the fatalities of {area.code} include evacuation; remove this, or give breaches", evacuations[0]
        )
    if len(evacuations) > 1:
        raise BadInput(f"area {area.code} has both evacuation and evacuation_fraction; keep one", "evacuation")
    for name in ("exposed_fraction", "mortality_class", "mortality"):
        if area.people is None and getattr(area, name) is not None:
            raise BadInput(f"this only goes with people; remove it from area {area.code}", name)
