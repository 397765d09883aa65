"""What the plugins on norms read from an area: its flood probability, and the consequences of a flood."""

from collections.abc import Sequence
from typing import Any, Literal

from plugins.sdk import BadInput, Context, Model, Probability, field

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
    load: Literal["design", "above_design", "below_design"] = field("Load", "Belasting", "design")
    length_km: float | None = field(
        "Length of dike it stands for", "Lengte van het ringdeel", None, unit="km", gt=0, le=1e6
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


def mortality_behind_lir(given: AreaConsequences, flood_probability: float | None) -> float | None:
    """The probability of dying in a flood at the worst place, evacuation included."""
    behind = flood_probability if given.lir_flood_probability is None else given.lir_flood_probability
    if given.max_lir is None or behind == 0:
        return None
    if behind is None:
        raise BadInput("give the flood probability with which max_lir was computed", "lir_flood_probability")
    if given.max_lir > behind * (1 + 1e-9):
        raise BadInput(f"it is above its flood probability of {behind:g}; check lir_flood_probability", "max_lir")
    return min(given.max_lir / behind, 1.0)


def _with_damage(scenarios: Sequence[ScenarioDamage], context: Context) -> list[ScenarioDamage]:
    at_design = [scenario for scenario in scenarios if scenario.load == "design"]
    if gaps := [scenario.name for scenario in at_design if scenario.damage_eur is None]:
        context.warn(f"No damage is taken from the scenarios, since these have none: {', '.join(gaps[:20])}.")
        return []
    if scenarios and not at_design:
        context.warn("No damage is taken from the scenarios, since none is at design load.")
    return at_design


def worst_scenario(scenarios: Sequence[ScenarioDamage], context: Context) -> ScenarioDamage | None:
    return max(_with_damage(scenarios, context), key=lambda scenario: scenario.damage_eur or 0, default=None)


def mean_damage_eur(scenarios: Sequence[ScenarioDamage], context: Context) -> float | None:
    if not (used := _with_damage(scenarios, context)):
        return None
    weights = _weights(used, context)
    return sum(weight * (one.damage_eur or 0) for weight, one in zip(weights, used, strict=True)) / sum(weights)


def _weights(scenarios: Sequence[ScenarioDamage], context: Context) -> list[float]:
    for name in ("conditional_probability", "length_km"):
        weights = [getattr(scenario, name) for scenario in scenarios]
        if None not in weights and sum(weights) > 0:
            if name == "conditional_probability" and abs(sum(weights) - 1) > 0.01:
                context.warn(f"The scenarios' conditional probabilities add up to {sum(weights):.3g}; scaled to 1.")
            return weights
    if len(scenarios) > 1:
        context.warn("The scenarios weigh the same, since not all have a conditional probability or a length.")
    return [1.0] * len(scenarios)
