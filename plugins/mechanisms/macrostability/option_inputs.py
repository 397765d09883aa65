"""Slip surfaces, search limits, partial factors and files, as users give them."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from plugins.readers.core.metres import Distance
from plugins.sdk import BadInput, File, Message, Model, field, is_file, text, within
from plugins.standards.ipo import DAMAGE_FACTOR

Method = Literal["bishop", "uplift_van"]
METHOD_CHOICES = {"bishop": text("Bishop"), "uplift_van": text("Uplift-Van")}
Factor = Annotated[float, within(0.5, 3, Message("give a factor such as 1.1", "geef een factor zoals 1,1"))]

_CENTRES_SWAPPED = Message(
    "the passive centre cannot lie left of the active one",
    "het passieve middelpunt kan niet links van het actieve liggen",
)
_TANGENT_TOO_HIGH = Message("it must lie below both centres", "dit niveau moet onder beide middelpunten liggen")
_NO_RANGE = text("it must exceed {start} by 0.01 m or more", "dit moet minstens 0,01 m groter zijn dan {start}")


class Circle(Model):
    x: Distance = field("Centre x", "Middelpunt x", unit="m")
    z: Distance = field("Centre z", "Middelpunt z", unit="m NAP")
    radius: Distance = field("Radius", "Straal", unit="m", gt=0)


class SlipPlane(Model):
    """Uplift-Van's: an active and a passive circle, joined by a horizontal bar that touches both."""

    active_x: Distance = field("Active centre x", "Actief middelpunt x", unit="m")
    active_z: Distance = field("Active centre z", "Actief middelpunt z", unit="m NAP")
    passive_x: Distance = field("Passive centre x", "Passief middelpunt x", unit="m")
    passive_z: Distance = field("Passive centre z", "Passief middelpunt z", unit="m NAP")
    tangent_level: Distance = field("Tangent level", "Niveau van de tangentlijn", unit="m NAP")

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if self.passive_x < self.active_x:
            raise BadInput(_CENTRES_SWAPPED, "passive_x")
        if self.tangent_level >= min(self.active_z, self.passive_z):
            raise BadInput(_TANGENT_TOO_HIGH, "tangent_level")
        return self


class SearchLimits(Model):
    """What is left empty follows from the slope's shape."""

    entry_from_x: Distance | None = field("Entry from x", "Intredepunt van x", None, unit="m")
    entry_to_x: Distance | None = field("Entry to x", "Intredepunt tot x", None, unit="m")
    exit_from_x: Distance | None = field("Exit from x", "Uittredepunt van x", None, unit="m")
    exit_to_x: Distance | None = field("Exit to x", "Uittredepunt tot x", None, unit="m")
    tangent_from_z: Distance | None = field("Deepest point from z", "Diepste punt van z", None, unit="m NAP")
    tangent_to_z: Distance | None = field("Deepest point to z", "Diepste punt tot z", None, unit="m NAP")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        names = list(type(self).model_fields)
        for start, end in zip(names[::2], names[1::2], strict=True):
            low = getattr(self, start)
            high = getattr(self, end)
            if low is not None and high is not None and high < low + 0.01:
                raise BadInput(_NO_RANGE.format(start=start), end)
        return self


class DamageFactors(Model):
    I: Factor = field("Class I", "Klasse I", DAMAGE_FACTOR["I"], unverified=True)  # noqa: E741
    II: Factor = field("Class II", "Klasse II", DAMAGE_FACTOR["II"], unverified=True)
    III: Factor = field("Class III", "Klasse III", DAMAGE_FACTOR["III"], unverified=True)
    IV: Factor = field("Class IV", "Klasse IV", DAMAGE_FACTOR["IV"], unverified=True)
    V: Factor = field("Class V", "Klasse V", DAMAGE_FACTOR["V"], unverified=True)


class MaterialFactors(Model):
    cohesion: Factor = field("On cohesion", "Op de cohesie", 1.0)
    friction: Factor = field("On tan φ", "Op tan φ", 1.0)
    shear_strength_ratio: Factor = field("On the undrained strength ratio", "Op de schuifsterkteratio", 1.0)


class _FileOptions(Model):
    path: File = field("File", "Bestand")

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_file(cls, given: object) -> object:
        if is_file(given):
            return {"path": given}
        return given


class SurfaceFile(_FileOptions):
    """DAM surface lines."""

    location: str | None = field("Location", "Locatie", None, max_length=200)
    characteristic_points: File | None = field("Characteristic points", "Karakteristieke punten", None)


class Stix(_FileOptions):
    """A D-Stability project. Scenario, stage and calculation are each a label, or a number from 1."""

    model_config = Model.model_config | {"coerce_numbers_to_str": False}

    scenario: int | str | None = field("Scenario", "Scenario", None)
    stage: int | str | None = field("Stage", "Fase", None, description="The last.", description_nl="De laatste.")
    calculation: int | str | None = field("Calculation", "Berekening", None)
    calculation_type: Literal["deterministic", "design", "probabilistic"] | None = field(
        "Calculation type",
        "Type berekening",
        None,
        description="That of the file unless given.",
        description_nl="Zonder opgave dat van het bestand.",
        choices={"deterministic": "deterministisch", "design": "ontwerpwaarden", "probabilistic": "probabilistisch"},
    )
    recompute: bool = field(
        "Recompute",
        "Narekenen",
        True,
        description="Switch off to take only the stored result, as for a model that cannot be recomputed here.",
        description_nl=(
            "Zet uit om alleen het opgeslagen resultaat over te nemen, zoals bij een model dat hier niet is na te "
            "rekenen."
        ),
    )
    search_again: bool = field(
        "Search again",
        "Opnieuw zoeken",
        False,
        description="Search strictly within the file's areas, or the whole slope if the file has one slip surface.",
        description_nl="Zoek strikt binnen de gebieden uit het bestand, of het hele talud als dat één glijvlak heeft.",
    )
