"""Proven strength where the wind is a load too.

Cutting the fragility curve off at the survived level would prove the levee for every storm at that level. Only the
strength carries over from the survived event, so the curve after it comes from the sampled lines.
"""

import numpy as np

from plugins.mechanisms.outputs import AnnualProbability, CurveOutput, CurvePoint
from plugins.mechanisms.overtopping.annual.curves import SampledCurve
from plugins.mechanisms.overtopping.annual.limit_state import ANY_DEPTH, Site
from plugins.mechanisms.overtopping.formulas.waves import angle_between, bretschneider
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.loads import SurvivedWind, WindSector
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.mechanisms.proven_strength import record_survival
from plugins.reliability import Annual, Curve, Proven, annual, beta_of, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Message, text

_COUNTS_AS_CALM = Message(
    "The survived event counts as calm, which proves nothing unless the water stood above the crest. "
    "Give survived_wind if the levee held a storm.",
    "De overleefde gebeurtenis geldt als windstil, wat niets bewijst tenzij het water boven de kruin stond. "
    "Geef survived_wind als de kering een storm heeft doorstaan.",
)
_FETCH_OF_OTHER_DIRECTION = text(
    "The survived wind from {direction:g}° has the fetch of the direction {nearest:g}°, {fetch:g} m. "
    "If its own was shorter, it proves less: give survived_wind.fetch.",
    "De overleefde wind uit {direction:g}° heeft de strijklengte van de richting {nearest:g}°, {fetch:g} m. "
    "Was de eigen strijklengte korter, dan bewijst die wind minder: geef survived_wind.fetch.",
)
_NO_DEPTH = Message(
    "give the depth of the water over which the wind blew", "geef de diepte van het water waarover de wind waaide"
)


def survived_load(site: Site, given: OvertoppingInput, context: Context) -> WaveLoad | None:
    """Return the load that the levee held. The level was measured at the levee, so no set-up is added to it."""
    if given.survived_level is None:
        return None
    wind = given.survived_wind
    if wind is None:
        return WaveLoad(water_level=given.survived_level, wind_setup=0, wave_height=0, wave_period=0, wave_angle=0)
    fetch, depth = _fetch_and_depth(wind, site.sectors, context)
    height, period = bretschneider(wind.speed, fetch, depth)
    return WaveLoad(
        water_level=given.survived_level,
        wind_setup=0,
        wave_height=float(height),
        wave_period=float(period),
        wave_angle=angle_between(wind.direction, site.orientation),
    )


def _fetch_and_depth(wind: SurvivedWind, sectors: list[WindSector], context: Context) -> tuple[float, float]:
    """Return the storm's own, or else those of the nearest direction. Of two as near, the milder proves less."""

    def distance_then_waves(sector: WindSector) -> tuple[float, float]:
        distance = round(angle_between(sector.direction, wind.direction), 6)
        height, _ = bretschneider(wind.speed, sector.fetch or 0.0, sector.depth or ANY_DEPTH)
        return distance, float(height)

    nearest = min(sectors, key=distance_then_waves)
    fetch = wind.fetch
    if fetch is None:
        fetch = nearest.fetch or 0.0
        if angle_between(nearest.direction, wind.direction) > 0:
            context.warn(_FETCH_OF_OTHER_DIRECTION, direction=wind.direction, nearest=nearest.direction, fetch=fetch)
    depth = wind.depth or nearest.depth
    if fetch and depth is None:
        raise BadInput(_NO_DEPTH, "survived_wind.depth")
    return fetch, depth or ANY_DEPTH


def with_proven_strength(
    before: CurveOutput,
    prior: Curve,
    proven: SampledCurve,
    water_levels: Quantity | None,
    given: OvertoppingInput,
    context: Context,
) -> CurveOutput:
    """Return the output of the `prior` curve with the survived event on record, and with the figures after it."""
    lines = proven.lines
    survived_level = given.survived_level or 0.0
    # The record needs only the β of the survived event, so a curve of one point serves.
    survived_beta = beta_of(lines.weights @ lines.failed_before, lines.survival_probability)
    event = Proven(Curve([survived_level], [survived_beta]), survived_level)
    record = record_survival(event, given, water_levels, context)
    if given.survived_wind is None:
        context.warn(_COUNTS_AS_CALM)
    points = _curve_points(prior, proven.curve)
    result = before.model_copy(update={"proven_strength": record, "fragility_curve": points})
    if water_levels is None:
        return result
    return _with_proven_probability(result, annual(proven.curve, water_levels))


def _curve_points(prior: Curve, proven: Curve) -> list[CurvePoint]:
    levels = np.union1d(prior.levels, proven.levels)
    betas = prior.beta_at(levels)
    # Survival is never bad news; only sampling noise could make it seem so.
    proven_betas = np.maximum(proven.beta_at(levels), betas)
    return [
        CurvePoint(level=level, beta=beta, probability=probability_of(beta), proven_probability=probability_of(after))
        for level, beta, after in zip(levels, betas, proven_betas, strict=True)
    ]


def _with_proven_probability(before: CurveOutput, after: Annual) -> CurveOutput:
    """Return the output with the annual probability after proven strength, in total and for each band of levels."""
    prior = AnnualProbability(probability=before.probability, beta=before.beta)
    cumulative = np.cumsum(after.contributions) - after.contributions / 2
    bands = []
    for band in before.level_contributions:
        low, high = np.interp([band.from_level, band.to_level], after.levels, cumulative)
        bands.append(band.model_copy(update={"proven_probability": float(high - low)}))
    result = before.model_copy(update={"prior": prior, "level_contributions": bands})
    # As on the curve, noise must not raise the probability.
    if after.beta > prior.beta:
        return result.model_copy(update={"probability": after.probability, "beta": after.beta})
    return result
