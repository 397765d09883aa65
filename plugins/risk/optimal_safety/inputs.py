"""A dike ring, or its independent parts, and the economy around it. Heights are in metres."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import field_validator, model_validator

from plugins.levee.water.inputs import WaterLevels
from plugins.readers.core.metres import Level
from plugins.risk.acceptable_risk.from_area import FLOOD_PROBABILITY, ScenarioDamage, scenarios_field
from plugins.sdk import BadInput, Message, Model, Probability, field, within

MONEY = "million euro"
MOST_MONEY = 1e15
MOST_PARTS = 25
Rate = Annotated[
    float, within(-0.1, 0.25, Message("give a fraction, such as 0.04 for 4%", "geef een fractie, zoals 0,04 voor 4%"))
]
LevelRise = Annotated[float, within(-0.02, 0.1, Message("give metres a year", "geef meters per jaar"))]


class FragilityPoint(Model):
    level: Level = field("Water level", "Waterstand", unit="m NAP")
    probability: Probability = field("Probability of a flood", "Kans op een overstroming")


class DamagePoint(Model):
    level: Level = field("Water level", "Waterstand", unit="m NAP")
    damage: float = field("Damage", "Schade", unit=MONEY, ge=0, le=MOST_MONEY)


class Curves(Model):
    water_levels: WaterLevels = field("Water-level statistics", "Waterstandsstatistiek", unit="m NAP")
    fragility: list[FragilityPoint] = field("Fragility curve", "Fragiliteitscurve", [], key="level", max_length=1000)
    flood_level: Level | None = field(
        "Level above which it floods",
        "Waterstand waarboven het overstroomt",
        None,
        unit="m NAP",
        description="In place of a fragility curve, as for a dike that overflows but does not breach.",
        description_nl="In plaats van een fragiliteitscurve, zoals bij een doorbraakvrije dijk.",
    )
    damage: list[DamagePoint] = field(
        "Damage curve",
        "Schadecurve",
        key="level",
        min_length=1,
        max_length=1000,
        description="Given a flood. Linear between the points, and level beyond them.",
        description_nl="Gegeven een overstroming. Lineair tussen de punten, daarbuiten constant.",
    )

    @field_validator("fragility", "damage")
    @classmethod
    def _from_low_to_high(cls, points: list[Any]) -> list[Any]:
        return sorted(points, key=lambda point: point.level)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.flood_level is None) == (not self.fragility) or len(self.fragility) == 1:
            raise BadInput(
                Message(
                    "give either a curve of at least two points, or flood_level",
                    "geef een curve van ten minste twee punten, of flood_level",
                ),
                "fragility",
            )
        for name in ("fragility", "damage"):
            if any(high.level - low.level < 1e-6 for low, high in pairwise(getattr(self, name))):
                raise BadInput(Message("give each level once", "geef elke waterstand één keer"), name)
        if any(high.probability < low.probability for low, high in pairwise(self.fragility)):
            raise BadInput(
                Message(
                    "the probability falls where the level rises; check the curve",
                    "de kans daalt waar de waterstand stijgt; controleer de curve",
                ),
                "fragility",
            )
        return self


def _cost(name: str, title: str, nl: str, **more: Any) -> Any:
    return field(title, nl, None, default_from=f"area:inputs.cost.{name}", **more)


def _growth(title: str, nl: str, least: float = 0) -> Any:
    return field(title, nl, None, unit="1/m", ge=least, le=100)


class Ring(Model):
    """Only those at the top level of the input take defaults from the register."""

    flood_probability: Probability | None = field(
        "Flood probability P₀", "Overstromingskans P₀", None, unit="1/year", default_from=FLOOD_PROBABILITY
    )
    damage: float | None = field(
        "Damage V₀",
        "Schade V₀",
        None,
        unit=MONEY,
        gt=0,
        le=MOST_MONEY,
        description="Of the smallest flood, today. By default the mean of the scenarios.",
        description_nl="Van de kleinste overstroming, nu. Standaard het gemiddelde van de scenario's.",
    )
    curves: Curves | None = field(
        "Fragility and damage curves",
        "Fragiliteits- en schadecurve",
        None,
        description="They replace the flood probability and the damage.",
        description_nl="Ze vervangen de overstromingskans en de schade.",
    )
    fixed_cost: float | None = _cost("fixed_cost", "Fixed cost c", "Vaste kosten c", unit=MONEY, gt=0, le=MOST_MONEY)
    cost_per_metre: float | None = _cost(
        "cost_per_metre", "Cost per metre b", "Kosten per meter b", unit=f"{MONEY}/m", ge=1e-9, le=MOST_MONEY
    )
    cost_growth: float | None = _cost(
        "cost_growth", "Growth of cost with height λ", "Kostenstijging met de hoogte λ", unit="1/m", ge=0, le=5
    )
    alpha: float | None = _cost(
        "alpha",
        "Fall of ln P with height α",
        "Daling van ln P met de hoogte α",
        unit="1/m",
        gt=0,
        le=100,
        description="2.303 over the decimation height. By default it follows from the curves.",
        description_nl="2,303 gedeeld door de decimeringshoogte. Volgt standaard uit de curves.",
    )
    zeta: float | None = _growth("Growth of damage with dike height ζ", "Groei van de schade met de dijkhoogte ζ", -100)
    epsilon: float | None = _growth("Growth of damage with water level ε", "Groei van de schade met de waterstand ε")
    mu: float | None = _growth("Growth of damage with overflow depth μ", "Groei van de schade met de overloophoogte μ")
    level_rise: LevelRise | None = field(
        "Relative rise of the water level η", "Relatieve stijging van de waterstand η", None, unit="m/year"
    )


class Named(Model):
    name: str = field("Part", "Dijkringdeel", min_length=1, max_length=200)


class Part(Ring, Named):
    """It has its own flood probability and costs. For the rest, what it leaves out is the ring's."""


