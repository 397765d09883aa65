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
from plugins.sdk import BadInput, Context, Message, text
from plugins.sdk.validation import nearest_name

_ROUNDING = 0.01  # m, by which lines that are meant to coincide may cross

_DRY = Message(
    "There is no phreatic_line, so the soil is taken to be dry.",
    "Er is geen phreatic_line, dus de grond geldt als droog.",
)
_NO_CONSOLIDATION = Message(
    "A load has no consolidation, and is taken as fully consolidated. That is favourable in clay.",
    "Een belasting heeft geen consolidatiegraad (consolidation), en geldt als volledig geconsolideerd. In klei is dat "
    "een gunstige aanname.",
)
_NO_POP = text(
    "{owner} has no pop, and is taken to be normally consolidated.",
    "{owner} heeft geen pop, en geldt als normaal geconsolideerd.",
)
_UNKNOWN_LAYER = text("there is no layer {name!r}{hint}", "er is geen laag {name!r}{hint}")
_NAME_TAKEN = text(
    "another layer is called {name!r}; give each its own name",
    "een andere laag heet al {name!r}; geef elke laag een eigen naam",
)
_NO_TOP = Message(
    "every layer but the first needs a top",
    "elke laag behalve de eerste heeft een bovenkant (top) nodig",
)
_NEGATIVE_THICKNESS = text(
    "this gives a negative thickness of {thickness:.2f} m at x = {x:g}; {remedy}",
    "dit geeft een negatieve dikte van {thickness:.2f} m bij x = {x:g}; {remedy}",
)
_START_AT_SURFACE = Message("leave it out to start at the surface", "laat dit weg om bij het maaiveld te beginnen")
_UNDER_SURFACE = Message("it must lie under the surface", "de onderkant moet onder het maaiveld liggen")
_TOP_DOWN = Message("list the layers from the top down", "geef de lagen van boven naar beneden")
_LOWER_BOTTOM = Message("lower the bottom, or leave this layer out", "verlaag de onderkant, of laat deze laag weg")


def stage_from_fields(given: SlopeInput, parameters: Parameters, context: Context) -> Stage:
    """Return the ground that the input describes, and add its strength parameters to `parameters`."""
    assert given.bottom is not None
    assert given.surface_line
    surface = Line.of(without_slivers(given.surface_line))
    layers = with_table_soils(given, context)
    names = _names(layers)
    soils = tuple(_soil(layer, name, parameters, context) for layer, name in zip(layers, names, strict=True))
    share_uncertainty(layers, names, parameters, context)
    stage = Stage(surface, _stack(surface, layers, Line.of(given.bottom)), soils)
    if given.phreatic_line is None:
        context.warn(_DRY)
        water = Water()
    else:
        water = with_lines(Water(), given.phreatic_line, given.head_lines)
    if daily := given.daily_water:
        # The POP is set in an earlier stage, under the daily water and without loads. This stage remembers it.
        earlier = replace(stage, water=with_lines(water, daily.phreatic_line, daily.head_lines))
        stage = replace(stage, soils=tuple(replace(soil, pop=None) for soil in soils), earlier=earlier)
    stage = replace(stage, water=water, loads=surcharges(given.loads, stage, "loads", context))
    return with_levees(stage, given, context.warn)


def with_lines(
    water: Water, phreatic_line: given_as.LineOrLevel | None, head_lines: Sequence[given_as.HeadLine] | None
) -> Water:
    """Return the water with another phreatic line and other head lines. What is None stays as it is."""
    if phreatic_line is not None:
        water = replace(water, phreatic_line=Line.of(phreatic_line))
    if head_lines is None:
        return water
    # Of lines that coincide the later holds below, and a line without a head must not switch an aquifer's head off.
    hydrostatic_first = sorted(head_lines, key=lambda each: each.head is not None)
    return replace(water, reference_lines=tuple(map(_reference_line, hydrostatic_first)), has_project_heads=False)


def _reference_line(given: given_as.HeadLine) -> ReferenceLine:
    head = None
    if given.head is not None:
        head = Line.of(given.head)
    return ReferenceLine(Line.of(given.reference_line), above=head, below=head, response=given.response)


