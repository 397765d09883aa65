"""The activity or area, the policy factor, and what the economic and FN tests need."""

from itertools import pairwise
from typing import Any, Literal

from pydantic import field_validator

from plugins.risk.acceptable_risk.fn_curve import falling
from plugins.risk.acceptable_risk.from_area import FLOOD_PROBABILITY, AreaConsequences
from plugins.sdk import Message, Model, Probability, field

MOST_MONEY = 1e18


def policy_factor_field() -> Any:
    return field(
        "Policy factor β",
        "Beleidsfactor β",
        1.0,
        ge=1e-4,
        le=1e4,
        description="10 for a voluntary activity, 1 for a neutral and 0.1 for an involuntary one.",
        description_nl="10 voor een vrijwillige activiteit, 1 voor een neutrale en 0,1 voor een onvrijwillige.",
    )


def aversion_field() -> Any:
    return field(
        "Risk aversion k",
        "Risico-aversie k",
        3.0,
        ge=0.01,
        le=100,
        description="The number of standard deviations added to the expected fatalities.",
        description_nl="Het aantal standaardafwijkingen bovenop het verwachte aantal slachtoffers.",
    )


class Prices(Model):
    """Any currency will do, if all amounts share it."""

    cost_per_metre: float = field(
        "Cost per metre of heightening", "Kosten per meter verhoging", unit="euro/m", ge=1e-9, le=MOST_MONEY
    )
    net_discount_rate: float = field(
        "Net discount rate",
        "Netto discontovoet",
        unit="1/year",
        ge=1e-5,
        le=0.3,
        description="Real interest less growth, as a fraction: 0.015 is 1.5%.",
        description_nl="Reële rente min groei, als fractie: 0,015 is 1,5%.",
    )
    value_of_life: float = field("Value of a life", "Waarde van een mensenleven", 0.0, unit="euro", ge=0, le=1e12)


class Economic(Prices):
    damage: float | None = field(
        "Damage of a flood",
        "Schade bij een overstroming",
        None,
        unit="euro",
        ge=0,
        le=MOST_MONEY,
        description="By default the mean of the scenarios.",
        description_nl="Standaard het gemiddelde van de scenario's.",
    )
    fixed_cost: float = field("Fixed cost", "Vaste kosten", 0.0, unit="euro", ge=0, le=MOST_MONEY)
    level_location: float | None = field(
        "Level exceeded once a year",
        "Eens per jaar overschreden waterstand",
        None,
        unit="m NAP",
        ge=-50,
        le=400,
        description="Without it there is an optimal probability, but no height.",
        description_nl="Zonder deze waarde volgt wel een optimale kans, maar geen hoogte.",
    )
    level_scale: float = field(
        "Scale of the water level",
        "Schaal van de waterstand",
        unit="m",
        ge=0.001,
        le=10,
        description="The rise that divides the probability by e: the decimation height over 2.303.",
        description_nl="De stijging die de kans door e deelt: de decimeringshoogte gedeeld door 2,303.",
    )
    current_height: float | None = field(
        "Present dike height", "Huidige dijkhoogte", None, unit="m NAP", ge=-50, le=400
    )


class CurvePoint(Model):
    n: float = field("Fatalities", "Slachtoffers", ge=0, le=1e18)
    probability: Probability = field("P(N ≥ n)", "P(N ≥ n)", unit="1/year")


class AcceptableRiskInput(AreaConsequences):
    policy_factor: float = policy_factor_field()
    aversion: float = aversion_field()
    people: float | None = field(
        "People at risk",
        "Aantal deelnemers of inwoners",
        None,
        ge=0,
        le=1e10,
        description="At all locations together. With the mortality, it replaces the fatalities.",
        description_nl="Op alle plaatsen samen. Vervangt, met de mortaliteit, het aantal slachtoffers.",
    )
    mortality: Probability | None = field("Probability of dying in a failure", "Kans op overlijden bij falen", None)
    locations: float = field(
        "Independent locations",
        "Onafhankelijke plaatsen",
        1.0,
        ge=1,
        le=1e10,
        description="The people, or the fatalities, are spread evenly over them.",
        description_nl="De mensen, of de slachtoffers, zijn er gelijk over verdeeld.",
    )
    flood_probability: Probability | None = field(
        "Flood probability to test",
        "Te toetsen overstromingskans",
        None,
        unit="1/year",
        default_from=FLOOD_PROBABILITY,
    )
    economic: Economic | None = field("Economic criterion", "Economisch criterium", None)
    fn_curve: list[CurvePoint] = field(
        "FN curve to test",
        "Te toetsen FN-curve",
        [],
        key="n",
        max_length=5000,
        default_from="area:results.group_risk.curve",
    )
    fn_shape: Literal["continuous", "steps"] = field(
        "Shape of the FN curve",
        "Vorm van de FN-curve",
        "continuous",
        description="Straight between its points on log-log axes, or with only the listed numbers possible.",
        description_nl="Recht tussen de punten op log-log-assen, of met alleen de genoemde aantallen mogelijk.",
        choices={"continuous": "continu", "steps": "trapsgewijs"},
    )

    @field_validator("fn_curve")
    @classmethod
    def _falls(cls, curve: list[CurvePoint]) -> list[CurvePoint]:
        curve = sorted(curve, key=lambda point: point.n)
        # Two curves in one table show as a number that stands twice.
        for low, high in pairwise(curve):
            if high.n == low.n:
                raise ValueError(
                    Message(
                        "n = {n:g} stands twice; keep one", "n = {n:g} staat er twee keer; houd er één over", n=low.n
                    )
                )
        falling((point.n, point.probability) for point in curve)
        return curve
