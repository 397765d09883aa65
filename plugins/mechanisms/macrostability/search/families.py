"""Families of slip surfaces, each as a map from the unit cube."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from plugins.mechanisms.macrostability.model.lines import Array, Line
from plugins.mechanisms.macrostability.solver.slope import circles

_FLATTEST_ARC = np.radians(12)


@dataclass(frozen=True)
class Span:
    """A range whose points lie densest within about `scale` of `focus`."""

    low: float
    high: float
    focus: float = 0.0
    scale: float = 1e9

    @cached_property
    def _ends(self) -> Array:
        return np.arcsinh((np.array([self.low, self.high]) - self.focus) / self.scale)

    def at(self, unit: Array) -> Array:
        return self.focus + self.scale * np.sinh(self._ends[0] + unit * (self._ends[1] - self._ends[0]))

    def units_of(self, values: Array) -> Array:
        """Return where those values lie that are within the range."""
        inside = values[(values > self.low) & (values < self.high)]
        return (np.arcsinh((inside - self.focus) / self.scale) - self._ends[0]) / (self._ends[1] - self._ends[0])

    def nearest_unit(self, value: float) -> float:
        inside = self.units_of(np.array([value]))
        return float(inside[0]) if inside.size else float(value >= self.high)


@dataclass(frozen=True)
class SurfaceFamily:
    """`shape` makes surfaces from a value of each span. `likely` lists values of the last that deserve extra trials.

    `start` has a value for each span, from which the search sets out too. Without spans there is just one surface.
    `arcs` has, for each end of a bar, the positions of the spans that shape only that end.
    """

    spans: Sequence[Span]
    shape: Callable[..., Array]
    likely: Array = field(default_factory=lambda: np.empty(0))
    start: Array | None = None
    arcs: Sequence[list[int]] = ()

    def start_unit(self) -> Array:
        assert self.start is not None
        return np.array([span.nearest_unit(value) for span, value in zip(self.spans, self.start, strict=True)])

    def surfaces(self, unit: Array) -> Array:
        """A surface that cannot be drawn has NaN in it."""
        with np.errstate(all="ignore"):
            return self.shape(*(span.at(column) for span, column in zip(self.spans, unit.T, strict=True)))


def one_surface(surface: Array) -> SurfaceFamily:
    return SurfaceFamily([], lambda: surface[None])


def bulging_circles(ground: Line, entry: Span, leave: Span) -> SurfaceFamily:
    """Through two points of the surface, from nearly straight to vertical at the higher point."""

    def shape(x1: Array, x2: Array, bulge: Array) -> Array:
        z1, z2 = ground(x1), ground(x2)
        run, drop = np.where(x2 > x1, x2 - x1, np.nan), z1 - z2
        half_angle = bulge * (np.pi / 2 - np.arctan(abs(drop) / run))
        away = 0.5 / np.tan(half_angle)
        radius = np.hypot(run, drop) / 2 / np.sin(half_angle)
        return circles((x1 + x2) / 2 + away * drop, (z1 + z2) / 2 + away * run, radius)

    return SurfaceFamily([entry, leave, Span(0.03, 0.9999)], shape)


def tangent_circles(ground: Line, entry: Span, leave: Span, tangent: Span, likely: Array) -> SurfaceFamily:
    """Through two points of the surface, with the lowest point between them at a given level."""

    def shape(x1: Array, x2: Array, level: Array) -> Array:
        d1, d2, run = _depth(ground, x1, level), _depth(ground, x2, level), x2 - x1
        to_centre = d1 * (run**2 - d2 * (d1 - d2)) / (d1 * run + np.sqrt(d1 * d2 * (run**2 + (d1 - d2) ** 2)))
        radius = _radius(to_centre, d1)
        return circles(x1 + to_centre, level + radius, radius)

    return SurfaceFamily([entry, leave, tangent], shape, likely)


def two_circles(ground: Line, entry: Span, leave: Span, tangent: Span, likely: Array) -> SurfaceFamily:
    """Uplift-Van's, by the angles at entry and exit. Arcs that would overlap are shortened until they meet."""

    def shape(x1: Array, x2: Array, active_angle: Array, passive_angle: Array, level: Array) -> Array:
        d1, d2 = _depth(ground, x1, level), _depth(ground, x2, level)
        active, passive = d1 / np.tan(active_angle / 2), d2 / np.tan(passive_angle / 2)
        fit = np.minimum((x2 - x1) / (active + passive), 1)
        xa, xp = x1 + fit * active, x2 - fit * passive
        za, zp = level + _radius(fit * active, d1), level + _radius(fit * passive, d2)
        return np.column_stack([xa, za, np.maximum(xp, xa), zp, level])

    angle = Span(_FLATTEST_ARC, 0.9999 * np.pi / 2)
    return SurfaceFamily([entry, leave, angle, angle, tangent], shape, likely, arcs=([0, 2], [1, 3]))


def two_circles_by_centre(ground: Line, active_x: Span, leave: Span, tangent: Span) -> SurfaceFamily:
    """Uplift-Van's, by the active centre's x. A passive arc that would pass that centre is shortened."""

    def shape(xa: Array, x2: Array, active_angle: Array, passive_angle: Array, level: Array) -> Array:
        d1 = _depth(ground, xa, level)
        d2 = _depth(ground, x2, level)
        xp = np.maximum(x2 - d2 / np.tan(passive_angle / 2), xa)
        za = level + d1 / (1 - np.cos(active_angle))
        zp = level + _radius(x2 - xp, d2)
        return np.column_stack([xa, za, xp, zp, level])

    angle = Span(_FLATTEST_ARC, 0.9999 * np.pi / 2)
    return SurfaceFamily([active_x, leave, angle, angle, tangent], shape)


def centres_in_boxes(spans: Sequence[Span], likely: Array) -> SurfaceFamily:
    """By x and z of one centre or of two, and the tangent level."""

    def shape(*columns: Array) -> Array:
        return np.column_stack([*columns[:2], *columns[-3:]])

    return SurfaceFamily(spans, shape, likely)


def _depth(ground: Line, x: Array, level: Array) -> Array:
    depth = ground(x) - level
    return np.where(depth > 0, depth, np.nan)


def _radius(run: Array, rise: Array) -> Array:
    """Of the circle that climbs by `rise` over `run` from its lowest point."""
    return np.where(run > 0, (run**2 + rise**2) / (2 * rise), np.nan)
