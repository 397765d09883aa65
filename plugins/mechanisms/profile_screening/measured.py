"""What the survey tells: where the levee is, how low its hinterland, and how long its base."""

from dataclasses import dataclass

import numpy as np

from plugins.levee import Berm, Landmarks, Point, candidate_levees, with_ground_at_walls, without_slivers
from plugins.levee.terrain import Terrain
from plugins.mechanisms.profile_screening.fitting import Surface
from plugins.mechanisms.profile_screening.inputs import ProfileScreeningInput
from plugins.sdk import Context, text

_TILT = 1e-10  # m, for vertical faces
_AT_END = 0.02  # m
_AT_FOOT = 0.25  # m, between a given toe and the level of the line's end
_STEEPEST_BED = 1 / 5  # anything steeper is slope, also under a wall
_ABOVE_GROUND = 0.1  # m, so that the rounded foot of a slope is not counted as levee
# A wider or lower step in a slope may be a terrace of the land, on which a boil can form as well.
_WIDEST_BERM = 8.0  # m
_LOWEST_BERM = 1 / 3  # of the slope's height

_NO_TOES = text(
    "Without toes, the seepage length is the levee's width at {level:.2f} m NAP. "
    "Give outer_toe and inner_toe, or available_seepage_length.",
    "Zonder teenpunten is de kwelweglengte de breedte van de kering op {level:.2f} m NAP. "
    "Geef outer_toe en inner_toe op, of available_seepage_length.",
)


@dataclass(frozen=True)
class Survey:
    """The measured surface, with one ridge on it taken for the levee."""

    terrain: Terrain
    levee: Landmarks
    surface: Surface
    """The same line, on which a profile's crest may lie between the levee's toes only."""

    @property
    def hinterland_level(self) -> float:
        """The lowest ground from the crest to the levee's foot, its ditch included, in m NAP."""
        slope = self.terrain.between(self.levee.inner_crest.x, self.levee.inner_foot.x)
        return min(self.levee.lowest_level, float(slope.z.min()))

    @property
    def ends_on_inner_slope(self) -> bool:
        """Whether the line stops while it still falls, so that the toe is not known."""
        levee = self.levee
        is_at_end = levee.inner_toe.x >= self.terrain.x[-1] - _AT_END
        return bool(is_at_end and levee.has_inner_slope and "inner_toe" not in levee.given)

    def ends_above(self, water_level: float) -> bool:
        """Tell whether the line stops on the crest or the inner slope, before that has come down to the water."""
        toe = self.levee.inner_toe
        return toe.x >= self.terrain.x[-1] - _AT_END and toe.z >= water_level

    def starts_above(self, water_level: float) -> bool:
        """Tell whether the line starts on the levee above the water, so that its outer slope is not known."""
        toe = self.levee.outer_toe
        return toe.x <= self.terrain.x[0] + _AT_END and toe.z >= water_level


def surveys_of(given: ProfileScreeningInput, water_level: float, context: Context) -> list[Survey]:
    """Return a survey for each ridge that can be the levee: usually one."""
    line = with_ground_at_walls(
        given.surface_line,
        at_start=_lies_at(given.characteristic_points.get("outer_toe"), *given.surface_line[0]),
        at_end=_lies_at(given.characteristic_points.get("inner_toe"), *given.surface_line[-1]),
        width=1.0,
    )
    levees = candidate_levees(line, context.warn, water_level, given.characteristic_points)
    points = without_slivers(line)
    x, z = points.T
    # A vertical face is tilted a little, by more where a large x leaves fewer digits.
    rising = x + _TILT * np.arange(len(x)) * max(1, np.abs(x).max() / 100)
    terrain = Terrain.of(points)
    return [Survey(terrain, levee, Surface(rising, z, levee.outer_toe.x, levee.inner_toe.x)) for levee in levees]


def _lies_at(toe: tuple[float, float] | None, x: float, z: float) -> bool:
    if toe is None:
        return False
    toe_x, toe_z = toe
    return abs(toe_x - x) <= _AT_END and abs(toe_z - z) <= _AT_FOOT


def base_width(survey: Survey, context: Context) -> float:
    """Return the seepage length under the levee, in m.

    It runs to a given toe. A toe that was found is a guess, so on its side the path stops where the slope is still
    just above the higher of the two toes.
    """
    levee = survey.levee
    if {"outer_toe", "inner_toe"} <= levee.given:
        return levee.inner_toe.x - levee.outer_toe.x
    outer = _end_of_slope(levee, "outer", levee.outer_toe, levee.outer_berm)
    inner = _end_of_slope(levee, "inner", levee.inner_toe, levee.inner_berm)
    level = max(outer.z, inner.z) + _ABOVE_GROUND
    context.warn(_NO_TOES, level=level)
    if levee.crest_level <= level:
        return 0.0
    start = outer.x
    if "outer_toe" not in levee.given:
        start = _outer_entry(survey, outer, level)
    end = inner.x
    if "inner_toe" not in levee.given:
        end = survey.terrain.between(levee.top.x, inner.x).first_at_or_below(level).x
    return end - start


def _outer_entry(survey: Survey, toe: Point, level: float) -> float:
    """Return the x at which the outer slope comes down to a level, less a foot that flattens out under water.

    Surveyors count such a foot, less than half as steep as the slope's upper half, as the canal's bed.
    """
    levee = survey.levee
    # Mirrored, so that x runs from the crest towards the water.
    outwards = survey.terrain.between(toe.x, levee.top.x).mirrored()
    end = outwards.first_at_or_below(level)
    if end.x <= -levee.outer_crest.x:
        return -end.x
    slope = outwards.between(-levee.outer_crest.x, end.x)
    distance = slope.x - slope.x[0]
    halfway = slope.first_at_or_below((slope.z[0] + slope.z[-1]) / 2)
    gradient = (slope.z[0] - halfway.z) / max(halfway.x - slope.x[0], _AT_END)
    steepest_bed = min(gradient / 2, _STEEPEST_BED)
    # The bed starts where a line with that gradient, raised from below, first touches the slope.
    foot = np.argmin(slope.z + steepest_bed * distance)
    return -float(slope.x[foot])


def _end_of_slope(levee: Landmarks, side: str, toe: Point, berm: Berm | None) -> Point:
    """Return the toe, or the start of a found berm that may be a terrace."""
    if berm is None or levee.given & {f"{side}_toe", f"{side}_berm_edge"}:
        return toe
    is_narrow = abs(berm.edge.x - berm.start.x) <= _WIDEST_BERM
    is_high = berm.start.z - toe.z >= _LOWEST_BERM * (levee.crest_level - toe.z)
    if is_narrow and is_high:
        return toe
    return berm.start
