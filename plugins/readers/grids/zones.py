"""Polygons on a grid, as runs of cells in a row. A cell belongs to the polygon that holds its centre."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numba import njit

from plugins.readers.grids.base.frame import Frame, Window, shape_of
from plugins.sdk import BadInput, Message

# The columns of an array of runs. END is the column after the run's last cell.
ZONE, ROW, FIRST, END = range(4)

_MOST_CROSSINGS = 30_000_000
_TOO_INTRICATE = Message(
    "the polygons are too many or too intricate for so fine a grid; simplify or clip them",
    "de vlakken zijn te talrijk of te gedetailleerd voor zo'n fijn raster; vereenvoudig ze, of knip ze bij",
)


@dataclass(frozen=True)
class Zones:
    """The cells of each polygon. Runs are far smaller than a grid of labels, and right where polygons overlap.

    A zone is a polygon's position in the list that was given. `runs` is sorted by row. `cells` counts each zone's
    cells on the grid, and `cells_beyond` what its area outside the grid would hold. `small` marks the zones that hold
    no centre and took the cell under their representative point.
    """

    runs: np.ndarray
    cells: np.ndarray
    cells_beyond: np.ndarray
    small: np.ndarray

    def runs_in(self, window: Window) -> np.ndarray:
        """Return the runs in a block of whole rows, with rows counted from its top."""
        rows, _ = window
        first, end = np.searchsorted(self.runs[:, ROW], np.array([rows.start, rows.stop], np.int32))
        offset = np.zeros(4, np.int32)
        offset[ROW] = rows.start
        return np.subtract(self.runs[first:end], offset, order="C")

    def sums(self, window: Window, values: np.ndarray) -> np.ndarray:
        """Return each zone's sum of a block without NaN."""
        return _sums(self.runs_in(window), values, self.cells.size)

    def spread(self, window: Window, per_cell: np.ndarray) -> np.ndarray:
        """Return a block in which each cell holds its zone's value, or their sum where zones overlap."""
        block = np.zeros(shape_of(window), np.float32)
        _spread(self.runs_in(window), per_cell, block)
        return block

    def mask(self, window: Window) -> np.ndarray:
        """Return which cells of a block lie in a zone."""
        return self.spread(window, np.ones(self.cells.size)) > 0


def zones_on(frame: Frame, polygons: Sequence[shapely.Geometry], *, keep_small: bool = True) -> Zones:
    """Lay polygons in RD New on a frame. With `keep_small`, one that holds no centre takes the cell under it."""
    shapes = np.array(polygons, dtype=object)
    extent = shapely.box(*frame.bounds)
    near = np.flatnonzero(shapely.intersects(shapely.envelope(shapes), extent))
    runs = _runs_of(frame, shapes, near)
    cells = np.bincount(runs[:, ZONE], runs[:, END] - runs[:, FIRST], shapes.size).astype(np.int64)

    cut_by_edge = near[(cells[near] > 0) & ~shapely.contains(extent, shapely.envelope(shapes[near]))]
    cells_beyond = np.zeros(shapes.size)
    cells_beyond[cut_by_edge] = shapely.area(shapely.difference(shapes[cut_by_edge], extent)) / frame.cell_area

    single_cells = _cells_under(frame, shapes, near[(cells[near] == 0) & keep_small])
    cells[single_cells[:, ZONE]] = 1
    small = np.isin(np.arange(shapes.size), single_cells[:, ZONE])

    runs = np.concatenate([runs, single_cells]).astype(np.int32)
    # Column-major, so that searching by row copies nothing.
    by_row = np.asfortranarray(runs[np.argsort(runs[:, ROW], kind="stable")])
    return Zones(by_row, cells, cells_beyond, small)


def _runs_of(frame: Frame, shapes: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Return the runs of the chosen shapes. Along a row, an outline's crossings lead in and out by turns."""
    zone, row, column = _crossings(frame, shapes, chosen)
    # One number holds all three, so that one sort orders the crossings by zone, row and column.
    keys = np.sort((zone * frame.rows + row) * (frame.columns + 1) + column)
    zone_and_row, column = np.divmod(keys, frame.columns + 1)
    zone, row = np.divmod(zone_and_row[::2], frame.rows)
    runs = np.column_stack([zone, row, column[::2], column[1::2]])
    return runs[runs[:, FIRST] < runs[:, END]]


def _crossings(frame: Frame, shapes: np.ndarray, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the zone, the row and the next column of each point where an outline crosses a row's centre line."""
    parts, zone_of_part = shapely.get_parts(shapes[chosen], return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    # In cells, from the north-west corner.
    x = (points[:, 0] - frame.west) / frame.dx
    y = (frame.north - points[:, 1]) / frame.dy

    # Both neighbours walk a shared edge downwards, so they round alike, and no cell is lost or counted twice.
    start = np.flatnonzero(ring_of_point[:-1] == ring_of_point[1:])
    top = start + (y[start] > y[start + 1])
    bottom = start + (y[start] <= y[start + 1])
    first_row = np.clip(np.ceil(y[top] - 0.5), 0, frame.rows).astype(np.int64)
    end_row = np.clip(np.ceil(y[bottom] - 0.5), 0, frame.rows).astype(np.int64)
    rows_crossed = end_row - first_row
    if rows_crossed.sum() > _MOST_CROSSINGS:
        raise BadInput(_TOO_INTRICATE)

    # From here on, the arrays have a value for each crossing, not for each edge.
    edge = np.repeat(np.arange(start.size), rows_crossed)
    row = np.arange(edge.size) - (np.cumsum(rows_crossed) - end_row)[edge]
    top = top[edge]
    bottom = bottom[edge]
    crossing = x[top] + (row + 0.5 - y[top]) * (x[bottom] - x[top]) / (y[bottom] - y[top])
    column = np.clip(np.floor(crossing + 0.5), 0, frame.columns).astype(np.int64)
    zone = chosen[zone_of_part[part_of_ring[ring_of_point[top]]]]
    return zone, row, column


def _cells_under(frame: Frame, shapes: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Return a run of one cell for each chosen shape whose representative point lies on the grid."""
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes[chosen])).T
    row = frame.rows_at(y)
    column = frame.columns_at(x)
    on_grid = (row >= 0) & (row < frame.rows) & (column >= 0) & (column < frame.columns)
    return np.column_stack([chosen, row, column, column + 1])[on_grid]


@njit(cache=True, nogil=True, fastmath={"reassoc"})
def _sums(runs: np.ndarray, values: np.ndarray, zone_count: int) -> np.ndarray:
    sums = np.zeros(zone_count)
    for run in range(len(runs)):
        cells = values[runs[run, ROW]][runs[run, FIRST] : runs[run, END]]
        total = 0.0
        for i in range(cells.size):
            total += cells[i]
        sums[runs[run, ZONE]] += total
    return sums


@njit(cache=True, nogil=True)
def _spread(runs: np.ndarray, per_cell: np.ndarray, block: np.ndarray) -> None:
    for run in range(len(runs)):
        for column in range(runs[run, FIRST], runs[run, END]):
            block[runs[run, ROW], column] += per_cell[runs[run, ZONE]]
