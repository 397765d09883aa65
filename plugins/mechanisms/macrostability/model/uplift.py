"""Where the water in an aquifer lifts the cover behind the levee, and what that leaves of the cover's strength.

The uplift safety is the weight of the cover over the water pressure under it. Each reference line with a head under it
counts as the top of an aquifer.
"""

from dataclasses import replace

import numpy as np

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.model.ground import LowSlides, Material, ReferenceLine, Soil, Stack, Stage
from plugins.mechanisms.macrostability.model.landmarks import levees_of
from plugins.mechanisms.macrostability.model.lines import Array, Line, higher_of, lower_of, zeros
from plugins.mechanisms.macrostability.model.stresses import stresses_at
from plugins.mechanisms.macrostability.outputs import LIFTED

# A thinner cover may crack when it lifts. The figure is the customary one in Dutch practice.
THICKEST_CRACKING = 4.0  # m
_THINNEST_COVER = 0.02  # m
_NEAR_TOE = 25.0  # m behind the foot of the slope, within which uplift bears on a slide
_LEAST_SLOPE = 0.5  # m of the slope's height, which a slide over a lifted cover must take along
_JUST_ABOVE = 0.001  # m, so that rounding cannot leave the phreatic line under a reference line
_JUMP_WIDTH = 1e-9  # m, too narrow for the mesh to make a strip of
_SAMPLES = 200


def can_lift(stage: Stage, required_safety: float) -> bool:
    """Tell whether a cover of any thickness has less than the required uplift safety close behind the levee."""
    for reference in _aquifers(stage):
        for levee in levees_of(stage):
            x = _samples(stage, reference, levee.inner_crest.x, levee.inner_foot.x + _NEAR_TOE)
            has_cover = stage.surface(x) - reference.line(x) > _THINNEST_COVER
            if (_spare_weight(stage, reference, x, required_safety)[has_cover] < 0).any():
                return True
    return False


def lacks_lifting_aquifer(stage: Stage, required_safety: float) -> bool:
    """Tell whether the model ends on or above an aquifer that can lift its cover, so that no slide can enter it."""
    toes = np.array([levee.inner_toe.x for levee in levees_of(stage)])
    left_out = [each for each in _aquifers(stage) if (each.line(toes) < stage.bottom(toes) + _THINNEST_COVER).any()]
    water = replace(stage.water, reference_lines=tuple(left_out))
    return can_lift(replace(stage, water=water), required_safety)


def with_filled_aquifers(stage: Stage) -> Stage:
    """Return the stage with the phreatic line raised to the top of each aquifer, as far as its head reaches.

    A head counts only under the phreatic line, so a polder level below a thin cover would otherwise switch it off.
    A D-Stability project's own heads stay as they stand.
    """
    line = stage.water.phreatic_line
    if line is None or stage.water.has_project_heads:
        return stage
    for reference in _aquifers(stage):
        assert reference.below
        top = Line(reference.line.x, reference.line.z + _JUST_ABOVE)
        filled_to = lower_of(lower_of(top, reference.below), stage.surface)
        line = higher_of(line, filled_to)
    if stage.earlier:
        stage = replace(stage, earlier=with_filled_aquifers(stage.earlier))
    return replace(stage, water=replace(stage.water, phreatic_line=line))


def with_lifted_cover(stage: Stage, required_safety: float) -> list[Stage]:
    """Return the stages in which a thin cover keeps its weight, but has no strength where it lifts.

    Where a berm lifts, only the slope above it is searched. A second stage then keeps the berm whole, so that a higher
    head cannot hide the slides of the slope under it.
    """
    if not _aquifers(stage):
        return [stage]
    levees = levees_of(stage)
    if not levees:
        return [stage]
    lifted = _lifted_from(stage, min(map(_start_of_cover, levees)), levees[-1], required_safety)
    behind_toe = _lifted_from(stage, levees[-1].inner_toe.x, levees[-1], required_safety)
    if behind_toe.last_entry > lifted.last_entry:
        return [lifted, behind_toe]
    return [lifted]


def _lifted_from(stage: Stage, start: float, levee: Landmarks, required_safety: float) -> Stage:
    """Return the stage whose cover has no strength where it lifts past x = `start`, or the same stage if none does."""
    stack = stage.stack
    lifts_from = np.inf
    for reference in _aquifers(stage):
        zones = _lifted_zones(stage, reference, start, required_safety)
        if zones.size:
            stack = _without_strength(stack, reference.line, zones, len(stage.soils))
            lifts_from = min(lifts_from, zones[0])
    if stack is stage.stack:
        return stage
    # Soil i has its lifted form at i + the number of soils, with the same degree of consolidation.
    loads = tuple(replace(load, consolidation=2 * load.consolidation) for load in stage.loads)
    soils = (*stage.soils, *map(_lifted, stage.soils))
    lifted = replace(stage, stack=stack, soils=soils, loads=loads)
    if lifts_from > levee.inner_foot.x:
        return lifted
    return _with_limits_at_foot(lifted, levee, min(lifts_from, levee.inner_toe.x))


