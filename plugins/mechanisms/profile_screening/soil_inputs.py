"""The soils from which a stable slope and a seepage length are derived. The least favourable of each list governs."""

from copy import copy
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from plugins.mechanisms.inputs import Level, UncertainLevel
from plugins.mechanisms.macrostability import option_inputs as options
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.option_inputs import METHOD_CHOICES
from plugins.mechanisms.macrostability.soil_inputs import MOST_LAYERS, Degree, HeadLines, Layer, Name
from plugins.mechanisms.piping import soil
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.soil import soil_field
from plugins.sdk import BadInput, File, Message, Model, field, text, within

MOST_SOILS = 10

_LINE_FOR_LEVEL = Message(
    "give each top and head as one level, since the profile has no fixed place",
    "geef elke bovenkant en stijghoogte als één niveau op, want het profiel heeft geen vaste plaats",
)
_CREEP_FACTOR_UNUSED = Message(
    "it belongs to Bligh's rule; set rule to bligh, or leave it out",
    "deze hoort bij de regel van Bligh; zet rule op bligh, of laat de factor weg",
)


def _as_in(model: type[Model], name: str) -> Any:
    """Declare a field that is handed on to another plugin, with the labels and the default that it has there."""
    return copy(model.model_fields[name])


class SoilColumn(Model):
    name: Name = field("Name", "Naam")
    layers: list[Layer] = field(
        "Layers, from the top down", "Lagen, van boven naar beneden", key="name", min_length=1, max_length=MOST_LAYERS
    )
    bottom: Level = field("Bottom", "Onderkant", unit="m NAP")
    head_lines: HeadLines = field("Head lines", "Stijghoogtelijnen", [])

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        lines = [layer.top for layer in self.layers]
        lines += [line for head in self.head_lines for line in (head.reference_line, head.head)]
        if any(isinstance(line, list) for line in lines):
            raise BadInput(_LINE_FOR_LEVEL)
        return self


class Traffic(Model):
    pressure: Annotated[float, within(0, 1000, Message("give kPa", "geef kPa"))] = field(
        "Pressure", "Belasting", 13.0, unit="kPa"
    )
    width: float = field("Width", "Breedte", 2.5, unit="m", ge=0.1, le=50)
    consolidation: Degree = field("Degree of consolidation", "Consolidatiegraad", 0.0)


class Stability(Model):
    soils: list[SoilColumn] = field("Soils", "Bodemopbouw", key="name", min_length=1, max_length=MOST_SOILS)
    soil_table: File | None = _as_in(SlopeInput, "soil_table")
    ground_level: Level | None = field(
        "Level of the hinterland",
        "Maaiveld binnenwaarts",
        None,
        unit="m NAP",
        description="By default the lowest measured point at the levee's foot, its ditch included.",
        description_nl="Standaard het laagste gemeten punt aan de voet van de kering, ook als dat een sloot is.",
    )
    polder_level: Level | None = field(
        "Polder level",
        "Polderpeil",
        None,
        unit="m NAP",
        description="By default the level of the hinterland.",
        description_nl="Standaard gelijk aan het maaiveld binnenwaarts.",
    )
    phreatic_drop: float = field(
        "Fall of the phreatic line under the crest",
        "Daling van de freatische lijn onder de kruin",
        0.0,
        unit="m",
        ge=0,
        le=10,
    )
    traffic: Traffic = field("Traffic on the crest", "Verkeer op de kruin", Traffic())
    method: options.Method | None = field(
        "Method",
        "Methode",
        None,
        description="By default Bishop, or Uplift-Van where the cover can lift.",
        description_nl="Standaard Bishop, of Uplift-Van waar de deklaag kan opdrijven.",
        choices=METHOD_CHOICES,
    )
    min_slip_depth: float | None = _as_in(SlopeInput, "min_slip_depth")
    damage_factors: options.DamageFactors | None = _as_in(SlopeInput, "damage_factors")
    model_factor: options.Factor | None = _as_in(SlopeInput, "model_factor")
    schematisation_factor: options.Factor = _as_in(SlopeInput, "schematisation_factor")
    material_factors: options.MaterialFactors | None = _as_in(SlopeInput, "material_factors")


class Aquifer(Model):
    name: Name = field("Name", "Naam")
    aquifer_thickness: soil.AquiferThickness = soil_field("aquifer_thickness", required=True)
    permeability: soil.Permeability = soil_field("permeability", required=True)
    d70: soil.GrainSize = soil_field("d70", required=True)
    cover_thickness: soil.CoverThickness = soil_field("cover_thickness", required=True)
    cover_unit_weight: soil.UnitWeight | None = soil_field("cover_unit_weight")
    response_factor: soil.Response | None = soil_field("response_factor")
    foreland: soil.Foreland | None = soil_field("foreland")


class Piping(Model):
    soils: list[Aquifer] = field("Soils", "Bodemopbouw", key="name", min_length=1, max_length=MOST_SOILS)
    exit_level: UncertainLevel = soil_field("exit_level", required=True)
    polder_level: UncertainLevel | None = _as_in(PipingInput, "polder_level")
    rule: Literal["sellmeijer", "bligh"] = field(
        "Rule", "Rekenregel", "sellmeijer", choices={"sellmeijer": text("Sellmeijer"), "bligh": text("Bligh")}
    )
    required_safety_factor: float = _as_in(PipingInput, "required_safety_factor")
    creep_factor: float | None = _as_in(PipingInput, "creep_factor")

    @model_validator(mode="after")
    def _check_rule(self) -> Self:
        if self.creep_factor and self.rule != "bligh":
            raise BadInput(_CREEP_FACTOR_UNUSED, "creep_factor")
        return self
