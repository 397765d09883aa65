"""FN curves, P(N ≥ n) a year, and their indicators. The curves of subsystems are added, as in Deltares (2011), 4.2.1.

`parts` are the totals of the subsystems. The height of a curve at n is n²·P(N ≥ n), and the C-value is its maximum.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from plugins.risk.group_risk.fn.model import Totals
from plugins.risk.group_risk.fn.spread import Spread

POINTS_PER_DECADE = 20
MOST_STEPS_SHOWN = 200
JUST_ABOVE = 1 + 1e-6

_END_OF_CURVE = 1e-7  # as a part of the flood's probability
# The search for the C-value looks closer at so many peaks, if they come this near the highest.
_MOST_PEAKS = 5
_NEARLY_HIGHEST = 0.75
_MOST_EDGES = 30


class Tangent(NamedTuple):
    """Where the line C/n² touches the curve. A curve without fatalities has no such place."""

    c_value: float
    n: float | None


class _UnitFlood(NamedTuple):
    """The curve of one certain flood with a mean of 1: its C-value, the n that sets that, and the n where it ends."""

    c_value: float
    governing_n: float
    last_n: float


def taw_beta(c_value: float) -> float:
    """Return the policy factor β = 3·√C / 100 whose orientation line touches a curve with this C-value."""
    return 3 * math.sqrt(c_value) / 100


def c_value_of(policy_factor: float) -> float:
    """Return C = (100·β / 3)², of the orientation line C/n² for this policy factor."""
    return (100 * policy_factor / 3) ** 2


def single_c_value(probability: float, fatalities: float, spread: Spread) -> float:
    """Return the C-value of one area with one expected number of fatalities: 4·p·N²/e² for the exponential spread."""
    return probability * fatalities**2 * _unit_flood(spread).c_value


def exceedance(parts: Sequence[Totals], n: np.ndarray) -> np.ndarray:
    """Return P(N ≥ n) a year at each n."""
    added = sum((part.exceedance(n) for part in parts), np.zeros(len(n)))
    return np.minimum(added, 1.0)


def log_points(low: float, high: float, per_decade: int = POINTS_PER_DECADE) -> np.ndarray:
    """Return round numbers, evenly spaced in log n, and the same from run to run so that versions can be compared."""
    first = math.floor(math.log10(low) * per_decade)
    last = math.ceil(math.log10(high) * per_decade)
    exact = 10.0 ** (np.arange(first, last + 1) / per_decade)
    return np.array([float(f"{n:.3g}") for n in exact])


def curve_points(parts: Sequence[Totals]) -> np.ndarray:
    """Return numbers of fatalities that cover the whole curve, with both sides of each step if there are few."""
    parts = [part for part in parts if part.mass.any()]
    if not parts:
        return np.ones(1)
    mean_total = sum(part.mass @ part.values for part in parts) / sum(part.mass.sum() for part in parts)
    first_n = max(min(1, mean_total / 100), 1e-9)
    last_n = max(part.values[-1] * _unit_flood(part.spread).last_n for part in parts)
    points = log_points(first_n, max(last_n * JUST_ABOVE, 1))
    steps = np.unique(np.concatenate([[], *(part.values for part in parts if part.spread.is_step)]))
    if len(steps) > MOST_STEPS_SHOWN:
        return points
    return np.unique([*points, *steps, *steps * JUST_ABOVE])


def tangent(parts: Sequence[Totals], known: tuple[np.ndarray, np.ndarray] | None = None) -> Tangent:
    """Return C = max n²·P(N ≥ n), and its n. `known` holds the `curve_points` and the curve there, if at hand."""
    parts = [part for part in parts if part.mass.any()]
    if not parts:
        return Tangent(0.0, None)
    if len(parts) == 1 and len(parts[0].values) == 1 and parts[0].mass[0] <= 1:
        return _tangent_of_one_flood(parts[0])
    if known is None:
        points = curve_points(parts)
        probability = exceedance(parts, points)
    else:
        points, probability = known
    candidates = []
    if any(part.spread.is_step for part in parts):
        candidates.append(_highest_step(parts, points))
    if not all(part.spread.is_step for part in parts):
        candidates += [_zoom_in(parts, n) for n in _peaks(points, probability)]
    return max(candidates, key=lambda candidate: candidate.c_value)


def _tangent_of_one_flood(part: Totals) -> Tangent:
    total = float(part.values[0])
    c_value = single_c_value(part.mass[0], total, part.spread)
    return Tangent(c_value, total * _unit_flood(part.spread).governing_n)


@cache
def _unit_flood(spread: Spread) -> _UnitFlood:
    if spread.is_step:
        return _UnitFlood(c_value=1.0, governing_n=1.0, last_n=1.0)
    # A thousand points to a decade.
    n = np.geomspace(0.1, 1e6, 7001)
    survival = spread.survival(n)
    highest = int(np.argmax(n**2 * survival))
    near_highest = np.linspace(n[max(highest - 1, 0)], n[highest + 1], 201)
    heights = near_highest**2 * spread.survival(near_highest)

    # The curve runs on for half a decade past the tangent, unless it has reached 0 by then.
    last = highest
    if survival[highest + 500] > 0:
        last += 500
    last = max(last, int(np.count_nonzero(survival > _END_OF_CURVE)))
    last = min(last, len(n) - 1)
    return _UnitFlood(c_value=heights.max(), governing_n=near_highest[heights.argmax()], last_n=n[last])


def _highest_among(parts: Sequence[Totals], n: np.ndarray) -> tuple[float, float]:
    """Return the greatest height among these numbers of fatalities, and the number that has it."""
    heights = n**2 * exceedance(parts, n)
    return float(heights.max()), float(n[heights.argmax()])


def _peaks(n: np.ndarray, probability: np.ndarray) -> np.ndarray:
    """Return the n of each local maximum that may turn out to be the highest."""
    heights = n**2 * probability
    padded = np.concatenate([[0], heights, [0]])
    is_local_maximum = (heights >= padded[:-2]) & (heights >= padded[2:])
    peaks = np.flatnonzero(is_local_maximum & (heights >= _NEARLY_HIGHEST * heights.max()))
    highest_first = np.argsort(-heights[peaks])
    return n[peaks[highest_first[:_MOST_PEAKS]]]


def _zoom_in(parts: Sequence[Totals], n: float) -> Tangent:
    """Return the top of the peak near n, from rounds of seven points that lie ever closer together."""
    # A narrow spread gives a sharp peak.
    rounds = 4
    if all(part.spread.variation > 0.5 for part in parts):
        rounds = 2
    log_step = math.log(10) / POINTS_PER_DECADE
    for _ in range(rounds):
        log_step /= 4
        height, n = _highest_among(parts, n * np.exp(log_step * np.arange(-3, 4)))
    return Tangent(height, n)


def _highest_step(parts: Sequence[Totals], points: np.ndarray) -> Tangent:
    """Return the highest edge of a step, which is where a stepped curve has its peaks."""
    stepped = [part for part in parts if part.spread.is_step]
    smooth = [part for part in parts if not part.spread.is_step]
    edges = np.unique(np.concatenate([part.values for part in stepped]))
    # The smooth parts are costly at so many edges, so an interpolation picks the few to compute.
    smooth_estimate = np.interp(edges, points, exceedance(smooth, points))
    estimated_heights = edges**2 * np.minimum(exceedance(stepped, edges) + smooth_estimate, 1)
    likely_edges = edges[np.argsort(estimated_heights)[-_MOST_EDGES:]]
    return Tangent(*_highest_among(parts, likely_edges))
