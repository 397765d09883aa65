"""Lines in the cross-section, each a level as a function of x."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
TILT = 1e-4  # m, by which a vertical face leans, so that its level is a function of x


@dataclass(frozen=True, eq=False)
class Line:
    """A polyline that runs on horizontally past its ends. Where an x comes twice, it jumps."""

    x: Array
    z: Array

    @classmethod
    def of(cls, given: float | Sequence[Sequence[float]] | Array) -> Self:
        """Make a line from one level, or from points [x, z] whose x does not fall."""
        if isinstance(given, int | float):
            given = [(0.0, given)]
        x, z = np.array(given, dtype=float).T.copy()
        for index in range(1, len(x)):
            x[index] = max(x[index], x[index - 1] + TILT)
        return cls(x, z)

    def __call__(self, x: Array | float) -> Array:
        """Return the level at each x."""
        return np.asarray(np.interp(x, self.x, self.z))

    def corners(self) -> Array:
        """Return each x at which the line may bend. A level line has none."""
        if np.ptp(self.z):
            return self.x
        return self.x[:0]

    def points(self, start: float, end: float) -> list[tuple[float, float]]:
        """Return the points (x, z) of the part from x = `start` to x = `end`."""
        x = np.concatenate([[start], self.x[(self.x > start) & (self.x < end)], [end]])
        return list(zip(x.tolist(), self(x).tolist(), strict=True))

    def lowered_to(self, other: "Line") -> "Line":
        """Return the line that follows the lower of the two at each x."""
        x = np.union1d(self.x, other.x)
        x = np.union1d(x, zeros(x, self(x) - other(x)))
        return Line(x, np.minimum(self(x), other(x)))


def zeros(x: Array, values: Array) -> Array:
    """Return each x at which a polyline changes sign between two of its points."""
    at = np.flatnonzero(values[:-1] * values[1:] < 0)
    return x[at] + (x[at + 1] - x[at]) * values[at] / (values[at] - values[at + 1])


def levels_at(lines: Sequence[Line], x: Array) -> Array:
    """Return the levels of several lines, with a row for each x and a column for each line."""
    return np.stack([line(x) for line in lines], axis=-1)


def lower_of(one: Line, other: Line) -> Line:
    """Return the lower of two lines at each x. If they do not cross it is one of the two, which keeps a mesh small."""
    x = np.union1d(one.x, other.x)
    if (one(x) <= other(x)).all():
        return one
    if (other(x) <= one(x)).all():
        return other
    return one.lowered_to(other)


def higher_of(one: Line, other: Line) -> Line:
    """Return the higher of two lines at each x. If they do not cross it is one of the two."""
    lower = lower_of(one, other)
    if lower is one:
        return other
    if lower is other:
        return one
    return Line(lower.x, np.maximum(one(lower.x), other(lower.x)))
