"""A profile as it was given: turned so that the water is on the left, and without what is no part of the ground."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
import shapely

from plugins.levee.characteristic_points import MAIN_POINTS
from plugins.levee.terrain import Terrain, falls
from plugins.mechanisms.overtopping.formulas.taw import Array
from plugins.mechanisms.overtopping.profile.slope import (
    GENTLEST_SLOPE,
    OUT_OF_ORDER,
    STEEPEST_BERM,
    Point,
    Warn,
    runs_of,
)
from plugins.sdk import BadInput, Message, text

Side = Literal["left", "right"]

SURVEY_NOISE = 0.05  # m
_SLIVER_WIDTH = 0.02  # m at either end, within which a face is the side of a drawing
_LEAST_RELIEF = 0.2  # m of height, below which ground counts as flat
_NEAR_SLOPE = 5.0  # m behind a face, within which a slope makes it a bank protection
_OFF_SURFACE = 0.25  # m from the line, beyond which a named point belongs to another line
_LOWEST_SPIKE = 0.25  # m
_WIDEST_SPIKE = 1.5  # m at its base, which is two cells of the AHN
_SPIKE_RATIO = 3.0  # of base to height at most: a pointed crest with slopes of 1:1.5 is no steeper

_SPIKES_LEFT_OUT = text(
    "Narrow peaks in the profile, up to {level:.2f} m NAP, are taken for posts or plants and play no part. "
    "If one is a wall that holds water, give its top as outer_crest in characteristic_points.",
    "Smalle pieken in het profiel, tot {level:.2f} m NAP, gelden als palen of begroeiing en spelen geen rol. "
    "Is een ervan een waterkerende muur, geef dan de bovenkant op als outer_crest in characteristic_points.",
)
_FACE_LEFT_OUT = Message(
    "The profile ends in a vertical face, which is taken for the side of a drawing and plays no part.",
    "Het profiel eindigt in een verticale wand; die is opgevat als de rand van een tekening en speelt geen rol.",
)
_SIDES = {"left": Message("left", "links"), "right": Message("right", "rechts")}
_SIDES_DISAGREE = text(
    "characteristic_points have the water on the {side}; mend one of the two",
    "volgens characteristic_points ligt het water {side}; verbeter een van beide",
)
_SIDE_UNKNOWN = Message(
    "x falls along the line; say with water_side where the water is",
    "x neemt af langs de lijn; geef met water_side aan waar het water ligt",
)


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
        """Return the part of the line between two values of x."""
        part = Terrain(self.x, self.z).between(start, end)
        return self._through(part.x, part.z)

    def simplified(self, tolerance: float) -> Self:
        """Return the line with only the kinks that matter at this tolerance in m, and each change of roughness."""
        kept = [(self.x[0], self.z[0])]
        points = np.column_stack([self.x, self.z])
        for _, start, end in runs_of(self.roughness):
            line = shapely.LineString(points[start : end + 1])
            kept += line.simplify(tolerance, preserve_topology=False).coords[1:]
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
        for gentle, start, end in runs_of(is_gentle):
            is_between_slopes = gentle and start > 0 and end < len(is_gentle)
            if is_between_slopes and z[end] - z[start] <= STEEPEST_BERM * (self.x[end] - self.x[start]):
                z[start:end] = np.interp(self.x[start:end], self.x[[start, end]], z[[start, end]])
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
            warn(_SPIKES_LEFT_OUT.format(level=max(levels)))
        return line

    def _through(self, x: Array, z: Array) -> Self:
        """Return the line through other points, each stretch with the roughness that lies at its middle."""
        middles = (x[:-1] + x[1:]) / 2
        stretch = np.searchsorted(self.x, middles) - 1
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
        left = int(before[-1])
        right = int(after[0])
        height = line.z[top] - max(line.z[left], line.z[right])
        is_narrow = line.x[right] - line.x[left] <= min(_WIDEST_SPIKE, _SPIKE_RATIO * height)
        if is_narrow and not any(line.x[left] <= x <= line.x[right] for x in crest_lines):
            found.append((left, right))
    return found


def water_side_of(points: Sequence[Point], named: Mapping[str, Point], given: Side | None) -> Side:
    """Return the side of the water: as given, as the characteristic points show, or as the order of the points does."""
    shown = _side_by_name(points, named)
    if given and shown and given != shown:
        raise BadInput(_SIDES_DISAGREE.format(side=_SIDES[shown]), "water_side")
    if side := given or shown:
        return side
    if points[-1][0] > points[0][0]:
        return "left"
    # Points listed from right to left: only a single slope shows where its toe is.
    levels = np.array([z for _, z in points])
    largest_fall = (np.maximum.accumulate(levels) - levels).max()
    if largest_fall <= SURVEY_NOISE:
        return "right"
    largest_rise = (levels - np.minimum.accumulate(levels)).max()
    if largest_rise <= SURVEY_NOISE:
        return "left"
    raise BadInput(_SIDE_UNKNOWN, "profile")


def _side_by_name(points: Sequence[Point], named: Mapping[str, Point]) -> Side | None:
    """Return the side of the water that the characteristic points show, if they show one.

    In the portal they may be those of another line, and then they tell nothing.
    """
    main = [named[name] for name in MAIN_POINTS if name in named]
    if len(main) < 2:
        return None
    outermost_x, _ = main[0]
    innermost_x, _ = main[-1]
    if outermost_x == innermost_x:
        return None
    if shapely.distance(shapely.LineString(points), shapely.points(main)).max() > _OFF_SURFACE:
        return None
    if outermost_x < innermost_x:
        return "left"
    return "right"


def outline_of(points: Sequence[Point], roughness: Sequence[float], mirror: bool, warn: Warn) -> Outline:
    """Return the line from left to right, with −x for x if it is to be mirrored."""
    _check_order(points)
    line = np.array(points, dtype=float)
    factors = np.array(roughness, dtype=float)
    if mirror:
        # Subtracted from 0, so that 0 does not become −0.
        line[:, 0] = 0.0 - line[:, 0]
    if line[-1, 0] < line[0, 0]:
        line = line[::-1]
        factors = factors[::-1]
    terrain = Terrain.of(line)
    return _without_side_faces(Outline(terrain.x, terrain.z, factors), warn)


def _check_order(points: Sequence[Point]) -> None:
    """Refuse a line that turns back on itself."""
    direction = np.sign(points[-1][0] - points[0][0])
    for index in range(1, len(points)):
        x, _ = points[index]
        before, _ = points[index - 1]
        if direction == 0 or (x - before) * direction < 0:
            raise BadInput(OUT_OF_ORDER.format(x=x, before=before), f"profile[{index}]")


def _without_side_faces(line: Outline, warn: Warn) -> Outline:
    """Return the line without a face in its first or last two centimetres, which is the side of a drawing.

    This goes further than `without_slivers`, as a face that rises at the end would pass for the crest. A face that
    rises just before the slope stays: it is a bank protection, and gives the depth that the waves have.
    """
    x = line.x
    z = line.z
    first = int(np.flatnonzero(x <= x[0] + _SLIVER_WIDTH)[-1])
    last = int(np.flatnonzero(x >= x[-1] - _SLIVER_WIDTH)[0])
    if first >= last or np.ptp(z[first : last + 1]) < _LEAST_RELIEF:
        return line
    is_face_at_start = np.ptp(z[: first + 1]) > x[first] - x[0]
    is_face_at_end = np.ptp(z[last:]) > x[-1] - x[last]
    rise_behind = line.between(x[first], x[first] + _NEAR_SLOPE).z.max() - z[first]
    is_bank_protection = z[0] < z[first] and rise_behind > _LEAST_RELIEF
    if not is_face_at_start or is_bank_protection:
        first = 0
    if not is_face_at_end:
        last = len(x) - 1
    if z[last:].max() > z[last] + SURVEY_NOISE:
        warn(_FACE_LEFT_OUT)
    return line.between(x[first], x[last])
