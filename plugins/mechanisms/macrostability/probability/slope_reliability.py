"""The probability that one situation fails: Z = F − model factor, on the surfaces most likely to slide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from plugins.mechanisms.macrostability.model.lines import Array, Indices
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
_WEAK = 3.0  # standard deviations, by which one soil at a time is weakened to bring out its surface
_ALIKE = 0.95  # the correlation above which two surfaces count as one
_NEGLIGIBLE = 1.5  # in β, above the likeliest surface
_MOST_MODES, _MOST_ROUNDS, _SETTLED = 4, 6, 0.005


@dataclass(frozen=True)
class FailureMode:
    """One slip surface with its FORM result."""

    slip: Slip
    found: SearchResult | None
    result: Reliability

    @property
    def beta(self) -> float:
        return float(self.result.beta[0])

    @property
    def alpha(self) -> Array:
        return self.result.alpha[:, 0]


class SlopeReliability:
    def __init__(self, model: SlopeModel, correlations: list[tuple[str, str, float]], context: Context) -> None:
        self._model, self._context = model, context
        quantities = model.parameters.quantities | {MODEL_FACTOR: model.model_factor}
        self._independent = Variables(quantities)
        pairs = model.parameters.correlations(self._independent.names, correlations)
        self.variables = Variables(quantities, pairs)

    def modes(
        self, mesh: Mesh, design: CriticalSurface, label: str, earlier: Sequence[FailureMode] = ()
    ) -> list[FailureMode]:
        """The surfaces that matter, the likeliest first.

        The surface with the lowest design factor need not be the likeliest to slide. So each soil is weakened in
        turn to find others, and each of those is moved to the critical surface of its own design point.
        The `earlier` ones, of a situation like this, are tried as well.
        """
        first, area = self._mode(design.slip, design.found, label), self._model.surfaces
        if not isinstance(area, SearchArea):
            return [first]
        area = area.within(mesh.stage)
        seeds = [first]
        for values in self._weakened():
            slope = Slope(mesh, values, self._model.slices)
            found = Search(slope, area).rough()
            seeds.append(self._mode(slope.slip(found.surface), found, label))
        for mode in earlier:
            slip = Slope(mesh, self._design_point(mode), self._model.slices).slip(mode.slip.surface)
            seeds += [] if slip.fault else [self._mode(slip, mode.found, label, mode)]
        modes = _distinct([self._settled(mesh, area, seed, label) for seed in _distinct(seeds)])
        elsewhere = self._model.critical(mesh, self._design_point(modes[0]))
        if elsewhere.factor < 0.999 * modes[0].slip.factor(self._design_point(modes[0])):
            modes.append(self._settled(mesh, area, self._mode(elsewhere.slip, elsewhere.found, label), label))
        return _distinct(modes)

    def _weakened(self) -> list[Array]:
        """Return the values with one soil at a time made weak, in all the layers that share its uncertainty."""
        firsts = [min(self._model.parameters.group_of(name)) for name in self.variables.names]
        owners = [name.rpartition(".")[0].removesuffix(".above_water") for name in firsts]
        u = [-_WEAK * np.equal(owners, owner) for owner in dict.fromkeys(owners) if owner]
        return list(self._model.parameters.vectors(self._independent.values(np.array(u).T), len(u))) if u else []

    def _design_point(self, mode: FailureMode) -> Array:
        return self._model.parameters.vectors(self.variables.values(mode.result.point), 1)[0]

    def _settled(self, mesh: Mesh, area: SearchArea, mode: FailureMode, label: str) -> FailureMode:
        for _ in range(_MOST_ROUNDS):
            assert mode.found
            slope = Slope(mesh, self._design_point(mode), self._model.slices)
            found = Search(slope, area).refine([mode.found])
            moved = self._mode(slope.slip(found.surface), found, label, mode) if np.isfinite(found.factor) else mode
            if moved.beta > mode.beta - _SETTLED:
                return min(mode, moved, key=lambda each: each.beta)
            mode = moved
        return mode

    def _limit_state(self, slip: Slip) -> LimitState:
        def z(values: Values, case: Indices) -> Array:
            return slip.factors(self._model.parameters.vectors(values, len(case))) - values[MODEL_FACTOR]

        return z

    def _mode(self, slip: Slip, found: SearchResult | None, label: str, near: FailureMode | None = None) -> FailureMode:
        z = self._limit_state(slip)
        strong = np.array([-1.0 if name == MODEL_FACTOR else 1.0 for name in self.variables.names])
        ends = self._independent.evaluate(z, np.outer(strong, [-CERTAIN, 0, CERTAIN]), np.zeros(3, dtype=np.int64))
        if (ends >= 0).all() or (ends < 0).all():
            result = Reliability.unknown(len(strong), 1)
            return FailureMode(slip, found, replace(result, beta=np.array([CERTAIN if ends[1] >= 0 else -CERTAIN])))
        method = partial(form, start=near.result.point if near else None)
        # Most surfaces are tried and dropped, and what there is to say about them with it.
        return FailureMode(slip, found, analyse(self.variables, z, [label], Context(self._context.seed), method=method))

    def sampled(self, mode: FailureMode) -> Reliability:
        """As a check on FORM."""
        rng, z = np.random.default_rng(self._context.seed), self._limit_state(mode.slip)
        return importance_sampling(self.variables, z, rng, around=mode.result.point, samples=_SAMPLES)


def _distinct(modes: list[FailureMode]) -> list[FailureMode]:
    kept: list[FailureMode] = []
    for mode in sorted(modes, key=lambda each: each.beta):
        if not kept or (mode.beta < kept[0].beta + _NEGLIGIBLE and all(mode.alpha @ k.alpha < _ALIKE for k in kept)):
            kept.append(mode)
    return kept[:_MOST_MODES]


def series_beta(modes: list[FailureMode]) -> float:
    """Of any surface sliding, by Ditlevsen's upper bound: P ≤ Σ (Pᵢ − maxⱼ<ᵢ Pᵢⱼ), at most that of independent ones."""
    if len(modes) == 1 or not 0 < modes[0].beta < CERTAIN:
        return float(np.clip(modes[0].beta, -CERTAIN, CERTAIN))
    total = float(probability_of(modes[0].beta))
    independent = -np.expm1(np.log1p(-probability_of([mode.beta for mode in modes])).sum())
    for at, mode in enumerate(modes[1:], start=1):
        both = min(parallel_beta([mode.result, earlier.result])[0] for earlier in modes[:at])
        total += max(float(probability_of(mode.beta) - probability_of(both)), 0)
    return float(beta_of(min(total, independent)))
