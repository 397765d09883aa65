"""Line sampling of the critical level, which gives the whole fragility curve from one set of lines.

For each wind direction, parallel lines run through standard normal space towards the design point. A point on a line is
u = origin + t·aim, where the origin is drawn at random in the plane at right angles to the aim. The critical level
falls along a line, so at water level h the line fails beyond one position t(h), with probability Φ(−t(h)). Then

    P(failure | h) = Σ over the wind directions of P(direction) · (the mean of Φ(−t(h)) over its lines)

That holds for any aim. A good one only makes fewer lines enough.
"""

import numpy as np
from numba import njit
from scipy.special import ndtri

from plugins.mechanisms.overtopping.annual.limit_state import CRITICAL, TOWARDS_FAILURE, WIND, Site
from plugins.mechanisms.overtopping.formulas.taw import FROM_THE_LAND
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.reliability import LARGEST_BETA, Array, Indices, Values, Variables, form, probability_of
from plugins.reliability.standard import TINY, density
from plugins.reliability.transforms import Quantity

# The values of t at which the critical level is computed. They lie closest where a line usually starts to fail.
POSITIONS = np.concatenate([[-7, -6, -5], np.arange(-4, -2, 0.5), np.arange(-2, 6, 0.25), np.arange(6, 12.1, 0.5)])
STORM = 4.0  # the standard normal value of the wind from which the second search starts
# Of the failures, so many may have higher waves than the class of the grass is meant for.
SHARE_OF_HIGHER_WAVES = 0.05
_USUAL_PULL_OF_MODEL_FACTORS = 0.3  # beside 1 for the wind and the critical discharge
_LEVEL = "water_level"


@njit(cache=True, nogil=True)
def _crossings(critical_levels: Array, positions: Array, rising_levels: Array) -> Array:
    """Return t(h) by line and water level: where the line's falling row of `critical_levels` passes that level."""
    crossings = np.empty((len(critical_levels), len(rising_levels)))
    for line, along_line in enumerate(critical_levels):
        # From the highest water level down, the first position that fails only moves on.
        fails = 0
        for column in range(len(rising_levels) - 1, -1, -1):
            level = rising_levels[column]
            while fails < len(along_line) and along_line[fails] >= level:
                fails += 1
            if fails == 0:
                crossings[line, column] = -LARGEST_BETA
            elif fails == len(along_line):
                crossings[line, column] = LARGEST_BETA
            else:
                holds = fails - 1
                fraction = (along_line[holds] - level) / (along_line[holds] - along_line[fails])
                crossings[line, column] = positions[holds] + fraction * (positions[fails] - positions[holds])
    return crossings


