"""Layers of one soil share their uncertainty. Taken as independent, their spreads would average out."""

from itertools import combinations

from plugins.mechanisms.macrostability.model.parameters import Parameters
from plugins.mechanisms.macrostability.soil_inputs import Layer, Strength
from plugins.reliability import is_random
from plugins.sdk import Context, text

_ONE_SOIL = text(
    "The layers {layers} are one soil, so they share its uncertainty.",
    "De lagen {layers} zijn één grondsoort en delen daarom de onzekerheid.",
)


def share_uncertainty(layers: list[Layer], names: list[str], parameters: Parameters, context: Context) -> None:
    """Correlate each strength parameter fully over the layers of one soil, above and below the phreatic line."""
    for soil in _soils(layers):
        owners = [owner for index in soil for owner in (names[index], f"{names[index]}.above_water")]
        is_shared = False
        for kind in Strength.model_fields:
            of_kind = [f"{owner}.{kind}" for owner in owners]
            alike = [name for name in of_kind if _is_uncertain(name, parameters)]
            if len(alike) > 1:
                parameters.correlate_fully(alike)
                is_shared = True
        if is_shared and len(soil) > 1:
            context.warn(_ONE_SOIL, layers=", ".join(names[index] for index in soil))


def _is_uncertain(name: str, parameters: Parameters) -> bool:
    return name in parameters.quantities and is_random(parameters.quantities[name])


def _soils(layers: list[Layer]) -> list[list[int]]:
    """Return the positions of the layers, grouped by soil."""
    soil_of = list(range(len(layers)))
    for first, second in combinations(range(len(layers)), 2):
        if _are_one_soil(layers[first], layers[second]):
            merged = soil_of[second]
            for index, soil in enumerate(soil_of):
                if soil == merged:
                    soil_of[index] = soil_of[first]
    return [[index for index, own in enumerate(soil_of) if own == soil] for soil in dict.fromkeys(soil_of)]


def _are_one_soil(one: Layer, other: Layer) -> bool:
    """Tell whether two layers name the same soil, have the same strength, or weigh the same and share a distribution.

    A POP belongs to a depth, not a soil, and a cohesion may grow with depth.
    """
    if one.soil is not None and one.soil == other.soil:
        return True
    assert one.strength
    assert other.strength
    if dict(one.strength) | {"pop": None} == dict(other.strength) | {"pop": None}:
        return True
    return one.unit_weight == other.unit_weight and _share_a_distribution(one.strength, other.strength)


def _share_a_distribution(one: Strength, other: Strength) -> bool:
    """Tell whether c, φ or S has the same distribution in both. The exponent is much the same for all soils."""
    for kind in ("cohesion", "friction_angle", "shear_strength_ratio"):
        quantity = getattr(one, kind)
        if quantity is not None and is_random(quantity) and quantity == getattr(other, kind):
            return True
    return False
