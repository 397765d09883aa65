"""From layers drawn as polygons to a stack of bands."""

from collections.abc import Sequence

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stack
from plugins.mechanisms.macrostability.model.lines import Array, Indices, Line
from plugins.sdk import BadInput

_ROUNDING = 0.02  # m, by which the sides of neighbouring layers may differ
_SAME = 1e-4  # m
_RAGGED = 0.25  # m, within which the layers that end at a side of the model were meant to end together
_MOST_SIDES = 200

Column = tuple[Array, Indices]
"""Between two x: the level of each boundary at both, from the top down, and the polygon of each band."""


def stack_of(polygons: Sequence[Array], place: str) -> tuple[Line, Stack]:
    """The surface and the stack. A band's soil is the number of its polygon."""
    sides = np.concatenate([_sides(points, number) for number, points in enumerate(polygons)])
    edges = np.unique(sides[:, [0, 2]])
    if len(edges) < 2:
        raise BadInput("its layers have no width; draw them again", place)
    edges = _without_ragged_sides(edges)
    columns = _columns(sides, edges, place)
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


def _without_ragged_sides(edges: Array) -> Array:
    """Return the edges without the outermost few, since a layer that sticks out at a side would make a cliff there."""
    margin = min(_RAGGED, (edges[-1] - edges[0]) / 100)
    left = edges[edges <= edges[0] + margin][-1]
    right = edges[edges >= edges[-1] - margin][0]
    return edges[(edges >= left) & (edges <= right)]


def _columns(sides: Array, edges: Array, place: str) -> list[Column]:
    """Return the column between each two edges. A crack between layers takes the soil on its left."""
    is_wide = np.diff(edges) > _ROUNDING
    is_wide[[0, -1]] = True
    positions = np.flatnonzero(is_wide)
    wide = {int(at): _column(sides, edges[at : at + 2], place) for at in positions}
    columns: list[Column] = []
    for at in range(len(is_wide)):
        if is_wide[at]:
            columns.append(wide[at])
            continue
        following = int(np.searchsorted(positions, at))
        start, end = positions[following - 1] + 1, positions[following]
        if edges[end] - edges[start] > _RAGGED:  # Too wide for a crack: the layers are drawn with close points.
            columns.append(_column(sides, edges[at : at + 2], place))
        else:
            columns.append(_narrow_column(sides, edges[at : at + 2], columns[-1], wide[end], place))
    return columns


def _narrow_column(sides: Array, ends: Array, left: Column, right: Column, place: str) -> Column:
    """Return the column as drawn, or the one on its `left` continued where the layers do not quite meet.

    Left open, a crack from the surface would end every slip surface that crosses it.
    """
    left_levels = left[0][:, 1]
    right_levels = right[0][:, 0]
    continued = np.column_stack([left_levels, left_levels]), left[1]
    try:
        levels, soils = _column(sides, ends, place)
    except BadInput:
        return continued
    open_above = levels[0].min() < min(left_levels[0], right_levels[0]) - _ROUNDING
    open_below = levels[-1].max() > max(left_levels[-1], right_levels[-1]) + _ROUNDING
    if open_above or open_below:
        return continued
    return levels, soils


def _column(sides: Array, ends: Array, place: str) -> Column:
    """Return the column between two x. A lens lies within another polygon, which has no hole for it."""
    x0, z0, x1, z1, owner = sides[(sides[:, 0] <= ends[0]) & (sides[:, 2] >= ends[1])].T
    if not len(owner):
        raise BadInput(f"its layers overlap or leave a gap at |x| = {abs(ends.mean()):.2f}; make them fit", place)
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
