"""Where a grid's cells lie."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from plugins.readers.grids.base import limits
from plugins.sdk import BadInput

Window = tuple[slice, slice]
Bounds = tuple[float, float, float, float]

TILE = 256
_BLOCK_CELLS = (500_000, 6_000_000)


@dataclass(frozen=True)
class Frame:
    """A regular, north-up lattice. Row 0 is the northernmost."""

    west: float
    north: float
    dx: float
    dy: float
    rows: int
    columns: int

    @property
    def bounds(self) -> Bounds:
        return self.west, self.north - self.rows * self.dy, self.west + self.columns * self.dx, self.north

    @property
    def cell_area(self) -> float:
        return self.dx * self.dy

    @property
    def whole(self) -> Window:
        return slice(0, self.rows), slice(0, self.columns)

    def blocks(self) -> Iterator[Window]:
        """Bands of whole rows from north to south, on the edges of the usual tiles where memory allows."""
        fewest, most = _BLOCK_CELLS
        height = TILE * math.ceil(fewest / (TILE * self.columns))
        while height * self.columns > most and height > 1:
            height //= 2
        for row in range(0, self.rows, height):
            yield slice(row, min(row + height, self.rows)), slice(0, self.columns)

    def part(self, window: Window) -> "Frame":
        west, north = self.west + window[1].start * self.dx, self.north - window[0].start * self.dy
        return Frame(west, north, self.dx, self.dy, *shape_of(window))

    def window_around(self, bounds: Bounds) -> Window | None:
        """The cells that overlap `bounds`, or None."""
        west, south, east, north = bounds
        rows = _span((self.north - north) / self.dy, (self.north - south) / self.dy, self.rows)
        columns = _span((west - self.west) / self.dx, (east - self.west) / self.dx, self.columns)
        return (rows, columns) if rows.start < rows.stop and columns.start < columns.stop else None

    def centres(self) -> tuple[np.ndarray, np.ndarray]:
        """The y of each row and the x of each column."""
        return self.north - (np.arange(self.rows) + 0.5) * self.dy, self.west + (
            np.arange(self.columns) + 0.5
        ) * self.dx

    def rows_at(self, y: np.ndarray) -> np.ndarray:
        return np.floor((self.north - y) / self.dy).astype(np.int64)

    def columns_at(self, x: np.ndarray) -> np.ndarray:
        return np.floor((x - self.west) / self.dx).astype(np.int64)

    def matches(self, other: "Frame") -> bool:
        """Whether both have the same cells, but for rounding in a header."""
        same_shape = (self.rows, self.columns) == (other.rows, other.columns)
        return same_shape and np.allclose(self.bounds, other.bounds, rtol=0, atol=self.dx / 100)

    def __str__(self) -> str:
        west, south, *_ = self.bounds
        return f"{self.columns} × {self.rows} cells of {self.dx:g} m from ({west:.8g}, {south:.8g})"


def shape_of(window: Window) -> tuple[int, int]:
    return window[0].stop - window[0].start, window[1].stop - window[1].start


def _span(first: float, last: float, count: int) -> slice:
    return slice(max(math.floor(first + 1e-6), 0), min(math.ceil(last - 1e-6), count))


def check_size(name: str, rows: int, columns: int) -> None:
    if rows < 1 or columns < 1:
        raise BadInput("the grid has no cells; export it again", name)
    if max(rows, columns) > limits.LONGEST_SIDE or rows * columns > limits.MOST_CELLS:
        raise BadInput(
            f"{columns:,} × {rows:,} cells is over the limit of {limits.MOST_CELLS:,} cells and "
            f"{limits.LONGEST_SIDE:,} a side; clip the grid to the flooded area or use larger cells",
            name,
        )
