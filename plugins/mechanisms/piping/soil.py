"""The subsoil around a cross-section, with the ranges that catch a slip of the unit."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from plugins.mechanisms.inputs import UncertainLevel
from plugins.sdk import BadInput, Model, Probability, Uncertain, field, typical, within

Length = Annotated[Uncertain, within(0.1, 10_000, "give a length above zero, in metres")]
Distance = Annotated[Uncertain, within(0, 10_000, "give a length in metres, not negative")]
Reach = Annotated[Uncertain, within(0.1, 100_000, "give a length above zero, in metres")]
AquiferThickness = Annotated[Uncertain, within(0.05, 300, "give a thickness above zero, in metres")]
CoverThickness = Annotated[Uncertain, within(0, 40, "give a thickness in metres, or 0 where there is no cover")]
UnitWeight = Annotated[Uncertain, within(9, 25, "give the saturated, not the submerged, unit weight in kN/m³")]
Permeability = Annotated[Uncertain, within(1e-8, 0.02, "give m/s; divide m/day by 86400")]
GrainSize = Annotated[Uncertain, within(2e-5, 0.02, "give metres, so 0.0002 for 200 µm or 0.2 mm")]
Response = Annotated[Uncertain, within(0.001, 1, "give a fraction, such as 0.7")]
Resistance = Annotated[Uncertain, within(0, 1e6, "give the thickness over the vertical permeability, in days")]

_LABELS: dict[str, dict[str, Any]] = {
    "seepage_length": {
        "title": "Seepage length",
        "nl": "Kwelweglengte",
        "unit": "m",
        "description": "From the entry to the exit point; with a foreland, from the outer toe.",
        "description_nl": "Van intrede- tot uittredepunt; met voorland vanaf de buitenteen.",
    },
    "exit_level": {
        "title": "Exit level",
        "nl": "Niveau bij het uittredepunt",
        "unit": "m NAP",
        "description": "The ground level at the exit, or the water level if it lies in a ditch.",
        "description_nl": "Het maaiveld bij het uittredepunt, of het peil als het in een sloot ligt.",
    },
    "aquifer_thickness": {"title": "Aquifer thickness", "nl": "Dikte van het watervoerend pakket", "unit": "m"},
    "permeability": {"title": "Permeability", "nl": "Doorlatendheid", "unit": "m/s"},
    "d70": {"title": "Grain size d70", "nl": "Korreldiameter d70", "unit": "m"},
    "cover_thickness": {"title": "Cover thickness at the exit", "nl": "Deklaagdikte bij het uittredepunt", "unit": "m"},
    "cover_unit_weight": {
        "title": "Saturated unit weight of the cover",
        "nl": "Verzadigd volumegewicht van de deklaag",
        "unit": "kN/m³",
    },
    "response_factor": {
        "title": "Response factor",
        "nl": "Dempingsfactor",
        "description": "Left out, it follows from the hinterland, or else is lognormal with mean 0.7 and sd 0.1.",
        "description_nl": "Indien leeg volgt die uit het achterland, of is lognormaal met gemiddelde 0,7 en sd 0,1.",
    },
    "foreland": {
        "title": "Foreland or silted bed",
        "nl": "Voorland of sliblaag",
        "description": "Its entry resistance lengthens the seepage path.",
        "description_nl": "De intredeweerstand verlengt de kwelweg.",
    },
    "hinterland": {
        "title": "Hinterland",
        "nl": "Achterland",
        "description": "To compute the response factor.",
        "description_nl": "Om de dempingsfactor te berekenen.",
    },
}


def soil_field(name: str, *, required: bool = False) -> Any:
    """A field of the cross-section, which a scenario may replace."""
    return field(**_LABELS[name]) if required else field(default=None, **_LABELS[name])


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
            raise BadInput("give half of the canal's width", "length")
        return self


class Hinterland(Model):
    length: Reach = field("Length of its cover", "Lengte van de deklaag", unit="m")
    resistance_days: Resistance = field("Hydraulic resistance", "Hydraulische weerstand", unit="day")
    base_width: Length = field("Width of the levee's base", "Breedte van de dijkbasis", unit="m")
    exit_distance: Distance = field("From the inner toe to the exit", "Van binnenteen tot uittredepunt", 0.0, unit="m")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if typical(self.exit_distance) >= typical(self.length):
            raise BadInput("the exit lies beyond the hinterland's cover; check both lengths", "exit_distance")
        if typical(self.resistance_days) == 0:
            raise BadInput("give a resistance above zero, or leave the hinterland out", "resistance_days")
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
