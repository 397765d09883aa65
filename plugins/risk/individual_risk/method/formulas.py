"""The formulas of Deltares (2011). The report does not number its equations, so each is cited by its section.

Section 2.4.1 gives the LIR of a neighbourhood B, per year:

    LIR(B) = P_F · (1 − f) · (w · m_worstcase(B) + (1 − w) · Σ P_cond,i · m_i(B))

Here each scenario i may have its own evacuated fraction f, so `after_evacuation` is applied to m_i first.
`contributions` gives the terms of the bracket, and `annual_risk` multiplies their sum by P_F. The mortality m_i is
`plugins.risk.exposure.mortality.mortality` at the neighbourhood's medians.
"""

import math
from collections.abc import Iterable

import numpy as np

from plugins.risk.individual_risk.input_parts import EvacuationCurve

# Section 2.3.4: the weight w where the worst case is ten times as rare as the design load.
USUAL_WORST_CASE_WEIGHT = 0.4
# Section 2.4: the mean over floods from the sea and from rivers, worldwide.
RULE_OF_THUMB_MORTALITY = 0.01


def shares_of_length(lengths: list[float]) -> np.ndarray:
    """Return each scenario's probability given a flood, from the km of dike that it stands for.

    P_cond,i = L_i / Σ L (section 2.3.4): each kilometre of dike is as likely to breach.
    """
    return np.array(lengths) / sum(lengths)


def after_evacuation(values: np.ndarray, evacuated: np.ndarray) -> np.ndarray:
    """Return x_i · (1 − f_i) (section 2.4.1), for a mortality or a number of fatalities x by scenario and place."""
    return values * (1 - evacuated[:, None])


def contributions(values: np.ndarray, conditional: np.ndarray, weight: float) -> np.ndarray:
    """Return each scenario's part of the expected x given a flood, for x by scenario and place.

        E(x | F) = (1 − w) · Σ P_cond,i · x_i + w · max x_i

    x is a number of fatalities in section 2.3.4, and a mortality in section 2.4.1. `conditional` is P_cond, and
    `weight` is w. Scenarios that tie for the worst case share it.
    """
    is_worst = values == values.max(axis=0)
    at_design_load = (1 - weight) * conditional[:, None] * values
    in_worst_case = weight * values * is_worst / is_worst.sum(axis=0)
    return at_design_load + in_worst_case


def annual_risk(flood_probability: float | None, chance_of_dying: float | None) -> float | None:
    """Return P_F · the chance of dying given a flood, per year (section 2.4.1), or None if either is unknown.

    With evacuation in that chance this is the LIR, and without it the PR.
    """
    if flood_probability is None or chance_of_dying is None:
        return None
    return flood_probability * chance_of_dying


def allowed_flood_probability(room: np.ndarray, chance_of_dying: np.ndarray) -> np.ndarray:
    """Return the P_F per year at which each neighbourhood's LIR equals `room`, but at most 1.

    This is `annual_risk`, solved for P_F. `room` is the limit less the LIR from other areas, per year.
    """
    can_pass_limit = chance_of_dying > np.maximum(room, 0)
    return np.divide(room, chance_of_dying, out=np.ones(chance_of_dying.shape), where=can_pass_limit)


def exact_worst_case_weight(decimation_heights: float) -> float:
    """Return w for a worst case that lies k decimation heights above the design level.

        w = (1 − 10⁻ᵏ) / (k · ln 10)

    Appendix C derives 0.9 / ln 10 for k = 1: fatalities grow linearly with an exponentially distributed water level,
    up to the worst case. Section 2.3.4 rounds w to 0.4 for k = 1, and to 0.2 for k = 2.
    """
    return (1 - 10**-decimation_heights) / (decimation_heights * math.log(10))


def combined_uncertainty(factors: Iterable[float]) -> float:
    """Return the factor that spans the 90% interval of a product: exp √Σ (ln k_j)².

    Section 3.2 combines the factors k_j of its table 3.4 as independent. They are taken to be lognormal.
    """
    return math.exp(math.hypot(*map(math.log, factors)))


def s_curve(curve: EvacuationCurve, x: float) -> float:
    """Return the evacuated fraction for a breach at this RD x in m.

    Section 3.2.1 gives the ends only. Between them this is 3t² − 2t³, the cubic that leaves both ends level.
    """
    t = (x - curve.west_x) / (curve.east_x - curve.west_x)
    t = min(max(t, 0), 1)
    return curve.west_fraction + (curve.east_fraction - curve.west_fraction) * t**2 * (3 - 2 * t)
