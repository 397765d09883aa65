"""The input that describes loads: one design load, wind statistics, or discharges computed elsewhere."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StringConstraints, WithJsonSchema, model_validator

from plugins.mechanisms.inputs import Level
from plugins.sdk import BadInput, Message, Model, Probability, Uncertain, field, parse_probability, within

SMALLEST_DISCHARGE_L_S_M = 0.01
LARGEST_DISCHARGE_L_S_M = 5000
LARGEST_FREQUENCY = 366  # a year
SMALLEST_FREQUENCY = 1e-30
MOST_DISCHARGES = 200

GIVE_LITRES = Message("give litres per second per metre", "geef liters per seconde per meter")
_GIVE_METRES_PER_SECOND = Message("give metres per second, not km/h", "geef meters per seconde, geen km/u")
_GIVE_DEGREES = Message("give degrees clockwise from north", "geef graden met de klok mee vanaf het noorden")
_GIVE_METRES = Message("give metres", "geef meters")
_GIVE_DEPTH = Message(
    "give the mean water depth in metres, as a positive number",
    "geef de gemiddelde waterdiepte in meters, als positief getal",
)
_GIVE_FREQUENCY = Message(
    'give a frequency per year above 0, such as "1/1000", not a return period',
    'geef een frequentie per jaar groter dan 0, zoals "1/1000", geen terugkeertijd',
)
_NO_FETCH = Message(
    "give the fetch for this wind; it is 0 for wind from the land",
    "geef de strijklengte voor deze wind; die is 0 bij aflandige wind",
)
_NO_DEPTH = Message(
    "give the depth of the water over which the wind blows", "geef de diepte van het water waarover de wind waait"
)
_WIND_AND_WAVES = Message("give either the wind or the waves, not both", "geef de wind of de golven, niet beide")
_NO_WIND_SPEED = Message(
    "fetch, depth and basin need a wind speed; give it, or leave those out",
    "bij fetch, depth en basin hoort een windsnelheid; geef die, of laat ze weg",
)
_NO_PERIOD = Message("waves need a period above 0", "golven hebben een periode groter dan 0 nodig")
_NO_HEIGHT = Message("give the height of the waves with this period", "geef de hoogte van de golven met deze periode")


def _accept_fraction(given: Any) -> Any:
    """Read a frequency that is written as "1/1000"."""
    if isinstance(given, str) and "/" in given:
        return parse_probability(given)
    return given


IN_LITRES = within(SMALLEST_DISCHARGE_L_S_M, LARGEST_DISCHARGE_L_S_M, GIVE_LITRES)
IN_METRES_PER_SECOND = within(0, 60, _GIVE_METRES_PER_SECOND)
Discharge = Annotated[float, IN_LITRES]
Speed = Annotated[float, IN_METRES_PER_SECOND]
Direction = Annotated[float, within(0, 360, _GIVE_DEGREES)]
Fetch = Annotated[float, within(0, 1e6, _GIVE_METRES)]
Depth = Annotated[float, within(0.05, 100, _GIVE_DEPTH)]
WaveClass = Literal["below_1_m", "1_to_2_m", "above_2_m"]
WAVE_CLASS_CHOICES = {"below_1_m": "onder 1 m", "1_to_2_m": "1 tot 2 m", "above_2_m": "boven 2 m"}
Frequency = Annotated[
    float,
    BeforeValidator(_accept_fraction),
    within(SMALLEST_FREQUENCY, LARGEST_FREQUENCY, _GIVE_FREQUENCY),
    WithJsonSchema({"type": ["number", "string"]}, mode="validation"),
]


def _wind_direction_field() -> Any:
    return field(
        "Wind direction",
        "Windrichting",
        unit="°",
        description="Where it comes from, clockwise from north.",
        description_nl="Waar hij vandaan komt, met de klok mee vanaf het noorden.",
    )


class Basin(Model):
    kind: Literal["closed", "open"] = field(
        "Kind",
        "Soort",
        description="Open: fed from open water, which doubles the set-up.",
        description_nl="Open: gevoed vanuit open water, wat de opwaaiing verdubbelt.",
        choices={"closed": "gesloten", "open": "open"},
    )
    length: Fetch | None = field(
        "Length",
        "Lengte",
        None,
        unit="m",
        description="Left out, it is the fetch.",
        description_nl="Indien leeg: de strijklengte.",
    )
    angle: float = field("Angle between wind and basin", "Hoek tussen wind en bekken", 0.0, unit="°", ge=0, le=90)


class Exposure(Model):
    """The water over which the wind blows."""

    fetch: Fetch | None = field("Effective fetch", "Effectieve strijklengte", None, unit="m")
    depth: Depth | None = field("Water depth", "Waterdiepte", None, unit="m")
    basin: Basin | None = field(
        "Basin, for wind set-up",
        "Bekken, voor opwaaiing",
        None,
        description="Leave it out if the water level already includes set-up.",
        description_nl="Laat leeg als de opwaaiing al in de waterstand zit.",
    )

    @property
    def setup_reach(self) -> float:
        """The length along the wind over which set-up builds up, in m."""
        if self.basin is None:
            return 0.0
        length = self.basin.length
        if length is None:
            length = self.fetch or 0.0
        along_the_wind = length * math.cos(math.radians(self.basin.angle))
        if self.basin.kind == "closed":
            # The water in a closed basin tilts about its middle.
            return 0.5 * along_the_wind
        return along_the_wind

    def _require_water(self) -> None:
        if self.fetch is None:
            raise BadInput(_NO_FETCH, "fetch")
        if self.depth is None and (self.fetch or self.basin):
            raise BadInput(_NO_DEPTH, "depth")


class DesignLoad(Exposure):
    water_level: Level = field("Water level", "Waterstand", unit="m NAP")
    wave_height: float | None = field("Wave height H_m0", "Golfhoogte H_m0", None, unit="m", ge=0, le=15)
    wave_period: float | None = field("Wave period T_m−1,0", "Golfperiode T_m−1,0", None, unit="s", ge=0, le=30)
    wave_angle: float = field("Angle to the normal", "Hoek met de dijknormaal", 0.0, unit="°", ge=-360, le=360)
    wind_speed: Speed | None = field(
        "Wind speed at 10 m",
        "Windsnelheid op 10 m",
        None,
        unit="m/s",
        description="With fetch and depth, in place of the wave height and period.",
        description_nl="Met strijklengte en diepte, in plaats van golfhoogte en -periode.",
    )
    allowable_discharge_l_s_m: Discharge | None = field(
        "Allowable discharge",
        "Toelaatbaar overslagdebiet",
        None,
        unit="l/s/m",
        description="Left out, it is the critical discharge if that is a number.",
        description_nl="Indien leeg: het kritieke debiet, als dat een getal is.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.wind_speed is not None:
            if self.wave_height is not None or self.wave_period is not None:
                raise BadInput(_WIND_AND_WAVES, "wind_speed")
            self._require_water()
        elif self.fetch is not None or self.depth is not None or self.basin:
            raise BadInput(_NO_WIND_SPEED, "wind_speed")
        if self.wave_height and not self.wave_period:
            raise BadInput(_NO_PERIOD, "wave_period")
        if self.wave_period and self.wave_height is None:
            raise BadInput(_NO_HEIGHT, "wave_height")
        return self


class WindSector(Exposure):
    direction: Direction = _wind_direction_field()
    probability: Probability = field("Probability of this direction", "Kans op deze richting", 1.0)
    speed: Annotated[Uncertain, IN_METRES_PER_SECOND] = field(
        "Wind speed at 10 m",
        "Windsnelheid op 10 m",
        unit="m/s",
        description="During the year's highest water level, given this direction.",
        description_nl="Tijdens de hoogste waterstand van het jaar, gegeven deze richting.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._require_water()
        return self


class SurvivedWind(Model):
    direction: Direction = _wind_direction_field()
    speed: Speed = field("Wind speed at 10 m", "Windsnelheid op 10 m", unit="m/s")
    fetch: Fetch | None = field(
        "Effective fetch",
        "Effectieve strijklengte",
        None,
        unit="m",
        description="Left out, it is that of the nearest direction in the wind statistics.",
        description_nl="Indien leeg: die van de dichtstbijzijnde richting in de windstatistiek.",
    )
    depth: Depth | None = field(
        "Water depth",
        "Waterdiepte",
        None,
        unit="m",
        description="Left out, it is that of the nearest direction in the wind statistics.",
        description_nl="Indien leeg: die van de dichtstbijzijnde richting in de windstatistiek.",
    )


class DischargeFrequency(Model):
    discharge_l_s_m: Discharge = field("Discharge", "Overslagdebiet", unit="l/s/m")
    frequency: Frequency = field(
        "Exceedance frequency", "Overschrijdingsfrequentie", unit="1/year", meaning="frequency"
    )


class Adjustment(Model):
    """The manager's correction of computed frequencies."""

    frequencies: list[DischargeFrequency] = field(
        "Adjusted frequencies",
        "Aangepaste frequenties",
        key="discharge_l_s_m",
        min_length=1,
        max_length=MOST_DISCHARGES,
    )
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=5000)] = field(
        "Reason", "Onderbouwing"
    )
    adjusted_by: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)] = field(
        "Adjusted by", "Aangepast door"
    )
