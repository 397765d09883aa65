"""What the user gives for one area, and where the portal finds it."""

from typing import Annotated, Any, Literal

from pydantic import Field

from plugins.sdk import Model, Probability, field

MOST_AREAS = 2000
MOST_FATALITIES = 1e9

Code = Annotated[str, Field(min_length=1, max_length=200)]
Coefficient = Annotated[float, Field(ge=-1, le=1)]

AREA_SELECTION = {
    "code": "code",
    "name": "name",
    "subsystem": "subsystem",
    "group": "correlation_group",
    "flood_probability": ["results.assembly.flood_probability", "flood_probability"],
    "fatalities": ["results.individual_risk.expected_fatalities", "fatalities"],
}


def from_register(select: dict[str, Any]) -> tuple[dict[str, Any], ...]:
    """Return references to the register's dike-ring parts and, for when it has none, to all its areas.

    Whole rings and polders overlap the parts, and would count their fatalities twice.
    """
    everything = {"$from": "register:areas", "select": select}
    return everything | {"where": {"kind": "dike_ring_part"}}, everything


class Breach(Model):
    name: str | None = field("Name", "Naam", None, max_length=200)
    probability: Probability = field("Conditional probability", "Conditionele kans")
    fatalities: float = field(
        "Fatalities without evacuation", "Slachtoffers zonder evacuatie", ge=0, le=MOST_FATALITIES
    )


class Evacuation(Model):
    probability: Probability = field("Conditional probability", "Conditionele kans")
    fraction: float = field("Evacuated fraction", "Evacuatiefractie", ge=0, le=1)


class Influence(Model):
    variable: Code = field("Variable", "Stochast")
    alpha: Coefficient = field("Influence coefficient", "Invloedscoëfficiënt")


class Area(Model):
    code: Code = field("Code", "Code")
    name: str | None = field("Name", "Naam", None, max_length=500)
    subsystem: str | None = field(
        "Subsystem",
        "Deelsysteem",
        None,
        max_length=200,
        description="An area without one stands alone.",
        description_nl="Een gebied zonder deelsysteem staat op zichzelf.",
    )
    group: str | None = field("Correlation group", "Correlatiegroep", None, max_length=200)
    flood_probability: Probability | None = field("Flood probability", "Overstromingskans", None, unit="1/year")
    fatalities: float | None = field(
        "Fatalities",
        "Slachtoffers",
        None,
        ge=0,
        le=MOST_FATALITIES,
        description="Expected in a flood, after evacuation.",
        description_nl="Verwacht bij een overstroming, na evacuatie.",
    )
    norm_frequency: Probability | None = field(
        "Norm frequency",
        "Normfrequentie",
        None,
        unit="1/year",
        description="With water system and ring size, it stands in for the flood probability.",
        description_nl="Vervangt, met watersysteem en grootte, de overstromingskans.",
    )
    water_system: Literal["sea", "lower_rivers", "lakes", "upper_rivers"] | None = field(
        "Water system",
        "Watersysteem",
        None,
        choices={"sea": "zee", "lower_rivers": "benedenrivieren", "lakes": "meren", "upper_rivers": "bovenrivieren"},
    )
    ring_size: Literal["large", "small"] | None = field(
        "Size of the dike ring", "Grootte van de dijkring", None, choices={"large": "groot", "small": "klein"}
    )
    people: float | None = field(
        "People",
        "Inwoners",
        None,
        ge=0,
        le=MOST_FATALITIES,
        description="For the simplified method, in place of fatalities.",
        description_nl="Voor de vereenvoudigde methode, in plaats van slachtoffers.",
    )
    exposed_fraction: float | None = field("Exposed fraction", "Blootgestelde fractie", None, ge=0, le=1)
    evacuation_fraction: float | None = field(
        "Evacuated fraction",
        "Evacuatiefractie",
        None,
        ge=0,
        le=1,
        description="Goes with people or breaches.",
        description_nl="Hoort bij inwoners of bressen.",
    )
    mortality_class: Literal["coast", "transition", "river"] | None = field(
        "Mortality class",
        "Mortaliteitsklasse",
        None,
        description="1%, 0.7% and 0.5%.",
        description_nl="1%, 0,7% en 0,5%.",
        choices={"coast": "kust", "transition": "overgangsgebied", "river": "rivier"},
    )
    mortality: float | None = field(
        "Mortality",
        "Mortaliteit",
        None,
        ge=0,
        le=1,
        description="In place of a class.",
        description_nl="In plaats van een klasse.",
    )
    breaches: list[Breach] = field(
        "Breach scenarios",
        "Doorbraakscenario's",
        [],
        max_length=200,
        description="In place of fatalities.",
        description_nl="In plaats van slachtoffers.",
    )
    evacuation: list[Evacuation] = field(
        "Evacuation scenarios",
        "Evacuatiescenario's",
        [],
        max_length=50,
        description="In place of one evacuated fraction.",
        description_nl="In plaats van één evacuatiefractie.",
    )
    influence: list[Influence] = field(
        "Influence coefficients", "Invloedscoëfficiënten", [], key="variable", max_length=200
    )
