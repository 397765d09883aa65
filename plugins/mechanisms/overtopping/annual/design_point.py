"""The likeliest way to fail at a water level, and the influence of each quantity there, read from sampled lines."""

import numpy as np

from plugins.mechanisms.assessment import influences
from plugins.mechanisms.outputs import Influence
from plugins.mechanisms.overtopping.annual.limit_state import CRITICAL, WIND
from plugins.mechanisms.overtopping.annual.lines import POSITIONS, Lines
from plugins.mechanisms.overtopping.outputs import DesignPoint
from plugins.reliability import Array, Indices, probability_of

_STEP = 0.05  # in standard normal space
_LEAST_INFLUENCE = 0.01  # as a part of the largest; a smaller one is not shown


def design_point(lines: Lines, level: float) -> DesignPoint:
    """Return the load under which the levee most likely fails, at a water level in m NAP without set-up."""
    u, sector = _likeliest_failure(lines, level)
    x = lines.variables.values(u)
    loads = lines.site.wind_loads(x, sector)
    return DesignPoint(
        water_level=level + loads.setup.item(),
        wind_setup=loads.setup.item(),
        wave_height=loads.height.item(),
        wave_period=loads.period.item(),
        wave_angle=loads.angle.item(),
        wind_direction=lines.site.sectors[sector.item()].direction,
        wind_speed=lines.site.wind_speeds(x, sector).item(),
        critical_discharge_l_s_m=np.asarray(x[CRITICAL]).item(),
    )


def influences_at(lines: Lines, level: float) -> list[Influence]:
    """Return the influence of each uncertain quantity at a water level, from the gradient of the critical level."""
    variables = lines.variables
    if not variables.names:
        return []
    u, sector = _likeliest_failure(lines, level)
    steps = _STEP * np.eye(variables.dimension)
    sector_of_step = sector.repeat(variables.dimension)
    above = variables.evaluate(lines.site.critical_levels, u + steps, sector_of_step)
    below = variables.evaluate(lines.site.critical_levels, u - steps, sector_of_step)
    gradient = above - below
    least = _LEAST_INFLUENCE * np.abs(gradient).max()
    slopes = {name: slope for name, slope in zip(variables.names, gradient, strict=True) if abs(slope) > least}

    x = variables.values(u)
    # The result shows the wind in m/s, and not as a standard normal value.
    x[WIND] = lines.site.wind_speeds(x, sector)
    return influences(slopes, {name: float(x[name][0]) for name in variables.names})


def _likeliest_failure(lines: Lines, level: float) -> tuple[Array, Indices]:
    """Return the mean point at which the lines of the governing wind direction start to fail, and that direction."""
    crossings = lines.crossings(np.array([level]))[:, 0]
    weights = lines.weights * probability_of(crossings)
    sector = np.array([np.bincount(lines.sector, weights).argmax()])
    # A line that fails all along is likeliest at its origin.
    positions = np.where(crossings < POSITIONS[0], 0, np.minimum(crossings, POSITIONS[-1]))
    points = lines.origins + lines.aims[:, lines.sector] * positions
    weights = weights * (lines.sector == sector)
    mean_point = points @ weights / weights.sum()
    return mean_point[:, None], sector
