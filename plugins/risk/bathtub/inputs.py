"""A small dike ring or a polder, the water outside it, and what the LIR needs."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import model_validator

from plugins.readers.core.metres import Level
from plugins.risk.acceptable_risk.from_area import FLOOD_PROBABILITY
from plugins.sdk import BadInput, Message, Model, Probability, field, within

IDEAL_WEIR = 1.705  # (2/3)^1.5·√g, for a broad crest
# Deltares (2011), sections 2.4.2 and 2.3.4.
USUAL_BREACH_WIDTH = 10.0  # m
USUAL_ABOVE_DESIGN_BREACH_WIDTH = 20.0  # m
USUAL_WORST_CASE_WEIGHT = 0.4
_GIVE_SQUARE_METRES = Message("give square metres; a hectare is 10,000", "geef vierkante meters; een hectare is 10.000")
Surface = Annotated[float, within(1000, 1e11, _GIVE_SQUARE_METRES)]


def _level(title: str, nl: str, **more: Any) -> Any:
    return field(title, nl, None, unit="m NAP", **more)


class TerrainPoint(Model):
    level: Level = field("Level", "Hoogte", unit="m NAP")
    area_m2: float = field("Area at or below it", "Oppervlak op of onder die hoogte", unit="m²", ge=0, le=1e11)


class Boezem(Model):
    area_m2: Surface = field(
        "Water surface",
        "Wateroppervlak",
        unit="m²",
        description="Of all that can drain into the breach.",
        description_nl="Van alles wat door de bres kan leeglopen.",
    )
    bottom_level: Level | None = _level("Bed level", "Bodemhoogte")


class Characteristics(Model):
    max_depth: float = field("Depth", "Waterdiepte", unit="m", ge=0, le=30)
    rise_rate: float = field("Rise rate", "Stijgsnelheid", unit="m/h", ge=0, le=1000)


class BathtubInput(Model):
    """Give `outside_level` with the terrain, or `flood`, or `mortality`."""

    outside_level: Level | None = _level("Outside water level at the breach", "Buitenwaterstand bij de bres")
    area_m2: Surface | None = field("Area of the ring", "Oppervlak van de dijkring", None, unit="m²")
    ground_level: Level | None = _level("Ground level", "Maaiveldhoogte")
    terrain: list[TerrainPoint] = field(
        "Area by level",
        "Oppervlak per hoogte",
        [],
        key="level",
        max_length=1000,
        description="For uneven ground, in place of one area and ground level.",
        description_nl="Voor ongelijk maaiveld, in plaats van één oppervlak en maaiveldhoogte.",
    )
    lowest_crest: Level | None = _level("Lowest crest of the ring", "Laagste kruin van de dijkring")
    sill_level: Level | None = _level(
        "Bottom of the breach",
        "Bodem van de bres",
        description="By default the lowest ground level.",
        description_nl="Standaard de laagste maaiveldhoogte.",
    )
    boezem: Boezem | None = field(
        "Boezem of finite volume",
        "Boezem met eindig volume",
        None,
        description="Without it, the outside level does not fall.",
        description_nl="Zonder boezem daalt de buitenwaterstand niet.",
    )
    decimation_height: float | None = field(
        "Decimation height",
        "Decimeringshoogte",
        None,
        unit="m",
        gt=0,
        le=5,
        description="It adds the scenario above design load.",
        description_nl="Voegt het bovenmaatgevende scenario toe.",
    )
    breach_width: float = field(
        "Breach width at design load", "Bresbreedte bij ontwerpbelasting", USUAL_BREACH_WIDTH, unit="m", ge=0.1, le=2000
    )
    above_design_breach_width: float | None = field(
        "Breach width above design load",
        "Bovenmaatgevende bresbreedte",
        None,
        unit="m",
        ge=0.1,
        le=2000,
        description="By default twice the width at design load, and at least 20 m.",
        description_nl="Standaard twee keer de breedte bij ontwerpbelasting, en minstens 20 m.",
    )
    weir_coefficient: float = field(
        "Weir coefficient", "Overlaatcoëfficiënt", IDEAL_WEIR, unit="√m/s", ge=0.1, le=3, unverified=True
    )
    worst_case_weight: float = field(
        "Weight of the scenario above design load",
        "Gewicht van het bovenmaatgevende scenario",
        USUAL_WORST_CASE_WEIGHT,
        ge=0,
        le=1,
    )
    flood: Characteristics | None = field(
        "Depth and rise rate from elsewhere", "Diepte en stijgsnelheid van elders", None
    )
    mortality: Probability | None = field("Mortality from elsewhere", "Mortaliteit van elders", None)
    flood_probability: Probability | None = field(
        "Flood probability", "Overstromingskans", None, unit="1/year", default_from=FLOOD_PROBABILITY
    )
    evacuation_fraction: float = field(
        "Evacuation fraction", "Evacuatiefractie", 0.0, ge=0, le=1, default_from="area:evacuation_fraction"
    )
    people: float | None = field("Inhabitants", "Inwoners", None, ge=0, le=2e7)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(value is not None for value in (self.outside_level, self.flood, self.mortality)) != 1:
            raise BadInput(
                Message(
                    "give exactly one of outside_level, flood and mortality",
                    "geef precies één van outside_level, flood en mortality",
                )
            )
        if self.outside_level is not None:
            self._check_terrain()
        elif unused := [name for name in _FOR_THE_RULES if self._is_unusual(name)]:
            raise BadInput(
                Message(
                    "{names} can only be used with outside_level; give that, or leave them out",
                    "{names} is alleen met outside_level te gebruiken; geef dat op, of laat ze weg",
                    names=", ".join(unused),
                )
            )
        return self

    def _is_unusual(self, name: str) -> bool:
        """Tell whether a field holds something else than what a program fills in when it writes out the defaults."""
        if name == "above_design_breach_width":
            return self.above_design_breach_width not in (None, USUAL_ABOVE_DESIGN_BREACH_WIDTH)
        return bool(getattr(self, name) != type(self).model_fields[name].default)

    def _check_terrain(self) -> None:
        flat = [value is not None for value in (self.area_m2, self.ground_level)]
        has_both = bool(self.terrain) and any(flat)
        has_neither = not self.terrain and not all(flat)
        if has_both or has_neither:
            raise BadInput(
                Message("give either area_m2 and ground_level, or terrain", "geef area_m2 en ground_level, of terrain")
            )
        points = sorted(self.terrain, key=lambda point: point.level)
        if any(b.level - a.level < 1e-6 or b.area_m2 < a.area_m2 for a, b in pairwise(points)):
            raise BadInput(
                Message(
                    "give each level once, with all the area at or below it",
                    "geef elke hoogte één keer, met al het oppervlak op of onder die hoogte",
                ),
                "terrain",
            )
        if points and points[-1].area_m2 < 1000:
            raise BadInput(_GIVE_SQUARE_METRES, "terrain")


_FOR_THE_RULES = (
    *("area_m2", "ground_level", "terrain", "lowest_crest", "sill_level", "boezem", "decimation_height"),
    *("breach_width", "above_design_breach_width", "weir_coefficient", "worst_case_weight"),
)
