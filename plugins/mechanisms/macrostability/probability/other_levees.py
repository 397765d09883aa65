"""Water levels on a line with several possible levees, of which the least safe governs."""

import math
from contextlib import suppress
from dataclasses import replace

from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.model.flood_level import statistics_of
from plugins.mechanisms.macrostability.model.landmarks import levee_holding, levees_of
from plugins.mechanisms.macrostability.outputs import Design, MacrostabilityOutput
from plugins.mechanisms.macrostability.probability.annual import AnnualProbability
from plugins.mechanisms.macrostability.search.slope_model import CriticalSurface, SlopeModel
from plugins.reliability import quantile
from plugins.sdk import BadInput, Context

_MUST_HOLD = 0.01  # per year: a ridge that the water tops more often is a summer dike, beside one that is higher


def assess_other_levees(
    model: SlopeModel, critical: CriticalSurface, given: MacrostabilityInput, context: Context
) -> dict[AnnualProbability, MacrostabilityOutput]:
    """Return the assessments with the derived water against each other ridge that can be the levee.

    The ridge that is weakest under the model's own water need not be so once high water stands against another.
    A lower ridge in front needs levels of its own too, as those of a higher one step over its crest.
    """
    results: dict[AnnualProbability, MacrostabilityOutput] = {}
    if len(levees_of(model.stage)) < 2:
        return results
    level = _level_to_hold(model, given)
    # The ridges that have had the highest water against them.
    loaded = [levee_holding(model.stage, math.inf)]
    for levee in levees_of(model.stage):
        stage = replace(model.stage, weakest_levee=levee)
        highest = levee_holding(stage, math.inf)
        if highest in loaded or highest.crest_level < level:
            continue
        loaded.append(highest)
        with suppress(BadInput):  # A ridge that cannot have held the survived level is not the levee.
            assessment = AnnualProbability(replace(model, stage=stage), critical, given, context)
            results[assessment] = assessment.assess()
    return results


def least_safe(results: dict[AnnualProbability, MacrostabilityOutput], design: Design) -> AnnualProbability:
    """Return the assessment with the highest probability, or else that which most often fails the classes met."""
    required = [check.required_safety_factor for check in design.classes if check.meets]

    def danger(assessment: AnnualProbability) -> tuple[float, float]:
        failing = sum(assessment.frequency_below(factor) for factor in required)
        return results[assessment].probability or 0.0, failing

    return max(results, key=danger)


def _level_to_hold(model: SlopeModel, given: MacrostabilityInput) -> float:
    """Return the level that another ridge must reach to count. It is infinite if no water is derived."""
    derived = [each.level for each in given.fragility_levels if each.phreatic_line is None]
    if derived:
        return max(derived)
    statistics = statistics_of(given)
    if statistics is None or given.fragility_levels or model.stage.water.phreatic_line is None:
        return math.inf
    crest = levee_holding(model.stage, math.inf).crest_level
    return min(quantile(statistics, 1 - _MUST_HOLD), crest)
