"""Reliability indices over one year and over a lifetime."""

import math

from plugins.sdk.probability import reliability_index


def beta(probability: float) -> float | None:
    """Return β = −Φ⁻¹(P), or None at 0 and 1, where it is infinite."""
    if not 0 < probability < 1:
        return None
    return reliability_index(probability)


def beta_over(years: int, annual_probability: float) -> float | None:
    """Return the index over a number of independent years: Φ(β_n) = Φ(β_1)ⁿ."""
    if annual_probability >= 1:
        return None
    return beta(-math.expm1(years * math.log1p(-annual_probability)))
