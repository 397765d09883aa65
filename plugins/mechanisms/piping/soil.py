"""The subsoil around a cross-section, with the ranges that catch a slip of the unit."""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import model_validator
from pydantic_core import PydanticUndefined

from plugins.mechanisms.inputs import UncertainLevel
from plugins.sdk import BadInput, Message, Model, Probability, Uncertain, field, typical, within

_AS_LENGTH = Message("give a length above zero, in metres", "geef een lengte groter dan nul, in meters")
_AS_DISTANCE = Message("give a length in metres, not negative", "geef een lengte in meters, niet negatief")
_AS_THICKNESS = Message("give a thickness above zero, in metres", "geef een dikte groter dan nul, in meters")
_AS_COVER = Message(
    "give a thickness in metres, or 0 where there is no cover", "geef een dikte in meters, of 0 als er geen deklaag is"
)
_AS_UNIT_WEIGHT = Message(
    "give the saturated, not the submerged, unit weight in kN/m³",
    "geef het verzadigde volumegewicht in kN/m³, niet dat onder water",
)
_AS_PERMEABILITY = Message("give m/s; divide m/day by 86400", "geef m/s; deel m/dag door 86400")
_AS_GRAIN_SIZE = Message("give metres, so 0.0002 for 200 µm or 0.2 mm", "geef meters, dus 0,0002 voor 200 µm of 0,2 mm")
_AS_FRACTION = Message("give a fraction, such as 0.7", "geef een fractie, zoals 0,7")
_AS_RESISTANCE = Message(
    "give the thickness over the vertical permeability, in days",
    "geef de dikte gedeeld door de verticale doorlatendheid, in dagen",
)
_NO_CANAL_WIDTH = Message("give half of the canal's width", "geef de halve breedte van het kanaal op")
_EXIT_BEYOND_COVER = Message(
    "the exit lies beyond the hinterland's cover; check both lengths",
    "het uittredepunt ligt voorbij de deklaag van het achterland; controleer beide lengten",
)
_OPEN_HINTERLAND = Message(
    "give a resistance above zero, or leave the hinterland out",
    "geef een weerstand groter dan nul, of laat het achterland weg",
)

Length = Annotated[Uncertain, within(0.1, 10_000, _AS_LENGTH)]
Distance = Annotated[Uncertain, within(0, 10_000, _AS_DISTANCE)]
Reach = Annotated[Uncertain, within(0.1, 100_000, _AS_LENGTH)]
AquiferThickness = Annotated[Uncertain, within(0.05, 300, _AS_THICKNESS)]
CoverThickness = Annotated[Uncertain, within(0, 40, _AS_COVER)]
UnitWeight = Annotated[Uncertain, within(9, 25, _AS_UNIT_WEIGHT)]
Permeability = Annotated[Uncertain, within(1e-8, 0.02, _AS_PERMEABILITY)]
GrainSize = Annotated[Uncertain, within(2e-5, 0.02, _AS_GRAIN_SIZE)]
Response = Annotated[Uncertain, within(0.001, 1, _AS_FRACTION)]
Resistance = Annotated[Uncertain, within(0, 1e6, _AS_RESISTANCE)]


