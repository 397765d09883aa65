"""A profile as it was given: turned so that the water is on the left, and without what is no part of the ground."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, Self

import numpy as np
import shapely
from numpy.typing import NDArray

from plugins.levee.characteristic_points import MAIN_POINTS
from plugins.levee.terrain import Terrain, falls
from plugins.mechanisms.overtopping.profile.slope import GENTLEST_SLOPE, STEEPEST_BERM, Point
from plugins.sdk import BadInput

Array = NDArray[np.float64]
Warn = Callable[[str], None]
Side = Literal["left", "right"]

SURVEY_NOISE = 0.05  # m
_SLIVER_WIDTH = 0.02  # m
_LEAST_RELIEF = 0.2  # m
_NEAR_SLOPE = 5.0  # m
_OFF_SURFACE = 0.25  # m
_LOWEST_SPIKE = 0.25  # m
_WIDEST_SPIKE = 1.5  # m at its base, which is two cells of the AHN
_SPIKE_RATIO = 3.0  # of base to height at most: a pointed crest with slopes of 1:1.5 is no steeper


@dataclass(frozen=True, eq=False)
class Outline:
    """Points whose x rises strictly, with the roughness factor of each stretch between them."""

    x: Array
    z: Array
    roughness: Array

    @property
    def points(self) -> list[Point]:
        return list(zip(self.x.tolist(), self.z.tolist(), strict=True))

    def between(self, start: float, end: float) -> Self:
        part = Terrain(self.x, self.z).between(start, end)
        return self._through(part.x, part.z)

    def simplified(self, tolerance: float) -> Self:
        """Return the line with only the kinks that matter at this tolerance in m, and each change of roughness."""
        kept = [(self.x[0], self.z[0])]
        start = 0
        for _, stretches in groupby(self.roughness):
            end = start + len(list(stretches))
            line = shapely.LineString(np.column_stack([self.x, self.z])[start : end + 1])
            kept += line.simplify(tolerance, preserve_topology=False).coords[1:]
            start = end
        return self._through(*np.array(kept).T)

    def with_hollows_filled(self) -> Self:
        """Return the line from its lowest point onwards, level wherever it would fall."""
        lowest = int(np.flatnonzero(self.z == self.z.min())[-1])
        return self._through(self.x[lowest:], np.maximum.accumulate(self.z[lowest:]))

    def with_even_berms(self) -> Self:
        """Return a rising survey with each berm as one straight stretch.

        A bump would cut a berm into narrow ones, and would count as a gentle slope. Both lower the discharge.
        """
        z = self.z.copy()
        is_gentle = np.diff(z) < GENTLEST_SLOPE * np.diff(self.x)
        start = 0
        for gentle, stretches in groupby(is_gentle):
            end = start + len(list(stretches))
            is_between_slopes = gentle and start > 0 and end < len(is_gentle)
            if is_between_slopes and z[end] - z[start] <= STEEPEST_BERM * (self.x[end] - self.x[start]):
                z[start:end] = np.interp(self.x[start:end], self.x[[start, end]], z[[start, end]])
            start = end
        return replace(self, z=z)

    def without_spikes(self, crest_lines: Sequence[float], warn: Warn) -> Self:
        """Return the line without what is too narrow to be ground, unless the x of a given crest line lies on it."""
        line = self
        levels = []
        while spikes := _spikes(line, crest_lines):
            kept = np.ones(len(line.x), dtype=bool)
            for left, right in spikes:
                kept[left + 1 : right] = False
                levels.append(float(line.z[left:right].max()))
            line = line._through(line.x[kept], line.z[kept])
        if levels:
            warn(
                f"Narrow peaks in the profile, up to {max(levels):.2f} m NAP, are taken for posts or plants and play "
                "no part. If one is a wall that holds water, give its top as outer_crest in characteristic_points."
            )
        return line

    def _through(self, x: Array, z: Array) -> Self:
        """Return the line through other points, each stretch with the roughness that lies at its middle."""
        stretch = np.searchsorted(self.x, (x[:-1] + x[1:]) / 2) - 1
        return replace(self, x=x, z=z, roughness=self.roughness[stretch.clip(0, len(self.roughness) - 1)])


def _spikes(line: Outline, crest_lines: Sequence[float]) -> list[tuple[int, int]]:
    """Return the indices of the points on either side of each narrow peak."""
    found = []
    for top, _ in falls(line.z, _LOWEST_SPIKE):
        lower = np.flatnonzero(line.z <= line.z[top] - _LOWEST_SPIKE)
        before = lower[lower < top]
        after = lower[lower > top]
        if not before.size or not after.size:
            continue
        left, right = int(before[-1]), int(after[0])
        height = line.z[top] - max(line.z[left], line.z[right])
        is_narrow = line.x[right] - line.x[left] <= min(_WIDEST_SPIKE, _SPIKE_RATIO * height)
        if is_narrow and not any(line.x[left] <= x <= line.x[right] for x in crest_lines):
            found.append((left, right))
    return found


def water_side_of(points: Sequence[Point], named: Mapping[str, Point], given: Side | None) -> Side:
    """Return the side of the water: as given, as the characteristic points show, or as the order of the points does."""
    shown = _side_by_name(points, named)
    if given and shown and given != shown:
        raise BadInput(f"characteristic_points have the water on the {shown}; mend one of the two", "water_side")
    if side := given or shown:
        return side
    if points[-1][0] > points[0][0]:
        return "left"
    # Points listed from right to left: only a single slope shows where its toe is.
    levels = np.array([z for _, z in points])
    if (np.maximum.accumulate(levels) - levels).max() <= SURVEY_NOISE:
        return "right"
    if (levels - np.minimum.accumulate(levels)).max() <= SURVEY_NOISE:
        return "left"
    raise BadInput("x falls along the line; say with water_side where the water is", "profile")


def _side_by_name(points: Sequence[Point], named: Mapping[str, Point]) -> Side | None:
    """In the portal the named points may be those of another line, and then they tell nothing."""
    main = [named[name] for name in MAIN_POINTS if name in named]
    if len(main) < 2 or main[0][0] == main[-1][0]:
        return None
    if shapely.distance(shapely.LineString(points), shapely.points(main)).max() > _OFF_SURFACE:
        return None
    return "left" if main[0][0] < main[-1][0] else "right"


def outline_of(points: Sequence[Point], roughness: Sequence[float], mirror: bool, warn: Warn) -> Outline:
    """Return the line from left to right, with −x for x if it is to be mirrored."""
    _check_order(points)
    line = np.array(points, dtype=float)
    factors = np.array(roughness, dtype=float)
    if mirror:
        line[:, 0] = 0.0 - line[:, 0]
    if line[-1, 0] < line[0, 0]:
        line = line[::-1]
        factors = factors[::-1]
    terrain = Terrain.of(line)
    return _without_side_faces(Outline(terrain.x, terrain.z, factors), warn)


def _check_order(points: Sequence[Point]) -> None:
    direction = np.sign(points[-1][0] - points[0][0])
    for number in range(1, len(points)):
        x = points[number][0]
        before = points[number - 1][0]
        if direction == 0 or (x - before) * direction < 0:
            message = f"x = {x:g} does not lie beyond {before:g}; list the points from the water to the crest"
            raise BadInput(message, f"profile[{number}]")


def _without_side_faces(line: Outline, warn: Warn) -> Outline:
    """Return the line without a face in its first or last two centimetres, which is the side of a drawing.

    This goes further than `without_slivers`, as a face that rises at the end would pass for the crest. A face that
    rises just before the slope stays: it is a bank protection, and gives the depth that the waves have.
    """
    x, z = line.x, line.z
    first = int(np.flatnonzero(x <= x[0] + _SLIVER_WIDTH)[-1])
    last = int(np.flatnonzero(x >= x[-1] - _SLIVER_WIDTH)[0])
    if first >= last or np.ptp(z[first : last + 1]) < _LEAST_RELIEF:
        return line
    is_face_at_start = np.ptp(z[: first + 1]) > x[first] - x[0]
    is_face_at_end = np.ptp(z[last:]) > x[-1] - x[last]
    rise_behind = line.between(x[first], x[first] + _NEAR_SLOPE).z.max() - z[first]
    if not is_face_at_start or (z[0] < z[first] and rise_behind > _LEAST_RELIEF):
        first = 0
    if not is_face_at_end:
        last = len(x) - 1
    if z[last:].max() > z[last] + SURVEY_NOISE:
        warn("The profile ends in a vertical face, which is taken for the side of a drawing and plays no part.")
    return line.between(x[first], x[last])
