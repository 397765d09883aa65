"""The result that D-Stability stored with a calculation."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from plugins.readers.levees.stix.documents import Metres, Missing, Part, Point, pairs
from plugins.readers.levees.stix.project import Calculation

Surface = tuple[float, float, float, float, float]
"""x and z of the left centre, x and z of the right centre, and the tangent level. A circle's centres coincide."""


class MaybePoint(Part):
    """A point that may never have been drawn."""

    x: Annotated[Metres | None, Missing] = None
    z: Annotated[Metres | None, Missing] = None


class Circle(Part):
    center: MaybePoint | None = None
    radius: Annotated[Metres | None, Missing] = None

    def surface(self) -> Surface | None:
        return surface_of(self.center, self.center, lowest_level(self.center, self.radius))


def lowest_level(centre: MaybePoint | None, radius: float | None) -> float | None:
    """Return the level of a circle's lowest point, or None if the circle was not drawn."""
    if centre is None or centre.z is None or radius is None:
        return None
    return centre.z - radius


def surface_of(one: MaybePoint | None, other: MaybePoint | None, tangent: float | None) -> Surface | None:
    """Return the surface with these centres, in either order, or None if any part of it is missing."""
    centres = []
    for centre in (one, other):
        if centre is not None and centre.x is not None and centre.z is not None:
            centres.append((centre.x, centre.z))
    if len(centres) < 2 or tangent is None:
        return None
    return (*min(centres), *max(centres), tangent)


class _Result(Part):
    factor_of_safety: Annotated[Annotated[float, Field(ge=0)] | None, Missing] = None
    reliability_index: Annotated[float | None, Missing] = None
    failure_probability: Annotated[Annotated[float, Field(ge=0, le=1)] | None, Missing] = None
    converged: bool | None = None
    circle: Circle | None = None
    left_center: MaybePoint | None = None
    right_center: MaybePoint | None = None
    tangent_line: Annotated[Metres | None, Missing] = None
    points: list[Point] | None = None
    slip_plane: list[Point] | None = None


@dataclass(frozen=True)
class StoredResult:
    """What D-Stability found. `points` lie along the slip surface."""

    safety_factor: float | None
    beta: float | None
    probability: float | None
    converged: bool | None
    surface: Surface | None
    points: list[tuple[float, float]]


def read_result(calculation: Calculation) -> StoredResult | None:
    """Read the stored result. It is None where nothing was calculated, or the calculation gave no number."""
    if calculation.result_id is None:
        return None
    found = calculation.documents.with_id("results", calculation.result_id).read(_Result)
    if found.factor_of_safety is None and found.reliability_index is None:
        return None
    if found.circle:
        surface = found.circle.surface()
    else:
        surface = surface_of(found.left_center, found.right_center, found.tangent_line)
    return StoredResult(
        safety_factor=found.factor_of_safety,
        beta=found.reliability_index,
        probability=found.failure_probability,
        converged=found.converged,
        surface=surface,
        points=pairs(found.points or found.slip_plane or []),
    )
