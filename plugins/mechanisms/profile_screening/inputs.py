"""A measured cross-section, and what makes up the maintenance profile of each IPO class."""

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from plugins.levee import CharacteristicPoints, characteristic_points_field
from plugins.mechanisms.inputs import Level, ReturnLevel
from plugins.mechanisms.macrostability.soil_inputs import Name, Polyline
from plugins.mechanisms.profile_screening.soil_inputs import Piping, Stability
from plugins.sdk import BadInput, Message, Model, Probability, field, text, within
from plugins.standards.ipo import RETURN_PERIOD, STABILITY_SHARE, IpoClass, allowable_fraction_field

Mechanism = Literal["height", "stability", "piping"]
MECHANISM_CHOICES = {"height": "hoogte", "stability": "stabiliteit", "piping": "piping"}
IN_WORDS = {
    "height": Message("height", "hoogte"),
    "stability": Message("stability", "stabiliteit"),
    "piping": Message("piping", "piping"),
}
"""How a sentence names each mechanism."""

_AS_METRES = Message("give metres", "geef meters")
_AS_RUN = Message(
    "give the run for one metre of fall, so 3 for 1:3",
    "geef de horizontale afstand per meter hoogteverschil, dus 3 voor 1:3",
)
_AS_FACTOR = Message("give a factor such as 1.1", "geef een factor zoals 1,1")
_TOO_FEW_POINTS = Message("give at least two points, in metres", "geef ten minste twee punten op, in meters")
_LEVEL_WITHOUT_CLASS = Message(
    "give its return_period as well, or the ipo_class to which it belongs",
    "geef ook de return_period op, of de ipo_class waarbij het peil hoort",
)
_KEY_TWICE = text("a {key} stands twice; give each once", "een {key} komt twee keer voor; geef elke één keer op")
_GIVEN_AND_DERIVED = text(
    "give either this, or {mechanism} to derive it", "geef óf dit op, óf {mechanism} om het af te leiden"
)
_SOME_CLASSES_ONLY = text(
    "give {dimension} for all five classes, or a general one as well",
    "geef {dimension} op voor alle vijf klassen, of ook een algemene waarde",
)
_RELEVANT_AFTER_ALL = text(
    "{mechanism} also has a requirement or a safety factor; keep one of the two",
    "{mechanism} heeft ook een eis of een veiligheidsfactor; houd een van beide over",
)

Width = Annotated[float, within(0.01, 100, _AS_METRES)]
Slope = Annotated[float, within(0.5, 50, _AS_RUN)]
SeepageLength = Annotated[float, within(0, 5000, _AS_METRES)]
SafetyFactor = Annotated[float, within(0, 100, _AS_FACTOR)]


def _slope() -> Any:
    return field("Inner slope, 1 in", "Binnentalud, 1 op", None)


def _seepage_length() -> Any:
    return field("Required seepage length", "Benodigde kwelweglengte", None, unit="m")


class Dimensions(Model):
    crest_level: Level | None = field("Crest level", "Kruinhoogte", None, unit="m NAP")
    crest_width: Width | None = field("Crest width", "Kruinbreedte", None, unit="m")
    inner_slope: Slope | None = _slope()


class ClassDimensions(Dimensions):
    name: IpoClass = field("IPO class", "IPO-klasse")
    water_level: Level | None = field("Water level", "Waterstand", None, unit="m NAP")
    seepage_length: SeepageLength | None = _seepage_length()


class OtherUse(Dimensions):
    name: Name = field("Use", "Medegebruik")


class EarlierFactors(Model):
    stability: SafetyFactor | None = field("Stability", "Stabiliteit", None)
    piping: SafetyFactor | None = field("Piping", "Piping", None)


class FactorLimits(Model):
    stability: SafetyFactor = field("Stability", "Stabiliteit", 1.0)
    piping: SafetyFactor = field("Piping", "Piping", 1.2)


class Budget(Model):
    """Shares of the allowable flood probability. The source gives stability's; the rest bounds each other one."""

    height: float = field("Height", "Hoogte", 0.2, gt=0, le=1, unverified=True)
    stability: float = field("Stability", "Stabiliteit", STABILITY_SHARE, gt=0, le=1)
    piping: float = field("Piping", "Piping", 0.2, gt=0, le=1, unverified=True)


class Probabilities(Model):
    height: Probability | None = field("Height", "Hoogte", None, unit="1/year")
    stability: Probability | None = field("Stability", "Stabiliteit", None, unit="1/year")
    piping: Probability | None = field("Piping", "Piping", None, unit="1/year")


class OtherSection(Model):
    code: str = field("Section", "Dijkvak", max_length=200)
    probabilities: Probabilities = field("Probabilities from its screening", "Kansen uit de screening", Probabilities())


