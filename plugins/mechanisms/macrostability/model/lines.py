"""Levels as a function of x."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
TILT = 1e-4  # m, by which a vertical face leans, so that its level is a function of x


@dataclass(frozen=True, eq=False)
class Line:
    """A polyline that runs on horizontally past its ends. Where an x comes twice, it jumps."""

    x: Array
    z: Array

    @classmethod
    def of(cls, given: float | Sequence[Sequence[float]] | Array) -> Self:
        """From one level, or from points whose x does not fall."""
        x, z = np.array([(0.0, given)] if isinstance(given, int | float) else given, dtype=float).T.copy()
        for index in range(1, len(x)):
            x[index] = max(x[index], x[index - 1] + TILT)
        return cls(x, z)

    def __call__(self, x: Array | float) -> Array:
        return np.asarray(np.interp(x, self.x, self.z))

    def corners(self) -> Array:
        """The x at which it may bend: none if it is level."""
        return self.x if np.ptp(self.z) else self.x[:0]

    def points(self, start: float, end: float) -> list[tuple[float, float]]:
        x = np.concatenate([[start], self.x[(self.x > start) & (self.x < end)], [end]])
        return list(zip(x.tolist(), self(x).tolist(), strict=True))

    def lowered_to(self, other: "Line") -> "Line":
        x = np.union1d(self.x, other.x)
        x = np.union1d(x, zeros(x, self(x) - other(x)))
        return Line(x, np.minimum(self(x), other(x)))


def zeros(x: Array, values: Array) -> Array:
    """Where a polyline changes sign between its points."""
    at = np.flatnonzero(values[:-1] * values[1:] < 0)
    return x[at] + (x[at + 1] - x[at]) * values[at] / (values[at] - values[at + 1])


def levels_at(lines: Sequence[Line], x: Array) -> Array:
    """A row for each x, and a column for each line."""
    return np.stack([line(x) for line in lines], axis=-1)
