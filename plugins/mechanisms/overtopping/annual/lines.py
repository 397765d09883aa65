"""Line sampling of the critical level, which gives the whole fragility curve from one set of lines.

For each wind direction, parallel lines run through standard normal space towards the design point. The critical level
falls along a line, so at water level h the line fails beyond one position t(h), with probability Φ(−t). The mean over
the lines is right for any direction of the lines; a good one only makes fewer of them enough.
"""

import numpy as np
from numba import njit
from scipy.special import ndtri

from plugins.mechanisms.overtopping.annual.limit_state import CRITICAL, TOWARDS_FAILURE, WIND, Site
from plugins.mechanisms.overtopping.formulas.waves import FROM_THE_LAND
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.reliability import LARGEST_BETA, Array, Indices, Values, Variables, form, probability_of
from plugins.reliability.standard import density
from plugins.reliability.transforms import Quantity

POSITIONS = np.concatenate([[-7, -6, -5], np.arange(-4, -2, 0.5), np.arange(-2, 6, 0.25), np.arange(6, 12.1, 0.5)])
STORM = 4.0  # the standard normal value of the wind from which the second search starts
# Of the failures, so many may have higher waves than the class of the grass is meant for.
SHARE_OF_HIGHER_WAVES = 0.05
_LEVEL = "water_level"


@njit(cache=True, nogil=True)
def _crossings(table: Array, positions: Array, levels: Array) -> Array:
    """Where each falling row of `table` passes each level."""
    found = np.empty((len(table), len(levels)))
    for line, row in enumerate(table):
        k = 0
        for j in range(len(levels) - 1, -1, -1):
            while k < len(row) and row[k] >= levels[j]:
                k += 1
            if k == 0 or k == len(row):
                found[line, j] = -LARGEST_BETA if k == 0 else LARGEST_BETA
            else:
                part = (row[k - 1] - levels[j]) / (row[k - 1] - row[k])
                found[line, j] = positions[k - 1] + part * (positions[k] - positions[k - 1])
    return found


