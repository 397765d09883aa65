"""What the result says of input that has no effect, or that does not fit the levee."""

from plugins.mechanisms.overtopping.formulas.waves import FROM_THE_LAND, angle_between
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.loads import Exposure
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.reliability import quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context

_FOR_THE_CURVE = ("water_levels", "wind", "survived_level", "target_probability")
_FOR_THE_SLOPE = ("profile", "crest_level")
_FACTORS_OF_THE_SLOPE = ("breaking", "non_breaking", "shallow", "run_up")
_NARROWEST_WATER = 10.0  # m; a smaller fetch is more likely a number of kilometres
_FARTHEST_BELOW_TOE = 10.0  # m; high water that stays further down is in another unit
_RARE_YEAR = 0.9999


def given_for_the_curve(given: OvertoppingInput) -> list[str]:
    """Return the names of the given inputs that only the fragility curve uses."""
    return _given(given, _FOR_THE_CURVE)


def warn_unused(names: list[str], reason: str, context: Context) -> None:
    if names:
        context.warn(f"Not used, as {reason}: {', '.join(names)}.")


def warn_of_idle_input(given: OvertoppingInput, context: Context) -> None:
    """Name the inputs that describe waves or a slope which this calculation does not have."""
    design = given.design
    factors = given.model_factors
    waves_from_wind = bool(given.wind or (design and design.wind_speed))
    if (factors.wave_height or factors.wave_period) and not waves_from_wind:
        context.warn("The model factors for wave height and period were not used: they apply to waves from wind.")
    if not given.has_waves:
        idle = _given(given, ("roughness",))
        idle += [f"model_factors.{name}" for name in _FACTORS_OF_THE_SLOPE if getattr(factors, name)]
        warn_unused(idle, "no waves are computed", context)
    if given.profile is None:
        warn_unused(_given(given, ("characteristic_points", "water_side")), "there is no profile", context)
    if given.orientation is not None and not given.wind:
        context.warn("orientation is not used: it serves the directions of wind, and design has its own wave_angle.")
    if given.discharge_frequencies is not None and (names := _given(given, _FOR_THE_SLOPE)):
        context.warn(
            "The probability comes from discharge_frequencies, and holds for the levee that those were computed for. "
            f"It does not follow {', '.join(names)}."
        )


def warn_of_exposure(given: OvertoppingInput, orientation: float | None, context: Context) -> None:
    """Warn of a fetch that seems to be in kilometres, and of waves that seem to come from the wrong side."""
    exposures: list[Exposure] = [*given.wind]
    if given.design:
        exposures.append(given.design)
    longest = max((exposure.fetch or 0.0 for exposure in exposures), default=0.0)
    lengths = [longest, *(exposure.basin.length or 0.0 for exposure in exposures if exposure.basin)]
    if short := [length for length in lengths if 0 < length < _NARROWEST_WATER]:
        context.warn(f"A fetch or basin of {min(short):g} m is very short. Give metres, not kilometres.")
    if not given.wind or orientation is None:
        return
    farthest = max(sector.fetch or 0.0 for sector in given.wind)
    angles = [angle_between(sector.direction, orientation) for sector in given.wind if sector.fetch == farthest]
    if farthest and min(angles) >= FROM_THE_LAND:
        context.warn(
            "The longest fetch lies behind the levee, so its waves do not count. Check that orientation points to "
            "the water, and that each direction is where the wind comes from."
        )


def check_statistics(slope: Slope, statistics: Quantity, context: Context) -> None:
    """Hold the water-level statistics against the levee."""
    if quantile(statistics, 0.5) > slope.crest:
        context.warn("The water stands above the crest in an ordinary year. Check the levels, their signs and datum.")
    check_high_water(slope, quantile(statistics, _RARE_YEAR), "water_levels", context)


def check_high_water(slope: Slope, level: float, place: str, context: Context) -> None:
    """Warn of a high water, in m NAP, that does not reach the levee, and refuse one that stays far below it."""
    if level < slope.toe - _FARTHEST_BELOW_TOE:
        raise BadInput(f"high water stays {slope.toe - level:.3g} m below the toe; give metres above NAP", place)
    if level < slope.toe:
        context.warn(f"By {place}, high water does not reach the toe at {slope.toe:g} m NAP. Check signs and datum.")


def _given(given: OvertoppingInput, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if getattr(given, name) not in (None, [], {})]
