"""The water level at which the levee fails, as a function of the wind, its strength and the model factors."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plugins.mechanisms.overtopping.design_load.check import LITRES
from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.formulas.waves import angle_between, bretschneider, wind_setup
from plugins.mechanisms.overtopping.loads import WindSector
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.mechanisms.overtopping.parameters.defaults import SMALLEST_CRITICAL_L_S_M
from plugins.mechanisms.overtopping.parameters.grass import GrassCover
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.reliability import Array, Indices, Values, from_standard, is_random
from plugins.reliability.transforms import Quantity
from plugins.sdk import Normal

WIND, CRITICAL = "wind_speed", "critical_discharge_l_s_m"
SMALLEST_FACTOR = 0.01
STRONGEST_WIND = 300.0  # m/s; keeps the far tail of any distribution finite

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


@dataclass(frozen=True)
class Site:
    """Each direction has its own distribution of wind speed, so the variable WIND is its standard normal value."""

    slope: Slope
    orientation: float
    sectors: list[WindSector]
    critical: Quantity
    factors: dict[str, Quantity]
    setup_coefficient: float
    grass: GrassCover | None = None
    """Where `critical` comes from, if the input gives a grass cover."""

    def under_waves(self, wave_height: float) -> "Site":
        """Return the site with the strength that its grass has under waves of this height, in m."""
        if self.grass is None:
            return self
        grass = self.grass.under_waves(wave_height)
        return replace(self, grass=grass, critical=grass.critical_discharge)

    @property
    def quantities(self) -> dict[str, Quantity]:
        wind = Normal(mean=0, sd=1) if any(is_random(sector.speed) for sector in self.sectors) else 0.0
        return {WIND: wind, CRITICAL: self.critical, **self.factors}

    @cached_property
    def weights(self) -> Array:
        probabilities = np.array([sector.probability for sector in self.sectors])
        return probabilities / probabilities.sum()

    @cached_property
    def _exposure(self) -> Array:
        rows = [
            (one.fetch or 0.0, one.depth or 1.0, one.setup_reach, angle_between(one.direction, self.orientation))
            for one in self.sectors
        ]
        return np.array(rows).T

    def wind_speeds(self, x: Values, sector: Indices) -> Array:
        standard, speeds = np.broadcast_to(x[WIND], sector.shape), np.empty(sector.shape)
        for index in np.flatnonzero(np.bincount(sector)):
            within = sector == index
            speeds[within] = from_standard(self.sectors[index].speed, standard[within])
        return speeds.clip(0, STRONGEST_WIND)

    def loads(self, x: Values, sector: Indices, speeds: Array) -> tuple[Array, Array, Array, Array]:
        """The set-up, and the height, period and angle of the waves."""
        fetch, depth, reach, angle = self._exposure[:, sector]
        height, period = bretschneider(speeds, fetch, depth)
        height, period = height * _factor(x, "wave_height"), period * _factor(x, "wave_period")
        return wind_setup(speeds, reach, depth, self.setup_coefficient), height, period, angle

    def critical_levels(self, x: Values, sector: Indices) -> Array:
        """Without the set-up, as the water-level statistics are."""
        setup, *waves = self.loads(x, sector, self.wind_speeds(x, sector))
        return self._levels_at_the_levee(x, waves) - setup

    def critical_levels_under(self, x: Values, storm: WaveLoad, count: int) -> Array:
        """Return `count` critical levels at the levee, for one storm whose waves are before the model factors."""
        height = storm.wave_height * _factor(x, "wave_height")
        period = storm.wave_period * _factor(x, "wave_period")
        return self._levels_at_the_levee(x, [height, period, np.full(count, storm.wave_angle)])

    def _levels_at_the_levee(self, x: Values, waves: list[Array]) -> Array:
        critical = np.maximum(x[CRITICAL], SMALLEST_CRITICAL_L_S_M) / LITRES
        rows = np.broadcast_arrays(critical, *waves, *(_factor(x, name) for name in taw.Factors._fields))
        return taw.critical_levels(self.slope.points, np.array(rows, dtype=float))


def _factor(x: Values, name: str) -> Array:
    return np.maximum(x[name], SMALLEST_FACTOR)
