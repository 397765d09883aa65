"""The levee, its strength, and which loads to assess it for."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from plugins.levee import CharacteristicPoints, characteristic_points_field
from plugins.mechanisms.inputs import CurveInput, Level
from plugins.mechanisms.overtopping.loads import (
    IN_LITRES,
    MOST_DISCHARGES,
    WAVE_CLASS_CHOICES,
    Adjustment,
    DesignLoad,
    Direction,
    DischargeFrequency,
    SurvivedWind,
    WaveClass,
    WindSector,
)
from plugins.sdk import BadInput, File, Message, Model, Probability, Uncertain, field, is_file, text, within

MOST_POINTS = 5000
_ROUNDING_OF_DIRECTIONS = 0.011  # by which their probabilities may miss 1

_GIVE_ROUGHNESS = Message(
    "give the influence factor for roughness, 1 for grass", "geef de invloedsfactor voor ruwheid, 1 voor gras"
)
_GIVE_COEFFICIENT = Message(
    "give the coefficient itself, such as 4.3, 2.3 or 0.68", "geef de coëfficiënt zelf, zoals 4,3 of 2,3 of 0,68"
)
_GIVE_FACTOR = Message("give a factor near 1", "geef een factor in de buurt van 1")
_NO_PROFILE = Message(
    "give the outer slope, from the toe to the crest", "geef het buitentalud, van de teen tot de kruin"
)
_TWO_STRENGTHS = Message(
    "give this or critical_discharge_l_s_m, not both", "geef dit of critical_discharge_l_s_m, niet beide"
)
_NO_STRENGTH = Message(
    "give it, or grass, for a probability; or give design for the discharge at one load",
    "geef dit, of grass, voor een faalkans; of geef design voor het debiet bij één belasting",
)
_NOTHING_TO_ADJUST = Message(
    "it adjusts discharge_frequencies; give those", "dit past discharge_frequencies aan; geef die op"
)
_WIND_TWICE = Message(
    "discharge_frequencies already include the wind; give one of the two",
    "in discharge_frequencies is de wind al verwerkt; geef een van beide",
)
_SURVIVED_WIND_ALONE = Message(
    "it needs survived_level, and wind for the fetch", "hierbij hoort survived_level, en wind voor de strijklengte"
)
_TARGET_OUT_OF_RANGE = Message("give a probability from 1e-20 to 0.5", "geef een kans van 1e-20 tot 0,5")
_DIRECTIONS_DO_NOT_ADD_UP = text(
    "the probabilities of the directions add up to {total:.4g}, not 1; list wind from the land too, with a fetch of 0",
    "de kansen van de richtingen tellen op tot {total:.4g}, niet tot 1; geef ook aflandige wind, met strijklengte 0",
)
_DIRECTION_TWICE = Message(
    "a direction stands twice; give each once", "een richting staat er twee keer; geef elke één keer"
)


def _file_or_values(given: Any) -> str:
    if is_file(given):
        return "file"
    return "values"


_File = Annotated[File, Tag("file")]
_Point = tuple[Annotated[float, Field(ge=-1e6, le=1e6)], Level]
_Points = Annotated[list[_Point], Field(min_length=2, max_length=MOST_POINTS), Tag("values")]
_Frequencies = Annotated[
    list[DischargeFrequency],
    Field(min_length=2, max_length=MOST_DISCHARGES, json_schema_extra={"x-key": "discharge_l_s_m"}),
    Tag("values"),
]
_Roughness = Annotated[float, within(0.5, 1, _GIVE_ROUGHNESS)]
_Exponent = Annotated[Uncertain, within(0.1, 10, _GIVE_COEFFICIENT)]
_Multiplier = Annotated[Uncertain, within(0.3, 3, _GIVE_FACTOR)]


class ModelFactors(Model):
    """Left out, a factor has its design value in the design check, and its distribution in the probability."""

    breaking: _Exponent | None = field("Breaking waves f_b", "Brekende golven f_b", None)
    non_breaking: _Exponent | None = field("Non-breaking waves f_n", "Niet-brekende golven f_n", None)
    shallow: _Exponent | None = field("Shallow foreshore f_s", "Ondiep voorland f_s", None)
    run_up: _Multiplier | None = field("Run-up m_z", "Golfoploop m_z", None)
    wave_height: _Multiplier | None = field("Wave height from wind", "Golfhoogte uit wind", None)
    wave_period: _Multiplier | None = field("Wave period from wind", "Golfperiode uit wind", None)


Sod = Literal["closed", "open"]
SOD_CHOICES = {"closed": "gesloten", "open": "open"}


class Grass(Model):
    sod: Sod = field("Sod", "Zode", choices=SOD_CHOICES)
    wave_class: WaveClass | None = field(
        "Wave height",
        "Golfhoogte",
        None,
        description="Left out, it follows the waves of the design load and of the wind.",
        description_nl="Indien leeg volgt de klasse uit de golven van de ontwerpbelasting en van de wind.",
        choices=WAVE_CLASS_CHOICES,
    )


class OvertoppingInput(CurveInput):
    profile: Annotated[_Points | _File, Discriminator(_file_or_values)] | None = field(
        "Outer slope",
        "Buitentalud",
        None,
        unit="m",
        description="Points [x, z] from the toe to the crest, a whole cross-section, or a .prfl file.",
        description_nl="Punten [x, z] van de teen tot de kruin, een heel dwarsprofiel, of een .prfl-bestand.",
    )
    characteristic_points: CharacteristicPoints = characteristic_points_field()
    water_side: Literal["left", "right"] | None = field(
        "Side of the water",
        "Kant van het buitenwater",
        None,
        description="Left is the lowest x. Left out: as the characteristic points show, or else left.",
        description_nl="Links is de laagste x. Indien leeg: zoals de karakteristieke punten aangeven, anders links.",
        choices={"left": "links", "right": "rechts"},
    )
    roughness: list[_Roughness] | None = field(
        "Roughness factors",
        "Ruwheidsfactoren",
        None,
        description="One for each stretch, or one for all. Left out: the file's, or 1 for grass.",
        description_nl="Eén per lijnstuk, of één voor alle. Indien leeg: die uit het bestand, of 1 voor gras.",
        unverified=True,
        min_length=1,
        max_length=MOST_POINTS,
    )
    crest_level: Level | None = field(
        "Crest level",
        "Kruinhoogte",
        None,
        unit="m NAP",
        description="In place of the profile's, as after settlement. The slope is cut off or drawn on.",
        description_nl="In plaats van die van het profiel, zoals na zetting. Het talud wordt afgekapt of verlengd.",
    )
    orientation: Direction | None = field(
        "Direction of the normal",
        "Richting van de dijknormaal",
        None,
        unit="°",
        description="Towards the water, clockwise from north.",
        description_nl="Naar het water toe, met de klok mee vanaf het noorden.",
    )
    design: DesignLoad | None = field("Design load", "Ontwerpbelasting", None)
    critical_discharge_l_s_m: Annotated[Uncertain, IN_LITRES] | None = field(
        "Critical discharge",
        "Kritiek overslagdebiet",
        None,
        unit="l/s/m",
        description="At which the levee fails. There is no default: usual choices differ by a factor of 1,000.",
        description_nl="Waarbij de kering faalt. Zonder standaardwaarde: gangbare keuzes verschillen een factor 1.000.",
    )
    grass: Grass | None = field(
        "Grass cover",
        "Grasbekleding",
        None,
        description="In place of the critical discharge: its distribution for grass in WBI 2017.",
        description_nl="In plaats van het kritieke debiet: de verdeling voor gras uit het WBI 2017.",
    )
    wind: list[WindSector] = field("Wind statistics", "Windstatistiek", [], key="direction", max_length=36)
    survived_wind: SurvivedWind | None = field(
        "Wind at the survived level",
        "Wind bij de overleefde waterstand",
        None,
        description="Left out, the survived event counts as calm.",
        description_nl="Indien leeg telt de overleefde gebeurtenis als windstil.",
    )
    model_factors: ModelFactors = field("Model factors", "Modelfactoren", ModelFactors.model_construct())
    setup_coefficient: float | None = field(
        "Wind set-up coefficient κ",
        "Opwaaiingscoëfficiënt κ",
        None,
        description="Left out: 3.4e-6.",
        description_nl="Indien leeg: 3,4e-6.",
        unverified=True,
        ge=1e-7,
        le=2e-5,
    )
    target_probability: Probability | None = field(
        "Target probability",
        "Faalkanseis",
        None,
        unit="1/year",
        description="Also find the crest level that gives this probability.",
        description_nl="Bepaal ook de kruinhoogte die deze kans geeft.",
    )
    discharge_frequencies: Annotated[_Frequencies | _File, Discriminator(_file_or_values)] | None = field(
        "Discharge frequencies computed elsewhere",
        "Elders berekende frequenties van overslagdebieten",
        None,
        description="In place of the statistics of water level and wind: a table or a file.",
        description_nl="In plaats van de statistiek van waterstand en wind: een tabel of een bestand.",
    )
    adjustment: Adjustment | None = field("Adjustment by the manager", "Aanpassing door de keringbeheerder", None)
    load_group: str | None = field(
        "Load group", "Belastinggroep", None, default_from="section:load_group", max_length=200
    )

    @property
    def has_waves(self) -> bool:
        """Whether any load brings waves to the slope."""
        return bool(self.wind or (self.design and (self.design.wave_height or self.design.wind_speed)))

    @field_validator("roughness", mode="before")
    @classmethod
    def _accept_one_number(cls, given: Any) -> Any:
        if isinstance(given, int | float):
            return [given]
        return given

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        has_frequencies = self.discharge_frequencies is not None
        has_strength = self.critical_discharge_l_s_m or self.grass
        needs_profile = not has_frequencies or self.design or self.roughness or self.crest_level is not None
        if needs_profile and self.profile is None:
            raise BadInput(_NO_PROFILE, "profile")
        if self.grass and self.critical_discharge_l_s_m:
            raise BadInput(_TWO_STRENGTHS, "grass")
        if not has_strength and (has_frequencies or not self.design):
            raise BadInput(_NO_STRENGTH, "critical_discharge_l_s_m")
        if self.adjustment and not has_frequencies:
            raise BadInput(_NOTHING_TO_ADJUST, "adjustment")
        if self.wind and has_frequencies:
            raise BadInput(_WIND_TWICE, "wind")
        if self.survived_wind and (self.survived_level is None or not self.wind):
            raise BadInput(_SURVIVED_WIND_ALONE, "survived_wind")
        if self.target_probability is not None and not 1e-20 <= self.target_probability <= 0.5:
            raise BadInput(_TARGET_OUT_OF_RANGE, "target_probability")
        return self

    @field_validator("wind")
    @classmethod
    def _check_wind(cls, sectors: list[WindSector]) -> list[WindSector]:
        total = sum(sector.probability for sector in sectors)
        if sectors and abs(total - 1) > _ROUNDING_OF_DIRECTIONS:
            raise ValueError(_DIRECTIONS_DO_NOT_ADD_UP.format(total=total))
        if len({sector.direction % 360 for sector in sectors}) < len(sectors):
            raise ValueError(_DIRECTION_TWICE)
        return sectors
