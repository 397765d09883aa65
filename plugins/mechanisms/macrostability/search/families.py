"""Families of slip surfaces. Each makes a surface from a point in the unit cube, which is what a search moves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from plugins.mechanisms.macrostability.model.lines import Array, Line
from plugins.mechanisms.macrostability.solver.slope import circles


@dataclass(frozen=True)
class Span:
    """A range whose points lie densest within about `scale` of `focus`. Without those they lie evenly."""

    low: float
    high: float
    focus: float = 0.0
    scale: float = 1e9

    @cached_property
    def _ends(self) -> Array:
        return self._stretched(np.array([self.low, self.high]))

    def _stretched(self, values: Array) -> Array:
        return np.arcsinh((values - self.focus) / self.scale)

    def at(self, unit: Array) -> Array:
        """Return the values at these places, which run from 0 at `low` to 1 at `high`."""
        start, end = self._ends
        return self.focus + self.scale * np.sinh(start + unit * (end - start))

    def units_of(self, values: Array) -> Array:
        """Return the places, from 0 to 1, of those values that lie within the range."""
        inside = values[(values > self.low) & (values < self.high)]
        start, end = self._ends
        return (self._stretched(inside) - start) / (end - start)

    def nearest_unit(self, value: float) -> float:
        """Return the place of a value, or that of the nearer end if it lies outside the range."""
        inside = self.units_of(np.array([value]))
        if inside.size:
            return float(inside[0])
        return float(value >= self.high)


# The angle over which an arc of Uplift-Van turns, from 12° to nearly vertical.
_ARC_ANGLE = Span(np.radians(12), 0.9999 * np.pi / 2)
# The share of the greatest bulge that a circle through two points can have.
_BULGE = Span(0.03, 0.9999)


@dataclass(frozen=True)
class SurfaceFamily:
    """The surfaces that `shape` makes from a value of each span. Without spans there is just one."""

    spans: Sequence[Span]
    shape: Callable[..., Array]
    likely: Array = field(default_factory=lambda: np.empty(0))
    """Values of the last span that deserve extra trials."""
    start: Array | None = None
    """A value for each span, from which the search sets out too."""
    arcs: Sequence[list[int]] = ()
    """For each end of a bar, the positions of the spans that shape only that end."""

    def start_unit(self) -> Array:
        """Return `start` as a point in the unit cube."""
        assert self.start is not None
        return np.array([span.nearest_unit(value) for span, value in zip(self.spans, self.start, strict=True)])

    def surfaces(self, unit: Array) -> Array:
        """Return the surface for each row of `unit`. One that cannot be drawn has NaN in it."""
        with np.errstate(all="ignore"):
            return self.shape(*(span.at(column) for span, column in zip(self.spans, unit.T, strict=True)))


def one_surface(surface: Array) -> SurfaceFamily:
    """Return the family that holds only this surface."""
    return SurfaceFamily([], lambda: surface[None])


def bulging_circles(ground: Line, entries: Span, exits: Span) -> SurfaceFamily:
    """Return the circles through two points of the ground, from nearly straight to vertical at the higher point."""

    def shape(entry_x: Array, exit_x: Array, bulge: Array) -> Array:
        entry_z = ground(entry_x)
        exit_z = ground(exit_x)
        run = np.where(exit_x > entry_x, exit_x - entry_x, np.nan)
        drop = entry_z - exit_z
        # The centre lies on the perpendicular bisector of the chord, and sees the chord under twice this angle.
        half_angle = bulge * (np.pi / 2 - np.arctan(abs(drop) / run))
        chords_away = 0.5 / np.tan(half_angle)
        centre_x = (entry_x + exit_x) / 2 + chords_away * drop
        centre_z = (entry_z + exit_z) / 2 + chords_away * run
        radius = np.hypot(run, drop) / 2 / np.sin(half_angle)
        return circles(centre_x, centre_z, radius)

    return SurfaceFamily([entries, exits, _BULGE], shape)


def tangent_circles(ground: Line, entries: Span, exits: Span, levels: Span, likely: Array) -> SurfaceFamily:
    """Return the circles through two points of the ground whose lowest point lies between those, at a given level."""

    def shape(entry_x: Array, exit_x: Array, level: Array) -> Array:
        entry_depth = _depth(ground, entry_x, level)
        exit_depth = _depth(ground, exit_x, level)
        run = exit_x - entry_x
        drop = entry_depth - exit_depth
        # Both points must give the same `_radius`. This form of that quadratic's root also holds for equal depths.
        root = np.sqrt(entry_depth * exit_depth * (run**2 + drop**2))
        to_centre = entry_depth * (run**2 - exit_depth * drop) / (entry_depth * run + root)
        radius = _radius(to_centre, entry_depth)
        return circles(entry_x + to_centre, level + radius, radius)

    return SurfaceFamily([entries, exits, levels], shape, likely)


def two_circles(ground: Line, entries: Span, exits: Span, levels: Span, likely: Array) -> SurfaceFamily:
    """Return Uplift-Van's surfaces by entry, exit, the angles at those two, and the level of the bar."""

    def shape(entry_x: Array, exit_x: Array, active_angle: Array, passive_angle: Array, level: Array) -> Array:
        entry_depth = _depth(ground, entry_x, level)
        exit_depth = _depth(ground, exit_x, level)
        active_run = entry_depth / np.tan(active_angle / 2)
        passive_run = exit_depth / np.tan(passive_angle / 2)
        # Arcs that would overlap are shortened until they meet.
        fit = np.minimum((exit_x - entry_x) / (active_run + passive_run), 1)
        active_run = fit * active_run
        passive_run = fit * passive_run
        active_x = entry_x + active_run
        active_z = level + _radius(active_run, entry_depth)
        passive_x = np.maximum(exit_x - passive_run, active_x)
        passive_z = level + _radius(passive_run, exit_depth)
        return np.column_stack([active_x, active_z, passive_x, passive_z, level])

    return SurfaceFamily([entries, exits, _ARC_ANGLE, _ARC_ANGLE, levels], shape, likely, arcs=([0, 2], [1, 3]))


