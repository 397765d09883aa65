"""Proven strength with load combinations, of which nobody knows which one the levee survived."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.macrostability.lines import Array
from plugins.mechanisms.outputs import AnnualProbability, CurveOutput, CurvePoint
from plugins.mechanisms.proven_strength import record_survival
from plugins.reliability import Fragility, Mixture, Proven, annual, beta_of, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context


@dataclass(frozen=True)
class _Truncated:
    """One combination's curve, once a situation with the index `survived` held: max(0, p − p*) / (1 − p*)."""

    prior: Fragility
    survived: float

    @property
    def levels(self) -> Array:
        return self.prior.levels

    def beta_at(self, levels: ArrayLike) -> Array:
        log_survival = np.minimum(log_ndtr(self.prior.beta_at(levels)) - log_ndtr(self.survived), 0)
        return beta_of(-np.expm1(log_survival), np.exp(log_survival))


def assess_combinations(
    prior: CurveOutput, mixture: Mixture, statistics: Quantity | None, given: CurveInput, context: Context
) -> CurveOutput:
    """Only the mildest combination counts as survived, so a high level proves nothing about heavy traffic or rain."""
    level = given.survived_level
    assert level is not None
    mildest = max(mixture.curves, key=lambda curve: float(curve.beta_at(level)))
    proven = Mixture([_Truncated(curve, float(mildest.beta_at(level))) for curve in mixture.curves], mixture.weights)
    context.warn("Proven strength takes the mildest load combination to have held at the survived level.")
    points = [
        CurvePoint(**dict(point) | {"proven_probability": float(probability_of(proven.beta_at(point.level)))})
        for point in prior.fragility_curve
    ]
    record = record_survival(Proven(mildest, level), given, statistics, context)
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