def _start_of_cover(levee: Landmarks) -> float:
    """Return the x from which the ground is a cover on the aquifer, and no longer the levee's body."""
    if levee.inner_berm:
        return levee.inner_berm.start.x
    return levee.inner_toe.x


def _with_limits_at_foot(stage: Stage, levee: Landmarks, end: float) -> Stage:
    """Return the stage without the slides that hardly take the slope along, which ends at x = `end`.

    Soil without strength slumps into any ditch with F = 0, which says nothing about the levee. Nor does a sliver of
    the toe on a long bar through that soil, whose factor also falls to 0 as the sliver gets thinner.
    """
    x = np.linspace(levee.inner_crest.x, end, _SAMPLES)
    height = stage.surface(x) - stage.surface(end)
    last_entry = float(x[height >= min(_LEAST_SLOPE, height[0] / 2)][-1])
    half_way = float(x[height >= height[0] / 2][-1])
    return replace(stage, last_entry=last_entry, low_slides=LowSlides(half_way, levee.inner_foot.x + _NEAR_TOE))


def _lifted(soil: Soil) -> Soil:
    return replace(soil, name=soil.name + LIFTED, materials=(Material(), Material()), is_lifted=True)


def _aquifers(stage: Stage) -> list[ReferenceLine]:
    return [reference for reference in stage.water.reference_lines if reference.below]


def _samples(stage: Stage, reference: ReferenceLine, start: float, end: float) -> Array:
    """Return every x at which the weight or the head may bend, and enough between them for crossing lines."""
    lines = [stage.surface, *stage.stack.boundaries, reference.line, reference.below, stage.water.phreatic_line]
    corners = np.concatenate([line.x for line in lines if line])
    end = min(end, max(corners.max(), start) + 1)
    x = np.union1d(corners, np.linspace(start, end, _SAMPLES))
    return x[(x >= start) & (x <= end)]


def _spare_weight(stage: Stage, reference: ReferenceLine, x: Array, required_safety: float) -> Array:
    """Return the cover's weight less the required safety times the water pressure under it, in kPa.

    Loads do not hold the cover down, since they may be traffic.
    """
    assert reference.below
    underside = np.minimum(reference.line(x), stage.surface(x))
    weight = stresses_at(replace(stage, loads=()), x, underside).total
    pressure = stage.water.unit_weight * (reference.below(x) - underside)
    return weight - required_safety * pressure


def _lifted_zones(stage: Stage, reference: ReferenceLine, start: float, required_safety: float) -> Array:
    """Return the rising x at which zones start and end in turn. If their number is odd, the last runs on for ever."""

    def spare_weight(x: Array) -> Array:
        return _spare_weight(stage, reference, x, required_safety)

    def spare_thickness(x: Array) -> Array:
        return stage.surface(x) - reference.line(x) - THICKEST_CRACKING

    x = _samples(stage, reference, start, np.inf)
    x = np.union1d(x, zeros(x, spare_weight(x)))
    x = np.union1d(x, zeros(x, spare_thickness(x)))
    middles = (x[:-1] + x[1:]) / 2
    lifts = (spare_weight(middles) < 0) & (spare_thickness(middles) < 0)
    changes = np.diff(lifts, prepend=False)
    return x[:-1][changes]


def _without_strength(stack: Stack, underside: Line, zones: Array, soil_count: int) -> Stack:
    """Return the stack with each band cut in two along `underside`, and lifted soil above that within the zones."""
    *tops, bottom = map(_without_jumps, stack.boundaries)
    underside = higher_of(underside, bottom)
    above = [higher_of(top, underside) for top in tops]
    below = [lower_of(top, underside) for top in tops]
    edges = np.union1d(stack.edges, zones)
    middles = np.concatenate([[edges[0] - 1], (edges[:-1] + edges[1:]) / 2, [edges[-1] + 1]])
    soils = stack.soils_at(middles)
    in_zone = np.searchsorted(zones, middles) % 2 == 1
    # The remainder keeps a soil that another aquifer has lifted already in its lifted form.
    lifted_soils = soils % soil_count + soil_count
    cover = np.where(in_zone[:, None], lifted_soils, soils)
    return Stack((*above, *below, bottom), edges, np.hstack([cover, soils]))


def _without_jumps(line: Line) -> Line:
    """Return the line with each x once. A project's boundaries jump where a layer ends, and both levels must stay."""
    is_before_jump = np.diff(line.x, append=np.inf) == 0
    if not is_before_jump.any():
        return line
    return Line(line.x - _JUMP_WIDTH * is_before_jump, line.z)
