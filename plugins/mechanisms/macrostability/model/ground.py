"""The ground as the calculation sees it, whether it came from the input's fields or from a D-Stability file."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.model.lines import Array, Indices, Line, levels_at

ZERO = 0
"""Strengths refer to their parameters by position in a vector of values, whose first is always 0."""


class Material(NamedTuple):
    """Drained soil leaves the last two at ZERO, and undrained soil the first three."""

    cohesion: int = ZERO
    friction_angle: int = ZERO
    dilatancy: int = ZERO
    shear_strength_ratio: int = ZERO
    strength_exponent: int = ZERO


@dataclass(frozen=True)
class Soil:
    """Each pair holds the value above and below the phreatic line. Without `pop`, the soil keeps its earlier state."""

    name: str
    unit_weights: tuple[float, float]
    materials: tuple[Material, Material]
    pop: tuple[int, int] | None = None


@dataclass(frozen=True)
class ReferenceLine:
    """The heads just above and below a line. None stands for the phreatic line.

    `response` is the share of a change in the outside level that they follow.
    """

    line: Line
    above: Line | None
    below: Line | None
    response: float = 0.0


@dataclass(frozen=True)
class Water:
    """`has_project_heads` holds while the heads are a D-Stability project's, for which its author drew the ground."""

    phreatic_line: Line | None = None
    reference_lines: tuple[ReferenceLine, ...] = ()
    unit_weight: float = 9.81
    has_project_heads: bool = False

    def phreatic_level(self, x: Array) -> Array:
        return self.phreatic_line(x) if self.phreatic_line else np.full_like(x, -1e6)


@dataclass(frozen=True)
class Surcharge:
    """`consolidation` has a degree, from 0 to 1, for each soil."""

    from_x: float
    to_x: float
    pressure: float
    consolidation: tuple[float, ...]


@dataclass(frozen=True)
class StateLine:
    """The POP just above and below a line, given at some x and linear in between."""

    line: Line
    x: tuple[float, ...]
    above: tuple[int, ...]
    below: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Stack:
    """Bands of soil from the top down. Between two `edges`, band k holds `soil[strip, k]`; the last line is the bottom.

    The outer strips run on without end.
    """

    boundaries: tuple[Line, ...]
    edges: Array = field(default_factory=lambda: np.empty(0))
    soil: Indices | None = None

    def soils_at(self, x: Array) -> Indices:
        soil = np.arange(len(self.boundaries) - 1)[None] if self.soil is None else self.soil
        return soil[np.searchsorted(self.edges, x)]


class LowSlides(NamedTuple):
    """A slide that enters past `first_entry`, low on the slope, counts only if it comes out before `last_exit`."""

    first_entry: float
    last_exit: float


@dataclass(frozen=True)
class Stage:
    """The ground at one moment. `earlier` is the stage before it, whose stresses the soil remembers.

    `as_d_stability` limits the angle of a rising base, and lets a load raise no pore pressure above the water.
    `levees` holds each ridge that can be the levee, once they have been looked for. A search skips the
    surfaces that enter past `last_entry`, and those that `low_slides` rules out.
    """

    surface: Line
    stack: Stack
    soils: tuple[Soil, ...]
    water: Water = Water()
    loads: tuple[Surcharge, ...] = ()
    state_lines: tuple[StateLine, ...] = ()
    earlier: "Stage | None" = None
    as_d_stability: bool = False
    levees: tuple[Landmarks, ...] = ()
    weakest_levee: Landmarks | None = None  # that of the model's critical surface, once it is known
    last_entry: float = np.inf
    low_slides: LowSlides | None = None

    @property
    def bottom(self) -> Line:
        return self.stack.boundaries[-1]

    def history(self) -> list["Stage"]:
        return [*(self.earlier.history() if self.earlier else []), self]

    def levels(self, x: Array) -> Array:
        """The boundaries of the bands at each x, clipped to the surface."""
        clipped = np.minimum(levels_at(self.stack.boundaries, x), self.surface(x)[:, None])
        return np.minimum.accumulate(clipped, axis=1)
