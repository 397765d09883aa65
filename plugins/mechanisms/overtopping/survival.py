"""Proven strength where the wind is a load too.

Cutting the fragility curve off at the survived level would prove the levee for every storm at that level. Only the
strength carries over from the survived event, so the curve after it comes from the sampled lines.
"""

import numpy as np

from plugins.mechanisms.outputs import AnnualProbability, CurveOutput, CurvePoint
from plugins.mechanisms.overtopping.curves import Sampled
from plugins.mechanisms.overtopping.inputs import OvertoppingInput
from plugins.mechanisms.proven_strength import record_survival
from plugins.reliability import Annual, Curve, Proven, annual, beta_of, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context

CALM = (
    "The survived event counts as calm, which proves nothing unless the water stood above the crest. "
    "Give survived_wind if the levee held a storm."
)


def with_proven_strength(
    before: CurveOutput,
    prior: Curve,
    sampled: Sampled,
    statistics: Quantity | None,
    given: OvertoppingInput,
    context: Context,
) -> CurveOutput:
    lines, proven, level = sampled.lines, sampled.curve, given.survived_level or 0.0
    event = Curve([level], [beta_of(lines.weights @ lines.failed_before, lines.survived)])
    record = record_survival(Proven(event, level), given, statistics, context)
    if given.survived_wind is None:
        context.warn(CALM)
    levels = np.union1d(prior.levels, proven.levels)
    betas = prior.beta_at(levels)
    points = [
        CurvePoint(level=level, beta=beta, probability=probability_of(beta), proven_probability=probability_of(after))
        for level, beta, after in zip(levels, betas, np.maximum(proven.beta_at(levels), betas), strict=True)
    ]
    result = before.model_copy(update={"proven_strength": record, "fragility_curve": points})
    return result if statistics is None else _integrated(result, annual(proven, statistics))


def _integrated(before: CurveOutput, after: Annual) -> CurveOutput:
    prior = AnnualProbability(probability=before.probability, beta=before.beta)
    cumulative = np.cumsum(after.contributions) - after.contributions / 2
    bands = []
    for band in before.level_contributions:
        low, high = np.interp([band.from_level, band.to_level], after.levels, cumulative)
        bands.append(band.model_copy(update={"proven_probability": float(high - low)}))
    # Survival is never bad news; only sampling noise could make it seem so.
    better = {"probability": after.probability, "beta": after.beta} if after.beta > prior.beta else {}
    return before.model_copy(update={"prior": prior, "level_contributions": bands, **better})
