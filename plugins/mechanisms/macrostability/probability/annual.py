"""From the situations to the annual probability of the cross-section."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plugins.mechanisms.assessment import assess_curve, influences
from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.macrostability.d_stability.calculation import FACTORS_DIFFER
from plugins.mechanisms.macrostability.design.check import describe, factor_with_lifted_cover, warn_of_limits
from plugins.mechanisms.macrostability.design.conditions import lowest_elsewhere, mesh_in
from plugins.mechanisms.macrostability.design.support import factor_without_support
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.landmarks import levee_reached_by, levees_of
from plugins.mechanisms.macrostability.outputs import Combination, MacrostabilityOutput, Situation
from plugins.mechanisms.macrostability.probability.recurrence import level_in_doubt, probability_below
from plugins.mechanisms.macrostability.probability.slope_reliability import (
    CERTAIN,
    FailureMode,
    SlopeReliability,
    series_beta,
)
from plugins.mechanisms.macrostability.probability.survival import assess_combinations
from plugins.mechanisms.macrostability.schematisation.plausibility import warn_of_situation
from plugins.mechanisms.macrostability.schematisation.situations import (
    LoadCombination,
    curve_levels,
    load_combinations,
    stage_at,
)
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.mechanisms.macrostability.soil_inputs import FragilityLevel
from plugins.mechanisms.macrostability.solver.slope import Slip
from plugins.mechanisms.outputs import CurveOutput, Influence
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import Curve, Mixture, annual, beta_of, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context

NO_DISTRIBUTIONS = "The failure probability: give the soil strength as distributions."
NO_CURVE = "The fragility curve and proven strength: give water_levels or fragility_levels."
EVERY_YEAR = (
    "Without water-level statistics or phreatic cases, the probability is that of the one situation computed, as if "
    "it occurred every year. It is an upper bound only if that situation is the worst."
)
LOADS_NOT_SURVIVED = (
    "Proven strength takes the levee to have held the survived level without its loads, since they may be traffic. "
    "If they are permanent, give them in every one of the traffic_cases."
)
_FORM_OFF = 0.2  # in β


@dataclass(frozen=True)
class _Computed:
    row: Situation
    modes: list[FailureMode]
    stage: Stage


class AnnualProbability:
    def __init__(
        self, model: SlopeModel, design: CriticalSurface, given: MacrostabilityInput, context: Context
    ) -> None:
        self._model, self._design, self._given, self._context = model, design, given, context
        self._failure = SlopeReliability(model, [pair.as_tuple for pair in given.correlations], context)
        self._is_random = self._failure.variables.dimension > 0
        self._combinations = load_combinations(model.stage, given, context)
        self._weights = np.array([each.weight for each in self._combinations])
        self.statistics = water_level_distribution(given, context)
        self._levels: list[FragilityLevel] = []
        self._computed: list[list[_Computed]] = []
        self.likeliest: Slip | None = None

    def assess(self) -> MacrostabilityOutput:
        given, context = self._given, self._context
        statistics = self.statistics
        self._levels = levels = self._curve_levels()
        if not (self._is_random or levels or given.traffic_cases or given.phreatic_cases):
            return MacrostabilityOutput(left_out=[NO_DISTRIBUTIONS])
        table = self._table(levels or [None])
        self._computed = table
        rows = [each.row for row in table for each in row]
        if len(rows) > 1 and not isinstance(self._model.surfaces, SearchArea):
            context.warn("Every situation is computed on the one fixed or stored slip surface; another may be weaker.")
        if not self._is_random:
            return MacrostabilityOutput(situations=rows, left_out=[NO_DISTRIBUTIONS])
        self._warn_of_fixed_strength()
        shared, probabilities = self._over_levels(table, statistics) if levels else self._without_levels(table)
        parts = self._weights * probabilities
        combinations = [
            Combination(name=each.name, weight=each.weight, probability=p, share=part / max(parts.sum(), 1e-300))
            for each, p, part in zip(self._combinations, probabilities, parts, strict=True)
            if len(parts) > 1 and shared.probability is not None
        ]
        governing = combinations[int(parts.argmax())].name if combinations else None
        return MacrostabilityOutput(
            **dict(shared), situations=rows, combinations=combinations, governing_combination=governing
        )

    def frequency_below(self, required: float) -> float:
        """Return the annual probability of the assessed situations whose safety factor is below `required`."""
        for combination, row in zip(self._combinations, self._judged_situations, strict=False):
            self._narrow_down(required, combination, row)
        weighted = zip(self._weights, self._judged_situations, strict=False)
        return float(sum(weight * probability_below(required, row, self.statistics) for weight, row in weighted))

    def _narrow_down(self, required: float, combination: LoadCombination, row: list[Situation]) -> None:
        """Add situations to the row where its factor falls below `required`: that is a step if a cover lifts there."""
        has_own_lines = any(each.phreatic_line is not None or each.head_lines is not None for each in self._levels)
        if self.statistics is None or has_own_lines:
            return
        while (level := level_in_doubt(required, row, self.statistics)) is not None:
            row.append(self._judged(self._design_only(combination, FragilityLevel(level=level))))
            row.sort(key=lambda situation: situation.level or 0.0)

    @cached_property
    def _judged_situations(self) -> list[list[Situation]]:
        """The situations of each combination, with the lowest factor of all surfaces that count for the classes."""
        if self._levels and self.statistics is None:
            # Nothing tells how often a level comes, so each combination counts at its own water.
            return [[self._judged(self._design_only(combination, None))] for combination in self._combinations]
        more_levels = self._levels_beyond_the_given()
        table = []
        for combination, row in zip(self._combinations, self._computed, strict=False):
            more = [self._design_only(combination, level) for level in more_levels]
            judged = [self._judged(each) for each in [*row, *more]]
            table.append(sorted(judged, key=lambda situation: situation.level or 0.0))
        return table

    def _levels_beyond_the_given(self) -> list[FragilityLevel]:
        """Return derived levels below and above the input's own, which may miss the common or the rare years."""
        if not self._given.fragility_levels:
            return []
        without_levels = self._given.model_copy(update={"fragility_levels": []})
        try:
            derived = curve_levels(self._model.stage, without_levels, self.statistics, Context())
        except BadInput:
            return []
        return [each for each in derived if not self._levels[0].level <= each.level <= self._levels[-1].level]

    def _design_only(self, combination: LoadCombination, level: FragilityLevel | None) -> _Computed:
        """Return a situation that is not reported, with only its safety factor."""
        stage = stage_at(combination, level, Context())
        values = self._model.parameters.design_values(self._given.material_factors)
        design = self._model.critical(mesh_in(stage, self._model, self._given), values)
        row = Situation(
            name=combination.name,
            level=level.level if level else None,
            safety_factor=design.factor,
            slip_surface=describe(design.slip),
        )
        return _Computed(row, [], stage)

    def _judged(self, computed: _Computed) -> Situation:
        elsewhere = lowest_elsewhere(computed.stage, self._model, self._given)
        if computed.stage != self._model.stage and elsewhere < (1 - FACTORS_DIFFER) * computed.row.safety_factor:
            self._context.warn(
                "In a case or at a level, a clearly weaker surface lies outside the file's or the given surfaces. It "
                "counts for the classes, but the factors and any probability leave it out. An empty search shows it."
            )
        return computed.row.model_copy(update={"safety_factor": min(computed.row.safety_factor, elsewhere)})

    def _curve_levels(self) -> list[FragilityLevel]:
        """Return the levels to compute. With fixed strengths they serve only the classes, which can do without."""
        stage = self._model.stage
        try:
            return curve_levels(stage, self._given, self.statistics, self._context)
        except BadInput:
            if self._is_random:
                raise
        self._context.warn("The classes are not checked at the levels of water_levels: give fragility_levels for that.")
        return []

    def _table(self, levels: Sequence[FragilityLevel | None]) -> list[list[_Computed]]:
        """A row for each combination, and a column for each level."""
        table: list[list[_Computed]] = [[] for _ in self._combinations]
        for row, combination in zip(table, self._combinations, strict=True):
            if combination.traffic or combination.phreatic:
                warn_of_situation(combination.stage, self._context)
            for level in levels:
                self._context.progress(sum(map(len, table)) / (len(table) * len(levels)), combination.name)
                row.append(self._situation(combination, level, row[-1].modes if row else []))
        return table

    def _situation(
        self, combination: LoadCombination, level: FragilityLevel | None, earlier: list[FailureMode]
    ) -> _Computed:
        model, given = self._model, self._given
        stage = stage_at(combination, level, self._context)
        name = combination.name + (f" at {level.level:.3f} m NAP" if level else "")
        if level and (level.phreatic_line is not None or level.head_lines):
            warn_of_situation(stage, self._context)
        mesh = mesh_in(stage, model, given)
        values = model.parameters.design_values(given.material_factors)
        design = self._design if stage == model.stage else model.critical(mesh, values)
        is_last_level = level is None or level is self._levels[-1]
        if combination.traffic and is_last_level and factor_without_support(stage, model, design, given) is not None:
            self._context.warn(
                "A load in traffic_cases lies on the polder side, and holds the slope up. Leave it out unless it is "
                "there whenever that case occurs."
            )
        if stage.water.has_project_heads:
            self._warn_of_newly_lifted_cover(stage, design)
        modes = self._failure.modes(mesh, design, f"in the situation {name!r}", earlier) if self._is_random else []
        slip = modes[0].slip if modes else design.slip
        warn_of_limits(model, slip, given, self._context)
        row = Situation(
            name=name,
            traffic_case=combination.traffic,
            phreatic_case=combination.phreatic,
            level=level.level if level else None,
            safety_factor=design.factor,
            slip_surface=describe(slip),
            **(self._checked(modes) if modes else {}),
        )
        return _Computed(row, modes, stage)

    def _warn_of_newly_lifted_cover(self, stage: Stage, critical: CriticalSurface) -> None:
        """Warn if a project's cover lifts only under other water than its author drew the lifted zone for."""
        model = self._model
        if factor_with_lifted_cover(stage, model, critical, self._given) is None:
            return
        if factor_with_lifted_cover(model.stage, model, self._design, self._given) is None:
            self._context.warn(
                "In a case or at a level, the slip surface crosses a thin cover that lifts. It keeps the strength "
                "which the file gives it, so the result may be too favourable. Draw that situation in the project."
            )

    def _checked(self, modes: list[FailureMode]) -> dict[str, float]:
        """FORM's β, unless sampling on the likeliest surface shows it to be clearly too high."""
        beta, found = series_beta(modes), {}
        if any(mode.result.sampling_error[0] for mode in modes):
            self._context.warn("FORM did not converge in a situation, and importance sampling was used there.")
        if abs(beta) < CERTAIN:
            sampled = self._failure.sampled(modes[0])
            if not sampled.converged[0]:
                self._context.warn("Importance sampling gave no estimate in a situation, so FORM is unchecked there.")
            else:
                found = {"sampled_beta": float(sampled.beta[0]), "sampling_error": float(sampled.sampling_error[0])}
                if found["sampled_beta"] < beta - _FORM_OFF:
                    self._context.warn(
                        f"FORM's β is over {_FORM_OFF} too high in a situation; the sampled one is used."
                    )
                    beta = found["sampled_beta"]
        return found | {"beta": beta, "probability": float(probability_of(beta))}

    def _warn_of_fixed_strength(self) -> None:
        slip, names = self._design.slip, ["", *self._model.parameters.quantities]
        random, soils = set(self._failure.variables.names), slip.stage.soils
        crossed = sorted(set(zip(slip.stresses.soil.tolist(), slip.stresses.side.tolist(), strict=True)))
        crossed = [(at, side) for at, side in crossed if any(soils[at].materials[side])]  # A lifted cover has none.
        fixed = [soils[at].name for at, side in crossed if not random & {names[i] for i in soils[at].materials[side]}]
        if fixed:
            listed = ", ".join(dict.fromkeys(fixed))
            self._context.warn(f"The strength of {listed} has no distribution, so the probability ignores its spread.")

    def _influences(self, mode: FailureMode) -> list[Influence]:
        self.likeliest, variables = mode.slip, self._failure.variables
        point = variables.values(mode.result.point)
        alphas = {name: float(alpha) for name, alpha in zip(variables.names, mode.alpha, strict=True) if alpha}
        return influences(alphas, {name: float(point[name][0]) for name in alphas})

    def _without_levels(self, table: list[list[_Computed]]) -> tuple[CurveOutput, np.ndarray]:
        betas = np.array([row[0].row.beta for row in table], dtype=float)
        parts = self._weights * probability_of(betas)
        if not self._given.phreatic_cases:
            self._context.warn(EVERY_YEAR)
        if self._given.survived_level is not None:
            self._context.warn("survived_level is not used: proven strength needs water_levels or fragility_levels.")
        shared = CurveOutput(
            probability=min(float(parts.sum()), 1.0),
            beta=float(beta_of(parts.sum(), self._weights @ probability_of(-betas))),
            influences=self._influences(table[int(parts.argmax())][0].modes[0]),
            left_out=[NO_CURVE],
        )
        return shared, probability_of(betas)

    def _over_levels(self, table: list[list[_Computed]], statistics: Quantity | None) -> tuple[CurveOutput, np.ndarray]:
        levels = np.array([each.row.level for each in table[0]], dtype=float)
        curves = [Curve(levels, np.array([each.row.beta for each in row], dtype=float)) for row in table]
        probabilities = np.array([0.0 if statistics is None else annual(c, statistics).probability for c in curves])
        governing = table[int((self._weights * probabilities).argmax())]

        def influences_at(level: float) -> list[Influence]:
            return self._influences(governing[int(abs(levels - level).argmin())].modes[0])

        given, context = self._given, self._context
        unloaded_beta = self._survived_without_loads(levels)
        if self._was_held_by_a_lower_ridge():
            # That proves nothing of the levee behind it, so the mildest situation of all counts as the survived one.
            mildest = max(float(curve.betas.max()) for curve in curves)
            unloaded_beta = max(mildest, unloaded_beta or mildest)
        if len(curves) == 1 and unloaded_beta is None:
            return assess_curve(curves[0], statistics, given, context, influences_at), probabilities
        mixture = Mixture(curves, self._weights.tolist())
        shared = assess_curve(mixture, statistics, CurveInput(), context, influences_at)
        if given.survived_level is not None:
            shared = assess_combinations(shared, mixture, statistics, given, context, unloaded_beta)
        return shared, probabilities

    def _was_held_by_a_lower_ridge(self) -> bool:
        """Tell whether the survived level stood against another ridge than the curve's highest level does."""
        level = self._given.survived_level
        stage = self._model.stage
        if level is None or len(stage.levees) < 2 or not levees_of(stage):
            return False
        at_highest_level = levee_reached_by(stage, self._levels[-1].level)
        return levee_reached_by(stage, level).crest_level < at_highest_level.crest_level

    def _survived_without_loads(self, levels: np.ndarray) -> float | None:
        """Return β at the survived level without the model's loads, which may be traffic that was not there then.

        It is None where traffic cases say which loads there can be, or where there are no loads.
        """
        given = self._given
        if given.survived_level is None or given.traffic_cases or not self._model.stage.loads:
            return None
        self._context.warn(LOADS_NOT_SURVIVED)
        nearest = np.sort(np.argsort(abs(levels - given.survived_level))[:2])
        betas = []
        for combination in self._combinations:
            unloaded = replace(combination, stage=replace(combination.stage, loads=()))
            rows = [self._situation(unloaded, self._levels[index], []).row for index in nearest]
            curve = Curve(levels[nearest], np.array([row.beta for row in rows], dtype=float))
            betas.append(float(curve.beta_at(given.survived_level)))
        return max(betas)
