"""The ground as the calculation sees it, whether it came from the input's fields or from a D-Stability file.

A soil does not hold the values of its strength parameters, but their positions in a vector of values (see
`parameters.py`). One ground then serves the design values and every sample of a probabilistic calculation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from plugins.levee import Landmarks
from plugins.mechanisms.macrostability.model.lines import Array, Indices, Line, levels_at

ZERO = 0
"""The position of a parameter that a soil does not have. The first value of every vector is 0."""
ABOVE_WATER = 0
BELOW_WATER = 1
"""The sides of the phreatic line, as positions in each pair of a `Soil`."""
_NO_WATER = -1e6  # m NAP: the phreatic level of dry ground


class Material(NamedTuple):
    """The positions of a soil's strength parameters on one side of the phreatic line.

    Drained soil has the first three, and undrained soil the last two.
    """

    cohesion: int = ZERO
    friction_angle: int = ZERO
    dilatancy: int = ZERO
    shear_strength_ratio: int = ZERO
    strength_exponent: int = ZERO

    @classmethod
    def of(cls, positions: Mapping[str, int]) -> "Material":
        """Make a material from positions by name. Without a dilatancy angle, that is the friction angle."""
        usual = {"dilatancy": positions.get("friction_angle", ZERO)}
        return cls(**{**usual, **positions})


@dataclass(frozen=True)
class Soil:
    """One soil. Each pair holds the value above and the value below the phreatic line."""

    name: str
    unit_weights: tuple[float, float]
    """In kN/m³."""
    materials: tuple[Material, Material]
    pop: tuple[int, int] | None = None
    """The positions of the pre-overburden pressure. Without them the soil keeps the state of the earlier stage."""
    is_lifted: bool = False
    """Whether this is the form without strength that a soil takes in a cover that lifts."""


@dataclass(frozen=True)
class ReferenceLine:
    """A line along which the head is known, just above it and just below it. None stands for the phreatic line."""

    line: Line
    above: Line | None
    below: Line | None
    response: float = 0.0
    """The share of a change in the outside level that the heads follow."""


@dataclass(frozen=True)
class Water:
    """The groundwater and the free water. Without a phreatic line the ground is dry."""

    phreatic_line: Line | None = None
    reference_lines: tuple[ReferenceLine, ...] = ()
    unit_weight: float = 9.81
    """In kN/m³."""
    has_project_heads: bool = False
    """Whether the heads are a D-Stability project's own, for which its author drew the ground."""

    def phreatic_level(self, x: Array) -> Array:
        """Return the level of the phreatic line at each x, in m NAP."""
        if self.phreatic_line:
            return self.phreatic_line(x)
        return np.full_like(x, _NO_WATER)

    def heads(self) -> list[Line]:
        """Return the heads of all reference lines, without the phreatic line."""
        return [head for reference in self.reference_lines for head in (reference.above, reference.below) if head]


@dataclass(frozen=True)
class Surcharge:
    """A uniform vertical load on the surface."""

    from_x: float
    to_x: float
    pressure: float
    """In kPa."""
    consolidation: tuple[float, ...]
    """For each soil, the share of the load that its grains carry, from 0 to 1."""


@dataclass(frozen=True)
class StateLine:
    """The positions of the POP just above and just below a line. It is given at some `x`, and linear in between."""

    line: Line
    x: tuple[float, ...]
    above: tuple[int, ...]
    below: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Stack:
    """Bands of soil from the top down. Band k lies between `boundaries` k and k + 1; the last line is the bottom.

    Vertical `edges` divide the bands into strips, of which the outer two run on without end.
    """

    boundaries: tuple[Line, ...]
    edges: Array = field(default_factory=lambda: np.empty(0))
    soil: Indices | None = None
    """The soil of each strip (row) and band (column). Without it, band k holds soil k everywhere."""

    def soils_at(self, x: Array) -> Indices:
        """Return the number of each band's soil, with a row for each x."""
        soil = self.soil
        if soil is None:
            soil = np.arange(len(self.boundaries) - 1)[None]
        return soil[np.searchsorted(self.edges, x)]


class LowSlides(NamedTuple):
    """A slide that enters past `first_entry`, low on the slope, counts only if it comes out before `last_exit`."""

    first_entry: float
    last_exit: float


@dataclass(frozen=True)
class Stage:
    """The ground at one moment, with its water and its loads."""

    surface: Line
    stack: Stack
    soils: tuple[Soil, ...]
    water: Water = Water()
    loads: tuple[Surcharge, ...] = ()
    state_lines: tuple[StateLine, ...] = ()
    earlier: "Stage | None" = None
    """The stage before this one, whose stresses the soil remembers."""
    as_d_stability: bool = False
    """Whether to limit the angle of a rising base, and to let a load raise no pore pressure above the water."""
    levees: tuple[Landmarks, ...] = ()
    """Each ridge that can be the levee, once they have been looked for."""
    weakest_levee: Landmarks | None = None
    """The ridge of the model's critical surface, once that is known."""
    last_entry: float = np.inf
    """A search skips the surfaces that enter past this x."""
    low_slides: LowSlides | None = None
    """A search also skips the surfaces that this rules out."""

    @property
    def bottom(self) -> Line:
        return self.stack.boundaries[-1]

    @property
    def has_undrained_soil(self) -> bool:
        return any(material.shear_strength_ratio != ZERO for soil in self.soils for material in soil.materials)

    def history(self) -> list["Stage"]:
        """Return all stages up to and including this one, the earliest first."""
        if self.earlier is None:
            return [self]
        return [*self.earlier.history(), self]

    def levels(self, x: Array) -> Array:
        """Return the boundaries of the bands, with a row for each x. None lies above the surface or the one before."""
        clipped = np.minimum(levels_at(self.stack.boundaries, x), self.surface(x)[:, None])
        return np.minimum.accumulate(clipped, axis=1)