class Lines:
    """The lines that have been sampled so far. They come in mirrored pairs, which stand next to each other.

    `aims` has a unit vector for each wind direction as its columns. For each line, `sector` has its wind direction,
    `origins` a column, and `critical_levels` a row with the level at each of `POSITIONS`.
    """

    def __init__(self, site: Site, aims: Array, survived_load: WaveLoad | None, random: np.random.Generator) -> None:
        self.site = site
        self.aims = aims
        self.survived_load = survived_load
        self.variables = Variables(site.quantities)
        self.sector: Indices = np.empty(0, dtype=np.intp)
        self.origins = np.empty((self.variables.dimension, 0))
        self.critical_levels = np.empty((0, len(POSITIONS)))
        self._random = random
        # t*, the position up to which each line held the survived event.
        self._held_until = np.empty(0)

    @property
    def counts(self) -> Indices:
        """The number of lines of each wind direction."""
        return np.bincount(self.sector)

    @property
    def weights(self) -> Array:
        """Each line's part of the probability of its wind direction. They add up to 1."""
        return (self.site.sector_probabilities / self.counts)[self.sector]

    @property
    def failed_before(self) -> Array:
        """Each line's probability of failing in the survived event, Φ(−t*)."""
        return probability_of(self._held_until)

    @property
    def survival_probability(self) -> float:
        """The probability that the levee holds the survived event."""
        return max(float(self.weights @ probability_of(-self._held_until)), TINY)

    @property
    def survivors(self) -> Array:
        """For each wind direction, the effective number of lines that held the survived event: (Σw)²/Σw²."""
        held = probability_of(-self._held_until) / self.survival_probability
        held = np.where(self._held_until > POSITIONS[0], held, 0.0)
        return np.bincount(self.sector, held) ** 2 / np.maximum(np.bincount(self.sector, held**2), TINY)

    def add(self, pairs: Indices) -> None:
        """Sample so many more pairs of lines for each wind direction."""
        sector = np.repeat(np.arange(len(pairs)), 2 * pairs)
        drawn = np.hstack([self._draw_mirrored(count) for count in pairs if count])
        aims = self.aims[:, sector]
        along_aim = (drawn * aims).sum(axis=0)
        origins = drawn - aims * along_aim

        # By quantity, line and position.
        points = origins[:, :, None] + aims[:, :, None] * POSITIONS
        sector_of_point = np.repeat(sector, len(POSITIONS))
        x = self.variables.values(points.reshape(len(points), len(sector_of_point)))
        critical_levels = _falling_by_line(self.site.critical_levels(x, sector_of_point))

        self.critical_levels = np.vstack([self.critical_levels, critical_levels])
        self._held_until = np.append(self._held_until, self._survival_crossings(x, len(sector)))
        self.sector = np.append(self.sector, sector)
        self.origins = np.hstack([self.origins, origins])

    def crossings(self, rising_levels: Array) -> Array:
        """Return the position t(h) from which each line fails, by line and water level."""
        return _crossings(self.critical_levels, POSITIONS, rising_levels)

    def failure(self, rising_levels: Array, proven: bool) -> Array:
        """Return the probability of failure, by line and water level.

        With proven strength it is P(failure and earlier survival) / P(earlier survival). A line then fails only
        between t(h) and t*.
        """
        failing = probability_of(self.crossings(rising_levels))
        if not proven:
            return failing
        return np.maximum(failing - self.failed_before[:, None], 0) / self.survival_probability

    def high_waves(self, rising_levels: Array, proven: bool) -> float:
        """Return the wave height, in m, that is exceeded in a small share of the failures at these levels."""
        failure = self.weights[:, None] * self.failure(rising_levels, proven)
        shares = (failure / np.maximum(failure.sum(axis=0), TINY)).ravel() / len(rising_levels)
        # The mean position of the part of a line that fails is φ(t)/Φ(−t).
        start = self.crossings(rising_levels).clip(POSITIONS[0], POSITIONS[-1])
        mean_position = density(start) / probability_of(start)
        points = self.origins[:, :, None] + self.aims[:, self.sector, None] * mean_position
        sector = np.repeat(self.sector, len(rising_levels))
        x = self.variables.values(points.reshape(len(points), len(sector)))
        loads = self.site.wind_loads(x, sector)
        heights = np.where(loads.angle < FROM_THE_LAND, loads.height, 0.0)
        highest_first = np.argsort(-heights)
        share_reached = np.cumsum(shares[highest_first]) >= SHARE_OF_HIGHER_WAVES
        return float(heights[highest_first][share_reached].max(initial=0.0))

    def aimed_anew(self, rising_levels: Array, proven: bool) -> "Lines":
        """Return an empty set of lines, aimed at the centre of gravity of where these lines fail at those levels."""
        end = np.asarray(LARGEST_BETA)
        if proven:
            end = self._held_until[:, None]
        start = np.minimum(self.crossings(rising_levels), end)
        # Over the part of a line that fails, ∫φ(t) dt and ∫t·φ(t) dt.
        mass = probability_of(start) - probability_of(end)
        moment = density(start) - density(end)
        # Each level counts equally, however small its probability of failure.
        level_weights = 1 / np.maximum(self.weights @ mass, TINY)
        centres = self.origins * (mass @ level_weights) + self.aims[:, self.sector] * (moment @ level_weights)
        is_in_sector = self.sector[:, None] == np.arange(len(self.counts))
        aims = _unit_towards_failure(centres @ is_in_sector, self.aims, self.variables.names)
        return Lines(self.site, aims, self.survived_load, self._random)

    def _draw_mirrored(self, pairs: int) -> Array:
        """Return standard normal points from a Latin hypercube, each followed by its mirror image."""
        shape = (self.variables.dimension, pairs)
        strata = self._random.random(shape).argsort(axis=1)
        within_stratum = self._random.uniform(1e-12, 1, shape)
        u = ndtri((strata + within_stratum) / pairs)
        return np.stack([u, -u], axis=2).reshape(len(u), 2 * pairs)

    def _survival_crossings(self, x: Values, lines: int) -> Array:
        """Return t* for new lines. The strength and the model factors were the same then, and the wind was not."""
        if self.survived_load is None:
            return np.full(lines, np.inf)
        critical_levels = self.site.critical_levels_under(x, self.survived_load, lines * len(POSITIONS))
        survived_level = np.array([self.survived_load.water_level])
        return _crossings(_falling_by_line(critical_levels), POSITIONS, survived_level)[:, 0]


def _falling_by_line(critical_levels: Array) -> Array:
    """Return a falling row for each line. Where a berm starts to count the level can rise, which is not credited."""
    return np.minimum.accumulate(critical_levels.reshape(-1, len(POSITIONS)), axis=1)


def first_aims(site: Site, water_levels: Quantity) -> Array:
    """Return a unit vector for each wind direction, towards the design point of the annual problem.

    High water and a storm can each have a design point. FORM therefore runs twice, from the medians and from a storm,
    and the two results count by their probability.
    """
    sectors = len(site.sectors)
    variables = Variables({**site.quantities, _LEVEL: water_levels})
    names = [name for name in variables.names if name != _LEVEL]
    from_medians = slice(0, sectors)
    from_storm = slice(sectors, None)
    start = np.zeros((variables.dimension, 2 * sectors))
    if WIND in names:
        start[names.index(WIND), from_storm] = STORM

    def z(x: Values, case: Indices) -> Array:
        return site.critical_levels(x, case % sectors) - x[_LEVEL]

    # A rough design point is enough, and a search that did not converge adds nothing.
    result = form(variables, z, 2 * sectors, start=start, step=0.05, tolerance=0.1, max_iterations=12)
    aims = np.nan_to_num(-result.alpha[: len(names)] * result.probability)
    return _unit_towards_failure(aims[:, from_medians] + aims[:, from_storm], _usual_aim(names)[:, None], names)


def _usual_aim(names: list[str]) -> Array:
    """Return the aim for a wind direction in which FORM finds none."""
    pulls = []
    for name in names:
        if name in (WIND, CRITICAL):
            pulls.append(float(TOWARDS_FAILURE[name]))
        else:
            pulls.append(TOWARDS_FAILURE[name] * _USUAL_PULL_OF_MODEL_FACTORS)
    return np.array(pulls)


def _unit_towards_failure(aims: Array, fallback: Array, names: list[str]) -> Array:
    """Return the aims as unit vectors along which no quantity moves away from failure.

    The critical level would not fall along a line otherwise. An aim of which nothing is left becomes `fallback`.
    """
    signs = np.array([TOWARDS_FAILURE[name] for name in names])[:, None]
    kept = np.maximum(aims * signs, 0) * signs
    has_length = np.abs(kept).sum(axis=0) > 1e-150
    kept = np.where(has_length, kept, fallback)
    return kept / np.maximum(np.linalg.norm(kept, axis=0), TINY)
