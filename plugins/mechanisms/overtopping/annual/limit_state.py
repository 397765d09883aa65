"""The water level at which the levee fails, as a function of the wind, its strength and the model factors.

The limit state is Z = critical level − water level, in m. The critical level is the one at which the discharge reaches
the critical discharge.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.formulas.waves import angle_between, bretschneider, wind_setup
from plugins.mechanisms.overtopping.loads import WaveClass, WindSector
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.mechanisms.overtopping.parameters.defaults import SMALLEST_CRITICAL_L_S_M
from plugins.mechanisms.overtopping.parameters.grass import GrassCover
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.reliability import Array, Indices, Values, from_standard, is_random
from plugins.reliability.transforms import Quantity
from plugins.sdk import Normal

WIND = "wind_speed"
CRITICAL = "critical_discharge_l_s_m"
SMALLEST_FACTOR = 0.01  # a normal model factor would turn negative far in its tail
STRONGEST_WIND = 300.0  # m/s; keeps the far tail of any distribution finite
ANY_DEPTH = 1.0  # m; stands in where there is no fetch, and so no wave

TOWARDS_FAILURE = {
    WIND: 1,
    CRITICAL: -1,
    "breaking": -1,
    "non_breaking": -1,
    "shallow": -1,
    "run_up": 0,
    "wave_height": 1,
    "wave_period": 1,
}
"""Which way each quantity lowers the critical level. Run-up can do either."""


class WindLoads(NamedTuple):
    """For each point: the set-up and the wave height in m, the period in s, and the angle to the normal in degrees."""

    setup: Array
    height: Array
    period: Array
    angle: Array


@dataclass(frozen=True)
class Site:
    """A levee with its strength and its wind statistics.

    Its methods work on many points at once. `x` holds the quantities at each point, and `sector` the index of its wind
    direction. Each direction has its own distribution of wind speed, so `x[WIND]` is a standard normal value.
    """

    slope: Slope
    orientation: float
    sectors: list[WindSector]
    critical_discharge: Quantity
    """In l/s/m."""
    model_factors: dict[str, Quantity]
    setup_coefficient: float
    grass: GrassCover | None = None
    """Where the critical discharge comes from, if the input gives a grass cover."""

    def under_waves(self, wave_height: float) -> "Site":
        """Return the site with the strength that its grass has under waves of this height, in m."""
        if self.grass is None:
            return self
        grass = self.grass.under_waves(wave_height)
        return replace(self, grass=grass, critical_discharge=grass.critical_discharge)

    @property
    def grass_wave_class(self) -> WaveClass | None:
        if self.grass is None:
            return None
        return self.grass.wave_class

    @property
    def quantities(self) -> dict[str, Quantity]:
        """All that the critical level depends on, by name."""
        wind: Quantity = 0.0
        if any(is_random(sector.speed) for sector in self.sectors):
            wind = Normal(mean=0, sd=1)
        return {WIND: wind, CRITICAL: self.critical_discharge, **self.model_factors}

    @cached_property
    def sector_probabilities(self) -> Array:
        """The probability of each wind direction, scaled so that they add up to exactly 1."""
        probabilities = np.array([sector.probability for sector in self.sectors])
        return probabilities / probabilities.sum()

    @cached_property
    def _exposure(self) -> Array:
        """The fetch, the depth, the reach of set-up and the angle to the normal, with a column for each direction."""
        fetch = [sector.fetch or 0.0 for sector in self.sectors]
        depth = [sector.depth or ANY_DEPTH for sector in self.sectors]
        reach = [sector.setup_reach for sector in self.sectors]
        angle = [angle_between(sector.direction, self.orientation) for sector in self.sectors]
        return np.column_stack([fetch, depth, reach, angle]).T

    def wind_speeds(self, x: Values, sector: Indices) -> Array:
        """Return the wind speed at each point, in m/s."""
        standard = np.broadcast_to(x[WIND], sector.shape)
        speeds = np.empty(sector.shape)
        for index in np.flatnonzero(np.bincount(sector)):
            in_sector = sector == index
            speeds[in_sector] = from_standard(self.sectors[index].speed, standard[in_sector])
        return speeds.clip(0, STRONGEST_WIND)

    def wind_loads(self, x: Values, sector: Indices) -> WindLoads:
        """Return the set-up and the waves at each point, the waves with their model factors."""
        speeds = self.wind_speeds(x, sector)
        fetch, depth, reach, angle = self._exposure[:, sector]
        height, period = bretschneider(speeds, fetch, depth)
        return WindLoads(
            setup=wind_setup(speeds, reach, depth, self.setup_coefficient),
            height=height * _model_factor(x, "wave_height"),
            period=period * _model_factor(x, "wave_period"),
            angle=angle,
        )

    def critical_levels(self, x: Values, sector: Indices) -> Array:
        """Return the critical level at each point in m NAP, without the set-up, as the water-level statistics are."""
        loads = self.wind_loads(x, sector)
        return self._critical_levels_at_levee(x, loads.height, loads.period, loads.angle) - loads.setup

    def critical_levels_under(self, x: Values, storm: WaveLoad, points: int) -> Array:
        """Return the critical level at the levee for each point, in one storm whose waves lack the model factors."""
        height = storm.wave_height * _model_factor(x, "wave_height")
        period = storm.wave_period * _model_factor(x, "wave_period")
        return self._critical_levels_at_levee(x, height, period, np.full(points, storm.wave_angle))

    def _critical_levels_at_levee(self, x: Values, height: Array, period: Array, angle: Array) -> Array:
        cases = np.empty((taw.ROWS_OF_A_CASE, len(angle)))
        cases[taw.HEIGHT] = height
        cases[taw.PERIOD] = period
        cases[taw.ANGLE] = angle
        cases[taw.BREAKING] = _model_factor(x, "breaking")
        cases[taw.NON_BREAKING] = _model_factor(x, "non_breaking")
        cases[taw.SHALLOW] = _model_factor(x, "shallow")
        cases[taw.RUN_UP] = _model_factor(x, "run_up")
        cases[taw.CRITICAL_DISCHARGE] = np.maximum(x[CRITICAL], SMALLEST_CRITICAL_L_S_M) / taw.LITRES_PER_M3
        return taw.critical_levels(self.slope.points, cases)


def _model_factor(x: Values, name: str) -> Array:
    return np.maximum(x[name], SMALLEST_FACTOR)
