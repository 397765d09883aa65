"""The search for the surface with the lowest safety factor.

Evenly spread trials cover each family of surfaces. The best few that lie apart are then refined by an evolution
strategy, which learns the direction of a narrow valley from its best trials. Nothing in it is random.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.families import SurfaceFamily
from plugins.mechanisms.macrostability.solver.slope import Slope
from plugins.sdk import NoAnswer

_TRIALS = {3: 1_200, 5: 5_000}  # by the number of dimensions
_BROOD = {3: 24, 5: 48}
_STARTS = {3: 5, 5: 12}  # with fewer, Uplift-Van misses narrow valleys along a layer boundary
_RESTARTS = {5: 4}
_ARC_TRIALS = 1_000
_PAST_END = 0.1  # of a span, so that some trials lie at its very ends, where the steepest arcs are
_NO_GAIN = 0.9998
_APART = 0.15
_GENERATIONS, _CULL_AFTER = 60, 8
_FIRST_STEP, _LAST_STEP = 0.06, 1e-3
_LEARNING = 0.6
_RIVAL = 1.05  # a start whose factor is more than this times the best is given up


@dataclass(frozen=True)
class SearchResult:
    factor: float
    space: SurfaceFamily
    unit: Array

    @property
    def surface(self) -> Array:
        return self.space.surfaces(self.unit[None])[0]


class Search:
    def __init__(self, slope: Slope, area: SearchArea) -> None:
        self.slope, self.area, self.tried = slope, area, 0

    def critical(self) -> SearchResult:
        best = min((self.refine(each) for each in self._starts() if each), key=lambda found: found.factor)
        # With five dimensions the steps can shrink before the end of a long, flat valley. A restart widens them again.
        for _ in range(_RESTARTS.get(len(best.space.spans), 0)):
            before = best.factor
            best = self.refine([self._with_weakest_arcs(best)])
            if best.factor > _NO_GAIN * before:
                break
        return best

    def rough(self) -> SearchResult:
        """The best of the first trials."""
        return min((each[0] for each in self._starts() if each), key=lambda found: found.factor)

    def _with_weakest_arcs(self, found: SearchResult) -> SearchResult:
        """Return the surface with each of its arcs moved in turn to where it is weakest, on the same bar.

        A far ditch is too small a target for trials that must also hit the level of the bar and the other arc.
        """
        for arc in found.space.arcs:
            unit = np.tile(found.unit, (_ARC_TRIALS, 1))
            unit[1:, arc] = np.clip(_spread(len(arc), _ARC_TRIALS - 1) * (1 + 2 * _PAST_END) - _PAST_END, 0, 1)
            factors = self._factors(found.space, unit)
            found = SearchResult(float(factors.min()), found.space, unit[factors.argmin()])
        return found

    def _starts(self) -> list[list[SearchResult]]:
        for density in (1, 20):
            starts = [self._best_apart(space, density) for space in self.area.spaces]
            if any(each and each[0].space.spans for each in starts):
                break
        if any(starts):
            return starts
        raise NoAnswer(
            f"no slip surface of at least {self.area.rules.min_depth:g} m deep slides to the right within the search "
            "area; lower the bottom or min_slip_depth, or widen the search",
            "search",
        )

    def _factors(self, space: SurfaceFamily, unit: Array) -> Array:
        trials = self.slope.trials(space.surfaces(unit))
        self.tried += len(unit)
        if not space.spans:  # One given surface, which was not drawn to this search's rules.
            return trials.factor
        return np.where(self.area.rules.allow(trials), trials.factor, np.inf)

    def _at(self, space: SurfaceFamily, unit: Array) -> SearchResult:
        return SearchResult(float(self._factors(space, unit[None])[0]), space, unit)

    def _best_apart(self, space: SurfaceFamily, density: int) -> list[SearchResult]:
        """Return the starts for a refinement, the best first."""
        starts = []
        if not space.spans:
            starts.append(self._at(space, np.empty(0)))
        else:
            starts += self._best_of_spread(space, density)
        if space.start is not None:
            starts.append(self._at(space, space.start_unit()))
        return sorted((start for start in starts if np.isfinite(start.factor)), key=lambda start: start.factor)

    def _best_of_spread(self, space: SurfaceFamily, density: int) -> list[SearchResult]:
        unit = _spread(len(space.spans), density * _TRIALS[len(space.spans)]).copy()
        if (likely := space.spans[-1].units_of(space.likely)).size:
            unit[::2, -1] = likely[(unit[::2, -1] * len(likely)).astype(int)]
        factors = self._factors(space, unit)
        starts: list[SearchResult] = []
        while len(starts) < _STARTS[len(space.spans)] and np.isfinite(factors[best := factors.argmin()]):
            starts.append(SearchResult(factors[best], space, unit[best]))
            factors[abs(unit - unit[best]).max(axis=1) < _APART] = np.inf
        return starts

    def refine(self, starts: list[SearchResult]) -> SearchResult:
        """All starts are of one space, and advance together."""
        if not starts[0].space.spans:
            return self._at(starts[0].space, starts[0].unit)
        space, best = starts[0].space, np.array([start.unit for start in starts])
        size, brood = best.shape[1], _BROOD[best.shape[1]]
        mean, covariance = best.copy(), np.tile(np.eye(size) * _FIRST_STEP**2, (len(best), 1, 1))
        for generation, steps in enumerate(_normal_steps(size, brood)):
            unit = np.clip(mean[:, None] + steps @ np.linalg.cholesky(covariance + 1e-14 * np.eye(size)).mT, 0, 1)
            unit[:, 0] = best
            factors = self._factors(space, unit.reshape(-1, size)).reshape(-1, brood)
            order, rows = np.argsort(factors, axis=1)[:, : brood // 4], np.arange(len(best))[:, None]
            elite, factors = unit[rows, order], factors[rows, order]
            mean, covariance = _learn(mean, covariance, elite, np.isfinite(factors))
            best, lowest = elite[:, 0], factors[:, 0]
            if generation >= _CULL_AFTER:
                rivals = lowest <= lowest.min() * (1 + (_RIVAL - 1) * (_CULL_AFTER / generation) ** 3)
                best, lowest, mean, covariance = best[rivals], lowest[rivals], mean[rivals], covariance[rivals]
            if covariance.max() < _LAST_STEP**2:
                break
        return SearchResult(float(lowest.min()), space, best[lowest.argmin()])


def _learn(mean: Array, covariance: Array, elite: Array, counts: np.ndarray) -> tuple[Array, Array]:
    """Measured from the old mean, the spread grows along a direction in which the search is making way."""
    weights = np.log((elite.shape[1] + 0.5) / np.arange(1, elite.shape[1] + 1)) * counts
    weights = (weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300))[..., None]
    moves = elite - mean[:, None]
    return mean + (weights * moves).sum(axis=1), (1 - _LEARNING) * covariance + _LEARNING * (weights * moves).mT @ moves


@cache
def _spread(dimension: int, count: int) -> Array:
    """A Kronecker sequence, from the root of xᵈ⁺¹ = x + 1."""
    root = 2.0
    for _ in range(60):
        root = (1 + root) ** (1 / (dimension + 1))
    steps = root ** -np.arange(1.0, dimension + 1)
    return np.asarray(0.5 + np.outer(np.arange(1, count + 1), steps), float) % 1


@cache
def _normal_steps(dimension: int, brood: int) -> Array:
    return ndtri(_spread(dimension, _GENERATIONS * brood)).reshape(_GENERATIONS, brood, dimension)
