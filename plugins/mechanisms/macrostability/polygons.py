"""From layers drawn as polygons to a stack of bands."""

from collections.abc import Sequence

import numpy as np

from plugins.mechanisms.macrostability.ground import Stack
from plugins.mechanisms.macrostability.lines import Array, Line
from plugins.sdk import BadInput

_ROUNDING = 0.02  # m, by which the sides of neighbouring layers may differ
_SAME = 1e-4  # m
_MOST_SIDES = 200


def stack_of(polygons: Sequence[Array], place: str) -> tuple[Line, Stack]:
    """The surface and the stack. A band's soil is the number of its polygon."""
    sides = np.concatenate([_sides(points, number) for number, points in enumerate(polygons)])
    edges = np.unique(sides[:, [0, 2]])
    if len(edges) < 2:
        raise BadInput("its layers have no width; draw them again", place)
    columns = [_column(sides, edges[at : at + 2], place) for at in range(len(edges) - 1)]
    bands = max(len(soils) for _, soils in columns)
    levels = np.array([np.pad(levels, ((0, bands + 1 - len(levels)), (0, 0)), "edge") for levels, _ in columns])
    soils = np.array([np.pad(soils, (0, bands - len(soils)), "edge") for _, soils in columns])
    x = np.repeat(edges, 2)[1:-1]
    lines = tuple(Line(x, levels[:, band].ravel()) for band in range(bands + 1))
    points = np.column_stack([x, lines[0].z])
    is_new = abs(np.diff(points, axis=0, prepend=np.inf)).max(axis=1) > 1e-6
    return Line.of(points[is_new]), Stack(lines, edges, np.pad(soils, ((1, 1), (0, 0)), "edge"))


def _sides(points: Array, number: int) -> Array:
    """Rows of x and z at the left, x and z at the right, and the polygon's number. Vertical sides are left out."""
    start = np.column_stack([points[:, 0].round(5), points[:, 1]])
    end = np.roll(start, -1, axis=0)
    sides = np.where(start[:, :1] < end[:, :1], np.hstack([start, end]), np.hstack([end, start]))
    return np.column_stack([sides, np.full(len(sides), number)])[sides[:, 0] < sides[:, 2]]


def _column(sides: Array, ends: Array, place: str) -> tuple[Array, np.ndarray]:
    """Between two x: the level of each boundary at both, from the top down, and the polygon of each band.

    A lens lies within another polygon, which has no hole for it.
    """
    x0, z0, x1, z1, owner = sides[(sides[:, 0] <= ends[0]) & (sides[:, 2] >= ends[1])].T
    if len(owner) > _MOST_SIDES:
        raise BadInput(f"it has more than {_MOST_SIDES // 2} layers above each other; merge some", place)
    levels = z0[:, None] + ((z1 - z0) / (x1 - x0))[:, None] * (ends - x0[:, None])
    by_polygon = np.lexsort((-levels.sum(axis=1), owner))
    tops, bottoms, owner = levels[by_polygon[::2]], levels[by_polygon[1::2]], owner[by_polygon[::2]]
    levels = levels[np.argsort(-levels.sum(axis=1))]
    crossed = np.diff(levels, axis=0).max(initial=0) > _ROUNDING
    levels = levels[np.diff(levels.sum(axis=1), prepend=np.inf) < -_SAME]
    middles = (levels[:-1] + levels[1:]).mean(axis=1)[:, None] / 2
    covers = (middles < tops.mean(axis=1)) & (middles > bottoms.mean(axis=1))
    inner = np.where(covers, (tops - bottoms).sum(axis=1), np.inf).argmin(axis=1) if covers.size else owner[:0]
    sticks_out = np.maximum(tops[inner, None] - tops, bottoms - bottoms[inner, None]).max(axis=2) > _ROUNDING
    misfits = ~covers.any(axis=1) | (covers & sticks_out).any(axis=1)
    if crossed or not len(inner) or (misfits & (np.diff(levels, axis=0).min(axis=1) < -_ROUNDING)).any():
        raise BadInput(f"its layers overlap or leave a gap at |x| = {abs(ends.mean()):.2f}; make them fit", place)
    # A gap within the rounding goes to the layer above it.
    inner = inner[np.maximum.accumulate(np.arange(len(inner)) * covers.any(axis=1))]
    return levels, owner[inner].astype(np.int64)
