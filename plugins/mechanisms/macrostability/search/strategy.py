"""The search for the surface with the lowest safety factor.

Evenly spread trials cover each family of surfaces. The best few that lie apart are then refined by an evolution
strategy, which learns the direction of a narrow valley from its best trials. Nothing in it is random. Places and steps
are those of a family's unit cube.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from plugins.mechanisms.macrostability.model.lines import Array, Mask
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.families import SurfaceFamily
from plugins.mechanisms.macrostability.solver.slope import Slope
from plugins.sdk import NoAnswer, text

# By the number of dimensions: three for a circle, and five for Uplift-Van.
_TRIALS = {3: 1_200, 5: 5_000}
_POPULATION_SIZE = {3: 24, 5: 48}
_STARTS = {3: 5, 5: 12}  # with fewer, Uplift-Van misses narrow valleys along a layer boundary
_RESTARTS = {5: 4}

_DENSITIES = (1, 20)  # times the usual number of trials: the second is for an area in which the first finds nothing
_APART = 0.15  # the least distance between two starts
_ARC_TRIALS = 1_000
_PAST_END = 0.1  # of a span, so that some trials lie at its very ends, where the steepest arcs are
_NO_GAIN = 0.9998  # a restart that leaves more of the factor than this is the last

_GENERATIONS = 60
_FIRST_STEP = 0.06
_LAST_STEP = 1e-3
_LEARNING_RATE = 0.6  # the share of the covariance that each generation replaces
_DROP_AFTER = 8  # generations
_DROP_ABOVE_RATIO = 1.05  # a start whose factor is then more than this times the best is given up; later ever sooner

_NO_SURFACE = text(
    "no slip surface of at least {depth:g} m deep slides to the right within the search area; lower the bottom or "
    "min_slip_depth, or widen the search",
    "binnen het zoekgebied schuift geen glijvlak van minstens {depth:g} m diep naar rechts af; verlaag de onderkant of "
    "min_slip_depth, of vergroot het zoekgebied",
)


@dataclass(frozen=True)
class SearchResult:
    """A surface with its safety factor, as a point in its family's unit cube, from where a search can go on."""

    factor: float
    family: SurfaceFamily
    unit: Array

    @property
    def surface(self) -> Array:
        return self.family.surfaces(self.unit[None])[0]


