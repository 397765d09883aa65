"""Lines, layers, water and loads, as users give them."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from plugins.readers.core.metres import Distance, Level
from plugins.sdk import BadInput, Model, Probability, Uncertain, field, typical, within

MOST_LAYERS = 40
MOST_POINTS = 2_000
Name = Annotated[str, Field(min_length=1, max_length=80)]
Degree = Annotated[float, within(0, 1, "give a fraction, so 0.5 for 50%")]
UnitWeight = Annotated[float, within(3, 30, "give kN/m³")]


def _check_line(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    for (before, _), (x, _) in pairwise(points):
        if x < before:
            raise ValueError(f"x falls from {before:g} to {x:g}; list the points from left to right, without overhang")
    if points[-1][0] - points[0][0] > 5_000:
        raise ValueError("the line is more than 5 km long; give x in metres")
    return points


Polyline = Annotated[
    list[tuple[Distance, Level]], Field(min_length=1, max_length=MOST_POINTS), AfterValidator(_check_line)
]
LineOrLevel = Polyline | Level
LINE_HELP: dict[str, Any] = {
    "description": "One level, or points [x, z] from left to right.",
    "description_nl": "Eén niveau, of punten [x, z] van links naar rechts.",
}


class Strength(Model):
    """Drained, from cohesion and friction, or undrained by SHANSEP. A fixed undrained strength is a cohesion."""

    cohesion: Annotated[Uncertain, within(0, 1000, "give kPa")] | None = field("Cohesion", "Cohesie", None, unit="kPa")
    friction_angle: Annotated[Uncertain, within(0, 60, "give degrees")] | None = field(
        "Friction angle", "Hoek van inwendige wrijving", None, unit="°"
    )
    dilatancy: Annotated[Uncertain, within(0, 60, "give degrees")] | None = field(
        "Dilatancy angle",
        "Dilatantiehoek",
        None,
        unit="°",
        description="The friction angle unless given.",
        description_nl="Zonder opgave gelijk aan de wrijvingshoek.",
    )
    shear_strength_ratio: Annotated[Uncertain, within(0, 2, "give a ratio such as 0.3")] | None = field(
        "Undrained strength ratio S", "Ongedraineerde schuifsterkteratio S", None
    )
    strength_exponent: Annotated[Uncertain, within(0, 1, "give an exponent such as 0.9")] | None = field(
        "Strength increase exponent m", "Sterktetoename-exponent m", None
    )
    pop: Annotated[Uncertain, within(0, 2000, "give kPa")] | None = field(
        "Pre-overburden pressure", "Pre-overburden pressure (POP)", None, unit="kPa"
    )

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        drained = (self.cohesion, self.friction_angle, self.dilatancy) != (None, None, None)
        if drained == ((self.shear_strength_ratio, self.strength_exponent, self.pop) != (None, None, None)):
            raise ValueError(
                "give either cohesion and friction_angle, or shear_strength_ratio, strength_exponent and pop"
            )
        if not drained and self.shear_strength_ratio is None:
            raise BadInput("undrained strength needs this ratio", "shear_strength_ratio")
        if not drained and self.strength_exponent is None:
            raise BadInput("undrained strength needs this exponent", "strength_exponent")
        friction = typical(self.friction_angle or 0)
        if 0 < friction < 1:
            raise BadInput(f"{friction:g} looks like radians or a tangent; give degrees", "friction_angle")
        if typical(self.dilatancy or 0) > friction:
            raise BadInput("it cannot exceed the friction angle", "dilatancy")
        return self


class Layer(Model):
    """It reaches down to the next layer's top, or to the bottom."""

    name: Name | None = field("Name", "Naam", None)
    top: LineOrLevel | None = field("Top", "Bovenkant", None, unit="m NAP", **LINE_HELP)
    soil: Name | None = field(
        "Soil in the table",
        "Grondsoort in de tabel",
        None,
        description="Gives the weights and the strength that are left empty here.",
        description_nl="Levert de gewichten en de sterkte die hier leeg blijven.",
    )
    unit_weight: UnitWeight | None = field("Unit weight", "Volumiek gewicht", None, unit="kN/m³")
    unit_weight_above_water: UnitWeight | None = field(
        "Unit weight above the phreatic line", "Volumiek gewicht boven de freatische lijn", None, unit="kN/m³"
    )
    strength: Strength | None = field("Strength", "Sterkte", None)
    strength_above_water: Strength | None = field(
        "Strength above the phreatic line", "Sterkte boven de freatische lijn", None
    )

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        for name in ("unit_weight", "strength"):
            if self.soil is None and getattr(self, name) is None:
                raise BadInput("this field is required, unless soil names a row of soil_table", name)
        return self


