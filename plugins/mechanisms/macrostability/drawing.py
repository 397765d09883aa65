"""The outlines of what was computed."""

from collections.abc import Sequence

import numpy as np
import shapely

from plugins.mechanisms.macrostability.model.ground import Stage, Surcharge
from plugins.mechanisms.macrostability.outputs import CrossSection, Outline, Points
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip

_PRECISION = 0.001  # m
_LOAD_HEIGHT = 1 / 20  # m per kPa: about the soil that weighs as much


def cross_section(slip: Slip, likeliest: Slip | None, stored: Points, mirror_axis: float | None) -> CrossSection:
    stage, slips = slip.stage, [each for each in (slip, likeliest) if each]
    start, end = min(each.entry for each in slips), max(each.exit for each in slips)
    margin = max(0.6 * (end - start), 10.0)
    start, end = start - margin, end + margin
    floor = min(each.lowest for each in slips) - margin / 2
    water = stage.water
    mirrored = mirror_axis is not None
    heads = dict.fromkeys(head for line in water.reference_lines for head in (line.above, line.below) if head)
    return CrossSection(
        mirrored=mirrored,
        mirror_axis=mirror_axis,
        layers=_layers(stage, start, end, floor),
        loads=[_load(stage, load, start, end) for load in stage.loads if load.from_x < end and load.to_x > start],
        head_lines=[Outline(name=str(n), points=_rounded(h.points(start, end))) for n, h in enumerate(heads, start=1)],
        phreatic_line=_rounded(water.phreatic_line.points(start, end)) if water.phreatic_line else [],
        slip_surface=_rounded(slip.points()),
        likeliest_slip_surface=_rounded(likeliest.points()) if likeliest and likeliest is not slip else [],
        stored_slip_surface=_rounded([(-x if mirrored else x, z) for x, z in stored]),
    )


def _rounded(points: Sequence[tuple[float, float]]) -> Points:
    return [(round(x, 3), round(z, 3)) for x, z in points]


def _load(stage: Stage, load: Surcharge, start: float, end: float) -> Outline:
    base = stage.surface.points(max(load.from_x, start), min(load.to_x, end))
    top = [(x, z + min(load.pressure * _LOAD_HEIGHT, 3)) for x, z in reversed(base)]
    return Outline(name=f"{load.pressure:g} kPa", points=_rounded(base + top))


def _layers(stage: Stage, start: float, end: float, floor: float) -> list[Outline]:
    """From the top down, but a layer that encloses others comes first, so that they are drawn over it."""
    edges = np.unique(np.clip(Mesh(stage).edges, start, end))
    left, right = (stage.levels(edges[:-1] + share * np.diff(edges)) for share in (1e-6, 1 - 1e-6))
    left, right = np.maximum(left, floor), np.maximum(right, floor)
    strip, band = np.nonzero(np.diff(left + right) < -_PRECISION)
    x0, x1 = edges[strip], edges[strip + 1]
    corners = [
        (x0, left[strip, band]),
        (x1, right[strip, band]),
        (x1, right[strip, band + 1]),
        (x0, left[strip, band + 1]),
    ]
    cells = shapely.make_valid(shapely.polygons(np.transpose(corners, (2, 0, 1))))
    names = np.array([soil.name for soil in stage.soils])[
        stage.stack.soils_at((x0 + x1) / 2)[np.arange(len(band)), band]
    ]
    shapes = [
        (name, shape)
        for name in dict.fromkeys(names[np.argsort(band, kind="stable")].tolist())
        for shape in shapely.get_parts(shapely.union_all(shapely.buffer(cells[names == name], 0), grid_size=_PRECISION))
        if shape.geom_type == "Polygon" and shape.area > _PRECISION
    ]
    shapes.sort(key=lambda each: -shapely.Polygon(each[1].exterior).area if each[1].interiors else 0)
    return [
        Outline(name=name, points=_rounded(shape.simplify(2 * _PRECISION).exterior.coords)) for name, shape in shapes
    ]
