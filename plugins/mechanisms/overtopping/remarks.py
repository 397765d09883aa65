"""What the result says of input that has no effect, or that does not fit the levee."""

from plugins.mechanisms.overtopping.formulas.taw import FROM_THE_LAND
from plugins.mechanisms.overtopping.formulas.waves import angle_between
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.loads import Exposure
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.reliability import quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Message, Text, text

_FOR_THE_CURVE = ("water_levels", "wind", "survived_level", "target_probability")
_FOR_THE_SLOPE = ("profile", "crest_level")
_FACTORS_OF_THE_SLOPE = ("breaking", "non_breaking", "shallow", "run_up")
_NARROWEST_WATER = 10.0  # m; a smaller fetch is more likely a number of kilometres
_FARTHEST_BELOW_TOE = 10.0  # m; high water that stays further down is in another unit
_FASTEST_WIND = 100  # m/s; a wind that exceeds this once in 100 times is in another unit
_RARE_YEAR = 0.9999

UNUSED_WITH_FREQUENCIES = text(
    "Not used, as the probability comes from discharge_frequencies: {names}.",
    "Niet gebruikt, omdat de kans uit discharge_frequencies komt: {names}.",
)
UNUSED_WITHOUT_STRENGTH = text(
    "Not used, as there is no critical discharge: {names}.",
    "Niet gebruikt, omdat er geen kritiek overslagdebiet is: {names}.",
)
_UNUSED_WITHOUT_WAVES = text(
    "Not used, as no waves are computed: {names}.", "Niet gebruikt, omdat er geen golven worden berekend: {names}."
)
_UNUSED_WITHOUT_PROFILE = text(
    "Not used, as there is no profile: {names}.", "Niet gebruikt, omdat er geen profiel is: {names}."
)
_WAVE_FACTORS_UNUSED = Message(
    "The model factors for wave height and period were not used: they apply to waves from wind.",
    "De modelfactoren voor golfhoogte en golfperiode zijn niet gebruikt: ze gelden voor golven die uit de wind zijn "
    "berekend.",
)
_ORIENTATION_UNUSED = Message(
    "orientation is not used: it serves the directions of wind, and design has its own wave_angle.",
    "orientation is niet gebruikt: die dient voor de richtingen van wind, en design heeft een eigen wave_angle.",
)
_FREQUENCIES_IGNORE_SLOPE = text(
    "The probability comes from discharge_frequencies, and holds for the levee that those were computed for. "
    "It does not follow {names}.",
    "De kans komt uit discharge_frequencies, en geldt voor de kering waarvoor die zijn berekend. "
    "De kans hangt niet af van {names}.",
)
_VERY_SHORT_FETCH = text(
    "A fetch or basin of {length:g} m is very short. Give metres, not kilometres.",
    "Een strijklengte of bekken van {length:g} m is erg kort. Geef meters, geen kilometers.",
)
_FETCH_BEHIND_LEVEE = Message(
    "The longest fetch lies behind the levee, so its waves do not count. Check that orientation points to "
    "the water, and that each direction is where the wind comes from.",
    "De grootste strijklengte ligt achter de kering, dus die golven tellen niet mee. Controleer of orientation naar "
    "het water wijst, en of elke richting aangeeft waar de wind vandaan komt.",
)
_NO_ORIENTATION = Message(
    "give the direction that the slope faces, to find the angle of the waves",
    "geef de richting van de dijknormaal, om de invalshoek van de golven te bepalen",
)
_WIND_TOO_FAST = text(
    "it exceeds {speed:.3g} once in 100 times; give metres per second",
    "de snelheid is één op de 100 keer groter dan {speed:.3g}; geef meters per seconde",
)
_USUALLY_ABOVE_CREST = Message(
    "The water stands above the crest in an ordinary year. Check the levels, their signs and datum.",
    "Het water staat in een gewoon jaar al boven de kruin. Controleer de niveaus, de tekens en het referentievlak.",
)
_FAR_BELOW_TOE = text(
    "high water stays {distance:.3g} m below the toe; give metres above NAP",
    "het hoogwater blijft {distance:.3g} m onder de teen; geef meters ten opzichte van NAP",
)
_BELOW_TOE = text(
    "By {place}, high water does not reach the toe at {toe:g} m NAP. Check signs and datum.",
    "Volgens {place} haalt het hoogwater de teen op {toe:g} m NAP niet. Controleer de tekens en het referentievlak.",
)


