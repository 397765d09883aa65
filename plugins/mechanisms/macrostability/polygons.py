"""From layers drawn as polygons to a stack of bands."""

from collections.abc import Sequence

import numpy as np

from plugins.mechanisms.macrostability.ground import Stack
from plugins.mechanisms.macrostability.lines import Array, Line
from plugins.sdk import BadInput

_ROUNDING = 0.02  # m, by which the sides of neighbouring layers may differ
_MOST_BANDS = 100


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
    """Between two x: the level of each boundary at both, from the top down, and the polygon of each band."""
    x0, z0, x1, z1, owner = sides[(sides[:, 0] <= ends[0]) & (sides[:, 2] >= ends[1])].T
    levels = z0[:, None] + ((z1 - z0) / (x1 - x0))[:, None] * (ends - x0[:, None])
    by_polygon = np.lexsort((-levels.sum(axis=1), owner))
    tops, bottoms, owner = levels[by_polygon[::2]], levels[by_polygon[1::2]], owner[by_polygon[::2]]
    down = np.argsort(-(tops + bottoms).sum(axis=1))
    tops, bottoms = tops[down], bottoms[down]
    if not len(tops) or max(abs(tops[1:] - bottoms[:-1]).max(initial=0), (bottoms - tops).max()) > _ROUNDING:
        raise BadInput(f"its layers overlap or leave a gap at |x| = {abs(ends.mean()):.2f}; make them fit", place)
    if len(tops) > _MOST_BANDS:
        raise BadInput(f"it has more than {_MOST_BANDS} layers above each other; merge some", place)
    return np.vstack([tops, bottoms[-1:]]), owner[down].astype(np.int64)
