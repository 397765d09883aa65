"""Where a grid's cells lie."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plugins.readers.grids.base import limits
from plugins.sdk import BadInput, Message, text

Window = tuple[slice, slice]
"""The rows and the columns of a part of a grid."""
Bounds = tuple[float, float, float, float]
"""West, south, east and north."""

TILE = 256
# The fewest and the most cells in a block. Small blocks cost calls, and large ones memory.
_BLOCK_CELLS = (500_000, 6_000_000)
# An edge that lies this close to a cell's border, in cells, lies on it.
_ROUNDING = 1e-6

_NO_CELLS = Message("the grid has no cells; export it again", "het raster heeft geen cellen; exporteer het opnieuw")
_TOO_LARGE = text(
    "{columns:,} × {rows:,} cells is over the limit of {most:,} cells and {side:,} a side; clip the grid to the "
    "flooded area or use larger cells",
    "{columns:,} × {rows:,} cellen is meer dan de limiet van {most:,} cellen en {side:,} per zijde; knip het raster "
    "bij tot het overstroomde gebied, of gebruik grotere cellen",
)


@dataclass(frozen=True)
class Frame:
    """A regular, north-up lattice of cells of `dx` by `dy`. Row 0 is the northernmost."""

    west: float
    north: float
    dx: float
    dy: float
    rows: int
    columns: int

    @property
    def bounds(self) -> Bounds:
        south = self.north - self.rows * self.dy
        east = self.west + self.columns * self.dx
        return self.west, south, east, self.north

    @property
    def cell_area(self) -> float:
        return self.dx * self.dy

    @property
    def whole(self) -> Window:
        return slice(0, self.rows), slice(0, self.columns)

    @property
    def description(self) -> Message:
        """The size and the south-west corner, for use in a message."""
        west, south, *_ = self.bounds
        return Message(
            "{columns} × {rows} cells of {dx:g} m from ({west:.8g}, {south:.8g})",
            "{columns} × {rows} cellen van {dx:g} m vanaf ({west:.8g}; {south:.8g})",
            columns=self.columns,
            rows=self.rows,
            dx=self.dx,
            west=west,
            south=south,
        )

    def blocks(self) -> Iterator[Window]:
        """Yield bands of whole rows from north to south, on the edges of the usual tiles where memory allows."""
        fewest, most = _BLOCK_CELLS
        height = TILE * math.ceil(fewest / (TILE * self.columns))
        while height * self.columns > most and height > 1:
            height //= 2
        for row in range(0, self.rows, height):
            yield slice(row, min(row + height, self.rows)), slice(0, self.columns)

    def part(self, window: Window) -> "Frame":
        """Return the frame of the cells in a window."""
        rows, columns = window
        west = self.west + columns.start * self.dx
        north = self.north - rows.start * self.dy
        return Frame(west, north, self.dx, self.dy, *shape_of(window))

    def window_around(self, bounds: Bounds) -> Window | None:
        """Return the cells that overlap `bounds`, or None if there are none."""
        west, south, east, north = bounds
        rows = _span((self.north - north) / self.dy, (self.north - south) / self.dy, self.rows)
        columns = _span((west - self.west) / self.dx, (east - self.west) / self.dx, self.columns)
        if rows.start < rows.stop and columns.start < columns.stop:
            return rows, columns
        return None

    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the y of each row and the x of each column."""
        y = self.north - (np.arange(self.rows) + 0.5) * self.dy
        x = self.west + (np.arange(self.columns) + 0.5) * self.dx
        return y, x

    def rows_at(self, y: np.ndarray) -> np.ndarray:
        """Return the row that holds each y. It may lie outside the grid."""
        return np.floor((self.north - y) / self.dy).astype(np.int64)

    def columns_at(self, x: np.ndarray) -> np.ndarray:
        """Return the column that holds each x. It may lie outside the grid."""
        return np.floor((x - self.west) / self.dx).astype(np.int64)

    def matches(self, other: "Frame") -> bool:
        """Say whether both have the same cells, but for rounding in a header."""
        same_shape = (self.rows, self.columns) == (other.rows, other.columns)
        return same_shape and np.allclose(self.bounds, other.bounds, rtol=0, atol=self.dx / 100)


def shape_of(window: Window) -> tuple[int, int]:
    """Return the numbers of rows and columns in a window."""
    rows, columns = window
    return rows.stop - rows.start, columns.stop - columns.start


def _span(first: float, last: float, count: int) -> slice:
    """Return which of `count` cells lie between two fractional cell numbers."""
    start = max(math.floor(first + _ROUNDING), 0)
    stop = min(math.ceil(last - _ROUNDING), count)
    return slice(start, stop)


def check_size(name: str, rows: int, columns: int) -> None:
    """Refuse the grid called `name` if it is empty or over the limits."""
    if rows < 1 or columns < 1:
        raise BadInput(_NO_CELLS, name)
    if max(rows, columns) > limits.LONGEST_SIDE or rows * columns > limits.MOST_CELLS:
        too_large = _TOO_LARGE.format(columns=columns, rows=rows, most=limits.MOST_CELLS, side=limits.LONGEST_SIDE)
        raise BadInput(too_large, name)
