"""E(N) and E(N²) from an FN curve: ∫ P(N ≥ n) dn and ∫ 2n·P(N ≥ n) dn."""

import math
from collections.abc import Sequence
from itertools import pairwise

from plugins.risk.acceptable_risk.fn_curve import Point


def moment(curve: Sequence[Point], order: int, stepped: bool) -> float:
    """Return E(N^order) per year. The curve is level before its first point and zero after its last."""
    first_n, first_probability = curve[0]
    piece = _power_law
    if stepped:
        piece = _step
    return first_probability * first_n**order + sum(piece(start, end, order) for start, end in pairwise(curve))


def _step(start: Point, end: Point, order: int) -> float:
    """Return a piece's part of the moment if no number of fatalities between its ends can occur."""
    n0, _ = start
    n1, p1 = end
    return p1 * (n1**order - n0**order)


def _power_law(start: Point, end: Point, order: int) -> float:
    """Return a piece's part of the moment if it is straight on log-log axes."""
    n0, p0 = start
    n1, p1 = end
    if min(n0, p0, p1) < 1e-200:
        # Zero has no logarithm, so this piece takes the mean of its probabilities.
        return (p0 + p1) / 2 * (n1**order - n0**order)
    span = math.log(n1 / n0)
    growth = order * span + math.log(p1 / p0)
    if abs(growth) < 1e-6:
        # P falls as n^−order, and the integral is a logarithm.
        return order * span * p0 * n0**order
    return order * span * (p1 * n1**order - p0 * n0**order) / growth
