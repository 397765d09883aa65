"""Soils and their strength, in the layouts from before and after 2022."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field
from pydantic.alias_generators import to_snake

from plugins.readers.levees.stix.documents import Document, Part
from plugins.sdk import BadInput

Weight = Annotated[float, Field(ge=0, le=100)]
_DRAINED = {"Cohesion": 10_000, "FrictionAngle": 89}
# For each strength model: the object that holds it, its values with their upper limits, and its correlation switch.
_MODELS = {
    "MohrCoulombClassic": ("MohrCoulombClassicShearStrengthModel", _DRAINED, "CohesionAndFrictionAngleCorrelated"),
    "MohrCoulombAdvanced": (
        "MohrCoulombAdvancedShearStrengthModel",
        _DRAINED | {"Dilatancy": 89},
        "CohesionAndFrictionAngleCorrelated",
    ),
    "Su": (
        "SuShearStrengthModel",
        {"ShearStrengthRatio": 10, "StrengthIncreaseExponent": 1},
        "ShearStrengthRatioAndShearStrengthExponentCorrelated",
    ),
}
_MODELS["CPhi"] = _MODELS["MohrCoulombAdvanced"]


class Stochast(Part):
    is_probabilistic: bool = False
    mean: float = Field(0, ge=0, le=1e5)
    standard_deviation: float = Field(0, ge=0, le=1e5)


class _Soil(Part):
    code: str | None = None
    name: str | None = None
    is_probabilistic: bool = False
    volumetric_weight_above_phreatic_level: Weight
    volumetric_weight_below_phreatic_level: Weight
    shear_strength_model_type_above_phreatic_level: str
    shear_strength_model_type_below_phreatic_level: str


@dataclass(frozen=True)
class Value:
    """`spread` is the mean and standard deviation of a lognormal distribution, where that is switched on."""

    fixed: float
    spread: tuple[float, float] | None = None

    @classmethod
    def of(cls, fixed: float, stochast: Stochast, switched_on: bool) -> "Value":
        is_random = switched_on and stochast.is_probabilistic
        return cls(fixed, (stochast.mean, stochast.standard_deviation) if is_random else None)


@dataclass(frozen=True)
class Strength:
    """With `correlated`, the first two values are fully so."""

    model: str
    values: dict[str, Value]
    correlated: bool


@dataclass(frozen=True)
class Soil:
    """Each pair holds the value above and below the phreatic line."""

    id: str
    name: str
    unit_weights: tuple[float, float]
    strengths: tuple[Strength, Strength]


def read_soil(soils: Document, wanted: str) -> Soil:
    listed = soils.content.get("Soils")
    for at, content in enumerate(listed if isinstance(listed, list) else []):
        if isinstance(content, dict) and str(content.get("Id")) == wanted:
            return _soil(Document(f"{soils.name}.Soils[{at}]", content), wanted)
    raise BadInput(f"there is no soil with the id {wanted[:40]}; give every layer a soil", soils.name)


def _soil(document: Document, soil_id: str) -> Soil:
    soil = document.read(_Soil)
    name = soil.name or soil.code or soil_id
    models = soil.shear_strength_model_type_above_phreatic_level, soil.shear_strength_model_type_below_phreatic_level
    if unknown := [model for model in models if model not in _MODELS]:
        message = f"the strength model {unknown[0]} of {name!r} is not supported; use Mohr-Coulomb or SHANSEP"
        raise BadInput(message, document.name)
    above, below = (_strength(document, model, soil.is_probabilistic) for model in models)
    weights = soil.volumetric_weight_above_phreatic_level, soil.volumetric_weight_below_phreatic_level
    return Soil(soil_id, name, weights, (above, below))


def _strength(soil: Document, model: str, is_probabilistic: bool) -> Strength:
    holder, limits, switch = _MODELS[model]
    part = soil.inside(holder) if holder in soil.content else soil
    values = {}
    for key, most in limits.items():
        fixed = part.content.get(key)
        if isinstance(fixed, bool) or not isinstance(fixed, int | float) or not 0 <= fixed <= most:
            raise BadInput(f"give a number from 0 to {most}", f"{part.name}.{key}")
        stochast = part.inside(f"{key}StochasticParameter").read(Stochast) if is_probabilistic else Stochast()
        values[to_snake(key).replace("_increase", "")] = Value.of(float(fixed), stochast, is_probabilistic)
    return Strength(model, values, part.content.get(switch) is True)