_FIELDS: dict[str, Callable[[object], Any]] = {
    "seepage_length": lambda default: field(
        "Seepage length",
        "Kwelweglengte",
        default,
        unit="m",
        description="From the entry to the exit point; with a foreland, from the outer toe.",
        description_nl="Van intrede- tot uittredepunt; met voorland vanaf de buitenteen.",
    ),
    "exit_level": lambda default: field(
        "Exit level",
        "Niveau bij het uittredepunt",
        default,
        unit="m NAP",
        description="The ground level at the exit, or the water level if it lies in a ditch.",
        description_nl="Het maaiveld bij het uittredepunt, of het peil als het in een sloot ligt.",
    ),
    "aquifer_thickness": lambda default: field(
        "Aquifer thickness", "Dikte van het watervoerend pakket", default, unit="m"
    ),
    "permeability": lambda default: field("Permeability", "Doorlatendheid", default, unit="m/s"),
    "d70": lambda default: field("Grain size d70", "Korreldiameter d70", default, unit="m"),
    "cover_thickness": lambda default: field(
        "Cover thickness at the exit", "Deklaagdikte bij het uittredepunt", default, unit="m"
    ),
    "cover_unit_weight": lambda default: field(
        "Saturated unit weight of the cover", "Verzadigd volumegewicht van de deklaag", default, unit="kN/m³"
    ),
    "response_factor": lambda default: field(
        "Response factor",
        "Dempingsfactor",
        default,
        description="Left out, it follows from the hinterland, or else is lognormal with mean 0.7 and sd 0.1.",
        description_nl="Indien leeg volgt die uit het achterland, of is lognormaal met gemiddelde 0,7 en sd 0,1.",
    ),
    "foreland": lambda default: field(
        "Foreland or silted bed",
        "Voorland of sliblaag",
        default,
        description="Its entry resistance lengthens the seepage path.",
        description_nl="De intredeweerstand verlengt de kwelweg.",
    ),
    "hinterland": lambda default: field(
        "Hinterland",
        "Achterland",
        default,
        description="To compute the response factor.",
        description_nl="Om de dempingsfactor te berekenen.",
    ),
}


def soil_field(name: str, *, required: bool = False) -> Any:
    """Declare a field that the cross-section and its scenarios share, so that both have the same labels."""
    if required:
        return _FIELDS[name](PydanticUndefined)
    return _FIELDS[name](None)


class Foreland(Model):
    length: Distance = field("Length", "Lengte", unit="m")
    resistance_days: Resistance = field(
        "Hydraulic resistance",
        "Hydraulische weerstand",
        unit="day",
        description="0 once the layer is dredged or has burst.",
        description_nl="0 als de laag is weggebaggerd of opgebarsten.",
    )
    sealed_canal: bool = field(
        "The whole canal bed is sealed",
        "De hele kanaalbodem is afgesloten",
        False,
        description="The length then runs to the canal's axis. It lowers the computed response factor only.",
        description_nl="De lengte loopt dan tot de kanaalas. Dit verlaagt alleen de berekende dempingsfactor.",
        unverified=True,
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.sealed_canal and typical(self.length) < 0.1:
            raise BadInput(_NO_CANAL_WIDTH, "length")
        return self


class Hinterland(Model):
    length: Reach = field("Length of its cover", "Lengte van de deklaag", unit="m")
    resistance_days: Resistance = field("Hydraulic resistance", "Hydraulische weerstand", unit="day")
    base_width: Length = field("Width of the levee's base", "Breedte van de dijkbasis", unit="m")
    exit_distance: Distance = field("From the inner toe to the exit", "Van binnenteen tot uittredepunt", 0.0, unit="m")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if typical(self.exit_distance) >= typical(self.length):
            raise BadInput(_EXIT_BEYOND_COVER, "exit_distance")
        if typical(self.resistance_days) == 0:
            raise BadInput(_OPEN_HINTERLAND, "resistance_days")
        return self


class Scenario(Model):
    """One possible subsoil. What it leaves out is as in the cross-section."""

    name: str = field("Name", "Naam", min_length=1, max_length=200)
    probability: Probability = field("Probability of this subsoil", "Kans van voorkomen")
    seepage_length: Length | None = soil_field("seepage_length")
    exit_level: UncertainLevel | None = soil_field("exit_level")
    aquifer_thickness: AquiferThickness | None = soil_field("aquifer_thickness")
    permeability: Permeability | None = soil_field("permeability")
    d70: GrainSize | None = soil_field("d70")
    cover_thickness: CoverThickness | None = soil_field("cover_thickness")
    cover_unit_weight: UnitWeight | None = soil_field("cover_unit_weight")
    response_factor: Response | None = soil_field("response_factor")
    foreland: Foreland | None = soil_field("foreland")
    hinterland: Hinterland | None = soil_field("hinterland")
