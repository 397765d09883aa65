"""Layers whose weight and strength come from a soil table."""

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.soil_inputs import Layer
from plugins.sdk import BadInput, Context, validate
from plugins.sdk.validation import nearest_name


def with_table_soils(given: SlopeInput, context: Context) -> list[Layer]:
    """The layers, each with a weight and a strength."""
    named = [at for at, layer in enumerate(given.layers) if layer.soil]
    if given.soil_table is None:
        if named:
            raise BadInput("give soil_table, or call the layer by its name", f"layers[{named[0]}].soil")
        return given.layers
    if not named:
        raise BadInput("no layer has a soil from this table; name one, or leave the table out", "soil_table")
    from plugins.readers.levees.soil_table import read_soil_table

    soils, layers = {soil.code: soil for soil in read_soil_table(given.soil_table, context.warn)}, list(given.layers)
    for at in named:
        code, own = layers[at].soil or "", {name: value for name, value in layers[at] if value is not None}
        if (soil := soils.get(code)) is None:
            raise BadInput(f"the table has no {code!r}{nearest_name(code, soils)}", f"layers[{at}].soil")
        weights = {"unit_weight": soil.unit_weight_wet, "unit_weight_above_water": soil.unit_weight_dry}
        strength = {"strength": {"cohesion": soil.cohesion, "friction_angle": soil.friction_angle}}
        try:
            layers[at] = validate(Layer, ({} if "unit_weight" in own else weights) | strength | own)
        except BadInput as error:
            raise error.within(f"layers[{at}]") from None
    return layers
