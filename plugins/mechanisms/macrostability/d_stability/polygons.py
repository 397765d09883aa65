"""From layers drawn as polygons to a stack of bands."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stack
from plugins.mechanisms.macrostability.model.lines import Array, Indices, Line
from plugins.sdk import BadInput, Message, text

_ROUNDING = 0.02  # m, by which the sides of neighbouring layers may differ
_SAME = 1e-4  # m
_RAGGED = 0.25  # m, within which the layers that end at a side of the model were meant to end together
_MOST_SIDES = 200

# The columns of a table of the polygons' sides.
_LEFT_X, _LEFT_Z, _RIGHT_X, _RIGHT_Z, _POLYGON = range(5)

_NO_WIDTH = Message("its layers have no width; draw them again", "de lagen hebben geen breedte; teken ze opnieuw")
_MISFIT = text(
    "its layers overlap or leave a gap at |x| = {x:.2f}; make them fit",
    "de lagen overlappen of laten een gat bij |x| = {x:.2f}; laat ze op elkaar aansluiten",
)
_TOO_MANY_LAYERS = text(
    "it has more than {most} layers above each other; merge some",
    "er liggen meer dan {most} lagen boven elkaar; voeg er enkele samen",
)


class _Column(NamedTuple):
    """The ground between two x."""

    levels: Array
    """A row for each boundary, from the top down, with its level at the left and at the right."""
    polygons: Indices
    """The polygon of each band between those."""


def stack_of(polygons: Sequence[Array], place: str) -> tuple[Line, Stack]:
    """Return the surface and the stack. A band's soil is the number of its polygon. `place` is for a refusal."""
    sides = np.concatenate([_sides(points, number) for number, points in enumerate(polygons)])
    edges = np.unique(sides[:, [_LEFT_X, _RIGHT_X]])
    if len(edges) < 2:
        raise BadInput(_NO_WIDTH, place)
    edges = _without_ragged_sides(edges)
    columns = _columns(sides, edges, place)

    # A column with fewer bands than the others gets more at its bottom, without thickness.
    bands = max(len(column.polygons) for column in columns)
    levels = np.array([column.levels[_repeating_last(len(column.levels), bands + 1)] for column in columns])
    soils = np.array([column.polygons[_repeating_last(len(column.polygons), bands)] for column in columns])
    # Each inner edge stands twice, since a boundary may jump there.
    x = np.repeat(edges, 2)[1:-1]
    boundaries = tuple(Line(x, levels[:, band].ravel()) for band in range(bands + 1))
    with_outer_strips = np.pad(soils, ((1, 1), (0, 0)), "edge")

    points = np.column_stack([x, boundaries[0].z])
    is_new = abs(np.diff(points, axis=0, prepend=np.inf)).max(axis=1) > 1e-6
    return Line.of(points[is_new]), Stack(boundaries, edges, with_outer_strips)


def _repeating_last(length: int, count: int) -> Indices:
    """Return `count` positions in a list of that length, with its last one for all that lie past its end."""
    return np.minimum(np.arange(count), length - 1)


def _sides(points: Array, number: int) -> Array:
    """Return the table of one polygon's sides. Vertical sides are left out."""
    start = np.column_stack([points[:, 0].round(5), points[:, 1]])
    end = np.roll(start, -1, axis=0)
    runs_to_the_right = start[:, :1] < end[:, :1]
    ends = np.where(runs_to_the_right, np.hstack([start, end]), np.hstack([end, start]))
    sides = np.column_stack([ends, np.full(len(ends), number)])
    return sides[sides[:, _LEFT_X] < sides[:, _RIGHT_X]]


def _without_ragged_sides(edges: Array) -> Array:
    """Return the edges without the outermost few, since a layer that sticks out at a side would make a cliff there."""
    margin = min(_RAGGED, (edges[-1] - edges[0]) / 100)
    left = edges[edges <= edges[0] + margin][-1]
    right = edges[edges >= edges[-1] - margin][0]
    return edges[(edges >= left) & (edges <= right)]


