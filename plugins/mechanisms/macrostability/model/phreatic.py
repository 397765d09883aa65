"""Groundwater at another outside level, where the user gave none."""

from dataclasses import replace

import numpy as np

from plugins.levee import Landmarks
from plugins.levee.groundwater import OPEN_WATER
from plugins.mechanisms.macrostability.model.ground import ReferenceLine, Water
from plugins.mechanisms.macrostability.model.lines import TILT, Line, zeros


def at_level(water: Water, level: float, surface: Line, levee: Landmarks, line_of_heads: Line) -> Water:
    """Return the water with the outside `level`, in m NAP, standing against the levee.

    The heads follow the level from that of `line_of_heads`, the phreatic line with which they were given.
    """
    assert water.phreatic_line
    phreatic_line = _phreatic_line_at(water.phreatic_line, level, surface, levee)
    _, level_of_heads = _waterline(line_of_heads, surface, levee)
    rise = level - level_of_heads
    references = tuple(_followed(reference, rise) for reference in water.reference_lines)
    return replace(water, phreatic_line=phreatic_line, reference_lines=references)


def _phreatic_line_at(line: Line, level: float, surface: Line, levee: Landmarks) -> Line:
    """Return the line that follows the level fully up to the waterline, and ever less from there to the inner foot."""
    usual_shore, usual_level = _waterline(line, surface, levee)
    shore = max(usual_shore, _shore(Line.of(level), surface, levee))
    if usual_shore < levee.outer_toe.x < shore:
        # The level floods a dry foreland, whose groundwater may lie lower than the river behind a summer dike.
        usual_level = min(usual_level, float(line(levee.outer_toe.x)))
    rise = level - usual_level
    x = np.union1d(line.x, [levee.inner_foot.x])
    x = np.append(shore, x[x > shore + TILT])
    share = np.interp(x, [shore, levee.inner_foot.x], [1, 0])
    z = line(x) + rise * share
    z[0] = level

    # Behind the waterline no new water may come to stand on the surface.
    ceiling_x = np.union1d(surface.x, x)
    ceiling_x = np.union1d(ceiling_x, zeros(ceiling_x, surface(ceiling_x) - line(ceiling_x)))
    ceiling_x = ceiling_x[ceiling_x > shore + TILT]
    ceiling_z = np.maximum(surface(ceiling_x), line(ceiling_x))
    ceiling = Line(np.append(shore, ceiling_x), np.append(level, ceiling_z))
    return Line(x, z).lowered_to(ceiling)


def last_open_water(line: Line, surface: Line, end: float) -> float | None:
    """Return the last corner of either line up to x = `end` at which water stands on the ground, if there is one."""
    x = np.union1d(line.x, surface.x)
    x = np.append(x[x < end], end)
    wet = x[line(x) > surface(x) + OPEN_WATER]
    if not wet.size:
        return None
    return float(wet[-1])


def _waterline(line: Line, surface: Line, levee: Landmarks) -> tuple[float, float]:
    """Return the x at which the outside water meets the ground, and its level.

    Open water does not climb a foreland or the outer slope. A line that does is the groundwater of saturated soil.
    """
    start = last_open_water(line, surface, levee.outer_toe.x)
    if start is None:
        start = levee.outer_toe.x
    ceiling = Line.of([(start - TILT, float(line.z.max())), (start, float(line(start)))])
    open_water = line.lowered_to(ceiling)
    shore = _shore(open_water, surface, levee)
    return shore, float(open_water(shore))


def _shore(line: Line, surface: Line, levee: Landmarks) -> float:
    """Return the last x before the levee's top at which water stands on the ground, or else the outer toe."""
    x = np.union1d(line.x, surface.x)
    x = np.union1d(x, zeros(x, line(x) - surface(x)))
    x = x[x <= levee.top.x]
    wet = x[line(x) >= surface(x) - 1e-9]
    if wet.size:
        return float(wet[-1])
    return levee.outer_toe.x


def _followed(reference: ReferenceLine, rise: float) -> ReferenceLine:
    """Return the reference line with its heads raised by their response to a `rise` of the outside level, in m."""

    def raised(head: Line | None) -> Line | None:
        if head is None:
            return None
        return Line(head.x, head.z + reference.response * rise)

    return replace(reference, above=raised(reference.above), below=raised(reference.below))
