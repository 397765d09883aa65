"""What the user gives: areas, how they depend on each other, and the questions to answer."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from plugins.risk.group_risk.area_inputs import (
    AREA_SELECTION,
    MOST_AREAS,
    MOST_FATALITIES,
    Area,
    Code,
    Coefficient,
    from_register,
)
from plugins.sdk import Model, Probability, field

MOST_IN_MATRIX = 500  # areas

PolicyFactor = Annotated[float, Field(ge=1e-4, le=1e4)]

SPREAD_CHOICES = {
    "exponential": "exponentieel",
    "gamma": "gamma",
    "generalised_pareto": "gegeneraliseerd Pareto",
    "none": "geen",
}


class Variable(Model):
    name: Code = field("Variable", "Stochast")
    correlation: float = field("Correlation between areas", "Correlatie tussen gebieden", ge=0, le=1)


class Correlations(Model):
    """Give one of `correlation`, `correlation_matrix` and `variables`."""

    correlation: float | None = field("Correlation within a group", "Correlatie binnen een groep", None, ge=0, le=1)
    correlation_between_groups: float | None = field(
        "Correlation between groups", "Correlatie tussen groepen", None, ge=0, le=1
    )
    correlation_matrix: list[Annotated[list[Coefficient], Field(max_length=MOST_IN_MATRIX)]] = field(
        "Correlation matrix", "Correlatiematrix", [], max_length=MOST_IN_MATRIX
    )
    matrix_areas: list[Code] = field(
        "Areas of the matrix",
        "Gebieden van de matrix",
        [],
        max_length=MOST_IN_MATRIX,
        description="The code of each row; by default the subsystem's areas in their order.",
        description_nl="De code van elke rij; standaard de gebieden van het deelsysteem op volgorde.",
    )
    variables: list[Variable] = field(
        "Variables",
        "Stochasten",
        [],
        key="name",
        max_length=500,
        description="Derives the matrix from the areas' influence coefficients.",
        description_nl="Leidt de matrix af uit de invloedscoëfficiënten van de gebieden.",
    )


class ReliefRule(Model):
    flooded: Code = field("Flooded area", "Overstroomd gebied")
    relieved: Code = field("Relieved area", "Ontlast gebied")
    probability: Probability = field("Probability of relief", "Kans op ontlasting", 1.0)


class Cascade(Model):
    flooded: Code = field("Flooded area", "Overstroomd gebied")
    fatalities: float = field("Added fatalities elsewhere", "Extra slachtoffers elders", ge=0, le=MOST_FATALITIES)


class Combination(Model):
    name: str | None = field("Name", "Naam", None, max_length=200)
    flooded: list[Code] = field("Areas that flood", "Gebieden die overstromen", min_length=1, max_length=100)
    dry: list[Code] = field("Areas that stay dry", "Gebieden die droog blijven", [], max_length=100)


class SystemInput(Model):
    """All that fixes an FN curve."""

    areas: Sequence[Area]
    subsystems: dict[str, Correlations] = field("Subsystems", "Deelsystemen", {}, max_length=MOST_AREAS)
    spread: Literal["exponential", "gamma", "generalised_pareto", "none"] = field(
        "Spread of fatalities", "Spreiding van het aantal slachtoffers", "exponential", choices=SPREAD_CHOICES
    )
    gamma_shape: float | None = field("Shape of the gamma spread", "Vorm van de gammaverdeling", None, ge=0.1, le=100)
    pareto_shape: float | None = field(
        "Shape ξ of the Pareto spread",
        "Vorm ξ van de Paretoverdeling",
        None,
        ge=-1,
        le=0.45,
        description="Negative values bound the tail. From 0.5 there is no C-value.",
        description_nl="Negatieve waarden begrenzen de staart. Vanaf 0,5 bestaat de C-waarde niet.",
    )
    relief: list[ReliefRule] = field("Relief", "Ontlasting", [], max_length=10_000)
    relief_order: Literal["first_to_fail", "listed"] = field(
        "Order of relief",
        "Volgorde van ontlasting",
        "first_to_fail",
        choices={"first_to_fail": "eerst falende", "listed": "zoals opgegeven"},
    )
    cascades: list[Cascade] = field("Cascades", "Cascade-effecten", [], max_length=10_000)
    cumulation: Literal["correlated", "none", "full"] = field(
        "Cumulation",
        "Cumulatie",
        "correlated",
        description="Areas of a subsystem flood together as their correlations say, never, or whenever they can.",
        description_nl="Gebieden in een deelsysteem overstromen samen volgens de correlatie, nooit, of maximaal.",
        choices={"correlated": "gecorreleerd", "none": "geen", "full": "volledig"},
    )
    norm_conversion: Literal["mean", "low", "high"] = field(
        "Conversion of norm frequencies",
        "Omrekening van normfrequenties",
        "mean",
        description="The mean factor, or an end of its range.",
        description_nl="De gemiddelde factor, of een grens van de bandbreedte.",
        choices={"mean": "gemiddeld", "low": "laag", "high": "hoog"},
    )
    mortality_factor: float = field(
        "Uncertainty factor of mortality",
        "Onzekerheidsfactor van de mortaliteit",
        1.0,
        ge=1,
        le=5,
        description="One standard deviation, as a factor. For subsystems with breach or evacuation scenarios.",
        description_nl="Eén standaardafwijking, als factor. Voor deelsystemen met doorbraak- of evacuatiescenario's.",
    )
    shared_evacuation: bool = field(
        "Evacuation succeeds or fails together",
        "Evacuatie slaagt of mislukt gezamenlijk",
        True,
        description="Otherwise each area draws its own evacuation scenario.",
        description_nl="Anders trekt elk gebied een eigen evacuatiescenario.",
    )
    samples: int | None = field(
        "Samples",
        "Trekkingen",
        None,
        ge=1000,
        le=20_000_000,
        description="Per subsystem that needs sampling; by default 100,000 to 1,000,000, by its size.",
        description_nl="Per deelsysteem dat trekkingen vraagt; standaard 100.000 tot 1.000.000, naar grootte.",
    )


class GroupRiskInput(SystemInput):
    areas: list[Area] = field(
        "Areas",
        "Gebieden",
        key="code",
        min_length=1,
        max_length=MOST_AREAS,
        default_from=({"$from": "area", "select": AREA_SELECTION}, *from_register(AREA_SELECTION)),
        description="By default the assessed area; else the register's dike-ring parts; else all its areas.",
        description_nl="Standaard het beoordeelde gebied; anders de dijkringdelen uit het register; anders alle.",
    )
    thresholds: list[Annotated[float, Field(gt=0, le=1e12)]] = field(
        "Numbers of fatalities to report",
        "Te rapporteren aantallen slachtoffers",
        [10.0, 100.0, 1000.0, 10000.0],
        max_length=200,
    )
    contributions: bool = field("Contribution of each area", "Bijdrage van elk gebied", True)
    policy_factors: list[PolicyFactor] = field(
        "Policy factors of the orientation lines", "Beleidsfactoren van de oriëntatielijnen", [0.1, 1.0], max_length=20
    )
    target_betas: list[PolicyFactor] = field(
        "Target TAW betas",
        "Te bereiken TAW-bèta's",
        [],
        max_length=8,
        description="For each, the reduction of flood probabilities that reaches it.",
        description_nl="Voor elk de reductie van overstromingskansen die daarvoor nodig is.",
    )
    combinations: list[Combination] = field("Combinations of areas", "Combinaties van gebieden", [], max_length=50)
