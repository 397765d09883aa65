"""The probability that one situation fails, on the surfaces most likely to slide.

The limit state of a surface is Z = F − model factor, with the soil's parameters and the model factor as variables.
FORM gives its reliability index β and its influence coefficients α. The surfaces together are a series system.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from plugins.mechanisms.macrostability.model.lines import Array, Indices
from plugins.mechanisms.macrostability.model.parameters import Pair
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.mechanisms.macrostability.search.strategy import Search, SearchResult
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip, Slope
from plugins.reliability import (
    LimitState,
    Reliability,
    Values,
    Variables,
    analyse,
    beta_of,
    form,
    importance_sampling,
    probability_of,
)
from plugins.reliability.systems import parallel_beta
from plugins.sdk import Context

MODEL_FACTOR = "model_factor"
CERTAIN = 12.0
"""The largest β. A surface gets it at once if it holds with every variable that many standard deviations out."""
_SAMPLES = 4_000
_WEAKENING = 3.0  # standard deviations, by which one soil at a time is weakened to bring out its surface
_ALIKE = 0.95  # the correlation above which two surfaces count as one
_NEGLIGIBLE = 1.5  # in β, above the likeliest surface
_MOST_MODES = 4
_MOST_ROUNDS = 6  # of moving a surface to its design point
_SETTLED = 0.005  # in β: a smaller gain ends those rounds
_WEAKER = 0.999  # of a safety factor: another surface counts as weaker below this


@dataclass(frozen=True)
class FailureMode:
    """One slip surface with its FORM result."""

    slip: Slip
    search_result: SearchResult | None
    reliability: Reliability

    @property
    def beta(self) -> float:
        return float(self.reliability.beta[0])

    @property
    def alpha(self) -> Array:
        return self.reliability.alpha[:, 0]


class SlopeReliability:
    """The random variables of one model, and the search for the surfaces on which they most likely make it slide."""

    def __init__(self, model: SlopeModel, correlations: list[Pair], context: Context) -> None:
        self._model = model
        self._seed = context.seed
        quantities = model.parameters.quantities | {MODEL_FACTOR: model.model_factor}
        self._independent = Variables(quantities)
        pairs = model.parameters.correlations(self._independent.names, correlations)
        self.variables = Variables(quantities, pairs)

    def modes(
        self, mesh: Mesh, design: CriticalSurface, label: str, earlier: Sequence[FailureMode] = ()
    ) -> list[FailureMode]:
        """Return the surfaces that matter in one situation, the likeliest first.

        The `design` surface, which has the lowest design factor, need not be the likeliest to slide. So each soil is
        weakened in turn to find others, and each of those is moved to the critical surface of its own design point.
        The `earlier` modes, of a situation like this, are tried as well. `label` names the situation in a refusal.
        """
        first = self._mode(design.slip, design.search_result, label)
        if not isinstance(self._model.surfaces, SearchArea):
            return [first]
        area = self._model.surfaces.within(mesh.stage)
        seeds = [first]
        for values in self._weakened():
            slope = Slope(mesh, values, self._model.slices)
            result = Search(slope, area).rough()
            seeds.append(self._mode(slope.slip(result.surface), result, label))
        for mode in earlier:
            slip = Slope(mesh, self._design_point(mode), self._model.slices).slip(mode.slip.surface)
            if not slip.fault:
                seeds.append(self._mode(slip, mode.search_result, label, near=mode))
        modes = _distinct([self._settled(mesh, area, seed, label) for seed in _distinct(seeds)])

        # Settling only looks nearby. A whole search at the likeliest design point may still find a weaker surface.
        values = self._design_point(modes[0])
        elsewhere = self._model.critical(mesh, values)
        if elsewhere.factor < _WEAKER * modes[0].slip.factor(values):
            seed = self._mode(elsewhere.slip, elsewhere.search_result, label)
            modes.append(self._settled(mesh, area, seed, label))
        return _distinct(modes)

    def sampled(self, mode: FailureMode) -> Reliability:
        """Return a surface's reliability by importance sampling around its design point, as a check on FORM."""
        rng = np.random.default_rng(self._seed)
        limit_state = self._limit_state(mode.slip)
        return importance_sampling(self.variables, limit_state, rng, around=mode.reliability.point, samples=_SAMPLES)

    def _weakened(self) -> list[Array]:
        """Return the values with one soil at a time made weak, in all the layers that share its uncertainty."""
        firsts = [min(self._model.parameters.group_of(name)) for name in self.variables.names]
        # The model factor has no owner, and stays at its median.
        owners = [name.rpartition(".")[0].removesuffix(".above_water") for name in firsts]
        standard_normal = [-_WEAKENING * np.equal(owners, owner) for owner in dict.fromkeys(owners) if owner]
        if not standard_normal:
            return []
        values = self._independent.values(np.array(standard_normal).T)
        return list(self._model.parameters.vectors(values, len(standard_normal)))

    def _design_point(self, mode: FailureMode) -> Array:
        """Return the vector of values with which a surface most likely slides."""
        return self._model.parameters.vectors(self.variables.values(mode.reliability.point), 1)[0]

    def _settled(self, mesh: Mesh, area: SearchArea, mode: FailureMode, label: str) -> FailureMode:
        """Return the mode after moving it to the weakest surface at its design point, until β no longer falls."""
        for _ in range(_MOST_ROUNDS):
            assert mode.search_result
            slope = Slope(mesh, self._design_point(mode), self._model.slices)
            result = Search(slope, area).refine([mode.search_result])
            moved = mode
            if np.isfinite(result.factor):
                moved = self._mode(slope.slip(result.surface), result, label, near=mode)
            if moved.beta > mode.beta - _SETTLED:
                return min(mode, moved, key=lambda each: each.beta)
            mode = moved
        return mode

    def _limit_state(self, slip: Slip) -> LimitState:
        """Return Z = F − model factor for one surface. It slides where Z < 0."""

        def limit_state(values: Values, case: Indices) -> Array:
            factors = slip.factors(self._model.parameters.vectors(values, len(case)))
            return factors - values[MODEL_FACTOR]

        return limit_state

    def _mode(
        self, slip: Slip, search_result: SearchResult | None, label: str, near: FailureMode | None = None
    ) -> FailureMode:
        """Return a surface with its FORM result. FORM starts at the design point of `near`, if that is given."""
        limit_state = self._limit_state(slip)
        beta = self._certain_beta(limit_state)
        if beta is not None:
            unknown = Reliability.unknown(len(self.variables.names), 1)
            return FailureMode(slip, search_result, replace(unknown, beta=np.array([beta])))
        start = None
        if near:
            start = near.reliability.point
        # Most surfaces are tried and dropped, and their warnings with them.
        quiet = Context(self._seed)
        reliability = analyse(self.variables, limit_state, [label], quiet, method=partial(form, start=start))
        return FailureMode(slip, search_result, reliability)

    def _certain_beta(self, limit_state: LimitState) -> float | None:
        """Return CERTAIN if even the weakest soil holds, −CERTAIN if even the strongest slides, and else None."""
        # A slope is safer with a higher value of each variable but the model factor.
        towards_safe = np.where([name == MODEL_FACTOR for name in self.variables.names], -1.0, 1.0)
        points = np.outer(towards_safe, [-CERTAIN, 0, CERTAIN])
        margins = self._independent.evaluate(limit_state, points, np.zeros(3, dtype=np.int64))
        if (margins >= 0).all():
            return CERTAIN
        if (margins < 0).all():
            return -CERTAIN
        return None


