"""Answer what the input allows: the design check, the annual probability, or both."""

from typing import Any

from plugins.mechanisms.assessment import NO_STATISTICS
from plugins.mechanisms.overtopping.defaults import critical_discharge, setup_coefficient, uncertain_factors
from plugins.mechanisms.overtopping.design import check_design
from plugins.mechanisms.overtopping.frequencies import assess_frequencies
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.levee import levee_of
from plugins.mechanisms.overtopping.limit_state import Site
from plugins.mechanisms.overtopping.outputs import OvertoppingOutput
from plugins.mechanisms.overtopping.probability import assess_calm, assess_wind, required_crest
from plugins.mechanisms.overtopping.slope import Slope
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import is_random, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, typical

_FOR_THE_CURVE = ("water_levels", "wind", "survived_level", "target_probability")


def compute(given: OvertoppingInput, context: Context) -> OvertoppingOutput:
    critical, coefficient = critical_discharge(given), setup_coefficient(given, context)
    slope, orientation = (None, None) if given.profile is None else levee_of(given, context)
    if given.discharge_frequencies is not None and critical is not None:
        result = assess_frequencies(given.discharge_frequencies, given.adjustment, critical, context)
        _warn_unused(given, "the probability comes from discharge_frequencies", context)
    elif slope and critical is not None and (is_random(critical) or _given_for_the_curve(given)):
        result = _from_statistics(_site(given, slope, orientation, critical, coefficient), given, context)
    else:
        missing = NO_STATISTICS if critical else "The annual probability: give critical_discharge_l_s_m or grass."
        if given.design is None:
            raise BadInput("give these for a probability, or design for the discharge at one load", "water_levels")
        result = OvertoppingOutput(left_out=[missing])
        _warn_unused(given, "there is no critical discharge", context)
    more: dict[str, Any] = {"load_group": (given.load_group or "").strip() or None, "left_out": list(result.left_out)}
    if slope:
        more |= {"crest_level": slope.crest, "slope": [(x, z) for x, z in slope.points[:, :2].tolist()]}
    if slope and given.design:
        fixed = None if critical is None or is_random(critical) else typical(critical)
        allowable = given.design.allowable_discharge_l_s_m or fixed
        more["design"] = check_design(slope, given.design, given.model_factors, allowable, coefficient, context)
        if allowable is None:
            more["left_out"].append("The required crest level: give design.allowable_discharge_l_s_m.")
        if given.design.wave_height is None and given.design.wind_speed is None:
            context.warn("The design load has neither waves nor wind, so its discharge is overflow only.")
    else:
        more["left_out"].append("The design check: give design.")
    _warn_of_idle_factors(given, context)
    return result.model_copy(update=more)


def _site(
    given: OvertoppingInput, slope: Slope, orientation: float | None, critical: Quantity, coefficient: float
) -> Site:
    if given.wind and orientation is None:
        raise BadInput("give the direction that the slope faces, to find the angle of the waves", "orientation")
    for number, sector in enumerate(given.wind):
        try:
            if (speed := quantile(sector.speed, 0.99)) > 100:
                raise BadInput(f"it exceeds {speed:.3g} once in 100 times; give metres per second")
        except BadInput as error:
            raise error.within(f"wind[{number}].speed") from None
    return Site(slope, orientation or 0.0, given.wind, critical, uncertain_factors(given.model_factors), coefficient)


def _from_statistics(site: Site, given: OvertoppingInput, context: Context) -> OvertoppingOutput:
    statistics = water_level_distribution(given, context)
    result = (assess_wind if given.wind else assess_calm)(site, statistics, given, context)
    if statistics is not None and quantile(statistics, 0.5) > site.slope.crest:
        context.warn("The water stands above the crest in an ordinary year. Check the levels, their signs and datum.")
    if given.target_probability is None:
        return result
    if statistics is None:
        context.warn("target_probability was not used: there are no water_levels.")
        return result
    crest = required_crest(site, statistics, given.target_probability, context)
    return result.model_copy(update={"required_crest_level": crest})


def _given_for_the_curve(given: OvertoppingInput) -> list[str]:
    return [name for name in _FOR_THE_CURVE if getattr(given, name) not in (None, [])]


def _warn_unused(given: OvertoppingInput, reason: str, context: Context) -> None:
    if names := _given_for_the_curve(given):
        context.warn(f"Not used, as {reason}: {', '.join(names)}.")


def _warn_of_idle_factors(given: OvertoppingInput, context: Context) -> None:
    factors, grown = given.model_factors, given.wind or (given.design and given.design.wind_speed)
    if (factors.wave_height or factors.wave_period) and not grown:
        context.warn("The model factors for wave height and period were not used: they apply to waves from wind.")
