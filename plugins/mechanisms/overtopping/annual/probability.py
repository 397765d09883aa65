"""The annual probability over water level, wind and critical discharge, and the load that governs it."""

from dataclasses import replace
from functools import partial

from plugins.mechanisms.assessment import assess_curve, influences
from plugins.mechanisms.outputs import Influence
from plugins.mechanisms.overtopping.annual.curves import TARGET_ERROR, SampledCurve, calm_curve, wind_curves
from plugins.mechanisms.overtopping.annual.design_point import design_point, influences_at
from plugins.mechanisms.overtopping.annual.limit_state import CRITICAL, Site
from plugins.mechanisms.overtopping.annual.survival import survived_load, with_proven_strength
from plugins.mechanisms.overtopping.design_load.crest import crest_where
from plugins.mechanisms.overtopping.design_load.validity import IN_THE_DESIGN_POINT, warn_if_out_of_range
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.outputs import DirectionShare, OvertoppingOutput, storm_from
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.mechanisms.proven_strength import UNLIKELY_SURVIVAL
from plugins.reliability import Fragility, Proven, annual, beta_of, from_standard, is_random
from plugins.reliability.sampling import LARGEST_ERROR
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, NoAnswer, text

NEGLIGIBLE_PROBABILITY = 1e-20  # a year; so small a one is given whatever its sampling error
NOTABLE_ERROR = 2.5 * TARGET_ERROR
_CREST_TOLERANCE = 1e-3  # m

_OVERFLOW_ONLY = Message(
    "Without wind statistics, the probability and the fragility curve cover overflow only, and no waves.",
    "Zonder windstatistiek betreffen de kans en de fragiliteitscurve alleen overloop, en geen golven.",
)
_WAVES_ABOVE_CLASS = text(
    "The waves in the design point are {height:.2f} m high; raise grass.wave_class.",
    "De golven in het ontwerppunt zijn {height:.2f} m hoog; verhoog grass.wave_class.",
)
_HARDLY_SURVIVED = Message(
    "by the model the levee hardly ever holds this event; check it and the strength, or leave it out",
    "volgens het model doorstaat de kering deze gebeurtenis bijna nooit; controleer de gebeurtenis en de sterkte, "
    "of laat de gebeurtenis weg",
)
_NOT_CONVERGED = text(
    "sampling did not converge (error {error:.0%}); check the distributions",
    "de trekkingen convergeerden niet (fout {error:.0%}); controleer de verdelingen",
)
_SAMPLING_ERROR = text(
    "The sampling error of the probability is {error:.0%}.", "De steekproeffout van de kans is {error:.0%}."
)


def assess_calm(
    site: Site, water_levels: Quantity | None, given: OvertoppingInput, context: Context
) -> OvertoppingOutput:
    """Return the fragility curve for overflow alone, and with `water_levels` the annual probability."""
    curve = calm_curve(site.slope.crest, site.critical_discharge, water_levels)

    def influence_of_strength(level: float) -> list[Influence]:
        if not is_random(site.critical_discharge):
            return []
        at_failure = float(from_standard(site.critical_discharge, -curve.beta_at(level)))
        return influences({CRITICAL: 1.0}, {CRITICAL: at_failure})

    shared = assess_curve(curve, water_levels, given, context, influence_of_strength)
    result = OvertoppingOutput(**dict(shared), grass_wave_class=site.grass_wave_class)
    context.warn(_OVERFLOW_ONLY)
    if water_levels is None:
        return result
    return result.model_copy(
        update={"load_type": "overflow", "governing_load": "overflow", "probability_without_wind": result.probability}
    )


def assess_wind(
    site: Site, water_levels: Quantity | None, given: OvertoppingInput, context: Context
) -> OvertoppingOutput:
    """Return the fragility curve with waves, and with `water_levels` the annual probability and what governs it."""
    survived = survived_load(site, given, context)
    prior, proven = wind_curves(site, water_levels, survived, context)
    # Its grass may be of a higher wave class than the one that it started with.
    site = prior.lines.site

    # `assess_curve` would cut the curve off at the survived level, which proves too much where the wind is a load.
    unproven = given.model_copy(update={"survived_level": None})
    shared = assess_curve(prior.curve, water_levels, unproven, context, partial(influences_at, prior.lines))
    if proven:
        shared = with_proven_strength(shared, prior.curve, proven, water_levels, given, context)
    result = OvertoppingOutput(**dict(shared), grass_wave_class=site.grass_wave_class, survived_load=survived)
    if water_levels is None:
        return result

    sampled = proven or prior
    _check_sampling_error(sampled, result, context)
    point = design_point(prior.lines, result.design_point_level or 0.0)
    warn_if_out_of_range(site.slope, point, IN_THE_DESIGN_POINT, context)
    if site.grass and not site.grass.follows_waves and not site.grass.holds_for(point.wave_height):
        context.warn(_WAVES_ABOVE_CLASS, height=point.wave_height)
    result = result.model_copy(update={"design_point": point, "sampling_error": sampled.error})
    return _with_governing_load(result, site, sampled, water_levels)


def required_crest(site: Site, water_levels: Quantity, target: float, context: Context) -> float:
    """Return the crest level in m NAP that gives the `target` annual probability.

    Proven strength is left out, since it says nothing of a levee that is rebuilt.
    """
    target_beta = float(beta_of(target))

    def margin(slope: Slope) -> float:
        if site.sectors:
            sampled, _ = wind_curves(replace(site, slope=slope), water_levels, None, context)
            curve = sampled.curve
        else:
            curve = calm_curve(slope.crest, site.critical_discharge, water_levels)
        return annual(curve, water_levels).beta - target_beta

    return crest_where(margin, site.slope, _CREST_TOLERANCE, "target_probability")


def _check_sampling_error(sampled: SampledCurve, result: OvertoppingOutput, context: Context) -> None:
    error = sampled.error
    if error > LARGEST_ERROR and (result.probability or 0.0) > NEGLIGIBLE_PROBABILITY:
        if result.proven_strength and sampled.lines.survival_probability < UNLIKELY_SURVIVAL:
            raise NoAnswer(_HARDLY_SURVIVED, "survived_level")
        raise NoAnswer(_NOT_CONVERGED.format(error=error), "wind")
    if error > NOTABLE_ERROR:
        context.warn(_SAMPLING_ERROR, error=error)


def _with_governing_load(
    result: OvertoppingOutput, site: Site, sampled: SampledCurve, water_levels: Quantity
) -> OvertoppingOutput:
    """Return the result with the share of each wind direction, and with whether storms or overflow govern."""
    total = result.probability or 0.0
    calm: Fragility = calm_curve(site.slope.crest, site.critical_discharge, water_levels)
    if survived := sampled.lines.survived_load:
        calm = Proven(calm, survived.water_level)
    without_wind = annual(calm, water_levels).probability
    if without_wind < total / 2:
        load_type = "storm"
        governing_load = storm_from(site.sectors[int(sampled.shares.argmax())].direction)
    else:
        load_type = "overflow"
        governing_load = "overflow"
    directions = [
        DirectionShare(direction=sector.direction, probability=min(share, 1.0) * total, share=share)
        for sector, share in zip(site.sectors, sampled.shares.tolist(), strict=True)
    ]
    return result.model_copy(
        update={
            "load_type": load_type,
            "governing_load": governing_load,
            "probability_without_wind": min(without_wind, total),
            "directions": directions,
        }
    )
