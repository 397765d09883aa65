"""Proven strength with load combinations, of which nobody knows which one the levee survived."""

from dataclasses import replace

import numpy as np

from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.level_dependence import after_survival
from plugins.mechanisms.outputs import AnnualProbability, CurveOutput, CurvePoint
from plugins.mechanisms.proven_strength import record_survival
from plugins.reliability import Curve, Mixture, annual, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context


def assess_combinations(
    prior: CurveOutput,
    mixture: Mixture,
    statistics: Quantity | None,
    given: CurveInput,
    context: Context,
    unloaded_beta: float | None = None,
) -> CurveOutput:
    """Only the mildest combination counts as survived, so a high level proves nothing about heavy traffic or rain.

    `unloaded_beta` is that of one more situation that may have been the survived one.
    """
    level = given.survived_level
    assert level is not None
    betas = [float(curve.beta_at(level)) for curve in mixture.curves]
    survived_beta = max(betas)
    if unloaded_beta is not None:
        survived_beta = max(survived_beta, unloaded_beta)
    curves = [after_survival(curve, level, statistics, context, survived_beta) for curve in mixture.curves]
    proven = Mixture(curves, mixture.weights)
    if len(curves) > 1:
        context.warn("Proven strength takes the mildest load combination to have held at the survived level.")
    points = [
        CurvePoint(**dict(point) | {"proven_probability": float(probability_of(proven.beta_at(point.level)))})
        for point in prior.fragility_curve
    ]
    survived = replace(curves[int(np.argmax(betas))], prior=Curve([level], [survived_beta]))
    record = record_survival(survived, given, statistics, context)
    update: dict[str, object] = {"fragility_curve": points, "proven_strength": record}
    if statistics is not None:
        after = annual(proven, statistics)
        below = np.cumsum(after.contributions) - after.contributions / 2
        update |= {
            "probability": after.probability,
            "beta": after.beta,
            "prior": AnnualProbability(probability=prior.probability, beta=prior.beta),
            "level_contributions": [
                band.model_copy(
                    update={
                        "proven_probability": float(
                            np.ptp(np.interp([band.from_level, band.to_level], after.levels, below))
                        )
                    }
                )
                for band in prior.level_contributions
            ],
        }
    return prior.model_copy(update=update)
