"""The outer slope as the formulas need it: rising stretches and level berms, from toe to crest."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from plugins.mechanisms.overtopping.formulas.taw import GIVEN_X, GIVEN_Z, ROUGHNESS, Array, X, Z
from plugins.sdk import BadInput, Message, text

Point = tuple[float, float]
Warn = Callable[[str], None]
Value = TypeVar("Value")

# The gradients between which the overtopping formulas hold.
STEEPEST_BERM = 1 / 15
GENTLEST_SLOPE = 1 / 8
STEEPEST_SLOPE = 1.0
_ROUNDING = 1.001  # a gradient that passes a limit by less than this factor was meant to lie on it
_LEAST_RISE = 1e-6  # m
_UNUSED_ROUGHNESS = 1.0  # of the last point, at which no stretch starts

OUT_OF_ORDER = text(
    "x = {x:g} does not lie beyond {before:g}; list the points from the water to the crest",
    "x = {x:g} ligt niet voorbij {before:g}; geef de punten op volgorde van het water naar de kruin",
)
_FALLS = Message(
    "the outer slope falls here; start at the toe, and leave out ditches and foreshore",
    "het buitentalud daalt hier; begin bij de teen, en laat sloten en voorland weg",
)
_DOES_NOT_RISE = Message(
    "it does not rise; give the outer slope with the water on the left",
    "het profiel stijgt niet; geef het buitentalud met het water aan de linkerkant",
)
_NO_SLOPE = Message(
    "no stretch is steeper than 1:15; give the outer slope as [x, z] in metres",
    "geen enkel lijnstuk is steiler dan 1:15; geef het buitentalud als [x, z] in meters",
)
_BERM_FALLS = Message(
    "a berm falls more than the slope beside it rises; draw it level",
    "een berm daalt meer dan het talud ernaast stijgt; teken de berm horizontaal",
)
_BEYOND_THE_TOP = text(
    "The profile beyond its highest point, at x = {x:g} m, plays no part.",
    "Het profiel voorbij het hoogste punt, op x = {x:g} m, speelt geen rol.",
)
_TOE_MOVED = text(
    "The toe is taken at x = {x:g} m: the profile before it is flatter than 1:15.",
    "De teen is gelegd op x = {x:g} m: het profiel daarvoor is flauwer dan 1:15.",
)
_FLAT_TOP = Message(
    "The top of the profile is flatter than 1:15, so the slope below it was drawn on to the crest level.",
    "De bovenkant van het profiel is flauwer dan 1:15, dus het talud eronder is doorgetrokken tot kruinhoogte.",
)
_GRADIENT_OUT_OF_RANGE = text(
    "A slope of 1:{run:.3g} lies outside the range of the overtopping formulas, 1:8 to 1:1.",
    "Een talud van 1:{run:.3g} ligt buiten het geldigheidsgebied van de overslagformules, 1:8 tot 1:1.",
)
_SEVERAL_BERMS = Message(
    "Of several berms only the most effective one counts, which is on the safe side.",
    "Van meerdere bermen telt alleen de effectiefste; dat is aan de veilige kant.",
)


@dataclass(frozen=True)
class Slope:
    """An outer slope with the water on the left. `points` has the columns that `formulas.taw` names."""

    points: Array

    @property
    def toe(self) -> float:
        """The level of the toe, in m NAP."""
        return float(self.points[0, Z])

    @property
    def crest(self) -> float:
        """The level of the crest, in m NAP."""
        return float(self.points[-1, Z])

    @property
    def line(self) -> list[Point]:
        """The points from the toe to the crest, as x in m and z in m NAP."""
        return [(x, z) for x, z in self.points[:, [X, Z]].tolist()]

    @property
    def widths(self) -> Array:
        """The horizontal length of each stretch, in m."""
        return np.diff(self.points[:, X])

    @property
    def rises(self) -> Array:
        """The height of each stretch, in m. That of a berm is 0."""
        return np.diff(self.points[:, Z])

    @property
    def berm_widths(self) -> list[float]:
        return self.widths[self.rises == 0].tolist()

    def drawn_on_to(self, crest: float, roughness: float) -> "Slope":
        """Return the slope up to the crest of ground that lies above it, and that has this roughness factor.

        A revetment that ends under the crest must not be drawn on over the grass above it.
        """
        raised = self.with_crest(crest)
        if crest <= self.crest + _LEAST_RISE or roughness <= self.points[-2, ROUGHNESS]:
            return raised
        points = np.vstack([self.points, raised.points[-1]])
        points[-2, ROUGHNESS] = roughness
        return Slope(points)

    def with_crest(self, crest: float) -> "Slope":
        """Return the slope cut off at a level above the toe, or with its top stretch drawn on to that level.

        A top stretch that is gentler than the formulas allow, such as a rounded shoulder, would break the waves if it
        were drawn on. The slope then goes on from it at its mean gradient.
        """
        widths = self.widths
        rises = self.rises
        mean_gradient = rises.sum() / widths[rises > 0].sum()
        is_shoulder = rises[-1] / widths[-1] * _ROUNDING < min(GENTLEST_SLOPE, mean_gradient)
        if is_shoulder and crest > self.crest + _LEAST_RISE:
            x = self.points[-1, X] + (crest - self.crest) / mean_gradient
            points = np.vstack([self.points, _crest_point(x, crest)])
            points[-2, ROUGHNESS] = points[-3, ROUGHNESS]
            return Slope(points)
        last = min(int(np.searchsorted(self.points[:, Z], crest)), len(self.points) - 1)
        points = self.points[: last + 1].copy()
        x = _x_at(points[-2], points[-1], crest)
        points[-1] = _crest_point(x, crest)
        cuts_a_sloping_berm = points[-2, GIVEN_X] >= x
        if cuts_a_sloping_berm:
            points[:, GIVEN_X] = points[:, X]
            points[:, GIVEN_Z] = points[:, Z]
        return Slope(points)


def outer_slope(profile: Sequence[Point], roughness: Sequence[float], warn: Warn) -> Slope:
    """Return the slope of a profile that has the water on the left and may run on past the crest.

    `profile` holds x in m and z in m NAP. `roughness` holds the factor γ_f of each stretch.
    """
    points = np.column_stack([profile, [*roughness, _UNUSED_ROUGHNESS], profile]).astype(float)
    top = int(np.argmax(points[:, Z]))
    _check_rises(points, top)
    if top < len(points) - 1:
        warn(_BEYOND_THE_TOP.format(x=points[top, X]))
    gradients = np.diff(points[: top + 1, Z]) / np.diff(points[: top + 1, X])
    is_slope = gradients > STEEPEST_BERM * _ROUNDING
    if not is_slope.any():
        raise BadInput(_NO_SLOPE, "profile")
    first, last = np.flatnonzero(is_slope)[[0, -1]]
    if first:
        warn(_TOE_MOVED.format(x=points[first, X]))
    if last < top - 1:
        warn(_FLAT_TOP)
    slope = Slope(_with_level_berms(points[first : last + 2], is_slope[first : last + 1]))
    slope = slope.drawn_on_to(points[top, Z], points[last:top, ROUGHNESS].max())
    _warn_if_out_of_range(slope, gradients[is_slope], warn)
    return slope


def runs_of(stretches: Iterable[Value]) -> Iterator[tuple[Value, int, int]]:
    """Yield each run of stretches with the same value: that value, and the indices of its first and last point."""
    start = 0
    for value, run in groupby(stretches):
        end = start + len(list(run))
        yield value, start, end
        start = end


def _check_rises(points: Array, top: int) -> None:
    """Refuse points that turn back, or that fall by more than a berm may before the highest one, `top`."""
    for index, (before, point) in enumerate(pairwise(points), start=1):
        if point[X] <= before[X]:
            raise BadInput(OUT_OF_ORDER.format(x=point[X], before=before[X]), f"profile[{index}]")
        fall = (before[Z] - point[Z]) / (point[X] - before[X])
        if index <= top and fall > STEEPEST_BERM:
            raise BadInput(_FALLS, f"profile[{index}]")
    if top == 0:
        raise BadInput(_DOES_NOT_RISE, "profile")


def _with_level_berms(points: Array, is_slope: NDArray[np.bool_]) -> Array:
    """Lay each berm level at its mean height, and draw the slopes on either side on to it, as DikesOvertopping does."""
    rows = [points[0]]
    for is_sloping, start, end in runs_of(is_slope):
        if is_sloping:
            rows.extend(points[start + 1 : end + 1])
            continue
        level = (points[start, Z] + points[end, Z]) / 2
        widths = np.diff(points[start : end + 1, X])
        front = points[start].copy()
        front[X] = _x_at(points[start - 1], points[start], level)
        front[Z] = level
        front[ROUGHNESS] = np.average(points[start:end, ROUGHNESS], weights=widths)
        back = points[end].copy()
        back[X] = _x_at(points[end], points[end + 1], level)
        back[Z] = level
        rows[-1] = front
        rows.append(back)
    levelled = np.array(rows)
    if (np.diff(levelled[:, Z]) < 0).any() or (np.diff(levelled[:, X]) <= 0).any():
        raise BadInput(_BERM_FALLS, "profile")
    return levelled


def _crest_point(x: float, z: float) -> list[float]:
    return [x, z, _UNUSED_ROUGHNESS, x, z]


def _x_at(low: Array, high: Array, level: float) -> float:
    """Return the x at which the line through two points reaches a level."""
    return float(low[X] + (high[X] - low[X]) * (level - low[Z]) / (high[Z] - low[Z]))


def _warn_if_out_of_range(slope: Slope, gradients: Array, warn: Warn) -> None:
    for gradient in (gradients.min(), gradients.max()):
        if not GENTLEST_SLOPE / _ROUNDING <= gradient <= STEEPEST_SLOPE * _ROUNDING:
            warn(_GRADIENT_OUT_OF_RANGE.format(run=1 / gradient))
    if len(slope.berm_widths) > 1:
        warn(_SEVERAL_BERMS)