def two_circles_by_centre(ground: Line, centres: Span, exits: Span, levels: Span) -> SurfaceFamily:
    """Return Uplift-Van's surfaces by the x of the active centre, in place of the entry."""

    def shape(active_x: Array, exit_x: Array, active_angle: Array, passive_angle: Array, level: Array) -> Array:
        centre_depth = _depth(ground, active_x, level)
        exit_depth = _depth(ground, exit_x, level)
        active_z = level + centre_depth / (1 - np.cos(active_angle))
        # A passive arc that would pass the active centre is shortened.
        passive_x = np.maximum(exit_x - exit_depth / np.tan(passive_angle / 2), active_x)
        passive_z = level + _radius(exit_x - passive_x, exit_depth)
        return np.column_stack([active_x, active_z, passive_x, passive_z, level])

    return SurfaceFamily([centres, exits, _ARC_ANGLE, _ARC_ANGLE, levels], shape)


def centres_in_boxes(spans: Sequence[Span], likely: Array) -> SurfaceFamily:
    """Return the surfaces by x and z of one centre or of two, and the tangent level."""

    def shape(*columns: Array) -> Array:
        # A single centre is both the first and the last.
        first_centre = columns[:2]
        last_centre_and_level = columns[-3:]
        return np.column_stack([*first_centre, *last_centre_and_level])

    return SurfaceFamily(spans, shape, likely)


def _depth(ground: Line, x: Array, level: Array) -> Array:
    """Return the depth of a level under the ground at x, or NaN where it lies above the ground."""
    depth = ground(x) - level
    return np.where(depth > 0, depth, np.nan)


def _radius(run: Array, rise: Array) -> Array:
    """Return the radius of the circle that climbs by `rise` over `run` from its lowest point."""
    return np.where(run > 0, (run**2 + rise**2) / (2 * rise), np.nan)
