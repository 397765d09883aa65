"""Groundwater at another outside level, where the user gave none."""

from dataclasses import replace

import numpy as np

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.model.ground import ReferenceLine, Water
from plugins.mechanisms.macrostability.model.lines import TILT, Line, zeros

_LEAST_DEPTH = 0.1  # m, of open water


def at_level(water: Water, level: float, surface: Line, marks: Landmarks, line_of_heads: Line) -> Water:
    """The phreatic line follows the level fully up to the waterline, and ever less from there to the inner toe.

    Behind the waterline it puts no new water on the surface. The heads follow the level from that of
    `line_of_heads`, the phreatic line with which they were given.
    """
    line = water.phreatic_line
    assert line
    usual_shore, usual_level = _waterline(line, surface, marks)
    shore = max(usual_shore, _shore(Line.of(level), surface, marks))
    if usual_shore < marks.outer_toe.x < shore:
        # The level floods a dry foreland, whose groundwater may lie lower than the river behind a summer dike.
        usual_level = min(usual_level, float(line(marks.outer_toe.x)))
    rise = level - usual_level
    x = np.union1d(line.x, [marks.inner_foot.x])
    x = np.append(shore, x[x > shore + TILT])
    z = line(x) + rise * np.interp(x, [shore, marks.inner_foot.x], [1, 0])
    z[0] = level
    ceiling_x = np.union1d(surface.x, x)
    ceiling_x = np.union1d(ceiling_x, zeros(ceiling_x, surface(ceiling_x) - line(ceiling_x)))
    ceiling_x = ceiling_x[ceiling_x > shore + TILT]
    ceiling = Line(np.append(shore, ceiling_x), np.append(level, np.maximum(surface(ceiling_x), line(ceiling_x))))
    _, level_of_heads = _waterline(line_of_heads, surface, marks)
    rise_for_heads = level - level_of_heads
    references = tuple(_followed(reference, rise_for_heads) for reference in water.reference_lines)
    return replace(water, phreatic_line=Line(x, z).lowered_to(ceiling), reference_lines=references)


def last_open_water(line: Line, surface: Line, end: float) -> float | None:
    """Return the last corner of either line up to x = `end` at which water stands on the ground, if there is one."""
    x = np.union1d(line.x, surface.x)
    x = np.append(x[x < end], end)
    wet = x[line(x) > surface(x) + _LEAST_DEPTH]
    if not wet.size:
        return None
    return float(wet[-1])


def _waterline(line: Line, surface: Line, marks: Landmarks) -> tuple[float, float]:
    """Return the x at which the outside water meets the ground, and its level.

    Open water does not climb a foreland or the outer slope. A line that does is the groundwater of saturated soil.
    """
    start = last_open_water(line, surface, marks.outer_toe.x)
    if start is None:
        start = marks.outer_toe.x
    ceiling = Line.of([(start - TILT, float(line.z.max())), (start, float(line(start)))])
    open_water = line.lowered_to(ceiling)
    shore = _shore(open_water, surface, marks)
    return shore, float(open_water(shore))


def _shore(line: Line, surface: Line, marks: Landmarks) -> float:
    """The last x before the top at which the water stands on the ground; without any, the outer toe."""
    x = np.union1d(line.x, surface.x)
    x = np.union1d(x, zeros(x, line(x) - surface(x)))
    x = x[x <= marks.top.x]
    wet = x[line(x) >= surface(x) - 1e-9]
    if wet.size:
        return float(wet[-1])
    return marks.outer_toe.x


def _followed(reference: ReferenceLine, rise: float) -> ReferenceLine:
    above, below = (h and Line(h.x, h.z + reference.response * rise) for h in (reference.above, reference.below))
    return replace(reference, above=above, below=below)
