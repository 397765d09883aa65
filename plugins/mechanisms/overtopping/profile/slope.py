"""The outer slope as the formulas need it: rising stretches and level berms, from toe to crest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from plugins.sdk import BadInput

STEEPEST_BERM, GENTLEST_SLOPE, STEEPEST_SLOPE = 1 / 15, 1 / 8, 1.0
_ROUNDING = 1.001
_LEAST_RISE = 1e-6  # m

Point = tuple[float, float]


@dataclass(frozen=True)
class Slope:
    """A row of `points` holds x, z, the roughness of the stretch that starts there, and x and z before levelling."""

    points: NDArray[np.float64]

    @property
    def toe(self) -> float:
        return float(self.points[0, 1])

    @property
    def crest(self) -> float:
        return float(self.points[-1, 1])

    @property
    def berm_widths(self) -> list[float]:
        width, rise = np.diff(self.points[:, :2], axis=0).T
        return width[rise == 0].tolist()

    def drawn_on_to(self, crest: float, roughness: float) -> "Slope":
        """Return the slope up to the crest of ground that lies above it, and that has this roughness factor.

        A revetment that ends under the crest must not be drawn on over the grass above it.
        """
        raised = self.with_crest(crest)
        if crest <= self.crest + _LEAST_RISE or roughness <= self.points[-2, 2]:
            return raised
        points = np.vstack([self.points, raised.points[-1]])
        points[-2, 2] = roughness
        return Slope(points)

    def with_crest(self, crest: float) -> "Slope":
        """Cut off at a level above the toe, or with its top stretch drawn on to it.

        A top stretch that is gentler than the formulas allow, such as a rounded shoulder, would break the waves if it
        were drawn on. The slope then goes on from it at its mean gradient.
        """
        width, rise = np.diff(self.points[:, :2], axis=0).T
        mean_gradient = rise.sum() / width[rise > 0].sum()
        is_shoulder = rise[-1] / width[-1] * _ROUNDING < min(GENTLEST_SLOPE, mean_gradient)
        if is_shoulder and crest > self.crest + _LEAST_RISE:
            x = self.points[-1, 0] + (crest - self.crest) / mean_gradient
            points = np.vstack([self.points, [x, crest, 1.0, x, crest]])
            points[-2, 2] = points[-3, 2]
            return Slope(points)
        kept = min(int(np.searchsorted(self.points[:, 1], crest)), len(self.points) - 1)
        points = self.points[: kept + 1].copy()
        x = _x_at(points[-2], points[-1], crest)
        points[-1] = x, crest, 1.0, x, crest
        if points[-2, 3] >= x:  # the cut goes through a sloping berm
            points[:, 3:] = points[:, :2]
        return Slope(points)


def outer_slope(profile: Sequence[Point], roughness: Sequence[float], warn: Callable[[str], None]) -> Slope:
    """`profile` has the water on the left and may run on past the crest. `roughness` is per stretch."""
    points = np.column_stack([profile, [*roughness, 1.0], profile]).astype(float)
    top = int(np.argmax(points[:, 1]))
    _check(points, top)
    if top < len(points) - 1:
        warn(f"The profile beyond its highest point, at x = {points[top, 0]:g} m, plays no part.")
    gradients = np.diff(points[: top + 1, 1]) / np.diff(points[: top + 1, 0])
    steep = gradients > STEEPEST_BERM * _ROUNDING
    if not steep.any():
        raise BadInput("no stretch is steeper than 1:15; give the outer slope as [x, z] in metres", "profile")
    first, last = np.flatnonzero(steep)[[0, -1]]
    if first:
        warn(f"The toe is taken at x = {points[first, 0]:g} m: the profile before it is flatter than 1:15.")
    if last < top - 1:
        warn("The top of the profile is flatter than 1:15, so the slope below it was drawn on to the crest level.")
    slope = Slope(_levelled(points[first : last + 2], steep[first : last + 1]))
    slope = slope.drawn_on_to(points[top, 1], points[last:top, 2].max())
    _warn_of_range(slope, gradients[steep], warn)
    return slope


def _check(points: NDArray[np.float64], top: int) -> None:
    for number, (before, point) in enumerate(pairwise(points), start=1):
        if point[0] <= before[0]:
            message = f"x = {point[0]:g} does not lie beyond {before[0]:g}; list the points from the water to the crest"
            raise BadInput(message, f"profile[{number}]")
        if number <= top and (before[1] - point[1]) / (point[0] - before[0]) > STEEPEST_BERM:
            message = "the outer slope falls here; start at the toe, and leave out ditches and foreshore"
            raise BadInput(message, f"profile[{number}]")
    if top == 0:
        raise BadInput("it does not rise; give the outer slope with the water on the left", "profile")


def _levelled(points: NDArray[np.float64], steep: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Each berm lies level at its mean height, between the slopes on either side drawn on to that height."""
    rows, start = [points[0]], 0
    for is_steep, run in groupby(steep):
        end = start + len(list(run))
        if is_steep:
            rows += list(points[start + 1 : end + 1])
        else:
            level = (points[start, 1] + points[end, 1]) / 2
            roughness = np.average(points[start:end, 2], weights=np.diff(points[start : end + 1, 0]))
            rows[-1] = np.array([_x_at(points[start - 1], points[start], level), level, roughness, *points[start, :2]])
            rows.append(np.array([_x_at(points[end], points[end + 1], level), level, *points[end, 2:]]))
        start = end
    levelled = np.array(rows)
    if (np.diff(levelled[:, 1]) < 0).any() or (np.diff(levelled[:, 0]) <= 0).any():
        raise BadInput("a berm falls more than the slope beside it rises; draw it level", "profile")
    return levelled


def _x_at(low: NDArray[np.float64], high: NDArray[np.float64], level: float) -> float:
    return float(low[0] + (high[0] - low[0]) * (level - low[1]) / (high[1] - low[1]))


def _warn_of_range(slope: Slope, gradients: NDArray[np.float64], warn: Callable[[str], None]) -> None:
    for gradient in (gradients.min(), gradients.max()):
        if not GENTLEST_SLOPE / _ROUNDING <= gradient <= STEEPEST_SLOPE * _ROUNDING:
            warn(f"A slope of 1:{1 / gradient:.3g} lies outside the range of the overtopping formulas, 1:8 to 1:1.")
    if len(slope.berm_widths) > 1:
        warn("Of several berms only the most effective one counts, which is on the safe side.")
