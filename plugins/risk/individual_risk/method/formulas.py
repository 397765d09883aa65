"""The formulas of Deltares (2011)."""

import math
from collections.abc import Iterable

import numpy as np

from plugins.risk.individual_risk.input_parts import EvacuationCurve

USUAL_WORST_CASE_WEIGHT = 0.4
RULE_OF_THUMB_MORTALITY = 0.01


def contributions(values: np.ndarray, conditional: np.ndarray, weight: float) -> np.ndarray:
    """Each scenario's part of (1 − w)·Σ Pᵢ·xᵢ + w·max xᵢ (2.3.4 and 2.4.1), for x by scenario and place.

    Scenarios that tie for the worst case share it.
    """
    worst = values == values.max(axis=0)
    return (1 - weight) * conditional[:, None] * values + weight * values * worst / worst.sum(axis=0)


def exact_worst_case_weight(decimation_heights: float) -> float:
    """Appendix C: fatalities grow linearly with an exponentially distributed level, up to the worst case."""
    return (1 - 10**-decimation_heights) / (decimation_heights * math.log(10))


def combined_uncertainty(factors: Iterable[float]) -> float:
    """Of independent lognormal factors (3.2)."""
    return math.exp(math.hypot(*map(math.log, factors)))


def s_curve(curve: EvacuationCurve, x: float) -> float:
    """Section 3.2.1 gives the ends only. This is the cubic that leaves both of them level."""
    t = min(max((x - curve.west_x) / (curve.east_x - curve.west_x), 0), 1)
    return curve.west_fraction + (curve.east_fraction - curve.west_fraction) * t**2 * (3 - 2 * t)
