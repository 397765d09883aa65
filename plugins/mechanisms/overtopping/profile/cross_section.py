"""Which part of a profile is the levee's outer slope, and how high its crest is."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from plugins.levee import Landmarks, Point, candidate_levees
from plugins.levee.flanks import inner_flank
from plugins.levee.ridges import Water, find_ridges
from plugins.levee.terrain import Terrain, falls
from plugins.mechanisms.overtopping.formulas.taw import X
from plugins.mechanisms.overtopping.profile.outline import SURVEY_NOISE, Outline
from plugins.mechanisms.overtopping.profile.slope import STEEPEST_BERM, Slope, Warn, outer_slope
from plugins.sdk import BadInput, Message, text

_ON_THE_LINE = 1e-4  # m; a point this close to the line through its neighbours is no kink
_LEAST_FALL = 0.25  # m; a line that falls less has no inner slope, ditch or far bank
_MOST_DRAWN_POINTS = 12  # a slope with more kinks is a survey
_WIDEST_BERM = 15.0  # m; a wider level stretch may well be the crest
_WIDEST_CREST = 25.0  # m; ground that rises further behind the outer crest line is a hill in the hinterland
_SHALLOW_TOE = 1.0  # m under high water, above which a toe cuts off the waves of a boezem
_LEAST_TIP = 0.5  # m of height, below which noise decides the gradient of a surveyed stretch
_SHOULDER = 0.3  # m under the top, within which a crest is rounded

_WIDE_BERM = text(
    "A level stretch of {width:.0f} m counts as a berm, and the ground behind it as the crest. "
    "If that stretch is the crest, end the profile there.",
    "Een vlak deel van {width:.0f} m telt als berm, en de grond erachter als kruin. "
    "Is dat deel de kruin, laat het profiel dan daar eindigen.",
)
_NO_RISING_SLOPE = Message(
    "it has no slope that rises from the water; if the water is on the right, say so with water_side",
    "het heeft geen talud dat vanaf het water stijgt; ligt het water rechts, geef dat dan aan met water_side",
)


@dataclass(frozen=True)
class OuterSlope:
    """The slope that was found on a profile, with the landmarks of its levee.

    `whole_profile` says that the profile held nothing else, so that no levee had to be found on it. `surveyed` says
    that it has more points than one would draw.
    """

    slope: Slope
    landmarks: Landmarks
    whole_profile: bool
    surveyed: bool = False


def find_outer_slope(
    line: Outline, named: Mapping[str, tuple[float, float]], water_level: float | None, warn: Warn
) -> OuterSlope:
    """Return the outer slope on a line that has the water on the left.

    `named` are the characteristic points that were given, and `water_level` is a high water in m NAP.
    """
    crest_lines = [named[name][0] for name in ("outer_crest", "inner_crest") if name in named]
    line = line.without_spikes(crest_lines, warn).simplified(_ON_THE_LINE)
    if named or not _is_drawn_slope(line):
        landmarks = _find_levee(line, named, water_level, warn)
        if landmarks.given or not _is_drawn_slope(line):
            slope = _slope_of(line, _with_deep_toe(line, landmarks, water_level), warn)
            return OuterSlope(slope, landmarks, whole_profile=False, surveyed=len(line.x) > _MOST_DRAWN_POINTS)
    slope = outer_slope(line.points, line.roughness.tolist(), warn)
    widest_berm = max(slope.berm_widths, default=0.0)
    if widest_berm > _WIDEST_BERM:
        warn(_WIDE_BERM.format(width=widest_berm))
    toe = Point(float(slope.points[0, X]), slope.toe)
    crest = Point(float(slope.points[-1, X]), slope.crest)
    return OuterSlope(slope, Landmarks(toe, crest, crest, crest, crest, crest), whole_profile=True)


def _is_drawn_slope(line: Outline) -> bool:
    """Tell whether a line is a few stretches that rise or are berms, and so can be computed as it stands."""
    if len(line.x) > _MOST_DRAWN_POINTS or falls(line.z, _LEAST_FALL):
        return False
    return bool((np.diff(line.z) >= -STEEPEST_BERM * np.diff(line.x)).all())


def _find_levee(
    line: Outline, named: Mapping[str, tuple[float, float]], water_level: float | None, warn: Warn
) -> Landmarks:
    """Of the ridges that can be the levee and face the water, return the lowest, as it overflows first."""
    points = _with_inner_slope(line)
    if water_level is not None:
        water_level = min(water_level, _crest_before_a_polder(points))
    levees = candidate_levees(points, warn, water_level, named)
    facing = [levee for levee in levees if levee.has_outer_slope]
    levee = min(facing or levees, key=lambda levee: levee.crest_level)
    terrain = Terrain(line.x, line.z)
    if levee.inner_toe.x > line.x[-1]:
        # The inner slope is the one that was drawn behind the line, and is no part of the levee.
        end = min(levee.inner_crest, terrain.point(-1))
        levee = replace(levee, inner_crest=end, inner_toe=end, inner_foot=end, inner_berm=None, ditch=None)
    if "inner_crest" not in levee.given:
        levee = replace(levee, top=_first_top(terrain, levee))
    if "outer_crest" not in levee.given and levee.has_outer_slope:
        levee = replace(levee, outer_crest=_below_shoulder(terrain, levee))
    if "outer_toe" not in levee.given:
        levee = replace(levee, outer_toe=_outer_foot(terrain, levee))
    return levee


def _crest_before_a_polder(points: list[tuple[float, float]]) -> float:
    """Return the crest level of the first ridge if the land behind it is the lower, and otherwise infinity.

    Such a ridge is a levee however deep it lies under the water, and must not be passed over as a summer dike.
    """
    ridges = find_ridges(Terrain.of(points), Water())
    first = next((ridge for ridge in ridges if ridge.has_outer_slope), None)
    if first is None or first.inner_toe.z > first.outer_toe.z - _LEAST_FALL:
        return np.inf
    return first.crest_level


def _with_inner_slope(line: Outline) -> list[tuple[float, float]]:
    """Return the line, with a slope drawn behind its end if it may stop on the crest.

    A ridge needs an inner slope to be found, and a profile for overtopping often has none.
    """
    descents = falls(line.z, _LEAST_FALL)
    rise = line.z - np.minimum.accumulate(line.z)
    ridge_tops = [line.z[top] for top, _ in descents if rise[top] >= SURVEY_NOISE]
    last_low = 0
    if descents:
        _, last_low = descents[-1]
    end_x, end_z = line.points[-1]
    height = end_z - float(line.z[last_low:].min())
    if height < _LEAST_FALL or end_z <= max(ridge_tops, default=-np.inf):
        return line.points
    return [*line.points, (end_x + 2 * height, end_z - height)]


def _first_top(terrain: Terrain, levee: Landmarks) -> Point:
    """Return the highest point before the first hollow: water that passes it has passed the levee."""
    start = levee.outer_crest.x
    crest = terrain.between(start, max(levee.top.x, start))
    descents = falls(crest.z, _LEAST_FALL)
    top = levee.top
    if descents:
        before_first_hollow, _ = descents[0]
        top = crest.point(before_first_hollow)
    if levee.has_outer_slope and top.x > start + _WIDEST_CREST:
        return crest.between(start, start + _WIDEST_CREST).highest()
    return top


def _below_shoulder(terrain: Terrain, levee: Landmarks) -> Point:
    """Return the outer crest line, moved down to where the slope starts to round off.

    Counted as slope, a shoulder would lower the mean gradient, and with it the discharge by a factor of up to ten.
    """
    downwards = terrain.between(levee.outer_toe.x, levee.outer_crest.x).mirrored()
    high = downwards.first_at_or_below(levee.crest_level - _SHOULDER)
    low = downwards.first_at_or_below(levee.crest_level - 3 * _SHOULDER)
    if low.x <= high.x:
        return levee.outer_crest
    # The shoulder starts where the ground has flattened to half the gradient of the slope just below it.
    half_gradient = (high.z - low.z) / (low.x - high.x) / 2
    shoulder = terrain.between(-high.x, levee.outer_crest.x)
    return shoulder.point(int(np.argmax(shoulder.z - half_gradient * shoulder.x)))


def _outer_foot(terrain: Terrain, levee: Landmarks) -> Point:
    """Return the toe, or the foot of a step close before it: so short a foreland does not lower the waves."""
    flank = inner_flank(terrain.mirrored(), -levee.outer_crest.x)
    if flank is None or flank.ditch or -flank.foot.x >= levee.outer_toe.x:
        return levee.outer_toe
    return terrain.at(0.0 - flank.foot.x)


def _with_deep_toe(line: Outline, levee: Landmarks, water_level: float | None) -> Landmarks:
    """Return the levee with a toe that was given near the water line moved to the foot of the slope under it.

    Surveyors put the toe where the levee's body ends, while the waves have the depth of the water in front of that.
    """
    if "outer_toe" not in levee.given or water_level is None or levee.outer_toe.z < water_level - _SHALLOW_TOE:
        return levee
    return replace(levee, outer_toe=_outer_foot(Terrain(line.x, line.z), levee))


def _slope_of(line: Outline, levee: Landmarks, warn: Warn) -> Slope:
    """Return the slope from the toe to the outer crest line, drawn on to the level of the top."""
    start = levee.outer_toe.x
    end = levee.outer_crest.x
    if not levee.has_outer_slope:
        # Its rise is too low to count as a bank, so all of it is taken.
        start = float(line.x[0])
        end = levee.top.x
    if end <= start or np.interp(end, line.x, line.z) <= np.interp(start, line.x, line.z):
        raise BadInput(_NO_RISING_SLOPE, "profile")
    part = line.between(start, end)
    if not _is_drawn_slope(part):
        part = _without_gentle_tip(part.simplified(SURVEY_NOISE).with_hollows_filled())
        part = part.with_even_berms()
    slope = outer_slope(part.points, part.roughness.tolist(), warn)
    crest = max(levee.crest_level, slope.crest)
    if levee.top.x <= part.x[-1]:
        return slope.with_crest(crest)
    above = line.between(part.x[-1], levee.top.x)
    return slope.drawn_on_to(crest, float(above.roughness.max()))


def _without_gentle_tip(survey: Outline) -> Outline:
    """Return a surveyed slope without a gentler top stretch that is short, or hardly leaves the line below it.

    The top stretch is drawn on to every higher crest that is tried, so its gradient must not be luck.
    """
    widths = np.diff(survey.x)
    rises = np.diff(survey.z)
    if len(widths) < 2:
        return survey
    below_the_line = widths[-1] * rises[-2] / widths[-2] - rises[-1]
    is_uncertain = rises[-1] < _LEAST_TIP or below_the_line < 2 * SURVEY_NOISE
    if below_the_line > 0 and is_uncertain:
        return survey.between(survey.x[0], survey.x[-2])
    return survey