class Lines:
    """Lines come in mirrored pairs, which stand next to each other."""

    def __init__(self, site: Site, directions: Array, survival: WaveLoad | None, random: np.random.Generator) -> None:
        self.site, self.directions, self.survival, self._random = site, directions, survival, random
        self.variables = Variables(site.quantities)
        self.sector: Indices = np.empty(0, dtype=np.intp)
        self.origins = np.empty((self.variables.dimension, 0))
        self.table = np.empty((0, len(POSITIONS)))
        self._held_until = np.empty(0)

    @property
    def failed_before(self) -> Array:
        """Each line's probability of failing in the survived event."""
        return probability_of(self._held_until)

    @property
    def survived(self) -> float:
        return max(float(self.weights @ probability_of(-self._held_until)), 1e-300)

    @property
    def survivors(self) -> Array:
        """For each wind direction, the effective number of lines that held the survived event."""
        held = probability_of(-self._held_until)
        held = np.where(self._held_until > POSITIONS[0], held / self.survived, 0.0)
        return np.bincount(self.sector, held) ** 2 / np.maximum(np.bincount(self.sector, held**2), 1e-300)

    @property
    def counts(self) -> Indices:
        return np.bincount(self.sector)

    @property
    def weights(self) -> Array:
        return (self.site.weights / self.counts)[self.sector]

    def add(self, pairs: Indices) -> None:
        """So many more pairs for each wind direction."""
        sector = np.repeat(np.arange(len(pairs)), 2 * pairs)
        drawn = np.hstack([self._mirrored(count) for count in pairs if count])
        along = self.directions[:, sector]
        origins = drawn - along * (drawn * along).sum(axis=0)
        points = origins[:, :, None] + along[:, :, None] * POSITIONS
        of_point = np.repeat(sector, len(POSITIONS))
        x = self.variables.values(points.reshape(len(points), len(of_point)))
        self.table = np.vstack([self.table, _falling(self.site.critical_levels(x, of_point))])
        self._held_until = np.append(self._held_until, self._survival_crossings(x, len(sector)))
        self.sector, self.origins = np.append(self.sector, sector), np.hstack([self.origins, origins])

    def crossings(self, rising_levels: Array) -> Array:
        return _crossings(self.table, POSITIONS, rising_levels)

    def failure(self, rising_levels: Array, proven: bool) -> Array:
        """By line and level. Once proven: P(failure and earlier survival) / P(earlier survival)."""
        failing = probability_of(self.crossings(rising_levels))
        return np.maximum(failing - self.failed_before[:, None], 0) / self.survived if proven else failing

    def high_waves(self, rising_levels: Array, proven: bool) -> float:
        """Return the wave height, in m, that is exceeded in a small share of the failures at these levels."""
        failure = self.weights[:, None] * self.failure(rising_levels, proven)
        shares = (failure / np.maximum(failure.sum(axis=0), 1e-300)).ravel() / len(rising_levels)
        # The mean position of the part of each line that fails.
        start = self.crossings(rising_levels).clip(POSITIONS[0], POSITIONS[-1])
        middle = density(start) / probability_of(start)
        points = self.origins[:, :, None] + self.directions[:, self.sector, None] * middle
        sector = np.repeat(self.sector, len(rising_levels))
        x = self.variables.values(points.reshape(len(points), len(sector)))
        _, heights, _, angles = self.site.loads(x, sector, self.site.wind_speeds(x, sector))
        heights = np.where(angles < FROM_THE_LAND, heights, 0.0)
        falling = np.argsort(-heights)
        reached = np.cumsum(shares[falling]) >= SHARE_OF_HIGHER_WAVES
        return float(heights[falling][reached].max(initial=0.0))

    def aimed_anew(self, rising_levels: Array, proven: bool) -> "Lines":
        """No lines yet, in directions towards the middle of where these lines fail at those levels."""
        end = self._held_until[:, None] if proven else LARGEST_BETA
        start = np.minimum(self.crossings(rising_levels), end)
        mass, moment = probability_of(start) - probability_of(end), density(start) - density(np.asarray(end))
        per_level = 1 / np.maximum(self.weights @ mass, 1e-300)
        middles = self.origins * (mass @ per_level) + self.directions[:, self.sector] * (moment @ per_level)
        by_sector = middles @ (self.sector[:, None] == np.arange(len(self.counts)))
        directions = _unit_towards_failure(by_sector, self.directions, self.variables.names)
        return Lines(self.site, directions, self.survival, self._random)

    def _mirrored(self, pairs: int) -> Array:
        """A Latin hypercube, each point followed by its mirror image."""
        shape = self.variables.dimension, pairs
        strata = self._random.random(shape).argsort(axis=1)
        u = ndtri((strata + self._random.uniform(1e-12, 1, shape)) / pairs)
        return np.stack([u, -u], axis=2).reshape(len(u), 2 * pairs)

    def _survival_crossings(self, x: Values, lines: int) -> Array:
        """The strength and the model factors were the same then. The wind was not."""
        if self.survival is None:
            return np.full(lines, np.inf)
        table = _falling(self.site.critical_levels_under(x, self.survival, lines * len(POSITIONS)))
        return _crossings(table, POSITIONS, np.array([self.survival.water_level]))[:, 0]


def _falling(critical_levels: Array) -> Array:
    """Where a berm starts to count, the level can rise again. That is not credited."""
    return np.minimum.accumulate(critical_levels.reshape(-1, len(POSITIONS)), axis=1)


def first_directions(site: Site, statistics: Quantity) -> Array:
    """Towards the design point of the annual problem. High water and a storm can each have one, so FORM runs twice."""
    sectors, variables = len(site.sectors), Variables({**site.quantities, _LEVEL: statistics})
    names = [name for name in variables.names if name != _LEVEL]
    start = np.zeros((variables.dimension, 2 * sectors))
    if WIND in names:
        start[names.index(WIND), sectors:] = STORM

    def z(x: Values, case: Indices) -> Array:
        return site.critical_levels(x, case % sectors) - x[_LEVEL]

    found = form(variables, z, 2 * sectors, start=start, step=0.05, tolerance=0.1, max_iterations=12)
    aims = np.nan_to_num(-found.alpha[: len(names)] * found.probability)
    usual = np.array([TOWARDS_FAILURE[name] * (1.0 if name in (WIND, CRITICAL) else 0.3) for name in names])
    return _unit_towards_failure(aims[:, :sectors] + aims[:, sectors:], usual[:, None], names)


def _unit_towards_failure(aims: Array, otherwise: Array, names: list[str]) -> Array:
    """No quantity may move away from failure along a line, or the critical level would not fall."""
    signs = np.array([TOWARDS_FAILURE[name] for name in names])[:, None]
    kept = np.maximum(aims * signs, 0) * signs
    kept = np.where(np.abs(kept).sum(axis=0) > 1e-150, kept, otherwise)
    return kept / np.maximum(np.linalg.norm(kept, axis=0), 1e-300)