def _columns(sides: Array, edges: Array, place: str) -> list[_Column]:
    """Return the column between each two edges. A crack between layers takes the soil on its left."""
    is_wide = np.diff(edges) > _ROUNDING
    is_wide[[0, -1]] = True
    positions = np.flatnonzero(is_wide)
    wide = {int(at): _column(sides, edges[at : at + 2], place) for at in positions}
    columns: list[_Column] = []
    for at in range(len(is_wide)):
        if is_wide[at]:
            columns.append(wide[at])
            continue
        # The run of narrow columns that this one is part of.
        following = int(np.searchsorted(positions, at))
        start = positions[following - 1] + 1
        end = positions[following]
        if edges[end] - edges[start] > _RAGGED:  # Too wide for a crack: the layers are drawn with close points.
            columns.append(_column(sides, edges[at : at + 2], place))
        else:
            columns.append(_narrow_column(sides, edges[at : at + 2], columns[-1], wide[end], place))
    return columns


def _narrow_column(sides: Array, ends: Array, left: _Column, right: _Column, place: str) -> _Column:
    """Return the column as drawn, or the one on its `left` continued where the layers do not quite meet.

    Left open, a crack from the surface would end every slip surface that crosses it.
    """
    left_levels = left.levels[:, 1]
    right_levels = right.levels[:, 0]
    continued = _Column(np.column_stack([left_levels, left_levels]), left.polygons)
    try:
        drawn = _column(sides, ends, place)
    except BadInput:
        return continued
    open_above = drawn.levels[0].min() < min(left_levels[0], right_levels[0]) - _ROUNDING
    open_below = drawn.levels[-1].max() > max(left_levels[-1], right_levels[-1]) + _ROUNDING
    if open_above or open_below:
        return continued
    return drawn


def _column(sides: Array, ends: Array, place: str) -> _Column:
    """Return the column between the two x of `ends`. Refuse layers that overlap or leave a gap there."""
    crosses = (sides[:, _LEFT_X] <= ends[0]) & (sides[:, _RIGHT_X] >= ends[1])
    left_x, left_z, right_x, right_z, polygon = sides[crosses].T
    if not len(polygon):
        raise _misfit(ends, place)
    if len(polygon) > _MOST_SIDES:
        raise BadInput(_TOO_MANY_LAYERS.format(most=_MOST_SIDES // 2), place)
    gradient = (right_z - left_z) / (right_x - left_x)
    levels = left_z[:, None] + gradient[:, None] * (ends - left_x[:, None])

    # From the top down, the sides of one polygon are in turn the top and the bottom of a piece of it.
    by_polygon = np.lexsort((-levels.sum(axis=1), polygon))
    tops = levels[by_polygon[::2]]
    bottoms = levels[by_polygon[1::2]]
    polygon_of_piece = polygon[by_polygon[::2]]

    # The sides of all polygons together, each once, are the boundaries of the bands.
    levels = levels[np.argsort(-levels.sum(axis=1))]
    sides_cross = np.diff(levels, axis=0).max(initial=0) > _ROUNDING
    levels = levels[np.diff(levels.sum(axis=1), prepend=np.inf) < -_SAME]
    middles = (levels[:-1] + levels[1:]).mean(axis=1)[:, None] / 2
    covers = (middles < tops.mean(axis=1)) & (middles > bottoms.mean(axis=1))  # by band and piece

    # A lens lies within another polygon, which has no hole for it. So a band takes the thinnest piece that covers it.
    piece = np.where(covers, (tops - bottoms).sum(axis=1), np.inf).argmin(axis=1)
    is_covered = covers.any(axis=1)
    sticks_out = np.maximum(tops[piece, None] - tops, bottoms - bottoms[piece, None]).max(axis=2) > _ROUNDING
    misfits = ~is_covered | (covers & sticks_out).any(axis=1)
    is_thick = np.diff(levels, axis=0).min(axis=1) < -_ROUNDING
    if sides_cross or not len(piece) or (misfits & is_thick).any():
        raise _misfit(ends, place)
    # A gap within the rounding goes to the layer above it.
    piece = piece[np.maximum.accumulate(np.arange(len(piece)) * is_covered)]
    return _Column(levels, polygon_of_piece[piece].astype(np.int64))


def _misfit(ends: Array, place: str) -> BadInput:
    # The model may be mirrored here, so only the size of x is certain.
    return BadInput(_MISFIT.format(x=abs(ends.mean())), place)
