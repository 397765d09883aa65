"""One grid's values on another's cells."""

from collections.abc import Iterator

import numpy as np

from plugins.readers.grids.base.frame import Frame, Window, shape_of
from plugins.readers.grids.base.raster import Raster


def on_frame(raster: Raster, frame: Frame, *, amounts: bool = False) -> Raster:
    """Amounts, such as people, are shared out by area, so none is lost. Other layers take the value at the centre."""
    if raster.frame.matches(frame):
        return raster
    return _Shared(raster, frame) if amounts else _Nearest(raster, frame)


def pieces_under(source: Raster, target: Frame) -> Iterator[tuple[Frame, np.ndarray]]:
    """The source's own cells under `target`, in pieces, since they may be far finer."""
    needed = source.frame.window_around(target.bounds)
    if needed:
        for rows, _ in source.frame.part(needed).blocks():
            window = slice(needed[0].start + rows.start, needed[0].start + rows.stop), needed[1]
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
            rows, columns = piece.rows_at(y), piece.columns_at(x)
            in_rows, in_columns = _within(rows, piece.rows), _within(columns, piece.columns)
            values[in_rows, in_columns] = source[rows[in_rows]].take(columns[in_columns], axis=1)
        return values


def _within(ascending: np.ndarray, count: int) -> slice:
    return slice(*np.searchsorted(ascending, [0, count]))


class _Shared(_Resampled):
    def read(self, window: Window) -> np.ndarray:
        target = self.frame.part(window)
        values = np.zeros(shape_of(window), np.float32)
        for piece, source in pieces_under(self._source, target):
            row_edges = (piece.north - target.north + target.dy * np.arange(target.rows + 1)) / piece.dy
            column_edges = (target.west - piece.west + target.dx * np.arange(target.columns + 1)) / piece.dx
            by_row = _between(np.nan_to_num(source), row_edges)
            values += _between(by_row.T, column_edges).T
        return values


def _between(amounts: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The sums of rows between fractional row numbers, with each row spread evenly over its height."""
    edges = np.clip(np.round(edges, 6), 0, len(amounts))
    row = np.minimum(edges.astype(np.int64), len(amounts) - 1)
    running = np.zeros((len(amounts) + 1, amounts.shape[1]))
    np.cumsum(amounts, axis=0, dtype=np.float64, out=running[1:])
    return np.diff(running[row] + (edges - row)[:, None] * (running[row + 1] - running[row]), axis=0)
