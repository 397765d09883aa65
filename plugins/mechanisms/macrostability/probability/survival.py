"""Proven strength with load combinations, of which nobody knows which one the levee survived."""

from dataclasses import replace

import numpy as np

from plugins.mechanisms import outputs
from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.level_dependence import after_survival
from plugins.mechanisms.proven_strength import record_survival
from plugins.reliability import Curve, Mixture, annual, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message

_MILDEST_HELD = Message(
    "Proven strength takes the mildest load combination to have held at the survived level.",
    "Bewezen sterkte neemt aan dat bij de overleefde waterstand de lichtste belastingcombinatie optrad.",
)


def with_proven_strength(
    prior: outputs.CurveOutput,
    mixture: Mixture,
    statistics: Quantity | None,
    given: CurveInput,
    context: Context,
    milder_beta: float | None = None,
) -> outputs.CurveOutput:
    """Return the `prior` result after the levee has survived a level. `mixture` has a curve for each combination.

    Only the mildest combination counts as survived, so a high level proves nothing about heavy traffic or rain.
    `milder_beta` is that of one more situation that may have been the survived one.
    """
    level = given.survived_level
    assert level is not None
    betas = [float(curve.beta_at(level)) for curve in mixture.curves]
    survived_beta = max(betas)
    if milder_beta is not None:
        survived_beta = max(survived_beta, milder_beta)
    curves = [after_survival(curve, level, statistics, context, survived_beta) for curve in mixture.curves]
    proven = Mixture(curves, mixture.weights)
    if len(curves) > 1:
        context.warn(_MILDEST_HELD)

    points = []
    for point in prior.fragility_curve:
        probability = float(probability_of(proven.beta_at(point.level)))
        points.append(outputs.CurvePoint(**dict(point) | {"proven_probability": probability}))
    mildest = curves[int(np.argmax(betas))]
    survived = replace(mildest, prior=Curve([level], [survived_beta]))
    record = record_survival(survived, given, statistics, context)
    result = prior.model_copy(update={"fragility_curve": points, "proven_strength": record})
    if statistics is None:
        return result
    return _with_annual_probability(result, proven, statistics)


def _with_annual_probability(result: outputs.CurveOutput, proven: Mixture, statistics: Quantity) -> outputs.CurveOutput:
    """Return the result with the annual probability of the `proven` curve, and with the one it had as its prior."""
    after = annual(proven, statistics)
    # The part of the probability that comes from water up to each level.
    up_to_level = np.cumsum(after.contributions) - after.contributions / 2
    bands = []
    for band in result.level_contributions:
        at_ends = np.interp([band.from_level, band.to_level], after.levels, up_to_level)
        bands.append(band.model_copy(update={"proven_probability": float(np.ptp(at_ends))}))
    return result.model_copy(
        update={
            "probability": after.probability,
            "beta": after.beta,
            "prior": outputs.AnnualProbability(probability=result.probability, beta=result.beta),
            "level_contributions": bands,
        }
    )
