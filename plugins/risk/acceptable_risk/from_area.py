"""What the plugins on norms read from an area: its flood probability, and the consequences of a flood."""

from collections.abc import Sequence
from typing import Any, Literal

from plugins.readers.core.problems import some
from plugins.sdk import BadInput, Context, Message, Model, Probability, field, one_in

FLOOD_PROBABILITY = ("area:results.assembly.flood_probability", "area:flood_probability")
_SCENARIOS = {
    "$from": "area:scenarios",
    "select": {
        "name": "code",
        "damage_eur": "results.consequences.damage",
        "load": "load",
        "length_km": "length_km",
        "conditional_probability": "conditional_probability",
    },
}


class ScenarioDamage(Model):
    name: str = field("Scenario", "Scenario", max_length=200)
    damage_eur: float | None = field("Direct damage", "Directe schade", None, unit="euro", ge=0, le=1e15)
    load: Literal["design", "above_design", "below_design"] = field(
        "Load",
        "Belasting",
        "design",
        choices={"design": "ontwerpbelasting", "above_design": "bovenmaatgevend", "below_design": "benedenmaatgevend"},
    )
    length_km: float | None = field(
        "Length of dike it stands for", "Dijklengte waarvoor het staat", None, unit="km", gt=0, le=1e6
    )
    conditional_probability: Probability | None = field("Conditional probability", "Conditionele kans", None)


def scenarios_field() -> Any:
    return field(
        "Damage per scenario",
        "Schade per scenario",
        [],
        key="name",
        max_length=2000,
        default_from=_SCENARIOS,
        description="Used only where no damage is given. The scenarios at design load count.",
        description_nl="Geldt alleen als geen schade is opgegeven. De scenario's bij ontwerpbelasting tellen mee.",
    )


class AreaConsequences(Model):
    """In the portal these come from the area's results. What the user gives in their place goes first."""

    fatalities: float | None = field(
        "Fatalities given a flood",
        "Slachtoffers bij een overstroming",
        None,
        ge=0,
        le=1e10,
        default_from=("area:results.individual_risk.expected_fatalities", "area:fatalities"),
        description="Expected, after evacuation.",
        description_nl="Verwacht, na evacuatie.",
    )
    max_lir: Probability | None = field(
        "Maximum LIR",
        "Maximaal LIR",
        None,
        unit="1/year",
        default_from="area:results.individual_risk.max_lir",
        description="Used only where no mortality is given. Give it with the flood probability behind it.",
        description_nl="Geldt alleen als geen mortaliteit is opgegeven. Geef de bijbehorende overstromingskans erbij.",
    )
    lir_flood_probability: Probability | None = field(
        "Flood probability behind that LIR",
        "Overstromingskans bij dat LIR",
        None,
        unit="1/year",
        default_from="area:results.individual_risk.flood_probability",
    )
    scenarios: list[ScenarioDamage] = scenarios_field()


def mortality_behind_lir(given: AreaConsequences, flood_probability: float | None, context: Context) -> float | None:
    """Return the probability of dying in a flood at the worst place, evacuation included: LIR / flood probability."""
    behind = given.lir_flood_probability
    if behind is None:
        behind = flood_probability
    if given.max_lir is None:
        return None
    if behind is None:
        raise BadInput(
            Message(
                "give the flood probability with which max_lir was computed",
                "geef de overstromingskans waarmee max_lir is berekend",
            ),
            "lir_flood_probability",
        )
    if given.max_lir > behind * (1 + 1e-9):
        raise BadInput(
            Message(
                "it is above its flood probability of {probability:g}; check lir_flood_probability",
                "dit ligt boven de bijbehorende overstromingskans van {probability:g}; controleer "
                "lir_flood_probability",
                probability=behind,
            ),
            "max_lir",
        )
    if behind == 0:
        context.warn(
            Message(
                "max_lir is not used, since no mortality follows from a flood probability of 0.",
                "max_lir is niet gebruikt, omdat uit een overstromingskans van 0 geen mortaliteit volgt.",
            )
        )
        return None
    if given.lir_flood_probability is None:
        context.warn(
            Message(
                "No lir_flood_probability is given, so max_lir is taken to belong to the tested {probability} a year.",
                "Er is geen lir_flood_probability opgegeven, dus max_lir geldt als horend bij de getoetste "
                "{probability} per jaar.",
                probability=one_in(behind),
            )
        )
    return min(given.max_lir / behind, 1.0)


