"""Slide a profile along a measured surface, to where it lies deepest inside. Lengths in m, levels in m NAP."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
TOUCHING = 1e-6  # m
_FAR = 1e5  # m, beyond any profile
_HALVINGS = 36
_POSITIONS = 21


@dataclass(frozen=True)
class Profile:
    """A crest with slopes that run on under the ground, so that no ditch cuts them unseen.

    A slope is the run for one metre of fall, so 3 for 1:3. A slope of 0 is none.
    """

    crest_level: float
    crest_width: float
    inner_slope: float = 0.0
    outer_slope: float = 0.0

    def cut_off_at(self, level: float) -> "Profile":
        """Return the part of the profile that lies below a level."""
        fall = max(self.crest_level - level, 0)
        width = self.crest_width + fall * (self.inner_slope + self.outer_slope)
        return replace(self, crest_level=self.crest_level - fall, crest_width=width)

    def outline(self, position: float, base: float) -> Array:
        """Return the four corners as rows of x and z, down to the level `base`.

        The crest's outer edge lies at x = `position`.
        """
        fall = max(self.crest_level - base, 0)
        outer_toe = -self.outer_slope * fall
        inner_toe = self.crest_width + self.inner_slope * fall
        x = position + np.array([outer_toe, 0, self.crest_width, inner_toe])
        z = self.crest_level - np.array([fall, 0, 0, fall])
        return np.column_stack([x, z])


@dataclass(frozen=True)
class Fit:
    """A profile at its best place in a surface."""

    margin: float
    """The least height of the surface above the profile."""
    missing_area: float
    """What sticks out above the surface, in m²."""
    position: float
    """The x of the crest's outer edge."""

    @property
    def fits(self) -> bool:
        return self.margin >= 0


@dataclass(frozen=True)
class Surface:
    """A measured line whose x rises strictly. A profile's crest may lie from `start` to `end`."""

    x: Array
    z: Array
    start: float
    end: float

    def fit(self, profile: Profile) -> Fit:
        """Return the place with the largest margin. If that is negative at several, take where least sticks out."""
        lift = self._highest_lift(profile)
        # Adding 0.0 turns −0.0 into 0.0.
        margin = float(np.round(lift, 5)) + 0.0
        first, last = max(self._free_ranges(profile, lift).tolist(), key=lambda free: free[1] - free[0])
        if margin >= 0:
            return Fit(margin, missing_area=0.0, position=(first + last) / 2)
        area, position = min((self.missing_area(profile, at), at) for at in np.linspace(first, last, _POSITIONS))
        return Fit(margin, area, float(position))

    def missing_area(self, profile: Profile, position: float) -> float:
        """Return the area in m² by which the profile, with its crest's outer edge at `position`, sticks out."""
        corner_x, corner_z = profile.outline(position, self.z.min()).T
        # Interpolation needs an x that rises strictly, also where the profile has no slope.
        corner_x = corner_x + np.arange(4) * 1e-9
        under_profile = (self.x > corner_x[0]) & (self.x < corner_x[-1])
        x = np.union1d(corner_x, self.x[under_profile])
        lack = np.interp(x, corner_x, corner_z) - np.interp(x, self.x, self.z)
        # Each stretch between two points is a trapezium, or a triangle where the two lines cross.
        high = np.maximum(lack[:-1], lack[1:])
        low = np.minimum(lack[:-1], lack[1:])
        part_above = np.divide(high, high - low, out=np.ones_like(high), where=(low < 0) & (high > 0))
        mean_lack = part_above * (np.maximum(high, 0) + np.maximum(low, 0)) / 2
        return float(np.diff(x) @ mean_lack)

    def _highest_lift(self, profile: Profile) -> float:
        """Return by how much the profile can be raised and still lie under the surface somewhere, by bisection."""
        possible = self.z.min() - profile.crest_level - 1
        too_high = self.z.max() - profile.crest_level + 1
        for _ in range(_HALVINGS):
            middle = (possible + too_high) / 2
            if len(self._free_ranges(profile, middle)):
                possible = middle
            else:
                too_high = middle
        return float(possible)

    def _free_ranges(self, profile: Profile, lift: float) -> Array:
        """Return the first and last position of each range in which the profile, raised by `lift`, stays under ground.

        Each stretch of surface below the crest rules out one range of positions; what is left between those is free.
        """
        x, depth = self._stretches_below(profile.crest_level + lift)
        # A point at a depth d below the crest is hit by any position from x − width − inner·d to x + outer·d.
        blocked_from = (x - profile.crest_width - profile.inner_slope * depth).min(axis=0)
        blocked_to = (x + profile.outer_slope * depth).max(axis=0)
        order = np.argsort(blocked_from)
        last_position = max(self.end - profile.crest_width, self.start)
        starts = np.maximum.accumulate(np.append(self.start, blocked_to[order]))
        ends = np.minimum(np.append(blocked_from[order], np.inf), last_position)
        return np.column_stack([starts, ends])[ends >= starts - TOUCHING]

    def _stretches_below(self, level: float) -> tuple[Array, Array]:
        """Return the x and the depth of the straight stretches below a level: a column each, with a row for each end.

        The surface runs on level past its ends.
        """
        all_x = np.concatenate([[self.x[0] - _FAR], self.x, [self.x[-1] + _FAR]])
        all_depths = level - np.pad(self.z, 1, "edge")
        below = np.flatnonzero((all_depths[:-1] > 0) | (all_depths[1:] > 0))
        x = np.array([all_x[below], all_x[below + 1]])
        depth = np.array([all_depths[below], all_depths[below + 1]])
        # An end that lies above the level moves along its stretch, to where that crosses the level.
        above = np.minimum(depth, 0)
        towards_other_end = np.divide(above, depth - depth[::-1], out=np.zeros_like(x), where=above < 0)
        return x + (x[::-1] - x) * towards_other_end, depth - above
