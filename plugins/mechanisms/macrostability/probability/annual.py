"""From the situations to the annual probability of the cross-section.

Over the load combinations, with their probabilities wᵢ, it is P = Σ wᵢ·Pᵢ. With water levels, Pᵢ is the fragility
curve of combination i integrated over the year's highest level. Without them it is that of its one situation.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plugins.mechanisms.assessment import assess_curve, influences
from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.landmarks import levee_reached_by, levees_of
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.outputs import Combination, MacrostabilityOutput
from plugins.mechanisms.macrostability.probability.recurrence import Recurrence
from plugins.mechanisms.macrostability.probability.situation_analysis import ComputedSituation, SituationAnalysis
from plugins.mechanisms.macrostability.probability.slope_reliability import FailureMode
from plugins.mechanisms.macrostability.probability.survival import with_proven_strength
from plugins.mechanisms.macrostability.schematisation.plausibility import warn_of_situation
from plugins.mechanisms.macrostability.schematisation.situations import (
    LoadCombination,
    curve_levels,
    load_combinations,
)
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.mechanisms.macrostability.soil_inputs import FragilityLevel
from plugins.mechanisms.macrostability.solver.slope import Slip
from plugins.mechanisms.outputs import CurveOutput, Influence
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import Curve, Mixture, annual, beta_of, probability_of
from plugins.sdk import BadInput, Context, Message, text

NO_DISTRIBUTIONS = Message(
    "The failure probability: give the soil strength as distributions.",
    "De faalkans: geef de sterkte van de grond op als kansverdelingen.",
)
NO_CURVE = Message(
    "The fragility curve and proven strength: give water_levels or fragility_levels.",
    "De fragiliteitscurve en bewezen sterkte: geef water_levels of fragility_levels op.",
)
EVERY_YEAR = Message(
    "Without water-level statistics or phreatic cases, the probability is that of the one situation computed, as if "
    "it occurred every year. It is an upper bound only if that situation is the worst.",
    "Zonder waterstandsstatistiek of freatische situaties is de kans die van de ene berekende situatie, alsof die elk "
    "jaar optreedt. Zij is alleen een bovengrens als die situatie de ongunstigste is.",
)
LOADS_NOT_SURVIVED = Message(
    "Proven strength takes the levee to have held the survived level without its loads, since they may be traffic. "
    "If they are permanent, give them in every one of the traffic_cases.",
    "Bewezen sterkte neemt aan dat de kering de overleefde waterstand zonder belastingen heeft gekeerd, omdat die "
    "verkeer kunnen zijn. Geef permanente belastingen op in elk van de traffic_cases.",
)
_ONE_SURFACE = Message(
    "Every situation is computed on the one fixed or stored slip surface; another may be weaker.",
    "Elke situatie is berekend op het ene vaste of opgeslagen glijvlak; een ander glijvlak kan zwakker zijn.",
)
_LEVELS_NOT_CHECKED = Message(
    "The classes are not checked at the levels of water_levels: give fragility_levels for that.",
    "De klassen zijn niet getoetst bij de waterstanden uit water_levels: geef daarvoor fragility_levels op.",
)
_FIXED_STRENGTH = text(
    "The strength of {soils} has no distribution, so the probability ignores its spread.",
    "De sterkte van {soils} heeft geen kansverdeling, dus de spreiding ervan telt niet mee in de kans.",
)
_SURVIVAL_NOT_USED = Message(
    "survived_level is not used: proven strength needs water_levels or fragility_levels.",
    "survived_level is niet gebruikt: voor bewezen sterkte is water_levels of fragility_levels nodig.",
)

_Table = list[list[ComputedSituation]]
"""A row for each load combination, and a column for each level."""


class AnnualProbability:
    """The assessment of one model in all its situations. Call `assess` before `frequency_below` and `likeliest`."""

    def __init__(
        self, model: SlopeModel, design: CriticalSurface, given: MacrostabilityInput, context: Context
    ) -> None:
        self._model = model
        self._given = given
        self._context = context
        self._analysis = SituationAnalysis(model, design, given, context)
        self._combinations = load_combinations(model.stage, given, context)
        self._weights = np.array([each.weight for each in self._combinations])
        self.statistics = water_level_distribution(given, context)
        self._levels: list[FragilityLevel] = []
        self._recurrence: Recurrence | None = None
        self.likeliest: Slip | None = None
        """The surface to which the result's influences belong."""

    def assess(self) -> MacrostabilityOutput:
        """Compute the situations, and return them with the probability as far as the input allows one."""
        given = self._given
        is_random = self._analysis.is_random
        self._levels = self._curve_levels()
        if not (is_random or self._levels or given.traffic_cases or given.phreatic_cases):
            return MacrostabilityOutput(left_out=[NO_DISTRIBUTIONS])
        table = self._table(self._levels or [None])
        self._recurrence = Recurrence(self._analysis, self._combinations, self._levels, self.statistics, table)
        situations = [each.row for row in table for each in row]
        if len(situations) > 1 and not isinstance(self._model.surfaces, SearchArea):
            self._context.warn(_ONE_SURFACE)
        if not is_random:
            return MacrostabilityOutput(situations=situations, left_out=[NO_DISTRIBUTIONS])

        self._warn_of_fixed_strength()
        if self._levels:
            shared, probabilities = self._over_levels(table)
        else:
            shared, probabilities = self._without_levels(table)
        combinations = []
        governing = None
        if len(self._combinations) > 1 and shared.probability is not None:
            combinations = self._combination_rows(probabilities)
            governing = combinations[int((self._weights * probabilities).argmax())].name
        return MacrostabilityOutput(
            **dict(shared), situations=situations, combinations=combinations, governing_combination=governing
        )

    def frequency_below(self, required: float) -> float:
        """Return the annual probability of the assessed situations whose safety factor is below `required`."""
        if self._recurrence is None:
            return 0.0
        return self._recurrence.frequency_below(required)

    def _curve_levels(self) -> list[FragilityLevel]:
        """Return the levels to compute. With fixed strengths they serve only the classes, which can do without."""
        try:
            return curve_levels(self._model.stage, self._given, self.statistics, self._context)
        except BadInput:
            if self._analysis.is_random:
                raise
        self._context.warn(_LEVELS_NOT_CHECKED)
        return []

    def _table(self, levels: Sequence[FragilityLevel | None]) -> _Table:
        table: _Table = []
        total = len(self._combinations) * len(levels)
        for combination in self._combinations:
            if combination.traffic or combination.phreatic:
                warn_of_situation(combination.stage, self._context)
            row: list[ComputedSituation] = []
            modes: list[FailureMode] = []
            for level in levels:
                done = len(table) * len(levels) + len(row)
                self._context.progress(done / total, combination.name)
                situation = self._situation(combination, level, modes)
                row.append(situation)
                modes = situation.modes
            table.append(row)
        return table

    def _situation(
        self, combination: LoadCombination, level: FragilityLevel | None, earlier: list[FailureMode]
    ) -> ComputedSituation:
        is_highest = level is None or level is self._levels[-1]
        return self._analysis.compute(combination, level, earlier, is_highest=is_highest)

    def _combination_rows(self, probabilities: Array) -> list[Combination]:
        """Return each combination with its probability Pᵢ and its share wᵢ·Pᵢ / P."""
        parts = self._weights * probabilities
        total = max(parts.sum(), 1e-300)
        return [
            Combination(name=combination.name, weight=combination.weight, probability=probability, share=part / total)
            for combination, probability, part in zip(self._combinations, probabilities, parts, strict=True)
        ]

    def _warn_of_fixed_strength(self) -> None:
        """Warn of the soils along the design surface whose strength has no distribution."""
        slip = self._analysis.design.slip
        names = ["", *self._model.parameters.quantities]  # by position in a vector of values
        random = set(self._analysis.reliability.variables.names)
        crossed = set(zip(slip.stresses.soil.tolist(), slip.stresses.side.tolist(), strict=True))
        fixed = []
        for number, side in sorted(crossed):
            soil = slip.stage.soils[number]
            material = soil.materials[side]
            has_strength = any(material)  # A lifted cover has none.
            if has_strength and not any(names[position] in random for position in material):
                fixed.append(soil.name)
        if fixed:
            self._context.warn(_FIXED_STRENGTH, soils=", ".join(dict.fromkeys(fixed)))

    def _influences(self, mode: FailureMode) -> list[Influence]:
        """Return the influence of each variable on a mode, and note its surface as the likeliest."""
        self.likeliest = mode.slip
        variables = self._analysis.reliability.variables
        point = variables.values(mode.reliability.point)
        alphas = {name: float(alpha) for name, alpha in zip(variables.names, mode.alpha, strict=True) if alpha}
        return influences(alphas, {name: float(point[name][0]) for name in alphas})

    def _without_levels(self, table: _Table) -> tuple[CurveOutput, Array]:
        """Return the result and each combination's Pᵢ, where each has one situation."""
        situations = [row[0] for row in table]
        betas = _betas(situations)
        probabilities = probability_of(betas)
        parts = self._weights * probabilities
        if not self._given.phreatic_cases:
            self._context.warn(EVERY_YEAR)
        if self._given.survived_level is not None:
            self._context.warn(_SURVIVAL_NOT_USED)
        # Close to P = 1, β is only precise if it comes from 1 − P.
        holds = self._weights @ probability_of(-betas)
        shared = CurveOutput(
            probability=min(float(parts.sum()), 1.0),
            beta=float(beta_of(parts.sum(), holds)),
            influences=self._influences(situations[int(parts.argmax())].modes[0]),
            left_out=[NO_CURVE],
        )
        return shared, probabilities

    def _over_levels(self, table: _Table) -> tuple[CurveOutput, Array]:
        """Return the result and each combination's Pᵢ, where each has a fragility curve. Pᵢ is 0 without statistics."""
        statistics = self.statistics
        levels = np.array([each.row.level for each in table[0]], dtype=float)
        curves = [Curve(levels, _betas(row)) for row in table]
        probabilities = np.zeros(len(curves))
        if statistics is not None:
            probabilities = np.array([annual(curve, statistics).probability for curve in curves])
        governing = table[int((self._weights * probabilities).argmax())]

        def influences_at(level: float) -> list[Influence]:
            nearest = governing[int(abs(levels - level).argmin())]
            return self._influences(nearest.modes[0])

        milder_beta = self._milder_survived_beta(levels, curves)
        if len(curves) == 1 and milder_beta is None:
            return assess_curve(curves[0], statistics, self._given, self._context, influences_at), probabilities
        # The shared assessment would take each curve itself as survived, so it gets an input without survived_level.
        mixture = Mixture(curves, self._weights.tolist())
        shared = assess_curve(mixture, statistics, CurveInput(), self._context, influences_at)
        if self._given.survived_level is not None:
            shared = with_proven_strength(shared, mixture, statistics, self._given, self._context, milder_beta)
        return shared, probabilities

    def _milder_survived_beta(self, levels: Array, curves: list[Curve]) -> float | None:
        """Return β of what the levee may have survived, if that was milder than each combination at that level."""
        unloaded = self._survived_without_loads(levels)
        if not self._was_held_by_a_lower_ridge():
            return unloaded
        # That proves nothing of the levee behind it, so the mildest situation of all counts as the survived one.
        mildest = max(float(curve.betas.max()) for curve in curves)
        return max(mildest, unloaded or mildest)

    def _was_held_by_a_lower_ridge(self) -> bool:
        """Tell whether the survived level stood against another ridge than the curve's highest level does."""
        level = self._given.survived_level
        stage = self._model.stage
        if level is None or len(stage.levees) < 2 or not levees_of(stage):
            return False
        at_highest_level = levee_reached_by(stage, self._levels[-1].level)
        return levee_reached_by(stage, level).crest_level < at_highest_level.crest_level

    def _survived_without_loads(self, levels: Array) -> float | None:
        """Return β at the survived level without the model's loads, which may be traffic that was not there then.

        It is None where traffic cases say which loads there can be, or where there are no loads.
        """
        survived = self._given.survived_level
        if survived is None or self._given.traffic_cases or not self._model.stage.loads:
            return None
        self._context.warn(LOADS_NOT_SURVIVED)
        two_nearest = np.sort(np.argsort(abs(levels - survived))[:2])
        betas = []
        for combination in self._combinations:
            unloaded = replace(combination, stage=replace(combination.stage, loads=()))
            situations = [self._situation(unloaded, self._levels[index], []) for index in two_nearest]
            curve = Curve(levels[two_nearest], _betas(situations))
            betas.append(float(curve.beta_at(survived)))
        return max(betas)


def _betas(situations: list[ComputedSituation]) -> Array:
    return np.array([situation.row.beta for situation in situations], dtype=float)
