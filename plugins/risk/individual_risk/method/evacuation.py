"""Who has left when the flood comes: the evacuated fraction of the area, and of each scenario."""

from collections.abc import Sequence

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.formulas import s_curve
from plugins.risk.individual_risk.method.weights import scaled_to_one
from plugins.sdk import BadInput, Context, Message

Breach = Sequence[float] | None
"""The x and y of a scenario's breach in m, if it is known."""

_BRANCH_PROBABILITIES = Message("the probabilities of the event tree", "de kansen van de gebeurtenissenboom")
_TREE_WINS = Message(
    "The event tree replaces the area's evacuation_fraction.",
    "De gebeurtenissenboom vervangt de evacuation_fraction van het gebied.",
)
_CURVE_WINS = Message(
    "The S-curve replaces the area's evacuation_fraction.", "De S-curve vervangt de evacuation_fraction van het gebied."
)
_SCENARIOS_WIN = Message(
    "The area's evacuation is not used, since each scenario has its own fraction.",
    "De evacuatie van het gebied is niet gebruikt, omdat elk scenario een eigen evacuatiefractie heeft.",
)
_NOBODY_EVACUATED = Message(
    "The area has no evacuation_fraction, so nobody is taken to be evacuated.",
    "Het gebied heeft geen evacuatiefractie (evacuation_fraction), dus er is gerekend zonder evacuatie.",
)
_SHAPE_OF_CURVE = Message(
    "the shape of the S-curve of evacuation, of which the report gives only the ends",
    "de vorm van de S-curve van de evacuatie, waarvan het rapport alleen de uiteinden geeft",
)
_CURVE_NEEDS_BREACH = Message(
    "the S-curve needs it; give it, or an evacuation_fraction",
    "de S-curve heeft de bres nodig; geef die op, of een evacuation_fraction",
)


def of_area(given: IndividualRiskInput, warn: Warn) -> float:
    """Return the area's evacuated fraction: that of its event tree, or else the stated one, or else 0.

    An event tree gives Σ P_j · f_j over its branches (Deltares 2011, section 2.3.3).
    """
    if given.evacuation:
        stated = [branch.probability for branch in given.evacuation]
        probabilities = scaled_to_one(stated, _BRANCH_PROBABILITIES, "evacuation", warn)
        fractions = [branch.fraction for branch in given.evacuation]
        if given.evacuation_fraction is not None:
            warn(_TREE_WINS)
        return min(float(probabilities @ fractions), 1.0)
    if given.evacuation_fraction is None:
        warn(_NOBODY_EVACUATED)
    return given.evacuation_fraction or 0.0


def of_scenarios(given: IndividualRiskInput, breaches: Sequence[Breach], context: Context) -> np.ndarray:
    """Return each scenario's evacuated fraction: its own, or else that of the S-curve, or else the area's."""
    fractions = np.array([each.evacuation_fraction for each in given.scenarios], float)
    without_own = np.flatnonzero(np.isnan(fractions))
    curve = given.evacuation_curve
    if not without_own.size:
        if curve or given.evacuation or given.evacuation_fraction is not None:
            context.warn(_SCENARIOS_WIN)
        return fractions
    if curve is None:
        fractions[without_own] = of_area(given, context.warn)
        return fractions

    context.warn_unverified(_SHAPE_OF_CURVE)
    if given.evacuation_fraction is not None:
        context.warn(_CURVE_WINS)
    for index in without_own.tolist():
        breach = breaches[index]
        if breach is None:
            raise BadInput(_CURVE_NEEDS_BREACH, f"scenarios[{index}].breach")
        x, _ = breach
        fractions[index] = s_curve(curve, x)
    return fractions
