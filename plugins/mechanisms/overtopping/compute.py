"""Answer what the input allows: the design check, the annual probability, or both."""

from typing import Any

from plugins.mechanisms.assessment import NO_STATISTICS
from plugins.mechanisms.overtopping import remarks
from plugins.mechanisms.overtopping.annual.frequencies import assess_frequencies
from plugins.mechanisms.overtopping.annual.limit_state import Site
from plugins.mechanisms.overtopping.annual.probability import assess_calm, assess_wind, required_crest
from plugins.mechanisms.overtopping.design_load import surveyed_berms
from plugins.mechanisms.overtopping.design_load.check import check_design
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.loads import DesignLoad
from plugins.mechanisms.overtopping.outputs import DesignResult, OvertoppingOutput
from plugins.mechanisms.overtopping.parameters.defaults import critical_discharge, setup_coefficient, uncertain_factors
from plugins.mechanisms.overtopping.parameters.grass import GrassCover, grass_cover
from plugins.mechanisms.overtopping.profile.levee import Levee, levee_of
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import is_random, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, typical


def compute(given: OvertoppingInput, context: Context) -> OvertoppingOutput:
    coefficient = setup_coefficient(given, context)
    statistics = None
    if given.discharge_frequencies is None and (given.grass or given.critical_discharge_l_s_m):
        statistics = water_level_distribution(given, context)
    levee = None
    design = None
    if given.profile is not None:
        levee = levee_of(given, statistics, context)
        remarks.warn_of_exposure(given, levee.orientation, context)
    if levee and given.design:
        design = _design_check(levee.slope, given.design, given, coefficient, context)
    result = _probability(levee, design, statistics, coefficient, given, context)
    if levee and levee.surveyed and design:
        surveyed_berms.warn_at_design_load(levee.slope, design, context)
    if levee and levee.surveyed and result.design_point:
        surveyed_berms.warn_in_design_point(levee.slope, result.design_point, given.model_factors, context)
    remarks.warn_of_idle_input(given, context)
    more: dict[str, Any] = {
        "load_group": (given.load_group or "").strip() or None,
        "design": design,
        "left_out": [*result.left_out, *_left_out_of(design)],
    }
    if levee:
        more["crest_level"] = levee.slope.crest
        more["landmarks"] = levee.landmarks
        more["mirrored"] = levee.mirrored
        more["slope"] = [(x, z) for x, z in levee.slope.points[:, :2].tolist()]
    return result.model_copy(update=more)


def _design_check(
    slope: Slope, load: DesignLoad, given: OvertoppingInput, coefficient: float, context: Context
) -> DesignResult:
    remarks.check_high_water(slope, load.water_level, "design.water_level", context)
    allowable = load.allowable_discharge_l_s_m
    critical = critical_discharge(given)
    if critical is not None and allowable is None and not is_random(critical):
        allowable = typical(critical)
    if critical is not None and allowable is not None and allowable > quantile(critical, 0.5):
        context.warn(
            f"The design check allows {allowable:g} l/s/m, while the levee fails at about "
            f"{quantile(critical, 0.5):.3g} l/s/m. Lower design.allowable_discharge_l_s_m."
        )
    if load.wave_height is None and load.wind_speed is None:
        context.warn("The design load has neither waves nor wind, so its discharge is overflow only.")
    return check_design(slope, load, given.model_factors, allowable, coefficient, context)


def _left_out_of(design: DesignResult | None) -> list[str]:
    if design is None:
        return ["The design check: give design."]
    if design.allowable_discharge_l_s_m is None:
        return ["The required crest level: give design.allowable_discharge_l_s_m."]
    return []


def _probability(
    levee: Levee | None,
    design: DesignResult | None,
    statistics: Quantity | None,
    coefficient: float,
    given: OvertoppingInput,
    context: Context,
) -> OvertoppingOutput:
    """Return the part of the output on the annual probability, by whichever route the input allows."""
    grass = _grass(given, design, context)
    critical = grass.critical_discharge if grass else critical_discharge(given)
    for_the_curve = remarks.given_for_the_curve(given)
    if given.discharge_frequencies is not None and critical is not None:
        result = assess_frequencies(given.discharge_frequencies, given.adjustment, critical, context)
        remarks.warn_unused(for_the_curve, "the probability comes from discharge_frequencies", context)
        return result.model_copy(update={"grass_wave_class": grass and grass.wave_class})
    if levee and critical is not None and (is_random(critical) or for_the_curve):
        _check_wind(given, levee.orientation)
        factors = uncertain_factors(given.model_factors)
        # In order of direction, so that the order of the rows does not change what is sampled.
        sectors = sorted(given.wind, key=lambda sector: sector.direction)
        site = Site(levee.slope, levee.orientation or 0.0, sectors, critical, factors, coefficient, grass)
        return _from_statistics(site, statistics, given, context)
    if design is None:
        raise BadInput("give these for a probability, or design for the discharge at one load", "water_levels")
    remarks.warn_unused(for_the_curve, "there is no critical discharge", context)
    missing = NO_STATISTICS if critical else "The annual probability: give critical_discharge_l_s_m or grass."
    return OvertoppingOutput(left_out=[missing])


def _grass(given: OvertoppingInput, design: DesignResult | None, context: Context) -> GrassCover | None:
    if given.grass is None:
        return None
    wave_height = None
    if design and design.wave_height:
        wave_height = design.wave_height
    return grass_cover(given.grass, wave_height, given.discharge_frequencies is not None, context)


def _check_wind(given: OvertoppingInput, orientation: float | None) -> None:
    if given.wind and orientation is None:
        raise BadInput("give the direction that the slope faces, to find the angle of the waves", "orientation")
    for number, sector in enumerate(given.wind):
        try:
            if (speed := quantile(sector.speed, 0.99)) > 100:
                raise BadInput(f"it exceeds {speed:.3g} once in 100 times; give metres per second")
        except BadInput as error:
            raise error.within(f"wind[{number}].speed") from None


def _from_statistics(
    site: Site, statistics: Quantity | None, given: OvertoppingInput, context: Context
) -> OvertoppingOutput:
    if statistics is not None:
        remarks.check_statistics(site.slope, statistics, context)
    assess = assess_wind if given.wind else assess_calm
    result = assess(site, statistics, given, context)
    if given.target_probability is None:
        return result
    if statistics is None:
        context.warn("target_probability was not used: there are no water_levels.")
        return result
    crest = required_crest(site, statistics, given.target_probability, context)
    return result.model_copy(update={"required_crest_level": crest})