class Search:
    """A search of one area on one slope. `tried` counts the surfaces that it has computed."""

    def __init__(self, slope: Slope, area: SearchArea) -> None:
        self.slope = slope
        self.area = area
        self.tried = 0

    def critical(self) -> SearchResult:
        """Return the surface with the lowest safety factor."""
        best = _weakest(self.refine(starts) for starts in self._starts() if starts)
        # With five dimensions the steps can shrink before the end of a long, flat valley. A restart widens them again.
        for _ in range(_RESTARTS.get(len(best.family.spans), 0)):
            before = best.factor
            best = self.refine([self._with_weakest_arcs(best)])
            if best.factor > _NO_GAIN * before:
                break
        return best

    def rough(self) -> SearchResult:
        """Return the best of the evenly spread trials, without refining it."""
        return _weakest(starts[0] for starts in self._starts() if starts)

    def refine(self, starts: list[SearchResult]) -> SearchResult:
        """Return the weakest surface near any of the `starts`. They are of one family, and advance together."""
        family = starts[0].family
        if not family.spans:
            return self._at(family, starts[0].unit)
        dimension = len(family.spans)
        population = _POPULATION_SIZE[dimension]
        identity = np.eye(dimension)
        # Each start has a row in these.
        best = np.array([start.unit for start in starts])
        mean = best.copy()
        covariance = np.tile(identity * _FIRST_STEP**2, (len(starts), 1, 1))
        for generation, steps in enumerate(_normal_steps(dimension, population)):
            # Spread a population around each mean. It includes the best so far, so that a start never gets worse.
            spread = np.linalg.cholesky(covariance + 1e-14 * identity)
            unit = np.clip(mean[:, None] + steps @ spread.mT, 0, 1)
            unit[:, 0] = best
            factors = self._factors(family, unit.reshape(-1, dimension)).reshape(-1, population)

            # Its weakest quarter gives the next mean and covariance.
            rows = np.arange(len(best))[:, None]
            order = np.argsort(factors, axis=1)[:, : population // 4]
            elite = unit[rows, order]
            elite_factors = factors[rows, order]
            mean, covariance = _learn(mean, covariance, elite, np.isfinite(elite_factors))
            best = elite[:, 0]
            lowest = elite_factors[:, 0]

            if generation >= _DROP_AFTER:
                margin = (_DROP_ABOVE_RATIO - 1) * (_DROP_AFTER / generation) ** 3
                stays = lowest <= lowest.min() * (1 + margin)
                best = best[stays]
                lowest = lowest[stays]
                mean = mean[stays]
                covariance = covariance[stays]
            if covariance.max() < _LAST_STEP**2:
                break
        return SearchResult(float(lowest.min()), family, best[lowest.argmin()])

    def _with_weakest_arcs(self, result: SearchResult) -> SearchResult:
        """Return the surface with each of its arcs moved in turn to where it is weakest, on the same bar.

        A far ditch is too small a target for trials that must also hit the level of the bar and the other arc.
        """
        for arc in result.family.arcs:
            places = _spread(len(arc), _ARC_TRIALS - 1) * (1 + 2 * _PAST_END) - _PAST_END
            unit = np.tile(result.unit, (_ARC_TRIALS, 1))
            unit[1:, arc] = np.clip(places, 0, 1)
            factors = self._factors(result.family, unit)
            result = SearchResult(float(factors.min()), result.family, unit[factors.argmin()])
        return result

    def _starts(self) -> list[list[SearchResult]]:
        """Return the starts of each family. Raise `NoAnswer` if no family has any."""
        for density in _DENSITIES:
            by_family = [self._starts_in(family, density) for family in self.area.families]
            if any(starts and starts[0].family.spans for starts in by_family):
                break
        if not any(by_family):
            raise NoAnswer(_NO_SURFACE.format(depth=self.area.rules.min_depth), "search")
        return by_family

    def _starts_in(self, family: SurfaceFamily, density: int) -> list[SearchResult]:
        """Return the starts for a refinement, the best first."""
        if family.spans:
            starts = self._best_of_spread(family, density)
        else:
            starts = [self._at(family, np.empty(0))]
        if family.start is not None:
            starts.append(self._at(family, family.start_unit()))
        return sorted((start for start in starts if np.isfinite(start.factor)), key=lambda start: start.factor)

    def _best_of_spread(self, family: SurfaceFamily, density: int) -> list[SearchResult]:
        """Return the best few of evenly spread trials, each at some distance from the better ones."""
        dimension = len(family.spans)
        unit = _spread(dimension, density * _TRIALS[dimension]).copy()
        likely = family.spans[-1].units_of(family.likely)
        if likely.size:
            # Every second trial runs along one of the likely levels.
            unit[::2, -1] = likely[(unit[::2, -1] * len(likely)).astype(int)]
        factors = self._factors(family, unit)
        starts = []
        for _ in range(_STARTS[dimension]):
            best = factors.argmin()
            if not np.isfinite(factors[best]):
                break
            starts.append(SearchResult(factors[best], family, unit[best]))
            is_near = abs(unit - unit[best]).max(axis=1) < _APART
            factors[is_near] = np.inf
        return starts

    def _factors(self, family: SurfaceFamily, unit: Array) -> Array:
        """Return the safety factor for each row of `unit`, or inf for a surface that does not count."""
        trials = self.slope.trials(family.surfaces(unit))
        self.tried += len(unit)
        if not family.spans:  # One given surface, which was not drawn to this search's rules.
            return trials.factor
        return np.where(self.area.rules.allow(trials), trials.factor, np.inf)

    def _at(self, family: SurfaceFamily, unit: Array) -> SearchResult:
        return SearchResult(float(self._factors(family, unit[None])[0]), family, unit)


def _weakest(results: Iterable[SearchResult]) -> SearchResult:
    return min(results, key=lambda result: result.factor)


def _learn(mean: Array, covariance: Array, elite: Array, counts: Mask) -> tuple[Array, Array]:
    """Return the next mean and covariance of each start, from its `elite` trials in order of rank."""
    size = elite.shape[1]
    weights = np.log((size + 0.5) / np.arange(1, size + 1)) * counts
    weights = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
    # Measured from the old mean, the spread grows along a direction in which the search is making way.
    moves = elite - mean[:, None]
    weighted = weights[..., None] * moves
    next_mean = mean + weighted.sum(axis=1)
    next_covariance = (1 - _LEARNING_RATE) * covariance + _LEARNING_RATE * weighted.mT @ moves
    return next_mean, next_covariance


@cache
def _spread(dimension: int, count: int) -> Array:
    """Return `count` evenly spread points in the unit cube: a Kronecker sequence, from the root of xᵈ⁺¹ = x + 1."""
    root = 2.0
    for _ in range(60):
        root = (1 + root) ** (1 / (dimension + 1))
    steps = root ** -np.arange(1.0, dimension + 1)
    return np.asarray(0.5 + np.outer(np.arange(1, count + 1), steps), float) % 1


@cache
def _normal_steps(dimension: int, population: int) -> Array:
    """Return for each generation a population of steps that are spread as a standard normal distribution."""
    return ndtri(_spread(dimension, _GENERATIONS * population)).reshape(_GENERATIONS, population, dimension)