def _distinct(modes: list[FailureMode]) -> list[FailureMode]:
    """Return the likeliest few modes, without those that are negligible or nearly the same as a likelier one."""
    likeliest, *others = sorted(modes, key=lambda each: each.beta)
    kept = [likeliest]
    for mode in others:
        # The correlation between two modes is the inner product of their α.
        if mode.beta < likeliest.beta + _NEGLIGIBLE and all(mode.alpha @ other.alpha < _ALIKE for other in kept):
            kept.append(mode)
    return kept[:_MOST_MODES]


def series_beta(modes: list[FailureMode]) -> float:
    """Return β of any of the surfaces sliding. The likeliest comes first.

    It takes Ditlevsen's upper bound, P ≤ P₁ + Σᵢ (Pᵢ − maxⱼ<ᵢ Pᵢⱼ), where Pᵢⱼ is the probability that both i and j
    slide. It never takes more than independent surfaces would give, 1 − Π (1 − Pᵢ).
    """
    likeliest = modes[0]
    if len(modes) == 1 or not 0 < likeliest.beta < CERTAIN:
        return float(np.clip(likeliest.beta, -CERTAIN, CERTAIN))
    upper_bound = float(probability_of(likeliest.beta))
    for at, mode in enumerate(modes[1:], start=1):
        beta_of_both = min(parallel_beta([mode.reliability, earlier.reliability])[0] for earlier in modes[:at])
        upper_bound += max(float(probability_of(mode.beta) - probability_of(beta_of_both)), 0)
    probabilities = probability_of([mode.beta for mode in modes])
    independent = -np.expm1(np.log1p(-probabilities).sum())
    return float(beta_of(min(upper_bound, independent)))
