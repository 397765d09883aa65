"""Lakes are wet in every simulation. Scenarios with far-apart breaches show them as the cells that both flood."""

import base64
import heapq
import itertools
import math
import zlib
from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.frame import Frame, Window
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.sdk import text

_HECTARE_SIDE_M = 100
# More than there are hectares from west to east, so that a row and a column make one number.
_NUMBERS_PER_ROW = 2**20
_FAR_APART_M = 5_000
_PAIRS_TRIED = 10

_SHARED_WATER = text(
    "{hectares:,} ha is wet in both {one} and {other}, whose breaches lie {km:.0f} km apart. If that is permanent "
    "water, give it as excluded_water: it now counts as flooded.",
    "{hectares:,} ha is nat in zowel {one} als {other}, waarvan de bressen {km:.0f} km uit elkaar liggen. Is dat "
    "permanent water, geef het dan op als excluded_water: nu telt het als overstroomd.",
)


class Footprint(TypedDict):
    """Which hectares of the national grid are wet at their centre.

    `rows` and `columns` each hold the first and the one after the last. Rows count southwards from y = 0. `wet` has a
    bit for each hectare, compressed and in base 64.
    """

    rows: list[int]
    columns: list[int]
    wet: str


class BreachFlood(NamedTuple):
    """A scenario whose breach is known, as x and y in m."""

    name: str
    breach: Sequence[float]
    footprint: Footprint


class FootprintSampler:
    """Takes a flood's footprint from its blocks."""

    def __init__(self, frame: Frame) -> None:
        west, south, east, north = frame.bounds
        self._rows = [_next_hectare(-north), _next_hectare(-south)]
        self._columns = [_next_hectare(west), _next_hectare(east)]
        y = -(np.arange(*self._rows) + 0.5) * _HECTARE_SIDE_M
        x = (np.arange(*self._columns) + 0.5) * _HECTARE_SIDE_M
        # The cells under the hectares' centres.
        self._cell_rows = np.clip(frame.rows_at(y), 0, frame.rows - 1)
        self._cell_columns = np.clip(frame.columns_at(x), 0, frame.columns - 1)
        self._wet = np.zeros((y.size, x.size), bool)

    def add(self, window: Window, depth: np.ndarray) -> None:
        rows, _ = window
        in_block = slice(*np.searchsorted(self._cell_rows, [rows.start, rows.stop]))
        sampled = depth[np.ix_(self._cell_rows[in_block] - rows.start, self._cell_columns)]
        self._wet[in_block] = sampled >= DRY_BELOW_M

    def result(self) -> Footprint:
        packed = zlib.compress(np.packbits(self._wet).tobytes())
        return Footprint(rows=self._rows, columns=self._columns, wet=base64.b64encode(packed).decode())


def _next_hectare(edge: float) -> int:
    """Return the number of the first hectare along an axis whose centre lies at or after this coordinate in m."""
    return math.ceil(edge / _HECTARE_SIDE_M - 0.5)


def _wet_hectares(footprint: Footprint) -> np.ndarray:
    """Return a number for each wet hectare, the same in every footprint."""
    top, _ = footprint["rows"]
    left, right = footprint["columns"]
    packed = zlib.decompress(base64.b64decode(footprint["wet"]))
    is_wet = np.unpackbits(np.frombuffer(packed, np.uint8))
    row, column = np.divmod(np.flatnonzero(is_wet), max(right - left, 1))
    return (row + top) * _NUMBERS_PER_ROW + column + left


def _distance(pair: tuple[BreachFlood, BreachFlood]) -> float:
    one, other = pair
    return math.dist(one.breach, other.breach)


def warn_of_shared_water(floods: Sequence[BreachFlood], warn: Warn) -> None:
    """Name the pair with the farthest breaches that shares any water, since that pair tells most."""
    for pair in heapq.nlargest(_PAIRS_TRIED, itertools.combinations(floods, 2), key=_distance):
        one, other = pair
        apart_m = _distance(pair)
        if apart_m < _FAR_APART_M:
            return
        shared = np.intersect1d(_wet_hectares(one.footprint), _wet_hectares(other.footprint), assume_unique=True)
        if shared.size:
            warn(_SHARED_WATER.format(hectares=shared.size, one=one.name, other=other.name, km=apart_m / 1000))
            return
