"""The annual probability over water level, wind and critical discharge, and the load that governs it."""

from dataclasses import replace

import numpy as np

from plugins.mechanisms.assessment import assess_curve, influences
from plugins.mechanisms.outputs import Influence
from plugins.mechanisms.overtopping.annual.curves import TARGET_ERROR, Sampled, calm_curve, wind_curves
from plugins.mechanisms.overtopping.annual.limit_state import CRITICAL, WIND, Site
from plugins.mechanisms.overtopping.annual.lines import POSITIONS, Lines
from plugins.mechanisms.overtopping.annual.survival import survived_load, with_proven_strength
from plugins.mechanisms.overtopping.design_load.check import crest_where, warn_of_range
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.overtopping.outputs import DesignPoint, DirectionShare, OvertoppingOutput
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.mechanisms.proven_strength import UNLIKELY_SURVIVAL
from plugins.reliability import Array, Indices, Proven, annual, beta_of, from_standard, is_random, probability_of
from plugins.reliability.sampling import LARGEST_ERROR
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, NoAnswer

COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
NEGLIGIBLE = 1e-20


def assess_calm(
    site: Site, statistics: Quantity | None, given: OvertoppingInput, context: Context
) -> OvertoppingOutput:
    curve = calm_curve(site.slope.crest, site.critical, statistics)

    def influences_at(level: float) -> list[Influence]:
        value = float(from_standard(site.critical, -curve.beta_at(level)))
        return influences({CRITICAL: 1.0}, {CRITICAL: value}) if is_random(site.critical) else []

    result = OvertoppingOutput(**dict(assess_curve(curve, statistics, given, context, influences_at)))
    result = result.model_copy(update={"grass_wave_class": site.grass and site.grass.wave_class})
    context.warn("Without wind statistics, the probability and the fragility curve cover overflow only, and no waves.")
    if statistics is None:
        return result
    calm = {"load_type": "overflow", "governing_load": "overflow", "probability_without_wind": result.probability}
    return result.model_copy(update=calm)


def assess_wind(
    site: Site, statistics: Quantity | None, given: OvertoppingInput, context: Context
) -> OvertoppingOutput:
    survival = survived_load(site, given, context)
    prior, proven = wind_curves(site, statistics, survival, context)
    sampled = proven or prior
    lines = prior.lines
    site = lines.site  # its grass may be of a higher wave class
    unproven = given.model_copy(update={"survived_level": None})
    shared = assess_curve(prior.curve, statistics, unproven, context, lambda level: _influences(lines, level))
    if proven:
        shared = with_proven_strength(shared, prior.curve, proven, statistics, given, context)
    wave_class = site.grass.wave_class if site.grass else None
    result = OvertoppingOutput(**dict(shared), grass_wave_class=wave_class, survived_load=survival)
    if statistics is None:
        return result
    _check_error(sampled, result, context)
    point = _design_point(lines, result.design_point_level or 0.0)
    warn_of_range(site.slope, point, "in the design point", context)
    if site.grass and not site.grass.follows_waves and not site.grass.holds_for(point.wave_height):
        context.warn(f"The waves in the design point are {point.wave_height:.2f} m high; raise grass.wave_class.")
    return result.model_copy(update={"design_point": point, **_governing(site, sampled, statistics, result)})


def required_crest(site: Site, statistics: Quantity, target: float, context: Context) -> float:
    """Without proven strength, which says nothing of a levee that is rebuilt."""

    def margin(slope: Slope) -> float:
        if site.sectors:
            curve = wind_curves(replace(site, slope=slope), statistics, None, context)[0].curve
        else:
            curve = calm_curve(slope.crest, site.critical, statistics)
        return annual(curve, statistics).beta - float(beta_of(target))

    return crest_where(margin, site.slope, 1e-3, "target_probability")


def _check_error(sampled: Sampled, result: OvertoppingOutput, context: Context) -> None:
    error = sampled.error
    if error > LARGEST_ERROR and (result.probability or 0.0) > NEGLIGIBLE:
        if result.proven_strength and sampled.lines.survived < UNLIKELY_SURVIVAL:
            message = "by the model the levee hardly ever holds this event; check it and the strength, or leave it out"
            raise NoAnswer(message, "survived_level")
        raise NoAnswer(f"sampling did not converge (error {error:.0%}); check the distributions", "wind")
    if error > 2.5 * TARGET_ERROR:
        context.warn(f"The sampling error of the probability is {error:.0%}.")


def _governing(site: Site, sampled: Sampled, statistics: Quantity, result: OvertoppingOutput) -> dict[str, object]:
    calm, survival = calm_curve(site.slope.crest, site.critical, statistics), sampled.lines.survival
    without_wind = annual(Proven(calm, survival.water_level) if survival else calm, statistics).probability
    total, shares = result.probability or 0.0, sampled.shares
    direction = site.sectors[int(shares.argmax())].direction
    storm = without_wind < total / 2
    return {
        "load_type": "storm" if storm else "overflow",
        "governing_load": f"{COMPASS[round(direction / 22.5) % 16]} storm" if storm else "overflow",
        "probability_without_wind": min(without_wind, total),
        "sampling_error": sampled.error,
        "directions": [
            DirectionShare(direction=sector.direction, probability=min(share, 1.0) * total, share=share)
            for sector, share in zip(site.sectors, shares.tolist(), strict=True)
        ],
    }


def _likeliest_failure(lines: Lines, level: float) -> tuple[Array, Indices]:
    """The middle of where the lines of the governing wind direction start to fail, and that direction."""
    positions = lines.crossings(np.array([level]))[:, 0]
    weights = lines.weights * probability_of(positions)
    sector = np.array([np.bincount(lines.sector, weights).argmax()])
    along = np.where(positions < POSITIONS[0], 0, np.minimum(positions, POSITIONS[-1]))
    points = lines.origins + lines.directions[:, lines.sector] * along
    weights = weights * (lines.sector == sector)
    return (points @ weights / weights.sum())[:, None], sector


def _influences(lines: Lines, level: float) -> list[Influence]:
    u, sector = _likeliest_failure(lines, level)
    site, names = lines.site, lines.variables.names
    if not names:
        return []
    steps, cases = 0.05 * np.eye(len(names)), sector.repeat(len(names))
    above, below = (lines.variables.evaluate(site.critical_levels, u + step, cases) for step in (steps, -steps))
    gradient = above - below
    x = lines.variables.values(u)
    values = {
        name: float(value[0]) for name, value in (x | {WIND: site.wind_speeds(x, sector)}).items() if name in names
    }
    felt = np.abs(gradient) > 0.01 * np.abs(gradient).max()
    return influences({name: slope for name, slope, kept in zip(names, gradient, felt, strict=True) if kept}, values)


def _design_point(lines: Lines, level: float) -> DesignPoint:
    u, sector = _likeliest_failure(lines, level)
    x, site = lines.variables.values(u), lines.site
    speed = site.wind_speeds(x, sector)
    setup, height, period, angle = (value.item() for value in site.loads(x, sector, speed))
    return DesignPoint(
        water_level=level + setup,
        wind_setup=setup,
        wave_height=height,
        wave_period=period,
        wave_angle=angle,
        wind_direction=site.sectors[sector.item()].direction,
        wind_speed=speed.item(),
        critical_discharge_l_s_m=np.asarray(x[CRITICAL]).item(),
    )
