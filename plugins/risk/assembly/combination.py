"""The rules of Veiligheidsbenadering regionale keringen (2024), in forms that keep tiny probabilities."""

import math
from collections.abc import Iterable


def independent(probabilities: Iterable[float]) -> float:
    """1 − Π(1 − Pᵢ)"""
    known = list(probabilities)
    largest = max(known, default=0.0)
    if largest >= 1:
        return 1.0
    # Rounding must not put the upper bound below the lower one.
    return max(largest, -math.expm1(math.fsum(math.log1p(-p) for p in known)))


def element_count(length_m: float, element_length_m: float) -> float:
    """A stretch shorter than one element is still as weak as its cross-section."""
    return max(1.0, length_m / element_length_m)


def with_length_effect(probability: float, elements: float) -> float:
    """1 − (1 − P)ⁿ"""
    if elements == 0:
        return 0.0
    if elements == 1 or probability in (0, 1):
        return probability
    return -math.expm1(elements * math.log1p(-probability))
