"""Layers whose weight and strength come from a soil table."""

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.soil_inputs import Layer
from plugins.sdk import BadInput, Context, Message, text, validate
from plugins.sdk.validation import nearest_name

_NO_TABLE = Message(
    "give soil_table, or call the layer by its name",
    "geef soil_table op, of benoem de laag met name",
)
_TABLE_UNUSED = Message(
    "no layer has a soil from this table; name one, or leave the table out",
    "geen enkele laag heeft een grondsoort uit deze tabel; noem er een, of laat de tabel weg",
)
_NOT_IN_TABLE = text("the table has no {code!r}{hint}", "de tabel heeft geen {code!r}{hint}")


def with_table_soils(given: SlopeInput, context: Context) -> list[Layer]:
    """Return the layers, each with a weight and a strength. What a layer gives itself goes before the table."""
    codes = {at: layer.soil for at, layer in enumerate(given.layers) if layer.soil}
    if given.soil_table is None:
        if codes:
            raise BadInput(_NO_TABLE, f"layers[{min(codes)}].soil")
        return given.layers
    if not codes:
        raise BadInput(_TABLE_UNUSED, "soil_table")
    from plugins.readers.levees.soil_table import read_soil_table

    soils = {soil.code: soil for soil in read_soil_table(given.soil_table, context.warn)}
    layers = list(given.layers)
    for at, code in codes.items():
        soil = soils.get(code)
        if soil is None:
            raise BadInput(_NOT_IN_TABLE.format(code=code, hint=nearest_name(code, soils)), f"layers[{at}].soil")
        own = {name: value for name, value in layers[at] if value is not None}
        from_table: dict[str, object] = {}
        if "unit_weight" not in own:
            from_table["unit_weight"] = soil.unit_weight_wet
            from_table["unit_weight_above_water"] = soil.unit_weight_dry
        from_table["strength"] = {"cohesion": soil.cohesion, "friction_angle": soil.friction_angle}
        try:
            layers[at] = validate(Layer, from_table | own)
        except BadInput as error:
            raise error.within(f"layers[{at}]") from None
    return layers
