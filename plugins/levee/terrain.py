"""A surface line, and the places where it turns from rising to falling."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from plugins.levee.landmarks import Point

Array = NDArray[np.float64]
Polyline = Sequence[Sequence[float]] | Array

_TILT = 1e-6  # m, by which a vertical face leans, so that its level is a function of x
_SLIVER_WIDTH = 0.02  # m
_SLIVER_HEIGHT = 0.2  # m
_TIE = 1e-7  # m: levels that differ less are equal, so that rounding after a shift picks no other point


@dataclass(frozen=True, eq=False)
class Terrain:
    """A polyline whose x rises strictly, and which runs on horizontally past its ends."""

    x: Array
    z: Array

    @classmethod
    def of(cls, points: Polyline) -> Self:
        """Make one from points [x, z] whose x does not fall."""
        x, z = np.array(points, dtype=float).T.copy()
        for index in np.flatnonzero(np.diff(x) < _TILT * len(x)) + 1:
            x[index] = max(x[index], x[index - 1] + _TILT)
        return cls(x, z)

    def point(self, index: int) -> Point:
        return Point(float(self.x[index]), float(self.z[index]))

    def at(self, x: float) -> Point:
        return Point(x, float(np.interp(x, self.x, self.z)))

    def between(self, start: float, end: float) -> "Terrain":
        """Return the part from x = `start` to x = `end`."""
        inside = self.x[(self.x > start) & (self.x < end)]
        x = np.unique([start, *inside, end])
        return Terrain(x, np.interp(x, self.x, self.z))

    def onwards_from(self, start: float) -> "Terrain":
        return self.between(start, max(start, float(self.x[-1])))

    def mirrored(self) -> "Terrain":
        """Return the line with −x for x."""
        return Terrain(-self.x[::-1], self.z[::-1])

    def highest(self) -> Point:
        """Return the first of the highest points."""
        return self.point(int(np.argmax(self.z >= self.z.max() - _TIE)))

    def first_at_or_below(self, level: float) -> Point:
        """Return where the line first comes down to a level, or its end if it never does."""
        reached = np.flatnonzero(self.z <= level + _TIE)
        if not reached.size:
            return self.point(-1)
        index = int(reached[0])
        if index == 0:
            return self.point(0)
        pair = [index, index - 1]
        return self.at(float(np.interp(level, self.z[pair], self.x[pair])))


def falls(levels: Array, least: float) -> list[tuple[int, int]]:
    """Return the first and last index of each fall of at least `least`, through rises smaller than that."""
    values = levels.tolist()
    found = []
    # `high` is the top of the fall that is being followed, and `low` its lowest point once it is deep enough.
    high = 0
    low: int | None = None
    for index, value in enumerate(values):
        if low is None:
            if value >= values[high] - _TIE:
                high = index
            elif values[high] - value >= least - _TIE:
                low = index
        elif value < values[low] - _TIE:
            low = index
        elif value - values[low] >= least - _TIE:
            found.append((high, low))
            high = index
            low = None
    if low is not None:
        found.append((high, low))
    return found


def with_ground_at_walls(points: Polyline, *, at_start: bool, at_end: bool, width: float) -> list[tuple[float, float]]:
    """Return a surface line with `width` metres of level ground past each end that is known to be a toe.

    `without_slivers` then keeps a wall that stands on that toe.
    """
    line = [(float(x), float(z)) for x, z in points]
    first_x, first_z = line[0]
    last_x, last_z = line[-1]
    if at_start:
        line.insert(0, (first_x - width, first_z))
    if at_end:
        line.append((last_x + width, last_z))
    return line


def without_slivers(points: Polyline) -> Array:
    """Return a surface line without a cliff in its first or last two centimetres.

    Such a cliff is the side of a drawn model, where one layer ends a little further out than another. It stays if the
    rest of the line is level, for then it is the only slope there is.
    """
    line = np.array(points, dtype=float)
    x, z = line.T
    first = int(np.flatnonzero(x <= x[0] + _SLIVER_WIDTH)[-1])
    last = int(np.flatnonzero(x >= x[-1] - _SLIVER_WIDTH)[0])
    if first >= last or np.ptp(z[first : last + 1]) < _SLIVER_HEIGHT:
        return line
    if z[first] - z[0] < _SLIVER_HEIGHT:
        first = 0
    if z[last] - z[-1] < _SLIVER_HEIGHT:
        last = len(x) - 1
    return line[first : last + 1]
