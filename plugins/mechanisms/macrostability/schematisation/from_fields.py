"""The ground from the input's own fields."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plugins.levee import without_slivers
from plugins.mechanisms.macrostability import soil_inputs as given_as
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.ground import (
    ZERO,
    Material,
    ReferenceLine,
    Soil,
    Stack,
    Stage,
    Surcharge,
    Water,
)
from plugins.mechanisms.macrostability.model.landmarks import with_levees
from plugins.mechanisms.macrostability.model.lines import Line, zeros
from plugins.mechanisms.macrostability.model.parameters import Parameters
from plugins.mechanisms.macrostability.schematisation.same_soil import share_uncertainty
from plugins.mechanisms.macrostability.schematisation.soil_table import with_table_soils
from plugins.sdk import BadInput, Context
from plugins.sdk.validation import nearest_name

_ROUNDING = 0.01  # m, by which lines that are meant to coincide may cross


def stage_from_fields(given: SlopeInput, parameters: Parameters, context: Context) -> Stage:
    assert given.bottom is not None
    assert given.surface_line
    surface = Line.of(without_slivers(given.surface_line))
    layers = with_table_soils(given, context)
    names = _names(layers)
    soils = tuple(_soil(layer, name, parameters, context) for layer, name in zip(layers, names, strict=True))
    share_uncertainty(layers, names, parameters, context)
    stage = Stage(surface, _stack(surface, layers, Line.of(given.bottom)), soils)
    if given.phreatic_line is None:
        context.warn("There is no phreatic_line, so the soil is taken to be dry.")
        water = Water()
    else:
        water = with_lines(Water(), given.phreatic_line, given.head_lines)
    daily = given.daily_water
    earlier = replace(stage, water=with_lines(water, daily.phreatic_line, daily.head_lines)) if daily else None
    if daily:
        stage = replace(stage, soils=tuple(replace(soil, pop=None) for soil in soils), earlier=earlier)
    stage = replace(stage, water=water, loads=surcharges(given.loads, stage, "loads", context))
    return with_levees(stage, given, context.warn)


def with_lines(
    water: Water, phreatic_line: given_as.LineOrLevel | None, head_lines: Sequence[given_as.HeadLine] | None
) -> Water:
    """What is None stays as it is."""
    if phreatic_line is not None:
        water = replace(water, phreatic_line=Line.of(phreatic_line))
    if head_lines is None:
        return water
    # Of lines that coincide the later holds below, and a line without a head must not switch an aquifer's head off.
    hydrostatic_first = sorted(head_lines, key=lambda each: each.head is not None)
    return replace(water, reference_lines=tuple(map(_reference_line, hydrostatic_first)), has_project_heads=False)


def _reference_line(given: given_as.HeadLine) -> ReferenceLine:
    head = None if given.head is None else Line.of(given.head)
    return ReferenceLine(Line.of(given.reference_line), head, head, given.response)


def surcharges(loads: Sequence[given_as.Load], stage: Stage, place: str, context: Context) -> tuple[Surcharge, ...]:
    names, found = [soil.name for soil in stage.soils], []
    for at, load in enumerate(loads):
        by_layer = load.consolidation_by_layer
        if unknown := [name for name in by_layer if name not in names]:
            hint = nearest_name(unknown[0], names)
            raise BadInput(f"there is no layer {unknown[0][:80]!r}{hint}", f"{place}[{at}].consolidation_by_layer")
        if load.consolidation is None and set(names) - set(by_layer):
            context.warn("A load has no consolidation, and is taken as fully consolidated. That is favourable in clay.")
        degree = 1.0 if load.consolidation is None else load.consolidation
        found.append(Surcharge(load.from_x, load.to_x, load.pressure, tuple(by_layer.get(n, degree) for n in names)))
    return tuple(found)


def _names(layers: list[given_as.Layer]) -> list[str]:
    names: list[str] = []
    for at, layer in enumerate(layers):
        name = layer.name or (layer.soil if layer.soil and layer.soil not in names else f"layer {at + 1}")
        if name in names:
            raise BadInput(f"another layer is called {name!r}; give each its own name", f"layers[{at}].name")
        names.append(name)
    return names


def _soil(layer: given_as.Layer, name: str, parameters: Parameters, context: Context) -> Soil:
    assert layer.strength and layer.unit_weight
    below = above = _material(layer.strength, name, parameters, context)
    if layer.strength_above_water:
        above = _material(layer.strength_above_water, f"{name}.above_water", parameters, context)
    weights = layer.unit_weight_above_water or layer.unit_weight, layer.unit_weight
    return Soil(name, weights, (above[0], below[0]), (above[1], below[1]))


def _material(
    strength: given_as.Strength, owner: str, parameters: Parameters, context: Context
) -> tuple[Material, int]:
    """With the position of its POP."""
    found = {kind: parameters.add(f"{owner}.{kind}", quantity) for kind, quantity in strength if quantity is not None}
    if strength.shear_strength_ratio is not None and strength.pop is None:
        context.warn(f"{owner} has no pop, and is taken to be normally consolidated.")
    pop = found.pop("pop", ZERO)
    return Material(**({"dilatancy": found.get("friction_angle", ZERO)} | found)), pop


def _stack(surface: Line, layers: list[given_as.Layer], bottom: Line) -> Stack:
    if layers[0].top is not None:
        _check_order(Line.of(layers[0].top), surface, surface, "layers[0].top", "leave it out to start at the surface")
    _check_order(surface, bottom, None, "bottom", "it must lie under the surface")
    tops = [surface]
    for at, layer in enumerate(layers[1:], start=1):
        if layer.top is None:
            raise BadInput("every layer but the first needs a top", f"layers[{at}].top")
        tops.append(Line.of(layer.top))
        _check_order(tops[-2], tops[-1], surface, f"layers[{at}].top", "list the layers from the top down")
        _check_order(tops[-1], bottom, None, f"layers[{at}].top", "lower the bottom, or leave this layer out")
    return Stack((*tops, bottom))


def _check_order(upper: Line, lower: Line, surface: Line | None, place: str, remedy: str) -> None:
    """Above the surface, lines may do as they like."""
    x = np.unique(np.concatenate([line.x for line in (upper, lower, surface) if line]))
    x = np.union1d(x, zeros(x, lower(x) - surface(x))) if surface else x
    thickness = upper(x) - (np.minimum(lower(x), surface(x)) if surface else lower(x))
    if thickness.min() < -_ROUNDING:
        where = f"{thickness.min():.2f} m at x = {x[thickness.argmin()]:g}"
        raise BadInput(f"this gives a negative thickness of {where}; {remedy}", place)
