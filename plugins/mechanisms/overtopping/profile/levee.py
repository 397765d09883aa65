"""From the input's profile, as points or as a .prfl file, to a slope and the way it faces."""

from dataclasses import dataclass

from plugins.levee import Landmark
from plugins.mechanisms.overtopping.formulas.taw import LEAST_GAMMA_F, X
from plugins.mechanisms.overtopping.formulas.waves import angle_between
from plugins.mechanisms.overtopping.inputs import MOST_POINTS, OvertoppingInput
from plugins.mechanisms.overtopping.profile.cross_section import OuterSlope, find_outer_slope
from plugins.mechanisms.overtopping.profile.outline import outline_of, water_side_of
from plugins.mechanisms.overtopping.profile.slope import Point, Slope
from plugins.readers.levees.prfl import Profile, read_profile
from plugins.reliability import quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, File, Message, text

HIGHEST_LEVEE = 40.0  # m
_SAME_LEVEL = 0.01  # m
_SAME_DIRECTION = 1.0  # degrees
_LARGEST_RAISE = 2.0  # m; a file's crest that lies further above a lower slope than this is in another unit
_HIGH_WATER = 0.99  # the quantile of the year's highest level that helps to find the levee
_ROUGHNESS_OF_GRASS = 1.0

_DEFAULT_ROUGHNESS = Message("roughness 1.0, for grass", "ruwheid 1,0, voor gras")
_OTHER_ORIENTATION = text(
    "orientation is {given:g}°, so the file's RICHTING of {in_file:g}° is not used.",
    "orientation is {given:g}°, dus de RICHTING van {in_file:g}° uit het bestand is niet gebruikt.",
)
_MIRRORED = Message(
    "The water is on the right, so the profile was mirrored, with its roughness and its points.",
    "Het water ligt rechts, dus het profiel is gespiegeld, met zijn ruwheid en zijn punten.",
)
_SLOPE_TAKEN = text(
    "The outer slope is taken from x = {start:.1f} m to {end:.1f} m, and the crest at {crest:.2f} m NAP. The rest of "
    "the profile plays no part. If that is wrong, give characteristic_points or water_side.",
    "Het buitentalud is genomen van x = {start:.1f} m tot {end:.1f} m, en de kruin op {crest:.2f} m NAP. De rest van "
    "het profiel speelt geen rol. Klopt dat niet, geef dan characteristic_points of water_side.",
)
_CREST_FAR_ABOVE_SLOPE = text(
    "KRUINHOOGTE lies {rise:g} m above the slope; check its unit, or give crest_level",
    "KRUINHOOGTE ligt {rise:g} m boven het talud; controleer de eenheid, of geef crest_level",
)
_IMPOSSIBLE_HEIGHT = text(
    "the crest lies {height:g} m above the toe; give levels in metres above NAP",
    "de kruin ligt {height:g} m boven de teen; geef hoogtes in meters ten opzichte van NAP",
)
_DRAWN_ON = text(
    "crest_level lies {rise:.2f} m above the crest of the profile, so the slope was drawn on to it.",
    "crest_level ligt {rise:.2f} m boven de kruin van het profiel, dus het talud is tot die hoogte verlengd.",
)
_SURVIVED_WITH_LOWER_CREST = Message(
    "Proven strength takes it that the levee held survived_level with its crest at crest_level. "
    "If the crest was higher then, that proves too much: lower survived_level by the difference.",
    "Bewezen sterkte neemt aan dat de kering survived_level heeft gekeerd met de kruin op crest_level. "
    "Lag de kruin toen hoger, dan bewijst dat te veel: verlaag survived_level met het verschil.",
)
_ROUGHNESS_COUNT = text(
    "there are {values} values for {stretches} stretches; give one for each, or one for all",
    "er zijn {values} waarden voor {stretches} lijnstukken; geef er één per lijnstuk, of één voor alle",
)
_SHEET_PILE = Message("a sheet pile (DAMWAND)", "een damwand (DAMWAND)")
_BREAKWATER = Message("a breakwater (DAM)", "een dam (DAM)")
_UNSUPPORTED_STRUCTURE = text(
    "it has {structure}, which is not supported; compute discharge_frequencies elsewhere",
    "het profiel heeft {structure}, en dat wordt niet ondersteund; bereken discharge_frequencies elders",
)
_TOO_MANY_POINTS = text(
    "it has more than {most} points; keep the kinks of the outer slope",
    "het profiel heeft meer dan {most} punten; houd alleen de knikpunten van het buitentalud over",
)
_TOO_ROUGH = Message(
    "a roughness factor lies below 0.5; give 0.5 to 1, with 1 for grass",
    "een ruwheidsfactor is kleiner dan 0,5; geef 0,5 tot 1, met 1 voor gras",
)
_FORESHORE_IGNORED = text(
    "{file}: the foreshore (VOORLAND) is not modelled. Waves count as they are at the toe, "
    "where they are at most as high as the water is deep.",
    "{file}: het voorland (VOORLAND) is niet gemodelleerd. De golven gelden als golven aan de teen, "
    "waar ze hoogstens zo hoog zijn als het water diep is.",
)