def surcharges(loads: Sequence[given_as.Load], stage: Stage, place: str, context: Context) -> tuple[Surcharge, ...]:
    """Return the loads with a degree of consolidation for each soil. `place` is the path of their field."""
    names = [soil.name for soil in stage.soils]
    return tuple(_surcharge(load, names, f"{place}[{at}]", context) for at, load in enumerate(loads))


def _surcharge(load: given_as.Load, names: list[str], place: str, context: Context) -> Surcharge:
    by_layer = load.consolidation_by_layer
    for name in by_layer:
        if name not in names:
            message = _UNKNOWN_LAYER.format(name=name[:80], hint=nearest_name(name, names))
            raise BadInput(message, f"{place}.consolidation_by_layer")
    degree = load.consolidation
    if degree is None:
        degree = 1.0
        if set(names) - set(by_layer):
            context.warn(_NO_CONSOLIDATION)
    return Surcharge(load.from_x, load.to_x, load.pressure, tuple(by_layer.get(name, degree) for name in names))


def _names(layers: list[given_as.Layer]) -> list[str]:
    """Return the name of each layer. Users type these in correlations and loads, so they have no Dutch."""
    names: list[str] = []
    for at, layer in enumerate(layers):
        if layer.name:
            name = layer.name
        elif layer.soil and layer.soil not in names:
            name = layer.soil
        else:
            name = f"layer {at + 1}"
        if name in names:
            raise BadInput(_NAME_TAKEN.format(name=name), f"layers[{at}].name")
        names.append(name)
    return names


def _soil(layer: given_as.Layer, name: str, parameters: Parameters, context: Context) -> Soil:
    assert layer.strength
    assert layer.unit_weight
    below, pop_below = _material(layer.strength, name, parameters, context)
    above = below
    pop_above = pop_below
    if layer.strength_above_water:
        above, pop_above = _material(layer.strength_above_water, f"{name}.above_water", parameters, context)
    weight_above = layer.unit_weight_above_water or layer.unit_weight
    return Soil(name, (weight_above, layer.unit_weight), materials=(above, below), pop=(pop_above, pop_below))


def _material(
    strength: given_as.Strength, owner: str, parameters: Parameters, context: Context
) -> tuple[Material, int]:
    """Add a strength's parameters, and return its material and the position of its POP."""
    positions = {}
    for kind, quantity in strength:
        if quantity is not None:
            positions[kind] = parameters.add(f"{owner}.{kind}", quantity)
    if strength.shear_strength_ratio is not None and strength.pop is None:
        context.warn(_NO_POP, owner=owner)
    pop = positions.pop("pop", ZERO)
    return Material.of(positions), pop


def _stack(surface: Line, layers: list[given_as.Layer], bottom: Line) -> Stack:
    if layers[0].top is not None:
        _check_order(Line.of(layers[0].top), surface, surface, "layers[0].top", _START_AT_SURFACE)
    _check_order(surface, bottom, None, "bottom", _UNDER_SURFACE)
    tops = [surface]
    for at, layer in enumerate(layers[1:], start=1):
        place = f"layers[{at}].top"
        if layer.top is None:
            raise BadInput(_NO_TOP, place)
        top = Line.of(layer.top)
        _check_order(tops[-1], top, surface, place, _TOP_DOWN)
        _check_order(top, bottom, None, place, _LOWER_BOTTOM)
        tops.append(top)
    return Stack((*tops, bottom))


def _check_order(upper: Line, lower: Line, surface: Line | None, place: str, remedy: Message) -> None:
    """Refuse a `lower` line that rises above the `upper`. Above a given `surface`, lines may do as they like."""
    x = np.union1d(upper.x, lower.x)
    if surface:
        x = np.union1d(x, surface.x)
        x = np.union1d(x, zeros(x, lower(x) - surface(x)))
        thickness = upper(x) - np.minimum(lower(x), surface(x))
    else:
        thickness = upper(x) - lower(x)
    if thickness.min() < -_ROUNDING:
        message = _NEGATIVE_THICKNESS.format(thickness=thickness.min(), x=x[thickness.argmin()], remedy=remedy)
        raise BadInput(message, place)