class ProfileScreeningInput(Model):
    surface_line: Polyline = field(
        "Measured surface line",
        "Gemeten maaiveldlijn",
        unit="m",
        description="Points [x, z], from the water to the polder.",
        description_nl="Punten [x, z], van het water naar de polder.",
        default_from="section:inputs.surface",
    )
    characteristic_points: CharacteristicPoints = characteristic_points_field()
    design_level: ReturnLevel | Level = field(
        "Design water level",
        "Toetspeil",
        unit="m NAP",
        description="A level with its return period, or only the level of the section's class.",
        description_nl="Een waterstand met terugkeertijd, of alleen de waterstand bij de klasse van het dijkvak.",
        default_from="section:inputs.design_level",
    )
    design_level_class: IpoClass | None = field(
        "IPO class of the design water level",
        "IPO-klasse van het toetspeil",
        None,
        description="For a level without a return period that belongs to a milder class than the required one.",
        description_nl="Voor een toetspeil zonder terugkeertijd dat bij een lagere klasse hoort dan de vereiste.",
        default_from="section:ipo_class",
    )
    decimation_height: Annotated[float, within(0, 3, _AS_METRES)] = field(
        "Decimation height", "Decimeringshoogte", unit="m"
    )
    freeboard: Annotated[float, within(0, 5, _AS_METRES)] = field("Freeboard", "Waakhoogte", unit="m")
    crest_width: Width = field("Crest width", "Kruinbreedte", unit="m")
    inner_slope: Slope | None = _slope()
    outer_slope: Slope | None = field(
        "Outer slope, 1 in",
        "Buitentalud, 1 op",
        None,
        description="Without it, the profile starts at the crest.",
        description_nl="Zonder opgave begint het profiel bij de kruin.",
    )
    seepage_length: SeepageLength | None = _seepage_length()
    available_seepage_length: SeepageLength | None = field(
        "Seepage length present",
        "Aanwezige kwelweglengte",
        None,
        unit="m",
        description="By default from toe to toe.",
        description_nl="Standaard van teen tot teen.",
    )
    stability: Stability | None = field("Derive the inner slope", "Binnentalud afleiden", None)
    piping: Piping | None = field("Derive the seepage length", "Kwelweglengte afleiden", None)
    classes: list[ClassDimensions] = field(
        "Dimensions that differ by class", "Afmetingen die per klasse verschillen", [], key="name", max_length=5
    )
    ipo_class: IpoClass | None = field(
        "Required IPO class",
        "Vereiste IPO-klasse",
        None,
        description="At least the class of the design level's return period.",
        description_nl="Ten minste de klasse bij de terugkeertijd van het toetspeil.",
        default_from=("section:ipo_class_in_force", "area:ipo_class"),
        meaning="ipo_class",
    )
    earlier_safety_factors: EarlierFactors = field(
        "Safety factors of an earlier assessment", "Veiligheidsfactoren uit een eerdere toetsing", EarlierFactors()
    )
    safety_factor_limits: FactorLimits = field("Evidently safe above", "Evident veilig boven", FactorLimits())
    not_relevant: list[Literal["stability", "piping"]] = field(
        "Mechanisms that cannot occur",
        "Faalmechanismen die niet kunnen optreden",
        [],
        max_length=2,
        choices={"stability": "stabiliteit", "piping": "piping"},
    )
    other_uses: list[OtherUse] = field(
        "Minimum dimensions for other uses", "Minimumafmetingen vanuit medegebruik", [], key="name", max_length=20
    )
    allowable_fraction: float = allowable_fraction_field()
    budget: Budget = field("Failure budget", "Faalkansbegroting", Budget())
    section_count: int = field(
        "Sections that this profile stands for", "Aantal dijkvakken met dit profiel", 1, ge=1, le=10**5
    )
    other_sections: list[OtherSection] = field(
        "Other sections, for the bounds", "Andere dijkvakken, voor de grenzen", [], key="code", max_length=10_000
    )
    code: str | None = field(
        "This section",
        "Dit dijkvak",
        None,
        max_length=200,
        description="It is skipped among the other sections.",
        description_nl="Wordt bij de andere dijkvakken overgeslagen.",
        default_from="section:code",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.surface_line[-1][0] - self.surface_line[0][0] < 0.1:
            raise BadInput(_TOO_FEW_POINTS, "surface_line")
        if not isinstance(self.design_level, ReturnLevel) and self.ipo_class is None:
            raise BadInput(_LEVEL_WITHOUT_CLASS, "design_level")
        for name, key in (("classes", "name"), ("other_uses", "name"), ("other_sections", "code")):
            keys = [getattr(row, key) for row in getattr(self, name)]
            if len(set(keys)) < len(keys):
                raise BadInput(_KEY_TWICE.format(key=key), name)
        self._check_sources("stability", "inner_slope")
        self._check_sources("piping", "seepage_length")
        return self

    def _check_sources(self, mechanism: Mechanism, dimension: str) -> None:
        """Refuse a dimension that has two sources, or that some classes lack."""
        classes_with_own = sum(getattr(row, dimension) is not None for row in self.classes)
        is_general = getattr(self, dimension) is not None
        is_derived = getattr(self, mechanism) is not None
        if is_general and is_derived:
            raise BadInput(_GIVEN_AND_DERIVED.format(mechanism=mechanism), dimension)
        if not is_general and not is_derived and 0 < classes_with_own < len(RETURN_PERIOD):
            raise BadInput(_SOME_CLASSES_ONLY.format(dimension=dimension), "classes")
        has_earlier_factor = getattr(self.earlier_safety_factors, mechanism) is not None
        if mechanism in self.not_relevant and (is_general or is_derived or classes_with_own or has_earlier_factor):
            raise BadInput(_RELEVANT_AFTER_ALL.format(mechanism=mechanism), "not_relevant")