@dataclass(frozen=True)
class Levee:
    """The levee that is assessed.

    `slope` has the water on the left, while `landmarks` have the x of the profile as it was given.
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
        context.warn_unverified(_DEFAULT_ROUGHNESS)
    mirrored = water_side_of(points, given.characteristic_points, given.water_side) == "right"
    roughness = _per_stretch(roughness or [_ROUGHNESS_OF_GRASS], points)
    line = outline_of(points, roughness, mirrored, context.warn)
    x_sign = 1.0
    if mirrored:
        x_sign = -1.0
    named = {name: (x_sign * x, z) for name, (x, z) in given.characteristic_points.items()}
    found = find_outer_slope(line, named, _high_water(given, statistics), context.warn)
    landmarks = _shown_landmarks(found, x_sign, context)
    slope = _with_crest(found.slope, file, given, context)
    return Levee(slope, orientation, landmarks, mirrored, found.surveyed)


def _orientation(given: float | None, file: Profile, context: Context) -> float:
    if given is None:
        return file.direction
    if angle_between(given, file.direction) > _SAME_DIRECTION:
        context.warn(_OTHER_ORIENTATION, given=given, in_file=file.direction)
    return given


def _high_water(given: OvertoppingInput, statistics: Quantity | None) -> float | None:
    """Return the lower of the design level and the 1/100 level, which takes fewer ridges for drowned."""
    levels = []
    if given.design:
        levels.append(given.design.water_level)
    if statistics is not None:
        levels.append(quantile(statistics, _HIGH_WATER))
    return min(levels, default=None)


def _shown_landmarks(found: OuterSlope, x_sign: float, context: Context) -> list[Landmark]:
    """Return the landmarks in the x of the profile as it was given, and say what was taken from that profile."""

    def as_given(x: float) -> float:
        # Adding 0 turns −0 into 0.
        return x_sign * x + 0.0

    rows = [row.model_copy(update={"x": as_given(row.x)}) for row in found.landmarks.rows()]
    if x_sign < 0:
        context.warn(_MIRRORED)
    if found.whole_profile:
        return [row for row in rows if row.name.startswith("outer")]
    start = as_given(found.slope.points[0, X])
    end = as_given(found.landmarks.outer_crest.x)
    context.warn(_SLOPE_TAKEN, start=start, end=end, crest=found.slope.crest)
    return rows


def _with_crest(slope: Slope, file: Profile | None, given: OvertoppingInput, context: Context) -> Slope:
    """Return the slope up to `crest_level`, or else up to the crest of the file or of the points."""
    crest = slope.crest
    if file:
        crest = file.crest_level
    place = "profile"
    if given.crest_level is not None:
        _warn_of_other_crest(given.crest_level - crest, given, context)
        crest = given.crest_level
        place = "crest_level"
    elif crest - slope.crest > max(slope.crest - slope.toe, _LARGEST_RAISE):
        raise BadInput(_CREST_FAR_ABOVE_SLOPE.format(rise=crest - slope.crest), place)
    height = crest - slope.toe
    if not _SAME_LEVEL <= height <= HIGHEST_LEVEE:
        raise BadInput(_IMPOSSIBLE_HEIGHT.format(height=height), place)
    return slope.with_crest(crest)


def _warn_of_other_crest(rise: float, given: OvertoppingInput, context: Context) -> None:
    if rise > _SAME_LEVEL:
        context.warn(_DRAWN_ON, rise=rise)
    if rise < -_SAME_LEVEL and given.survived_level is not None:
        context.warn(_SURVIVED_WITH_LOWER_CREST)


def _per_stretch(roughness: list[float], points: list[Point]) -> list[float]:
    stretches = len(points) - 1
    if len(roughness) == 1:
        return roughness * stretches
    if len(roughness) != stretches:
        raise BadInput(_ROUGHNESS_COUNT.format(values=len(roughness), stretches=stretches), "roughness")
    return roughness


def _read(file: File, context: Context) -> Profile:
    try:
        profile = read_profile(file, context.warn)
        _check_supported(profile, file.name)
    except BadInput as error:
        raise error.within("profile") from None
    if profile.foreshore:
        context.warn(_FORESHORE_IGNORED, file=file.name)
    return profile


def _check_supported(profile: Profile, file_name: str) -> None:
    if profile.sheet_pile:
        raise BadInput(_UNSUPPORTED_STRUCTURE.format(structure=_SHEET_PILE), file_name)
    if profile.breakwater:
        raise BadInput(_UNSUPPORTED_STRUCTURE.format(structure=_BREAKWATER), file_name)
    if len(profile.slope) > MOST_POINTS:
        raise BadInput(_TOO_MANY_POINTS.format(most=MOST_POINTS), file_name)
    if min(point.roughness for point in profile.slope[:-1]) < LEAST_GAMMA_F:
        raise BadInput(_TOO_ROUGH, file_name)
