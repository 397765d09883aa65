"""The mirror image of an input: every x in it becomes 2·axis − x."""

from typing import TypeVar

from plugins.mechanisms.macrostability.option_inputs import Circle, SearchLimits, SlipPlane
from plugins.mechanisms.macrostability.soil_inputs import Load
from plugins.sdk import Model

Part = TypeVar("Part", bound=Model)

_LINES = frozenset({"bottom", "top", "phreatic_line", "reference_line", "head"})
# Each pair holds a left and a right x, which change places.
_SIDES: dict[type[Model], list[tuple[str, str]]] = {
    Load: [("from_x", "to_x")],
    Circle: [("x", "x")],
    SlipPlane: [("active_x", "passive_x")],
    SearchLimits: [("entry_from_x", "entry_to_x"), ("exit_from_x", "exit_to_x")],
}


def mirrored(part: Part, axis: float) -> Part:
    """Return an input, or a part of one, with its lines, loads, points and slip surfaces mirrored about x = axis."""
    update = {name: _mirrored_field(name, getattr(part, name), axis) for name in part.model_fields_set}
    for left, right in _SIDES.get(type(part), []):
        update[left] = _mirrored_x(getattr(part, right), axis)
        update[right] = _mirrored_x(getattr(part, left), axis)
    if isinstance(part, SlipPlane):
        update |= {"active_z": part.passive_z, "passive_z": part.active_z}
    return part.model_copy(update=update)


def _mirrored_field(name: str, value: object, axis: float) -> object:
    if name == "characteristic_points" and isinstance(value, dict):
        return {point: (2 * axis - x, z) for point, (x, z) in value.items()}
    if name in _LINES and isinstance(value, list):
        return [(2 * axis - x, z) for x, z in reversed(value)]
    if isinstance(value, Model):
        return mirrored(value, axis)
    if isinstance(value, list):
        return [_mirrored_field("", item, axis) for item in value]
    return value


def _mirrored_x(x: float | None, axis: float) -> float | None:
    if x is None:
        return None
    return 2 * axis - x
