"""Answer what the input allows: the design check, the annual probability, or both."""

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
from plugins.sdk import BadInput, Context, Message, text, typical

_ALLOWS_MORE_THAN_CRITICAL = text(
    "The design check allows {allowable:g} l/s/m, while the levee fails at about {critical:.3g} l/s/m. "
    "Lower design.allowable_discharge_l_s_m.",
    "De toets staat {allowable:g} l/s/m toe, terwijl de kering faalt bij ongeveer {critical:.3g} l/s/m. "
    "Verlaag design.allowable_discharge_l_s_m.",
)
_DESIGN_WITHOUT_WAVES = Message(
    "The design load has neither waves nor wind, so its discharge is overflow only.",
    "De ontwerpbelasting heeft geen golven en geen wind, dus het debiet is alleen overloop.",
)
_TARGET_UNUSED = Message(
    "target_probability was not used: there are no water_levels.",
    "target_probability is niet gebruikt: er zijn geen water_levels.",
)
_NOTHING_TO_COMPUTE = Message(
    "give these for a probability, or design for the discharge at one load",
    "geef deze voor een faalkans, of design voor het debiet bij één belasting",
)
_NO_DESIGN = Message("The design check: give design.", "De toets bij de ontwerpbelasting: geef design.")
_NO_LIMIT = Message(
    "The required crest level: give design.allowable_discharge_l_s_m.",
    "De vereiste kruinhoogte: geef design.allowable_discharge_l_s_m.",
)
_NO_STRENGTH = Message(
    "The annual probability: give critical_discharge_l_s_m or grass.",
    "De faalkans per jaar: geef critical_discharge_l_s_m of grass.",
)


def compute(given: OvertoppingInput, context: Context) -> OvertoppingOutput:
    """Return all that the input allows, and name the rest in `left_out`."""
    kappa = setup_coefficient(given, context)
    water_levels = None
    if given.discharge_frequencies is None and (given.grass or given.critical_discharge_l_s_m):
        water_levels = water_level_distribution(given, context)

    levee = None
    design = None
    if given.profile is not None:
        levee = levee_of(given, water_levels, context)
        remarks.warn_of_short_fetch(given, context)
        remarks.warn_of_fetch_behind_levee(given, levee.orientation, context)
        if given.design:
            design = _design_check(levee.slope, given.design, given, kappa, context)
    result = _annual_probability(levee, design, water_levels, kappa, given, context)

    if levee and levee.surveyed:
        if design:
            surveyed_berms.warn_at_design_load(levee.slope, design, context)
        if result.design_point:
            surveyed_berms.warn_in_design_point(levee.slope, result.design_point, given.model_factors, context)
    remarks.warn_of_idle_input(given, context)

    if levee:
        result = _with_levee(result, levee)
    load_group = (given.load_group or "").strip() or None
    left_out = [*result.left_out, *_left_out_of(design)]
    return result.model_copy(update={"load_group": load_group, "design": design, "left_out": left_out})


def _with_levee(result: OvertoppingOutput, levee: Levee) -> OvertoppingOutput:
    return result.model_copy(
        update={
            "crest_level": levee.slope.crest,
            "landmarks": levee.landmarks,
            "mirrored": levee.mirrored,
            "slope": levee.slope.line,
        }
    )


def _design_check(
    slope: Slope, load: DesignLoad, given: OvertoppingInput, kappa: float, context: Context
) -> DesignResult:
    remarks.check_high_water(slope, load.water_level, "design.water_level", context)
    allowable = _allowable_discharge(load, critical_discharge(given), context)
    if load.wave_height is None and load.wind_speed is None:
        context.warn(_DESIGN_WITHOUT_WAVES)
    return check_design(slope, load, given.model_factors, allowable, kappa, context)


def _allowable_discharge(load: DesignLoad, critical: Quantity | None, context: Context) -> float | None:
    """Return the limit of the design check in l/s/m: its own, or else a critical discharge that is a number."""
    allowable = load.allowable_discharge_l_s_m
    if critical is None:
        return allowable
    if allowable is None and not is_random(critical):
        return typical(critical)
    median_critical = quantile(critical, 0.5)
    if allowable is not None and allowable > median_critical:
        context.warn(_ALLOWS_MORE_THAN_CRITICAL, allowable=allowable, critical=median_critical)
    return allowable


def _left_out_of(design: DesignResult | None) -> list[Message]:
    if design is None:
        return [_NO_DESIGN]
    if design.allowable_discharge_l_s_m is None:
        return [_NO_LIMIT]
    return []


def _annual_probability(
    levee: Levee | None,
    design: DesignResult | None,
    water_levels: Quantity | None,
    kappa: float,
    given: OvertoppingInput,
    context: Context,
) -> OvertoppingOutput:
    """Return the part of the output on the annual probability, by whichever route the input allows."""
    grass = _grass(given, design, context)
    critical: Quantity | None
    if grass:
        critical = grass.critical_discharge
    else:
        critical = critical_discharge(given)
    for_the_curve = remarks.given_for_the_curve(given)

    if given.discharge_frequencies is not None and critical is not None:
        result = assess_frequencies(given.discharge_frequencies, given.adjustment, critical, context)
        remarks.warn_unused(remarks.UNUSED_WITH_FREQUENCIES, for_the_curve, context)
        if grass:
            result = result.model_copy(update={"grass_wave_class": grass.wave_class})
        return result

    if levee and critical is not None and (is_random(critical) or for_the_curve):
        remarks.check_wind(given, levee.orientation)
        site = Site(
            slope=levee.slope,
            orientation=levee.orientation or 0.0,
            # In order of direction, so that the order of the rows does not change what is sampled.
            sectors=sorted(given.wind, key=lambda sector: sector.direction),
            critical_discharge=critical,
            model_factors=uncertain_factors(given.model_factors),
            setup_coefficient=kappa,
            grass=grass,
        )
        return _from_fragility_curve(site, water_levels, given, context)

    if design is None:
        raise BadInput(_NOTHING_TO_COMPUTE, "water_levels")
    remarks.warn_unused(remarks.UNUSED_WITHOUT_STRENGTH, for_the_curve, context)
    if critical is None:
        return OvertoppingOutput(left_out=[_NO_STRENGTH])
    return OvertoppingOutput(left_out=[NO_STATISTICS])


def _grass(given: OvertoppingInput, design: DesignResult | None, context: Context) -> GrassCover | None:
    if given.grass is None:
        return None
    design_wave_height = None
    if design and design.wave_height:
        design_wave_height = design.wave_height
    unknown_waves = given.discharge_frequencies is not None
    return grass_cover(given.grass, design_wave_height, unknown_waves, context)


def _from_fragility_curve(
    site: Site, water_levels: Quantity | None, given: OvertoppingInput, context: Context
) -> OvertoppingOutput:
    if water_levels is not None:
        remarks.check_water_levels(site.slope, water_levels, context)
    if given.wind:
        result = assess_wind(site, water_levels, given, context)
    else:
        result = assess_calm(site, water_levels, given, context)
    if given.target_probability is None:
        return result
    if water_levels is None:
        context.warn(_TARGET_UNUSED)
        return result
    crest = required_crest(site, water_levels, given.target_probability, context)
    return result.model_copy(update={"required_crest_level": crest})
