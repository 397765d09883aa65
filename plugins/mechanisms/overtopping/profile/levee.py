"""From the input's profile, as points or as a .prfl file, to a slope and the way it faces."""

from dataclasses import dataclass

from plugins.levee import Landmark
from plugins.mechanisms.overtopping.formulas.waves import angle_between
from plugins.mechanisms.overtopping.inputs import MOST_POINTS, OvertoppingInput
from plugins.mechanisms.overtopping.profile.cross_section import OuterSlope, find_outer_slope
from plugins.mechanisms.overtopping.profile.outline import outline_of, water_side_of
from plugins.mechanisms.overtopping.profile.slope import Point, Slope
from plugins.readers.levees.prfl import Profile, read_profile
from plugins.reliability import quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, File

HIGHEST_LEVEE = 40.0  # m
_SAME_LEVEL = 0.01  # m
_SAME_DIRECTION = 1.0  # degrees
_LARGEST_RAISE = 2.0  # m; a file's crest that lies further above a lower slope than this is in another unit
_HIGH_WATER = 0.99  # the quantile of the year's highest level that helps to find the levee


@dataclass(frozen=True)
class Levee:
    """`slope` has the water on the left, while `landmarks` have the x of the profile as it was given.

    `orientation` is the direction of the normal in degrees, where that is known.
    """

    slope: Slope
    orientation: float | None
    landmarks: list[Landmark]
    mirrored: bool
    surveyed: bool


def levee_of(given: OvertoppingInput, statistics: Quantity | None, context: Context) -> Levee:
    """Return the levee that `profile` and the inputs beside it describe."""
    roughness = given.roughness
    orientation = given.orientation
    file = None
    if isinstance(given.profile, File):
        file = _read(given.profile, context)
        points = [(point.x, point.z) for point in file.slope]
        roughness = roughness or [point.roughness for point in file.slope[:-1]]
        orientation = _orientation(orientation, file, context)
    else:
        points = given.profile or []
    if not roughness and given.has_waves:
        context.warn_unverified("roughness 1.0, for grass")
    mirrored = water_side_of(points, given.characteristic_points, given.water_side) == "right"
    sign = -1.0 if mirrored else 1.0
    line = outline_of(points, _per_stretch(roughness or [1.0], points), mirrored, context.warn)
    named = {name: (sign * x, z) for name, (x, z) in given.characteristic_points.items()}
    found = find_outer_slope(line, named, _high_water(given, statistics), context.warn)
    landmarks = _shown_landmarks(found, sign, context)
    return Levee(_with_crest(found.slope, file, given, context), orientation, landmarks, mirrored, found.surveyed)


def _orientation(given: float | None, file: Profile, context: Context) -> float:
    if given is None:
        return file.direction
    if angle_between(given, file.direction) > _SAME_DIRECTION:
        context.warn(f"orientation is {given:g}°, so the file's RICHTING of {file.direction:g}° is not used.")
    return given


def _high_water(given: OvertoppingInput, statistics: Quantity | None) -> float | None:
    """Return the lower of the design level and the 1/100 level, which takes fewer ridges for drowned."""
    levels = []
    if given.design:
        levels.append(given.design.water_level)
    if statistics is not None:
        levels.append(quantile(statistics, _HIGH_WATER))
    return min(levels, default=None)


def _shown_landmarks(found: OuterSlope, sign: float, context: Context) -> list[Landmark]:
    """Return the landmarks with x times `sign`, and say what was taken from the profile."""
    landmarks = found.landmarks
    rows = [row.model_copy(update={"x": sign * row.x + 0.0}) for row in landmarks.rows()]
    if sign < 0:
        context.warn("The water is on the right, so the profile was mirrored, with its roughness and its points.")
    if found.whole_profile:
        return [row for row in rows if row.name.startswith("outer")]
    context.warn(
        f"The outer slope is taken from x = {sign * found.slope.points[0, 0] + 0.0:.1f} m to "
        f"{sign * landmarks.outer_crest.x + 0.0:.1f} m, and the crest at {found.slope.crest:.2f} m NAP. The rest of "
        "the profile plays no part. If that is wrong, give characteristic_points or water_side."
    )
    return rows


def _with_crest(slope: Slope, file: Profile | None, given: OvertoppingInput, context: Context) -> Slope:
    """Return the slope up to `crest_level`, or else up to the crest of the file or of the points."""
    crest = file.crest_level if file else slope.crest
    place = "profile"
    if given.crest_level is not None:
        _warn_of_other_crest(given.crest_level - crest, given, context)
        crest = given.crest_level
        place = "crest_level"
    elif crest - slope.crest > max(slope.crest - slope.toe, _LARGEST_RAISE):
        message = f"KRUINHOOGTE lies {crest - slope.crest:g} m above the slope; check its unit, or give crest_level"
        raise BadInput(message, place)
    if not _SAME_LEVEL <= crest - slope.toe <= HIGHEST_LEVEE:
        raise BadInput(f"the crest lies {crest - slope.toe:g} m above the toe; give levels in metres above NAP", place)
    return slope.with_crest(crest)


def _warn_of_other_crest(rise: float, given: OvertoppingInput, context: Context) -> None:
    if rise > _SAME_LEVEL:
        context.warn(f"crest_level lies {rise:.2f} m above the crest of the profile, so the slope was drawn on to it.")
    if rise < -_SAME_LEVEL and given.survived_level is not None:
        context.warn(
            "Proven strength takes it that the levee held survived_level with its crest at crest_level. "
            "If the crest was higher then, that proves too much: lower survived_level by the difference."
        )


def _per_stretch(roughness: list[float], points: list[Point]) -> list[float]:
    stretches = len(points) - 1
    if len(roughness) not in (1, stretches):
        message = f"there are {len(roughness)} values for {stretches} stretches; give one for each, or one for all"
        raise BadInput(message, "roughness")
    return roughness * (stretches // len(roughness))


def _read(file: File, context: Context) -> Profile:
    try:
        profile = read_profile(file, context.warn)
        if profile.sheet_pile or profile.breakwater:
            what = "a sheet pile (DAMWAND)" if profile.sheet_pile else "a breakwater (DAM)"
            raise BadInput(f"it has {what}, which is not supported; compute discharge_frequencies elsewhere", file.name)
        if len(profile.slope) > MOST_POINTS:
            raise BadInput(f"it has more than {MOST_POINTS} points; keep the kinks of the outer slope", file.name)
        if min(point.roughness for point in profile.slope[:-1]) < 0.5:
            raise BadInput("a roughness factor lies below 0.5; give 0.5 to 1, with 1 for grass", file.name)
    except BadInput as error:
        raise error.within("profile") from None
    if profile.foreshore:
        context.warn(
            f"{file.name}: the foreshore (VOORLAND) is not modelled. Waves count as they are at the toe, "
            "where they are at most as high as the water is deep."
        )
    return profile
