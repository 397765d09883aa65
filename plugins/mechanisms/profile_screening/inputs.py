"""A measured cross-section, and what makes up the maintenance profile of each IPO class."""

from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from plugins.levee import CharacteristicPoints, characteristic_points_field
from plugins.mechanisms.inputs import Level, ReturnLevel
from plugins.mechanisms.macrostability.soil_inputs import Name, Polyline
from plugins.mechanisms.profile_screening.soil_inputs import Piping, Stability
from plugins.sdk import BadInput, Model, Probability, field, within
from plugins.standards.ipo import RETURN_PERIOD, STABILITY_SHARE, IpoClass, allowable_fraction_field

Mechanism = Literal["height", "stability", "piping"]
Width = Annotated[float, within(0.01, 100, "give metres")]
Slope = Annotated[float, within(0.5, 50, "give the run for one metre of fall, so 3 for 1:3")]
SeepageLength = Annotated[float, within(0, 5000, "give metres")]
SafetyFactor = Annotated[float, within(0, 100, "give a factor such as 1.1")]


def _width(*default: Any) -> Any:
    return field("Crest width", "Kruinbreedte", *default, unit="m")


def _slope() -> Any:
    return field("Inner slope, 1 in", "Binnentalud, 1 op", None)


def _seepage_length() -> Any:
    return field("Required seepage length", "Vereiste kwelweglengte", None, unit="m")


class Dimensions(Model):
    crest_level: Level | None = field("Crest level", "Kruinhoogte", None, unit="m NAP")
    crest_width: Width | None = _width(None)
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
    code: str = field("Section", "Vak", max_length=200)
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
        description_nl="Een waterstand met terugkeertijd, of alleen de waterstand bij de klasse van het vak.",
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
    decimation_height: Annotated[float, within(0, 3, "give metres")] = field(
        "Decimation height", "Decimeringshoogte", unit="m"
    )
    freeboard: Annotated[float, within(0, 5, "give metres")] = field("Freeboard", "Waakhoogte", unit="m")
    crest_width: Width = _width()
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
    )
    earlier_safety_factors: EarlierFactors = field(
        "Safety factors of an earlier assessment", "Veiligheidsfactoren uit een eerdere toetsing", EarlierFactors()
    )
    safety_factor_limits: FactorLimits = field("Evidently safe above", "Evident veilig boven", FactorLimits())
    not_relevant: list[Literal["stability", "piping"]] = field(
        "Mechanisms that cannot occur", "Mechanismen die niet kunnen optreden", [], max_length=2
    )
    other_uses: list[OtherUse] = field(
        "Minimum dimensions for other uses", "Minimumafmetingen vanuit medegebruik", [], key="name", max_length=20
    )
    allowable_fraction: float = allowable_fraction_field()
    budget: Budget = field("Failure budget", "Faalkansbegroting", Budget())
    section_count: int = field(
        "Sections that this profile stands for", "Aantal vakken met dit profiel", 1, ge=1, le=10**5
    )
    other_sections: list[OtherSection] = field(
        "Other sections, for the bounds", "Andere vakken, voor de grenzen", [], key="code", max_length=10_000
    )
    code: str | None = field(
        "This section",
        "Dit vak",
        None,
        max_length=200,
        description="It is skipped among the other sections.",
        description_nl="Wordt bij de andere vakken overgeslagen.",
        default_from="section:code",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.surface_line[-1][0] - self.surface_line[0][0] < 0.1:
            raise BadInput("give at least two points, in metres", "surface_line")
        if not isinstance(self.design_level, ReturnLevel) and self.ipo_class is None:
            raise BadInput("give its return_period as well, or the ipo_class to which it belongs", "design_level")
        for name, key in (("classes", "name"), ("other_uses", "name"), ("other_sections", "code")):
            if len({getattr(row, key) for row in getattr(self, name)}) < len(getattr(self, name)):
                raise BadInput(f"a {key} stands twice; give each once", name)
        self._check_sources("stability", "inner_slope")
        self._check_sources("piping", "seepage_length")
        return self

    def _check_sources(self, mechanism: Mechanism, dimension: str) -> None:
        per_class = sum(getattr(row, dimension) is not None for row in self.classes)
        general, derived = getattr(self, dimension) is not None, getattr(self, mechanism) is not None
        if general and derived:
            raise BadInput(f"give either this, or {mechanism} to derive it", dimension)
        if not general and not derived and 0 < per_class < len(RETURN_PERIOD):
            raise BadInput(f"give {dimension} for all five classes, or a general one as well", "classes")
        earlier = getattr(self.earlier_safety_factors, mechanism) is not None
        if mechanism in self.not_relevant and (general or derived or per_class or earlier):
            raise BadInput(
                f"{mechanism} also has a requirement or a safety factor; keep one of the two", "not_relevant"
            )
