"""Lines, layers, water and loads, as users give them."""

from itertools import pairwise
from typing import Annotated, Self, TypedDict

from pydantic import AfterValidator, Field, model_validator

from plugins.readers.core.metres import Distance, Level
from plugins.sdk import BadInput, Message, Model, Probability, Uncertain, field, text, typical, within

MOST_LAYERS = 40
MOST_POINTS = 2_000
_LONGEST_LINE = 5_000  # m

_IN_KPA = Message("give kPa", "geef kPa")
_IN_DEGREES = Message("give degrees", "geef graden")
_AS_RATIO = Message("give a ratio such as 0.3", "geef een ratio zoals 0,3")
_AS_EXPONENT = Message("give an exponent such as 0.9", "geef een exponent zoals 0,9")
_X_FALLS = text(
    "x falls from {before:g} to {after:g}; list the points from left to right, without overhang",
    "x daalt van {before:g} naar {after:g}; geef de punten van links naar rechts, zonder overhang",
)
_TOO_LONG = Message("the line is more than 5 km long; give x in metres", "de lijn is langer dan 5 km; geef x in meters")
_ONE_STRENGTH_MODEL = Message(
    "give either cohesion and friction_angle, or shear_strength_ratio, strength_exponent and pop",
    "geef óf cohesion en friction_angle, óf shear_strength_ratio, strength_exponent en pop",
)
_RATIO_NEEDED = Message("undrained strength needs this ratio", "voor ongedraineerde sterkte is deze ratio nodig")
_EXPONENT_NEEDED = Message(
    "undrained strength needs this exponent",
    "voor ongedraineerde sterkte is deze exponent nodig",
)
_NOT_DEGREES = text(
    "{angle:g} looks like radians or a tangent; give degrees",
    "{angle:g} lijkt op radialen of een tangens; geef graden",
)
_DILATANCY_TOO_LARGE = Message(
    "it cannot exceed the friction angle",
    "deze hoek kan niet groter zijn dan de wrijvingshoek",
)
_REQUIRED_WITHOUT_SOIL = Message(
    "this field is required, unless soil names a row of soil_table",
    "dit veld is verplicht, tenzij soil een rij van soil_table noemt",
)
_NO_WIDTH = Message("it must lie to the right of from_x", "dit moet rechts van from_x liggen")

Name = Annotated[str, Field(min_length=1, max_length=80)]
Degree = Annotated[
    float, within(0, 1, Message("give a fraction, so 0.5 for 50%", "geef een fractie, dus 0,5 voor 50%"))
]
UnitWeight = Annotated[float, within(3, 30, Message("give kN/m³", "geef kN/m³"))]


def _check_line(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    for (before, _), (x, _) in pairwise(points):
        if x < before:
            raise ValueError(_X_FALLS.format(before=before, after=x))
    if points[-1][0] - points[0][0] > _LONGEST_LINE:
        raise ValueError(_TOO_LONG)
    return points


Polyline = Annotated[
    list[tuple[Distance, Level]], Field(min_length=1, max_length=MOST_POINTS), AfterValidator(_check_line)
]
LineOrLevel = Polyline | Level


class _Help(TypedDict):
    description: str
    description_nl: str


_LINE = text("One level, or points [x, z] from left to right.", "Eén niveau, of punten [x, z] van links naar rechts.")
LINE_HELP = _Help(description=_LINE.en, description_nl=_LINE.nl)


class Strength(Model):
    """Drained, from cohesion and friction, or undrained by SHANSEP. A fixed undrained strength is a cohesion."""

    cohesion: Annotated[Uncertain, within(0, 1000, _IN_KPA)] | None = field("Cohesion", "Cohesie", None, unit="kPa")
    friction_angle: Annotated[Uncertain, within(0, 60, _IN_DEGREES)] | None = field(
        "Friction angle", "Hoek van inwendige wrijving", None, unit="°"
    )
    dilatancy: Annotated[Uncertain, within(0, 60, _IN_DEGREES)] | None = field(
        "Dilatancy angle",
        "Dilatantiehoek",
        None,
        unit="°",
        description="The friction angle unless given.",
        description_nl="Zonder opgave gelijk aan de wrijvingshoek.",
    )
    shear_strength_ratio: Annotated[Uncertain, within(0, 2, _AS_RATIO)] | None = field(
        "Undrained strength ratio S", "Ongedraineerde schuifsterkteratio S", None
    )
    strength_exponent: Annotated[Uncertain, within(0, 1, _AS_EXPONENT)] | None = field(
        "Strength increase exponent m", "Sterktetoename-exponent m", None
    )
    pop: Annotated[Uncertain, within(0, 2000, _IN_KPA)] | None = field(
        "Pre-overburden pressure", "Pre-overburden pressure (POP)", None, unit="kPa"
    )

    @model_validator(mode="after")
    def _check_model(self) -> Self:
        drained = any(value is not None for value in (self.cohesion, self.friction_angle, self.dilatancy))
        undrained = any(value is not None for value in (self.shear_strength_ratio, self.strength_exponent, self.pop))
        if drained == undrained:
            raise ValueError(_ONE_STRENGTH_MODEL)
        if undrained and self.shear_strength_ratio is None:
            raise BadInput(_RATIO_NEEDED, "shear_strength_ratio")
        if undrained and self.strength_exponent is None:
            raise BadInput(_EXPONENT_NEEDED, "strength_exponent")
        friction = typical(self.friction_angle or 0)
        if 0 < friction < 1:
            raise BadInput(_NOT_DEGREES.format(angle=friction), "friction_angle")
        if typical(self.dilatancy or 0) > friction:
            raise BadInput(_DILATANCY_TOO_LARGE, "dilatancy")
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
    unit_weight: UnitWeight | None = field("Unit weight", "Volumegewicht", None, unit="kN/m³")
    unit_weight_above_water: UnitWeight | None = field(
        "Unit weight above the phreatic line", "Volumegewicht boven de freatische lijn", None, unit="kN/m³"
    )
    strength: Strength | None = field("Strength", "Sterkte", None)
    strength_above_water: Strength | None = field(
        "Strength above the phreatic line", "Sterkte boven de freatische lijn", None
    )

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        for name in ("unit_weight", "strength"):
            if self.soil is None and getattr(self, name) is None:
                raise BadInput(_REQUIRED_WITHOUT_SOIL, name)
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
        description_nl=(
            "Het deel van een peilverandering dat deze stijghoogte volgt, in een afgeleide fragiliteitscurve."
        ),
    )


HeadLines = Annotated[list[HeadLine], Field(max_length=10)]


class Load(Model):
    from_x: Distance = field("From x", "Van x", unit="m")
    to_x: Distance = field("To x", "Tot x", unit="m")
    pressure: Annotated[float, within(0, 1000, _IN_KPA)] = field("Pressure", "Belasting", unit="kPa")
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
            raise BadInput(_NO_WIDTH, "to_x")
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
