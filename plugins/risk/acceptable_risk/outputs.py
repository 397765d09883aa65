"""The allowable probability by each criterion, and the strictest of them."""

from typing import Any, Literal

from plugins.sdk import Model, Output, Probability, Prose, field

CriterionName = Literal["individual", "societal", "economic"]
CRITERION_CHOICES = {"individual": "persoonlijk", "societal": "maatschappelijk", "economic": "economisch"}


def per_year(title: str, nl: str, **more: Any) -> Any:
    return field(title, nl, unit="1/year", meaning="probability", **more)


class Criterion(Model):
    probability: Probability = per_year("Allowable probability", "Toelaatbare kans")
    met: bool | None = field("The flood probability meets it", "De overstromingskans voldoet")


class Individual(Criterion):
    mortality: float = field("Probability of dying in a failure", "Kans op overlijden bij falen")
    risk_limit: float = per_year("Acceptable individual risk", "Aanvaardbaar individueel risico")


class Societal(Criterion):
    fatalities: float = field("Fatalities if all locations fail", "Slachtoffers als alle plaatsen falen")
    many_locations_limit: Probability = per_year("Limit for many locations", "Limiet voor veel plaatsen")
    few_locations_limit: Probability = per_year("Limit for few locations", "Limiet voor weinig plaatsen")


class EconomicOptimum(Criterion):
    loss: float = field("Loss in a flood, lives included", "Verlies bij overstroming, met mensenlevens", unit="euro")
    height: float | None = field("Optimal dike height", "Optimale dijkhoogte", None, unit="m NAP")
    worthwhile: bool | None = field("Raising pays", "Verhogen loont", None)
    heightening: float | None = field("Heightening to the optimum", "Verhoging tot het optimum", None, unit="m")
    investment: float | None = field("Investment", "Investering", None, unit="euro")
    total_cost: float | None = field("Investment plus remaining risk", "Investering plus restrisico", None, unit="euro")
    current_probability: Probability | None = per_year(
        "Probability at the present height", "Kans bij de huidige hoogte", default=None
    )
    current_risk: float | None = field(
        "Present value of the risk without raising",
        "Contante waarde van het risico zonder verhoging",
        None,
        unit="euro",
    )


class FnTest(Model):
    met: bool = field("E(N) + k·σ stays below 100·β", "E(N) + k·σ blijft onder 100·β")
    expected_fatalities: float = field("E(N)", "E(N)", unit="fatalities/year")
    standard_deviation: float = field("σ(N)", "σ(N)", unit="fatalities/year")
    total_risk: float = field("E(N) + k·σ", "E(N) + k·σ", unit="fatalities/year")
    limit: float = field("100·β", "100·β", unit="fatalities/year")
    policy_factor_needed: float = field("Policy factor at which it is just met", "Beleidsfactor die net volstaat")


class AcceptableRiskOutput(Output):
    probability: Probability | None = per_year("Acceptable probability", "Aanvaardbare kans")
    governing: CriterionName | None = field("Governing criterion", "Maatgevend criterium", choices=CRITERION_CHOICES)
    flood_probability: Probability | None = per_year("Flood probability tested", "Getoetste overstromingskans")
    met: bool | None = field(
        "All computed tests are met",
        "Aan alle berekende toetsen is voldaan",
        description="The FN test included. Empty if none fails, but a criterion has no flood probability to test.",
        description_nl=(
            "Ook de FN-toets. Leeg als geen toets faalt, maar een criterium geen overstromingskans heeft om te toetsen."
        ),
    )
    policy_factor: float | None = field("Policy factor β", "Beleidsfactor β", None)
    height: float | None = field("Dike height for that probability", "Dijkhoogte bij die kans", unit="m NAP")
    individual: Individual | None = field("Individual criterion", "Persoonlijk criterium")
    societal: Societal | None = field("Societal criterion", "Maatschappelijk criterium")
    economic: EconomicOptimum | None = field("Economic criterion", "Economisch criterium")
    fn_test: FnTest | None = field("Test of the FN curve", "Toets van de FN-curve")
    left_out: list[Prose] = field("Left out for lack of input", "Weggelaten bij gebrek aan invoer")
