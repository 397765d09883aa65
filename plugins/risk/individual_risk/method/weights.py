"""How much each scenario counts, and who is still there when it happens."""

from collections.abc import Sequence

import numpy as np

from plugins.readers.core.problems import some
from plugins.risk.individual_risk.input_parts import Scenario
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.formulas import USUAL_WORST_CASE_WEIGHT, exact_worst_case_weight, s_curve
from plugins.sdk import BadInput, Context

# Three times 0.33 is rounding; anything further off is a scenario too few or too many.
_ROUNDING = 0.0101


def conditional_probabilities(scenarios: list[Scenario], context: Context) -> np.ndarray:
    at_design = np.array([each.load == "design" for each in scenarios])
    if not at_design.any():
        raise BadInput("none is at design load, so none has a probability; set load to design for one", "scenarios")
    others = [each for each in scenarios if each.load != "design"]
    if weighted := [each.name for each in others if each.length_km or each.conditional_probability]:
        context.warn(f"Not at design load, so their length or probability is not used: {some(weighted)}.")
    probabilities = np.zeros(len(scenarios))
    probabilities[at_design] = _design_shares([each for each in scenarios if each.load == "design"], context)
    return probabilities


def _design_shares(scenarios: list[Scenario], context: Context) -> np.ndarray:
    stated = [each.conditional_probability for each in scenarios if each.conditional_probability is not None]
    lengths = [each.length_km for each in scenarios if each.length_km is not None]
    if len(stated) == len(scenarios):
        if lengths:
            context.warn("The scenarios' lengths are not used, since each has a conditional probability.")
        return _adding_up(stated, "the conditional probabilities at design load", "scenarios", context)
    if len(lengths) == len(scenarios) and not stated:
        return np.array(lengths) / sum(lengths)
    if stated or lengths:
        name = "conditional_probability" if stated else "length_km"
        lacking = some(each.name for each in scenarios if getattr(each, name) is None)
        raise BadInput(f"some have a {name}, but not {lacking}; give it for all at design load, or none", "scenarios")
    if len(scenarios) > 1:
        context.warn("The scenarios have no length_km or conditional_probability, so they get equal shares.")
    return np.full(len(scenarios), 1 / len(scenarios))


def _adding_up(probabilities: list[float], what: str, place: str, context: Context) -> np.ndarray:
    total = sum(probabilities)
    if abs(total - 1) > _ROUNDING:
        raise BadInput(f"{what} add up to {total:.4g}; make them add up to 1", place)
    if abs(total - 1) > 1e-6:
        context.warn(f"{what.capitalize()} add up to {total:.6g}, and were scaled to 1.")
    return np.array(probabilities) / total


def worst_case_weight(given: IndividualRiskInput) -> float:
    if given.worst_case_decimation_heights is not None:
        return exact_worst_case_weight(given.worst_case_decimation_heights)
    return USUAL_WORST_CASE_WEIGHT if given.worst_case_weight is None else given.worst_case_weight


def warn_of_weight(given: IndividualRiskInput, context: Context) -> None:
    """Say when the weight of the worst case has no effect, or leaves the worst case out."""
    is_given = given.worst_case_weight is not None or given.worst_case_decimation_heights is not None
    if is_given and len(given.scenarios) == 1:
        context.warn("The weight of the worst case has no effect, since there is only one scenario.")
    elif given.worst_case_weight == 0:
        context.warn("worst_case_weight is 0, so the worst case and any scenario above design load do not count.")


def area_evacuation(given: IndividualRiskInput, context: Context) -> float:
    if given.evacuation:
        branches = [branch.probability for branch in given.evacuation]
        chances = _adding_up(branches, "the probabilities of the event tree", "evacuation", context)
        if given.evacuation_fraction is not None:
            context.warn("The event tree replaces the area's evacuation_fraction.")
        return min(float(chances @ [branch.fraction for branch in given.evacuation]), 1.0)
    if given.evacuation_fraction is None:
        context.warn("The area has no evacuation_fraction, so nobody is taken to be evacuated.")
    return given.evacuation_fraction or 0.0


def evacuation_fractions(
    given: IndividualRiskInput, breaches: Sequence[Sequence[float] | None], context: Context
) -> np.ndarray:
    """A scenario's own fraction wins from the S-curve or the event tree, and those from the area's fraction."""
    fractions = np.array([each.evacuation_fraction for each in given.scenarios], float)
    unset, curve = np.flatnonzero(np.isnan(fractions)), given.evacuation_curve
    if not unset.size:
        if curve or given.evacuation or given.evacuation_fraction is not None:
            context.warn("The area's evacuation is not used, since each scenario has its own fraction.")
    elif curve is None:
        fractions[unset] = area_evacuation(given, context)
    else:
        context.warn_unverified("the shape of the S-curve of evacuation, of which the report gives only the ends")
        if given.evacuation_fraction is not None:
            context.warn("The S-curve replaces the area's evacuation_fraction.")
        for index in unset.tolist():
            if (breach := breaches[index]) is None:
                raise BadInput("the S-curve needs it; give it, or an evacuation_fraction", f"scenarios[{index}].breach")
            fractions[index] = s_curve(curve, breach[0])
    return fractions
