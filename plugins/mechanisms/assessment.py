"""From a mechanism's fragility curve to the output that all mechanisms share."""

from collections.abc import Callable, Mapping

import numpy as np

from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.level_dependence import CERTAIN_FAILURE, after_survival
from plugins.mechanisms.outputs import AnnualProbability, CurveOutput, CurvePoint, Influence, LevelContribution
from plugins.mechanisms.proven_strength import record_survival
from plugins.reliability import Annual, Array, Fragility, Mixture, Proven, annual, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, text

BANDS = 20
"""The number of equal bands of water level over which the annual probability is shown."""
MUCH_EXTRAPOLATED = 0.1
"""The share of the annual probability that may come from outside the curve without a warning."""

NO_STATISTICS = Message("The annual probability: give water_levels.", "De kans per jaar: geef water_levels op.")
_EXTRAPOLATED = text(
    "{share:.0%} of the probability comes from water levels outside the fragility curve "
    "({low:g} to {high:g} m NAP), where it is extrapolated. Add levels to the curve.",
    "{share:.0%} van de kans komt van waterstanden buiten de fragiliteitscurve "
    "({low:g} tot {high:g} m NAP), waar die is geëxtrapoleerd. Voeg waterstanden toe aan de curve.",
)


def assess_curve(
    curve: Fragility,
    levels: Quantity | None,
    given: CurveInput,
    context: Context,
    influences_at: Callable[[float], list[Influence]] | None = None,
    *,
    reported: Array | None = None,
    subsoils: Mixture | None = None,
) -> CurveOutput:
    """Integrate a fragility curve over the water level, before and after proven strength.

    Args:
        curve: The reliability index at each water level in m NAP.
        levels: The distribution of the year's highest level in m NAP. Without it there is no annual probability.
        given: The mechanism's input, which may hold a survived level.
        context: Takes the warnings.
        influences_at: Gives the influences at one water level.
        reported: The levels in m NAP at which to show the curve, if not its own.
        subsoils: The lasting alternatives that the curve sums, as in `after_survival`.
    """
    proven = None
    survival = None
    if given.survived_level is not None:
        proven = after_survival(curve, given.survived_level, levels, context, subsoils=subsoils)
        survival = record_survival(proven, given, levels, context)
    if reported is None:
        reported = curve.levels
    points = _curve_points(curve, proven, reported)
    if levels is None:
        return CurveOutput(fragility_curve=points, proven_strength=survival, left_out=[NO_STATISTICS])

    before = annual(curve, levels)
    after = None
    prior = None
    if proven:
        after = annual(proven, levels)
        prior = AnnualProbability(probability=before.probability, beta=before.beta)
    final = after or before
    _warn_of_extrapolation(curve, final, context)

    annual_influences = []
    if influences_at:
        annual_influences = _with_water_level(influences_at(before.design_level), before)
    return CurveOutput(
        probability=final.probability,
        beta=final.beta,
        prior=prior,
        proven_strength=survival,
        design_point_level=before.design_level,
        influences=annual_influences,
        fragility_curve=points,
        level_contributions=_level_contributions(before, after),
    )


def influences(alphas: Mapping[str, float], design_values: Mapping[str, float] | None = None) -> list[Influence]:
    """Return the influence of each quantity, the largest first, with α scaled so that the shares α² sum to 1."""
    norm = float(np.linalg.norm(list(alphas.values()))) or 1.0
    values = design_values or {}
    largest_first = sorted(alphas.items(), key=lambda item: -abs(item[1]))
    return [
        Influence(name=name, alpha=alpha / norm, share=(alpha / norm) ** 2, design_value=values.get(name))
        for name, alpha in largest_first
    ]


def _with_water_level(conditional: list[Influence], result: Annual) -> list[Influence]:
    """Return the influences on the annual probability, from those at the water level of its design point."""
    if not conditional:
        return []
    # The shares sum to 1, so the other quantities divide what the water level leaves: α_i = √(1 − α_h²)·α_i|h.
    rest = np.sqrt(1 - result.level_alpha**2)
    alphas = {each.name: rest * each.alpha for each in conditional}
    alphas["water_level"] = result.level_alpha
    design_values = {each.name: each.design_value for each in conditional if each.design_value is not None}
    design_values["water_level"] = result.design_level
    return influences(alphas, design_values)


def _curve_points(curve: Fragility, proven: Proven | None, levels: Array) -> list[CurvePoint]:
    """Return the curve at these levels, and at the survived level, where proven strength cuts it off."""
    proven_probabilities: list[float | None] = [None] * len(levels)
    if proven:
        levels = np.union1d(levels, [proven.survived_level])
        proven_probabilities = probability_of(proven.beta_at(levels)).tolist()
    betas = curve.beta_at(levels)
    rows = zip(levels, betas, probability_of(betas), proven_probabilities, strict=True)
    return [
        CurvePoint(level=level, beta=beta, probability=probability, proven_probability=proven_probability)
        for level, beta, probability, proven_probability in rows
    ]


def _level_contributions(before: Annual, after: Annual | None) -> list[LevelContribution]:
    """Return the annual probability by equal bands of water level, before and after proven strength."""
    ends = [_contributing_range(before)]
    if after:
        ends.append(_contributing_range(after))
    if np.ptp(ends) < 1e-6:
        return []
    edges = np.linspace(np.min(ends), np.max(ends), BANDS + 1)
    probabilities = _probability_between(edges, before)
    proven_probabilities: list[float | None] = [None] * BANDS
    if after:
        proven_probabilities = _probability_between(edges, after).tolist()
    return [
        LevelContribution(
            from_level=edges[band],
            to_level=edges[band + 1],
            probability=probabilities[band],
            proven_probability=proven_probabilities[band],
        )
        for band in range(BANDS)
    ]


def _contributing_range(result: Annual) -> Array:
    """Return the two levels in m NAP that leave out a thousandth of the probability at either end."""
    return np.interp(np.array([0.001, 0.999]) * result.probability, _cumulative(result), result.levels)


def _probability_between(edges: Array, result: Annual) -> Array:
    up_to_edge = np.interp(edges, result.levels, _cumulative(result))
    return np.diff(up_to_edge).clip(0, 1)


def _cumulative(result: Annual) -> Array:
    """Return the probability up to each level of the integration. Half of a level's own contribution lies below it."""
    return np.cumsum(result.contributions) - result.contributions / 2


def _warn_of_extrapolation(curve: Fragility, result: Annual, context: Context) -> None:
    low = curve.levels[0]
    high = curve.levels[-1]
    below = result.levels < low - 1e-9
    # Above a curve that ends in all but certain failure, nothing is left to extrapolate.
    above = (result.levels > high + 1e-9) & (curve.beta_at(high) > CERTAIN_FAILURE)
    share = result.contributions[below | above].sum() / result.probability
    if share > MUCH_EXTRAPOLATED and result.probability > 1e-20:
        context.warn(_EXTRAPOLATED, share=share, low=low, high=high)