def scenarios_without_damage(scenarios: Sequence[ScenarioDamage]) -> list[str]:
    """Return the names of the scenarios at design load that have no damage."""
    return [scenario.name for scenario in scenarios if scenario.load == "design" and scenario.damage_eur is None]


def warn_of_no_damage(scenarios: Sequence[ScenarioDamage], context: Context) -> None:
    """Say why the scenarios give no damage."""
    if gaps := scenarios_without_damage(scenarios):
        context.warn(
            Message(
                "No damage is taken from the scenarios, since these have none: {names}.",
                "Er is geen schade uit de scenario's genomen, omdat deze er geen hebben: {names}.",
                names=", ".join(gaps[:20]),
            )
        )
    elif scenarios:
        context.warn(
            Message(
                "No damage is taken from the scenarios, since none is at design load.",
                "Er is geen schade uit de scenario's genomen, omdat er geen bij ontwerpbelasting is.",
            )
        )


def cover_the_design_load(scenarios: Sequence[ScenarioDamage]) -> bool:
    """Tell whether there are scenarios at design load, and each of them has a damage."""
    return any(scenario.load == "design" for scenario in scenarios) and not scenarios_without_damage(scenarios)


def worst_scenario(scenarios: Sequence[ScenarioDamage], context: Context) -> ScenarioDamage | None:
    """Return the scenario with the highest known damage at or below design load.

    What floods under a lower load also floods under the design load.
    """
    known = [scenario for scenario in scenarios if scenario.damage_eur is not None]
    _warn_of_other_loads([scenario for scenario in known if scenario.load == "above_design"], context)
    counted = [scenario for scenario in known if scenario.load != "above_design"]
    return max(counted, key=lambda scenario: scenario.damage_eur or 0, default=None)


def mean_damage_eur(scenarios: Sequence[ScenarioDamage], context: Context) -> float | None:
    """Return the weighted mean damage at design load, or None unless every such scenario has one."""
    if not cover_the_design_load(scenarios):
        warn_of_no_damage(scenarios, context)
        return None
    _warn_of_other_loads([one for one in scenarios if one.load != "design" and one.damage_eur is not None], context)
    used = [scenario for scenario in scenarios if scenario.load == "design"]
    weights = _weights(used, context)
    return sum(weight * (one.damage_eur or 0) for weight, one in zip(weights, used, strict=True)) / sum(weights)


def _warn_of_other_loads(left_out: Sequence[ScenarioDamage], context: Context) -> None:
    if left_out:
        context.warn(
            Message(
                "Not at design load, so their damage is not used: {names}.",
                "Niet bij ontwerpbelasting, dus hun schade is niet gebruikt: {names}.",
                names=some(one.name for one in left_out),
            )
        )


def _weights(scenarios: Sequence[ScenarioDamage], context: Context) -> list[float]:
    """Return a weight for each scenario: its conditional probability, or else its length, or else 1."""
    probabilities = [one.conditional_probability for one in scenarios if one.conditional_probability is not None]
    lengths = [one.length_km for one in scenarios if one.length_km is not None]
    total = sum(probabilities)
    if len(probabilities) == len(scenarios) and total > 0:
        if abs(total - 1) > 0.01:
            context.warn(
                Message(
                    "The scenarios' conditional probabilities add up to {total:.3g}; scaled to 1.",
                    "De conditionele kansen van de scenario's tellen op tot {total:.3g}; ze zijn naar 1 geschaald.",
                    total=total,
                )
            )
        if lengths:
            context.warn(
                Message(
                    "The scenarios' lengths are not used, since each has a conditional probability.",
                    "De lengten van de scenario's zijn niet gebruikt, omdat elk een conditionele kans heeft.",
                )
            )
        return probabilities
    if len(lengths) == len(scenarios):
        if probabilities:
            context.warn(
                Message(
                    "The scenarios weigh by length, since their conditional probabilities are incomplete.",
                    "De scenario's wegen naar lengte, omdat hun conditionele kansen onvolledig zijn.",
                )
            )
        return lengths
    if len(scenarios) > 1:
        context.warn(
            Message(
                "The scenarios weigh the same, since not all have a conditional probability or a length.",
                "De scenario's wegen even zwaar, omdat niet alle een conditionele kans of een lengte hebben.",
            )
        )
    return [1.0] * len(scenarios)