class HeadLine(Model):
    """The head that holds along a reference line, such as the top of an aquifer."""

    reference_line: LineOrLevel = field("Reference line", "Referentielijn", unit="m NAP", **LINE_HELP)
    head: LineOrLevel | None = field(
        "Head",
        "Stijghoogte",
        None,
        unit="m NAP",
        description="Without it, the pressure is hydrostatic down to the reference line.",
        description_nl="Zonder opgave is de waterspanning hydrostatisch tot aan de referentielijn.",
    )
    response: Degree = field(
        "Response to the water level",
        "Respons op de waterstand",
        0.0,
        description="The share of a change in the outside level that this head follows, in a derived fragility curve.",
        description_nl="Het deel van een peilverandering dat deze stijghoogte volgt, in een afgeleide fragility curve.",
    )


HeadLines = Annotated[list[HeadLine], Field(max_length=10)]


class Load(Model):
    from_x: Distance = field("From x", "Van x", unit="m")
    to_x: Distance = field("To x", "Tot x", unit="m")
    pressure: Annotated[float, within(0, 1000, "give kPa")] = field("Pressure", "Belasting", unit="kPa")
    consolidation: Degree | None = field(
        "Degree of consolidation",
        "Consolidatiegraad",
        None,
        description="The share of the load that the grains carry: 1 unless given.",
        description_nl="Het deel van de belasting dat de korrels dragen: zonder opgave 1.",
    )
    consolidation_by_layer: dict[str, Degree] = field(
        "Consolidation by layer name", "Consolidatiegraad per laagnaam", {}, max_length=MOST_LAYERS
    )

    @model_validator(mode="after")
    def _check_width(self) -> Self:
        if self.to_x <= self.from_x:
            raise BadInput("it must lie to the right of from_x", "to_x")
        return self


Loads = Annotated[list[Load], Field(max_length=20)]


class Groundwater(Model):
    phreatic_line: LineOrLevel = field("Phreatic line", "Freatische lijn", unit="m NAP", **LINE_HELP)
    head_lines: HeadLines | None = field(
        "Head lines",
        "Stijghoogtelijnen",
        None,
        description="Those of the model unless given.",
        description_nl="Zonder opgave die van het model.",
    )


class PhreaticCase(Groundwater):
    name: Name = field("Name", "Naam")
    probability: Probability = field("Probability", "Kans")


class TrafficCase(Model):
    name: Name = field("Name", "Naam")
    probability: Probability = field("Probability", "Kans")
    loads: Loads = field(
        "Loads",
        "Belastingen",
        [],
        description="All loads in this case, permanent ones too: they replace those of the model.",
        description_nl="Alle belastingen in dit geval, ook de permanente: ze vervangen die van het model.",
    )


class FragilityLevel(Model):
    level: Level = field("Water level", "Waterstand", unit="m NAP")
    phreatic_line: LineOrLevel | None = field(
        "Phreatic line",
        "Freatische lijn",
        None,
        unit="m NAP",
        description="Derived from the model's unless given.",
        description_nl="Zonder opgave afgeleid van die van het model.",
    )
    head_lines: HeadLines | None = field("Head lines", "Stijghoogtelijnen", None)
