"""Lakes are wet in every simulation. Scenarios with far-apart breaches show them as the cells that both flood."""

import base64
import heapq
import itertools
import math
import zlib
from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.frame import Frame, Window
from plugins.readers.grids.base.raster import DRY_BELOW_M

_STEP_M = 100
_FAR_APART_M = 5_000
_PAIRS_TRIED = 10


class Footprint(TypedDict):
    """Which hectares of the national grid are wet at their centre. Rows count southwards from y = 0."""

    rows: list[int]
    columns: list[int]
    wet: str


class FootprintSampler:
    def __init__(self, frame: Frame) -> None:
        west, south, east, north = frame.bounds
        self._span = [[math.ceil(edge / _STEP_M - 0.5) for edge in ends] for ends in ((-north, -south), (west, east))]
        minus_y, x = ((np.arange(*span) + 0.5) * _STEP_M for span in self._span)
        self._rows = np.clip(frame.rows_at(-minus_y), 0, frame.rows - 1)
        self._columns = np.clip(frame.columns_at(x), 0, frame.columns - 1)
        self._wet = np.zeros((minus_y.size, x.size), bool)

    def add(self, window: Window, depth: np.ndarray) -> None:
        inside = slice(*np.searchsorted(self._rows, [window[0].start, window[0].stop]))
        self._wet[inside] = depth[np.ix_(self._rows[inside] - window[0].start, self._columns)] >= DRY_BELOW_M

    def result(self) -> Footprint:
        packed = base64.b64encode(zlib.compress(np.packbits(self._wet).tobytes())).decode()
        return Footprint(rows=self._span[0], columns=self._span[1], wet=packed)


def _hectares(footprint: Footprint) -> np.ndarray:
    """A number for each wet hectare, the same in every footprint."""
    (top, _), (left, right) = footprint["rows"], footprint["columns"]
    bits = np.unpackbits(np.frombuffer(zlib.decompress(base64.b64decode(footprint["wet"])), np.uint8))
    row, column = np.divmod(np.flatnonzero(bits), max(right - left, 1))
    return (row + top) * 2**20 + column + left


def warn_of_shared_water(floods: Sequence[tuple[str, Sequence[float], Footprint]], warn: Warn) -> None:
    """Each flood has a name, a breach and a footprint. The farthest pair that shares any water tells most."""
    pairs = ((math.dist(a[1], b[1]), a, b) for a, b in itertools.combinations(floods, 2))
    for apart, (one, _, first), (other, _, second) in heapq.nlargest(_PAIRS_TRIED, pairs, key=lambda pair: pair[0]):
        if apart >= _FAR_APART_M and (shared := np.intersect1d(_hectares(first), _hectares(second), True).size):
            warn(
                f"{shared:,} ha is wet in both {one} and {other}, whose breaches lie {apart / 1000:.0f} km apart. If "
                "that is permanent water, give it as excluded_water: it now counts as flooded."
            )
            return
