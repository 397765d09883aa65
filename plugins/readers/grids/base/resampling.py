"""One grid's values on another's cells."""

from collections.abc import Iterator

import numpy as np

from plugins.readers.grids.base.frame import Frame, Window, shape_of
from plugins.readers.grids.base.raster import Raster


def on_frame(raster: Raster, frame: Frame, *, amounts: bool = False) -> Raster:
    """Return a raster on the cells of `frame`.

    Amounts, such as people, are shared out by area, so none is lost. Other layers take the value at the centre.
    """
    if raster.frame.matches(frame):
        return raster
    if amounts:
        return _SharedByArea(raster, frame)
    return _Nearest(raster, frame)


def pieces_under(source: Raster, target: Frame) -> Iterator[tuple[Frame, np.ndarray]]:
    """Yield the source's own cells under `target` with their frame, in pieces, since they may be far finer."""
    needed = source.frame.window_around(target.bounds)
    if not needed:
        return
    needed_rows, columns = needed
    for block_rows, _ in source.frame.part(needed).blocks():
        rows = slice(needed_rows.start + block_rows.start, needed_rows.start + block_rows.stop)
        window = (rows, columns)
        yield source.frame.part(window), source.read(window)


class _Resampled(Raster):
    def __init__(self, source: Raster, frame: Frame) -> None:
        super().__init__(source.name, frame)
        self._source = source


class _Nearest(_Resampled):
    def read(self, window: Window) -> np.ndarray:
        target = self.frame.part(window)
        y, x = target.centres()
        values = np.full(shape_of(window), np.nan, np.float32)
        for piece, source in pieces_under(self._source, target):
            rows = piece.rows_at(y)
            columns = piece.columns_at(x)
            in_rows = _within(rows, piece.rows)
            in_columns = _within(columns, piece.columns)
            values[in_rows, in_columns] = source[rows[in_rows]].take(columns[in_columns], axis=1)
        return values


def _within(ascending: np.ndarray, count: int) -> slice:
    """Return the stretch of ascending cell numbers that lie on an axis of `count` cells."""
    return slice(*np.searchsorted(ascending, [0, count]))


class _SharedByArea(_Resampled):
    def read(self, window: Window) -> np.ndarray:
        target = self.frame.part(window)
        values = np.zeros(shape_of(window), np.float32)
        for piece, source in pieces_under(self._source, target):
            # The edges of the target's cells, counted in the source's cells.
            row_edges = (piece.north - target.north + target.dy * np.arange(target.rows + 1)) / piece.dy
            column_edges = (target.west - piece.west + target.dx * np.arange(target.columns + 1)) / piece.dx
            by_row = _sums_between(np.nan_to_num(source), row_edges)
            values += _sums_between(by_row.T, column_edges).T
        return values


def _sums_between(amounts: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Return the sums of rows between fractional row numbers, with each row spread evenly over its height."""
    rows, columns = amounts.shape
    edges = np.clip(np.round(edges, 6), 0, rows)
    row = np.minimum(edges.astype(np.int64), rows - 1)
    running = np.zeros((rows + 1, columns))
    np.cumsum(amounts, axis=0, dtype=np.float64, out=running[1:])
    share_of_row = (edges - row)[:, None]
    up_to_edge = running[row] + share_of_row * (running[row + 1] - running[row])
    return np.diff(up_to_edge, axis=0)
