"""Soils and their strength, in the layouts from before and after 2022."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

from pydantic import Field
from pydantic.alias_generators import to_snake

from plugins.readers.levees.stix.documents import Document, Part
from plugins.sdk import BadInput, text

Weight = Annotated[float, Field(ge=0, le=100)]

_NO_SUCH_SOIL = text(
    "there is no soil with the id {wanted}; give every layer a soil",
    "er is geen grondsoort met het id {wanted}; geef elke laag een grondsoort",
)
_UNKNOWN_MODEL = text(
    "the strength model {model} of {soil!r} is not supported; use Mohr-Coulomb or SHANSEP",
    "het sterktemodel {model} van {soil!r} wordt niet ondersteund; gebruik Mohr-Coulomb of SHANSEP",
)
_OUT_OF_RANGE = text("give a number from 0 to {most}", "geef een getal van 0 tot {most}")


class _Layout(NamedTuple):
    """Where a soil keeps one strength model. Before 2022 the values stood in the soil itself, without a `holder`."""

    holder: str
    upper_limits: dict[str, int]
    correlation_switch: str


_DRAINED = {"Cohesion": 10_000, "FrictionAngle": 89}
_MODELS = {
    "MohrCoulombClassic": _Layout(
        "MohrCoulombClassicShearStrengthModel",
        _DRAINED,
        "CohesionAndFrictionAngleCorrelated",
    ),
    "MohrCoulombAdvanced": _Layout(
        "MohrCoulombAdvancedShearStrengthModel",
        _DRAINED | {"Dilatancy": 89},
        "CohesionAndFrictionAngleCorrelated",
    ),
    "Su": _Layout(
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
    """A parameter. `spread` is the mean and standard deviation of its lognormal distribution, if it has one."""

    fixed: float
    spread: tuple[float, float] | None = None

    @classmethod
    def of(cls, fixed: float, stochast: Stochast, switched_on: bool) -> "Value":
        """Make a value, which has its distribution only if both it and its owner are probabilistic."""
        if switched_on and stochast.is_probabilistic:
            return cls(fixed, (stochast.mean, stochast.standard_deviation))
        return cls(fixed)


@dataclass(frozen=True)
class Strength:
    """The parameters of one strength model, by our names. With `correlated`, the first two are fully correlated."""

    model: str
    values: dict[str, Value]
    correlated: bool


@dataclass(frozen=True)
class Soil:
    """A soil of the project. Each pair holds the value above and below the phreatic line."""

    id: str
    name: str
    unit_weights: tuple[float, float]
    strengths: tuple[Strength, Strength]


def read_soil(soils: Document, wanted: str) -> Soil:
    """Read the soil with this id from the project's list of soils."""
    listed = soils.content.get("Soils")
    if isinstance(listed, list):
        for at, content in enumerate(listed):
            if isinstance(content, dict) and str(content.get("Id")) == wanted:
                return _soil(Document(soils.name + f".Soils[{at}]", content), wanted)
    raise BadInput(_NO_SUCH_SOIL.format(wanted=wanted[:40]), soils.name)


def _soil(document: Document, soil_id: str) -> Soil:
    soil = document.read(_Soil)
    name = soil.name or soil.code or soil_id
    models = soil.shear_strength_model_type_above_phreatic_level, soil.shear_strength_model_type_below_phreatic_level
    for model in models:
        if model not in _MODELS:
            raise BadInput(_UNKNOWN_MODEL.format(model=model, soil=name), document.name)
    above, below = (_strength(document, model, soil.is_probabilistic) for model in models)
    weights = soil.volumetric_weight_above_phreatic_level, soil.volumetric_weight_below_phreatic_level
    return Soil(soil_id, name, weights, (above, below))


def _strength(soil: Document, model: str, is_probabilistic: bool) -> Strength:
    layout = _MODELS[model]
    part = soil
    if layout.holder in soil.content:
        part = soil.inside(layout.holder)
    values = {}
    for key, most in layout.upper_limits.items():
        fixed = part.content.get(key)
        if isinstance(fixed, bool) or not isinstance(fixed, int | float) or not 0 <= fixed <= most:
            raise BadInput(_OUT_OF_RANGE.format(most=most), part.name + f".{key}")
        stochast = Stochast()
        if is_probabilistic:
            stochast = part.inside(f"{key}StochasticParameter").read(Stochast)
        name = to_snake(key).replace("_increase", "")
        values[name] = Value.of(float(fixed), stochast, is_probabilistic)
    return Strength(model, values, correlated=part.content.get(layout.correlation_switch) is True)
