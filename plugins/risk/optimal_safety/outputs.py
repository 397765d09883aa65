"""The plan, and the middle probability through the years. Totals are over all parts."""

from typing import Any

from plugins.risk.acceptable_risk.outputs import per_year
from plugins.risk.optimal_safety.inputs import MONEY
from plugins.sdk import Model, Output, field


def _money(title: str, nl: str, **more: Any) -> Any:
    return field(title, nl, unit=MONEY, **more)


class Heightening(Model):
    part: str = field("Part", "Dijkringdeel")
    year: float = field("Year", "Jaar")
    height: float = field("Heightening", "Verhoging", unit="m")
    total_height: float = field("Raised in all", "Totale verhoging", unit="m")
    cost: float = _money("Cost", "Kosten")
    discounted_cost: float = _money("Present value", "Contante waarde")
    probability_before: float = per_year("Flood probability before", "Overstromingskans ervoor")
    probability_after: float = per_year("Flood probability after", "Overstromingskans erna")


class Period(Model):
    part: str = field("Part", "Dijkringdeel")
    start: float = field("From year", "Van jaar")
    end: float = field("To year", "Tot jaar")
    total_height: float = field("Raised in all", "Totale verhoging", unit="m")
    middle_expected_damage: float = field(
        "Middle expected damage", "Midden van de verwachte schade", unit=f"{MONEY}/year"
    )
    middle_probability: float = per_year("Middle probability at its start", "Middenkans aan het begin")


class Year(Model):
    year: float = field("Year", "Jaar")
    flood_probability: float = per_year("Flood probability under the plan", "Overstromingskans volgens het plan")
    middle_probability: float | None = per_year(
        "Middle probability",
        "Middenkans",
        description="Empty after the last heightening.",
        description_nl="Leeg na de laatste verhoging.",
    )
    expected_damage: float = field("Expected damage", "Verwachte schade", unit=f"{MONEY}/year")


class Totals(Model):
    middle_probability: float | None = per_year(
        "Middle probability",
        "Middenkans",
        description="Of the first period, today. Empty where raising never pays.",
        description_nl="Van de beginperiode, nu. Leeg als verhogen nooit loont.",
    )
    flood_probability: float = per_year("Flood probability today", "Overstromingskans nu")
    expected_damage: float = field("Expected damage today", "Verwachte schade nu", unit=f"{MONEY}/year")
    total_cost: float = _money("Total cost", "Totale kosten")
    investment_cost: float = _money("Present value of the investments", "Contante waarde van de investeringen")
    damage_cost: float = _money("Present value of the remaining risk", "Contante waarde van het restrisico")
    cost_without_heightening: float = _money("Total cost without raising", "Totale kosten zonder verhogen")


class PartResult(Totals):
    name: str = field("Part", "Dijkringdeel")
    mean_damage: float = _money("Mean damage of a flood today", "Gemiddelde schade bij overstromen, nu")
    alpha: float = field("α", "α", unit="1/m")
    theta: float = field("θ", "θ", unit="1/m")


class OptimalSafetyOutput(Totals, Output):
    heightenings: list[Heightening] = field("Heightenings", "Verhogingen")
    periods: list[Period] = field("Periods up to each heightening", "Perioden tot elke verhoging")
    years: list[Year] = field("Chosen years", "Gekozen jaren", key="year")
    parts: list[PartResult] = field("Parts", "Dijkringdelen", key="name")
    course: list[Year] = field(
        "Through the years",
        "Verloop in de tijd",
        description="The year of a heightening stands twice: before and after it.",
        description_nl="Het jaar van een verhoging staat er twee keer: ervoor en erna.",
    )
