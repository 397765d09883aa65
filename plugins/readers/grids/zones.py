"""Polygons on a grid, as runs of cells in a row. A cell belongs to the polygon that holds its centre."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numba import njit

from plugins.readers.grids.base.frame import Frame, Window, shape_of
from plugins.sdk import BadInput

_MOST_CROSSINGS = 30_000_000


@dataclass(frozen=True)
class Zones:
    """Far smaller than a grid of labels, and right where polygons overlap.

    `runs` has rows (zone, row, first column, column after the last), sorted by row. `cells` counts each zone's cells
    on the grid, and `cells_beyond` what its area outside the grid would hold. `small` marks the zones that hold no
    centre and took the cell under their representative point.
    """

    runs: np.ndarray
    cells: np.ndarray
    cells_beyond: np.ndarray
    small: np.ndarray

    def runs_in(self, window: Window) -> np.ndarray:
        """The runs in a block of whole rows, with rows counted from its top."""
        first, last = np.searchsorted(self.runs[:, 1], np.array([window[0].start, window[0].stop], np.int32))
        return np.subtract(self.runs[first:last], np.array([0, window[0].start, 0, 0], np.int32), order="C")

    def sums(self, window: Window, values: np.ndarray) -> np.ndarray:
        """Per zone, of a block without NaN."""
        return _sums(self.runs_in(window), values, self.cells.size)

    def spread(self, window: Window, per_cell: np.ndarray) -> np.ndarray:
        """A block in which each cell holds its zone's value."""
        block = np.zeros(shape_of(window), np.float32)
        _spread(self.runs_in(window), per_cell, block)
        return block

    def mask(self, window: Window) -> np.ndarray:
        return self.spread(window, np.ones(self.cells.size)) > 0


def zones_on(frame: Frame, polygons: Sequence[Any], *, keep_small: bool = True) -> Zones:
    shapes, extent = np.array(polygons, dtype=object), shapely.box(*frame.bounds)
    near = np.flatnonzero(shapely.intersects(shapely.envelope(shapes), extent))
    runs = _scan(frame, shapes, near)
    cells = np.bincount(runs[:, 0], runs[:, 3] - runs[:, 2], shapes.size).astype(np.int64)
    cut = near[(cells[near] > 0) & ~shapely.contains(extent, shapely.envelope(shapes[near]))]
    beyond = np.zeros(shapes.size)
    beyond[cut] = shapely.area(shapely.difference(shapes[cut], extent)) / frame.cell_area
    single = _single_cells(frame, shapes, near[(cells[near] == 0) & keep_small])
    cells[single[:, 0]] = 1
    runs = np.concatenate([runs, single]).astype(np.int32)
    # Column-major, so that searching by row copies nothing.
    by_row = np.asfortranarray(runs[np.argsort(runs[:, 1], kind="stable")])
    return Zones(by_row, cells, beyond, np.isin(np.arange(shapes.size), single[:, 0]))


def _scan(frame: Frame, shapes: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Pair the points at which each outline crosses each row's centre line."""
    parts, zone_of_part = shapely.get_parts(shapes[chosen], return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    x, y = (points[:, 0] - frame.west) / frame.dx, (frame.north - points[:, 1]) / frame.dy
    start = np.flatnonzero(ring[:-1] == ring[1:])
    # Both neighbours walk a shared edge downwards, so they round alike, and no cell is lost or counted twice.
    top, bottom = start + (y[start] > y[start + 1]), start + (y[start] <= y[start + 1])
    first, last = (np.clip(np.ceil(y[end] - 0.5), 0, frame.rows).astype(np.int64) for end in (top, bottom))
    if (last - first).sum() > _MOST_CROSSINGS:
        raise BadInput("the polygons are too many or too intricate for so fine a grid; simplify or clip them")
    edge = np.repeat(np.arange(start.size), last - first)
    row = np.arange(edge.size) - (np.cumsum(last - first) - last)[edge]
    top, bottom = top[edge], bottom[edge]
    crossing = x[top] + (row + 0.5 - y[top]) * (x[bottom] - x[top]) / (y[bottom] - y[top])
    column = np.clip(np.floor(crossing + 0.5), 0, frame.columns).astype(np.int64)
    zone = chosen[zone_of_part[part_of_ring[ring[top]]]]
    line, column = np.divmod(np.sort((zone * frame.rows + row) * (frame.columns + 1) + column), frame.columns + 1)
    runs = np.column_stack([*np.divmod(line[::2], frame.rows), column[::2], column[1::2]])
    return runs[runs[:, 2] < runs[:, 3]]


def _single_cells(frame: Frame, shapes: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes[chosen])).T
    row, column = frame.rows_at(y), frame.columns_at(x)
    on_grid = (row >= 0) & (row < frame.rows) & (column >= 0) & (column < frame.columns)
    return np.column_stack([chosen, row, column, column + 1])[on_grid]


@njit(cache=True, nogil=True, fastmath={"reassoc"})
def _sums(runs: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    sums = np.zeros(count)
    for run in range(len(runs)):
        total, cells = 0.0, values[runs[run, 1]][runs[run, 2] : runs[run, 3]]
        for i in range(cells.size):
            total += cells[i]
        sums[runs[run, 0]] += total
    return sums


@njit(cache=True, nogil=True)
def _spread(runs: np.ndarray, per_cell: np.ndarray, block: np.ndarray) -> None:
    for run in range(len(runs)):
        for column in range(runs[run, 2], runs[run, 3]):
            block[runs[run, 1], column] += per_cell[runs[run, 0]]
