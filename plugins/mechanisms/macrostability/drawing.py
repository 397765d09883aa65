"""The outlines of what was computed, for the result's cross-section."""

from collections.abc import Sequence

import numpy as np
import shapely

from plugins.mechanisms.macrostability.model.ground import Stage, Surcharge
from plugins.mechanisms.macrostability.outputs import CrossSection, Outline, Points
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip
from plugins.sdk.messages import number

_PRECISION = 0.001  # m
_MARGIN = 0.6  # of the length of the slides, on each side of them
_LEAST_MARGIN = 10.0  # m
_LOAD_HEIGHT = 1 / 20  # m per kPa: about the soil that weighs as much
_HIGHEST_LOAD = 3  # m
_INSIDE = 1e-6  # of a strip's width: a boundary may jump at the edge itself


def cross_section(slip: Slip, likeliest: Slip | None, stored: Points, mirror_axis: float | None) -> CrossSection:
    """Return the ground around the design surface `slip` and the likeliest one. `stored` has the file's own x."""
    stage = slip.stage
    slips = [each for each in (slip, likeliest) if each]
    first_entry = min(each.entry for each in slips)
    last_exit = max(each.exit for each in slips)
    margin = max(_MARGIN * (last_exit - first_entry), _LEAST_MARGIN)
    start = first_entry - margin
    end = last_exit + margin
    floor = min(each.lowest for each in slips) - margin / 2

    heads = enumerate(dict.fromkeys(stage.water.heads()), start=1)
    phreatic_line = []
    if stage.water.phreatic_line:
        phreatic_line = stage.water.phreatic_line.points(start, end)
    likeliest_points = []
    if likeliest and likeliest is not slip:
        likeliest_points = likeliest.points()
    if mirror_axis is not None:
        stored = [(-x, z) for x, z in stored]
    return CrossSection(
        mirrored=mirror_axis is not None,
        mirror_axis=mirror_axis,
        layers=_layers(stage, start, end, floor),
        loads=[_load(stage, load, start, end) for load in stage.loads if load.from_x < end and load.to_x > start],
        head_lines=[Outline(name=str(count), points=_rounded(head.points(start, end))) for count, head in heads],
        phreatic_line=_rounded(phreatic_line),
        slip_surface=_rounded(slip.points()),
        likeliest_slip_surface=_rounded(likeliest_points),
        stored_slip_surface=_rounded(stored),
    )


def _rounded(points: Sequence[tuple[float, float]]) -> Points:
    return [(round(x, 3), round(z, 3)) for x, z in points]


def _load(stage: Stage, load: Surcharge, start: float, end: float) -> Outline:
    base = stage.surface.points(max(load.from_x, start), min(load.to_x, end))
    height = min(load.pressure * _LOAD_HEIGHT, _HIGHEST_LOAD)
    top = [(x, z + height) for x, z in reversed(base)]
    return Outline(name=number(load.pressure) + " kPa", points=_rounded(base + top))


def _layers(stage: Stage, start: float, end: float, floor: float) -> list[Outline]:
    """Return the layers from the top down. One that encloses others comes first, so that they are drawn over it."""
    edges = np.unique(np.clip(Mesh(stage).edges, start, end))
    widths = np.diff(edges)
    left = np.maximum(stage.levels(edges[:-1] + _INSIDE * widths), floor)
    right = np.maximum(stage.levels(edges[:-1] + (1 - _INSIDE) * widths), floor)
    strip, band = np.nonzero(np.diff(left + right) < -_PRECISION)
    left_x = edges[strip]
    right_x = edges[strip + 1]
    corners = [
        (left_x, left[strip, band]),
        (right_x, right[strip, band]),
        (right_x, right[strip, band + 1]),
        (left_x, left[strip, band + 1]),
    ]
    cells = shapely.make_valid(shapely.polygons(np.transpose(corners, (2, 0, 1))))
    soils = stage.stack.soils_at((left_x + right_x) / 2)[np.arange(len(band)), band]
    # A project's layers of one soil have the same name, and become one outline.
    names = np.array([soil.name for soil in stage.soils])[soils]

    shapes = []
    for name in dict.fromkeys(stage.soils[soil].name for soil in soils[np.argsort(band, kind="stable")]):
        merged = shapely.union_all(shapely.buffer(cells[names == name], 0), grid_size=_PRECISION)
        for shape in shapely.get_parts(merged):
            if shape.geom_type == "Polygon" and shape.area > _PRECISION:
                shapes.append((name, shape))
    shapes.sort(key=lambda named: -_area_around_holes(named[1]))
    return [
        Outline(name=name, points=_rounded(shape.simplify(2 * _PRECISION).exterior.coords)) for name, shape in shapes
    ]


def _area_around_holes(shape: shapely.Polygon) -> float:
    """Return the area within the outline of a shape that has holes, in m², and 0 for any other."""
    if not shape.interiors:
        return 0.0
    return float(shapely.Polygon(shape.exterior).area)
