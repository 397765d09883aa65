"""Proven strength where the wind is a load too.

Cutting the fragility curve off at the survived level would prove the levee for every storm at that level. Only the
strength carries over from the survived event, so the curve after it comes from the sampled lines.
"""

import numpy as np

from plugins.mechanisms.outputs import AnnualProbability, CurveOutput, CurvePoint
from plugins.mechanisms.overtopping.annual.curves import Sampled
from plugins.mechanisms.overtopping.annual.limit_state import Site
from plugins.mechanisms.overtopping.formulas.waves import angle_between, bretschneider
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.loads import SurvivedWind, WindSector
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.mechanisms.proven_strength import record_survival
from plugins.reliability import Annual, Curve, Proven, annual, beta_of, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context

CALM = (
    "The survived event counts as calm, which proves nothing unless the water stood above the crest. "
    "Give survived_wind if the levee held a storm."
)


def survived_load(site: Site, given: OvertoppingInput, context: Context) -> WaveLoad | None:
    """Return the load that the levee held. The level was measured at the levee, so no set-up is added to it."""
    if given.survived_level is None:
        return None
    calm = WaveLoad(water_level=given.survived_level, wind_setup=0, wave_height=0, wave_period=0, wave_angle=0)
    wind = given.survived_wind
    if wind is None:
        return calm
    height, period = bretschneider(wind.speed, *_fetch_and_depth(wind, site.sectors, context))
    angle = angle_between(wind.direction, site.orientation)
    return calm.model_copy(update={"wave_height": float(height), "wave_period": float(period), "wave_angle": angle})


def _fetch_and_depth(wind: SurvivedWind, sectors: list[WindSector], context: Context) -> tuple[float, float]:
    """Return the storm's own, or else those of the nearest direction. Of two as near, the milder proves less."""

    def distance_then_waves(sector: WindSector) -> tuple[float, float]:
        height, _ = bretschneider(wind.speed, sector.fetch or 0.0, sector.depth or 1.0)
        return round(angle_between(sector.direction, wind.direction), 6), float(height)

    nearest = min(sectors, key=distance_then_waves)
    fetch = wind.fetch
    if fetch is None:
        fetch = nearest.fetch or 0.0
        if angle_between(nearest.direction, wind.direction) > 0:
            context.warn(
                f"The survived wind from {wind.direction:g}° has the fetch of the direction {nearest.direction:g}°, "
                f"{fetch:g} m. If its own was shorter, it proves less: give survived_wind.fetch."
            )
    depth = wind.depth or nearest.depth
    if fetch and depth is None:
        raise BadInput("give the depth of the water over which the wind blew", "survived_wind.depth")
    return fetch, depth or 1.0


def with_proven_strength(
    before: CurveOutput,
    prior: Curve,
    sampled: Sampled,
    statistics: Quantity | None,
    given: OvertoppingInput,
    context: Context,
) -> CurveOutput:
    lines, proven, level = sampled.lines, sampled.curve, given.survived_level or 0.0
    event = Curve([level], [beta_of(lines.weights @ lines.failed_before, lines.survived)])
    record = record_survival(Proven(event, level), given, statistics, context)
    if given.survived_wind is None:
        context.warn(CALM)
    levels = np.union1d(prior.levels, proven.levels)
    betas = prior.beta_at(levels)
    points = [
        CurvePoint(level=level, beta=beta, probability=probability_of(beta), proven_probability=probability_of(after))
        for level, beta, after in zip(levels, betas, np.maximum(proven.beta_at(levels), betas), strict=True)
    ]
    result = before.model_copy(update={"proven_strength": record, "fragility_curve": points})
    return result if statistics is None else _integrated(result, annual(proven, statistics))


def _integrated(before: CurveOutput, after: Annual) -> CurveOutput:
    prior = AnnualProbability(probability=before.probability, beta=before.beta)
    cumulative = np.cumsum(after.contributions) - after.contributions / 2
    bands = []
    for band in before.level_contributions:
        low, high = np.interp([band.from_level, band.to_level], after.levels, cumulative)
        bands.append(band.model_copy(update={"proven_probability": float(high - low)}))
    # Survival is never bad news; only sampling noise could make it seem so.
    better = {"probability": after.probability, "beta": after.beta} if after.beta > prior.beta else {}
    return before.model_copy(update={"prior": prior, "level_contributions": bands, **better})
