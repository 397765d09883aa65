"""The rules of Veiligheidsbenadering regionale keringen (2024), in forms that keep tiny probabilities."""

import math
from collections.abc import Iterable


def independent(probabilities: Iterable[float]) -> float:
    """Return the probability that at least one of several independent parts fails: 1 − Π(1 − Pᵢ)."""
    known = list(probabilities)
    largest = max(known, default=0.0)
    if largest >= 1:
        return 1.0
    log_survival = math.fsum(math.log1p(-probability) for probability in known)
    # Rounding must not put the upper bound below the lower one.
    return max(largest, -math.expm1(log_survival))


def element_count(length_m: float, element_length_m: float) -> float:
    """Return the number of independent elements in a stretch: n = L/b, and at least 1.

    A stretch shorter than one element is still as weak as its cross-section.
    """
    return max(1.0, length_m / element_length_m)


def with_length_effect(probability: float, elements: float) -> float:
    """Return the probability of a stretch of n elements, from that of its cross-section: 1 − (1 − P)ⁿ."""
    if elements == 0:
        return 0.0
    if elements == 1 or probability in (0, 1):
        return probability
    return -math.expm1(elements * math.log1p(-probability))