class OptimalSafetyInput(Ring):
    scenarios: list[ScenarioDamage] = scenarios_field()
    parts: list[Part] = field(
        "Independent ring parts",
        "Onafhankelijke dijkringdelen",
        [],
        key="name",
        max_length=MOST_PARTS,
        description="Each is optimised on its own, with its own flood probability and costs.",
        description_nl="Elk wordt apart geoptimaliseerd, met een eigen overstromingskans en eigen kosten.",
    )
    economic_growth: Rate = field("Economic growth γ", "Economische groei γ", 0.02, unit="1/year")
    discount_rate: Rate = field("Discount rate δ", "Discontovoet δ", 0.04, unit="1/year", ge=0.001)
    horizon: float = field("Horizon", "Horizon", 300.0, unit="year", ge=1, le=1000)
    start_year: float = field(
        "First year",
        "Beginjaar",
        0.0,
        ge=0,
        le=3000,
        description="The calendar year of the input. With 0, years count from now.",
        description_nl="Het kalenderjaar van de invoer. Bij 0 tellen de jaren vanaf nu.",
    )
    years: list[float] = field("Years to report", "Te rapporteren jaren", [], max_length=200)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({part.name for part in self.parts}) < len(self.parts):
            raise BadInput(Message("give each part its own name", "geef elk deel een eigen naam"), "parts")
        end = self.start_year + self.horizon
        for index, year in enumerate(self.years):
            if not self.start_year <= year <= end:
                raise BadInput(
                    Message(
                        "{year:g} lies outside {first:g} to {last:g}; for calendar years give start_year",
                        "{year:g} ligt buiten {first:g} tot {last:g}; geef voor kalenderjaren start_year op",
                        year=year,
                        first=self.start_year,
                        last=end,
                    ),
                    f"years[{index}]",
                )
        return self