def given_for_the_curve(given: OvertoppingInput) -> list[str]:
    """Return the names of the given inputs that only the fragility curve uses."""
    return _given(given, _FOR_THE_CURVE)


def warn_unused(warning: Text, names: list[str], context: Context) -> None:
    """Give a warning that lists these inputs, if there are any."""
    if names:
        context.warn(warning, names=", ".join(names))


def warn_of_idle_input(given: OvertoppingInput, context: Context) -> None:
    """Name the inputs that describe waves or a slope which this calculation does not have."""
    design = given.design
    factors = given.model_factors
    waves_from_wind = bool(given.wind or (design and design.wind_speed))
    if (factors.wave_height or factors.wave_period) and not waves_from_wind:
        context.warn(_WAVE_FACTORS_UNUSED)
    if not given.has_waves:
        idle = _given(given, ("roughness",))
        idle += [f"model_factors.{name}" for name in _FACTORS_OF_THE_SLOPE if getattr(factors, name)]
        warn_unused(_UNUSED_WITHOUT_WAVES, idle, context)
    if given.profile is None:
        warn_unused(_UNUSED_WITHOUT_PROFILE, _given(given, ("characteristic_points", "water_side")), context)
    if given.orientation is not None and not given.wind:
        context.warn(_ORIENTATION_UNUSED)
    if given.discharge_frequencies is not None:
        warn_unused(_FREQUENCIES_IGNORE_SLOPE, _given(given, _FOR_THE_SLOPE), context)


def warn_of_short_fetch(given: OvertoppingInput, context: Context) -> None:
    """Warn of a fetch or a basin that seems to be in kilometres."""
    exposures: list[Exposure] = [*given.wind]
    if given.design:
        exposures.append(given.design)
    longest_fetch = max((exposure.fetch or 0.0 for exposure in exposures), default=0.0)
    basin_lengths = [exposure.basin.length or 0.0 for exposure in exposures if exposure.basin]
    if short := [length for length in (longest_fetch, *basin_lengths) if 0 < length < _NARROWEST_WATER]:
        context.warn(_VERY_SHORT_FETCH, length=min(short))


def warn_of_fetch_behind_levee(given: OvertoppingInput, orientation: float | None, context: Context) -> None:
    """Warn if the highest waves seem to come from the land, which points to a direction that is 180° off."""
    if not given.wind or orientation is None:
        return
    longest_fetch = max(sector.fetch or 0.0 for sector in given.wind)
    angles = [angle_between(sector.direction, orientation) for sector in given.wind if sector.fetch == longest_fetch]
    if longest_fetch and min(angles) >= FROM_THE_LAND:
        context.warn(_FETCH_BEHIND_LEVEE)


def check_wind(given: OvertoppingInput, orientation: float | None) -> None:
    """Refuse wind statistics for a levee that faces no known direction, and speeds that seem to be in km/h."""
    if given.wind and orientation is None:
        raise BadInput(_NO_ORIENTATION, "orientation")
    for index, sector in enumerate(given.wind):
        place = f"wind[{index}].speed"
        try:
            rare_speed = quantile(sector.speed, 0.99)
        except BadInput as error:
            raise error.within(place) from None
        if rare_speed > _FASTEST_WIND:
            raise BadInput(_WIND_TOO_FAST.format(speed=rare_speed), place)


def check_water_levels(slope: Slope, water_levels: Quantity, context: Context) -> None:
    """Warn of water-level statistics that lie above the crest or below the toe, and refuse those far below it."""
    if quantile(water_levels, 0.5) > slope.crest:
        context.warn(_USUALLY_ABOVE_CREST)
    check_high_water(slope, quantile(water_levels, _RARE_YEAR), "water_levels", context)


def check_high_water(slope: Slope, level: float, place: str, context: Context) -> None:
    """Warn of a high water, in m NAP, that does not reach the levee, and refuse one that stays far below it."""
    if level < slope.toe - _FARTHEST_BELOW_TOE:
        raise BadInput(_FAR_BELOW_TOE.format(distance=slope.toe - level), place)
    if level < slope.toe:
        context.warn(_BELOW_TOE, place=place, toe=slope.toe)


def _given(given: OvertoppingInput, names: tuple[str, ...]) -> list[str]:
    """Return those of these inputs that have a value."""
    return [name for name in names if getattr(given, name) not in (None, [], {})]
