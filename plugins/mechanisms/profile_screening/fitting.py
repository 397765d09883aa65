"""Slide a profile along a measured surface, to where it lies deepest inside."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
TOUCHING = 1e-6  # m
_FAR = 1e5  # m, beyond any profile
_HALVINGS = 36
_POSITIONS = 21


@dataclass(frozen=True)
class Profile:
    """A crest with slopes that run on under the ground, so that no ditch cuts them unseen. A slope of 0 is none."""

    top: float
    width: float
    inner: float = 0.0
    outer: float = 0.0

    def cut_off_at(self, level: float) -> "Profile":
        fall = max(self.top - level, 0)
        return Profile(self.top - fall, self.width + fall * (self.inner + self.outer), self.inner, self.outer)

    def outline(self, position: float, base: float) -> Array:
        """Rows of x and z, with the crest's outer edge at `position`."""
        fall = max(self.top - base, 0)
        x = position + np.array([-self.outer * fall, 0, self.width, self.width + self.inner * fall])
        return np.column_stack([x, self.top - np.array([fall, 0, 0, fall])])


@dataclass(frozen=True)
class Fit:
    margin: float
    """The least height of the surface above the profile."""
    missing_area: float
    position: float

    @property
    def fits(self) -> bool:
        return self.margin >= 0


@dataclass(frozen=True)
class Surface:
    """Its x rises strictly. The crest may lie from `start` to `end`."""

    x: Array
    z: Array
    start: float
    end: float

    def fit(self, profile: Profile) -> Fit:
        low, high = self.z.min() - profile.top - 1, self.z.max() - profile.top + 1
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if len(self._room(profile, middle)) else (low, middle)
        margin = float(np.round(low, 5)) + 0.0
        first, last = max(self._room(profile, low).tolist(), key=lambda gap: gap[1] - gap[0])
        if margin >= 0:
            return Fit(margin, 0.0, (first + last) / 2)
        area, position = min((self.missing_area(profile, at), at) for at in np.linspace(first, last, _POSITIONS))
        return Fit(margin, area, float(position))

    def _room(self, profile: Profile, lift: float) -> Array:
        """The ranges of positions at which the profile, raised by `lift`, stays under the surface.

        Each stretch of surface below the crest rules out one range; what is left between those is free.
        """
        x = np.concatenate([[self.x[0] - _FAR], self.x, [self.x[-1] + _FAR]])
        depth = profile.top + lift - np.pad(self.z, 1, "edge")
        below = np.flatnonzero((depth[:-1] > 0) | (depth[1:] > 0))
        x, depth = (np.array([values[below], values[below + 1]]) for values in (x, depth))
        above = np.minimum(depth, 0)
        x = x + (x[::-1] - x) * np.divide(above, depth - depth[::-1], out=np.zeros_like(x), where=above < 0)
        first = (x - profile.width - profile.inner * (depth - above)).min(axis=0)
        last = (x + profile.outer * (depth - above)).max(axis=0)
        order = np.argsort(first)
        starts = np.maximum.accumulate(np.append(self.start, last[order]))
        ends = np.minimum(np.append(first[order], np.inf), max(self.end - profile.width, self.start))
        return np.column_stack([starts, ends])[ends >= starts - TOUCHING]

    def missing_area(self, profile: Profile, position: float) -> float:
        corners, levels = profile.outline(position, self.z.min()).T
        corners = corners + np.arange(4) * 1e-9
        x = np.union1d(corners, self.x[(self.x > corners[0]) & (self.x < corners[-1])])
        lack = np.interp(x, corners, levels) - np.interp(x, self.x, self.z)
        high, low = np.maximum(lack[:-1], lack[1:]), np.minimum(lack[:-1], lack[1:])
        crossing = np.divide(high, high - low, out=np.ones_like(high), where=(low < 0) & (high > 0))
        return float(np.diff(x) @ (crossing * (np.maximum(high, 0) + np.maximum(low, 0)) / 2))
