"""FN curves, P(N ≥ n), and their indicators. The curves of subsystems are added, as in Deltares (2011), 4.2.1."""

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


class Tangent(NamedTuple):
    """Where the line C/n² touches the curve. A curve without fatalities has no such place."""

    c_value: float
    n: float | None


def taw_beta(c_value: float) -> float:
    return 3 * math.sqrt(c_value) / 100


def c_value_of(policy_factor: float) -> float:
    return (100 * policy_factor / 3) ** 2


def exceedance(parts: Sequence[Totals], n: np.ndarray) -> np.ndarray:
    return np.minimum(sum((part.exceedance(n) for part in parts), np.zeros(len(n))), 1.0)


def log_points(low: float, high: float, per_decade: int = POINTS_PER_DECADE) -> np.ndarray:
    """Round numbers, evenly spaced in log n, the same from run to run so that versions can be compared."""
    steps = np.arange(math.floor(math.log10(low) * per_decade), math.ceil(math.log10(high) * per_decade) + 1)
    return np.array([float(f"{n:.3g}") for n in 10.0 ** (steps / per_decade)])


@cache
def _unit_tangent(spread: Spread) -> tuple[float, float, float]:
    """For one certain flood with a mean of 1: its C-value, the n that sets it, and the n where its curve ends."""
    ratio = np.geomspace(0.1, 1e6, 7001)
    survival = spread.survival(ratio)
    best = int(np.argmax(ratio**2 * survival))
    near = np.linspace(ratio[max(best - 1, 0)], ratio[best + 1], 201)
    heights = near**2 * spread.survival(near)
    end = ratio[min(max(np.count_nonzero(survival > 1e-7), best + 500 * (survival[best + 500] > 0)), len(ratio) - 1)]
    return (1.0, 1.0, 1.0) if spread.is_step else (heights.max(), near[heights.argmax()], end)


def single_c_value(probability: float, fatalities: float, spread: Spread) -> float:
    """Of one area with one expected number of fatalities; 4·p·N²/e² for the exponential spread."""
    return probability * fatalities**2 * _unit_tangent(spread)[0]


def curve_points(parts: Sequence[Totals]) -> np.ndarray:
    """Numbers of fatalities that cover the whole curve, with both sides of each step if there are few."""
    parts = [part for part in parts if part.mass.any()]
    if not parts:
        return np.ones(1)
    mean = sum(part.mass @ part.values for part in parts) / sum(part.mass.sum() for part in parts)
    end = max(part.values[-1] * _unit_tangent(part.spread)[2] for part in parts)
    points = log_points(max(min(1, mean / 100), 1e-9), max(end * JUST_ABOVE, 1))
    steps = np.unique(np.concatenate([[], *(part.values for part in parts if part.spread.is_step)]))
    return np.unique([*points, *steps, *steps * JUST_ABOVE]) if len(steps) <= MOST_STEPS_SHOWN else points


def tangent(parts: Sequence[Totals], known: tuple[np.ndarray, np.ndarray] | None = None) -> Tangent:
    """C = max n²·P(N ≥ n). `known` is the curve at its `curve_points`, if that is at hand."""
    parts = [part for part in parts if part.mass.any()]
    if not parts:
        return Tangent(0.0, None)
    if len(parts) == 1 and len(parts[0].values) == 1 and parts[0].mass[0] <= 1:
        spread, total = parts[0].spread, float(parts[0].values[0])
        return Tangent(single_c_value(parts[0].mass[0], total, spread), total * _unit_tangent(spread)[1])
    if known is None:
        points = curve_points(parts)
        known = points, exceedance(parts, points)
    found = [_best_step(parts, known[0])] if any(part.spread.is_step for part in parts) else []
    if not all(part.spread.is_step for part in parts):
        found += [_zoom(parts, n) for n in _peaks(*known)]
    return max(found, key=lambda candidate: candidate.c_value)


def _highest(parts: Sequence[Totals], n: np.ndarray) -> tuple[float, float]:
    heights = n**2 * exceedance(parts, n)
    return float(heights.max()), float(n[heights.argmax()])


def _peaks(n: np.ndarray, probability: np.ndarray) -> np.ndarray:
    heights = n**2 * probability
    padded = np.concatenate([[0], heights, [0]])
    peaks = np.flatnonzero((heights >= padded[:-2]) & (heights >= padded[2:]) & (heights >= 0.75 * heights.max()))
    return n[peaks[np.argsort(-heights[peaks])[:5]]]


def _zoom(parts: Sequence[Totals], n: float) -> Tangent:
    reach = math.log(10) / POINTS_PER_DECADE
    rounds = 2 if all(part.spread.variation > 0.5 for part in parts) else 4
    for _ in range(rounds):
        reach /= 4
        height, n = _highest(parts, n * np.exp(reach * np.arange(-3, 4)))
    return Tangent(height, n)


def _best_step(parts: Sequence[Totals], points: np.ndarray) -> Tangent:
    """A stepped curve comes highest at the edge of a step. Any smooth parts are first estimated, to pick the edges."""
    stepped = [part for part in parts if part.spread.is_step]
    edges = np.unique(np.concatenate([part.values for part in stepped]))
    smooth = exceedance([part for part in parts if not part.spread.is_step], points)
    estimate = edges**2 * np.minimum(exceedance(stepped, edges) + np.interp(edges, points, smooth), 1)
    return Tangent(*_highest(parts, edges[np.argsort(estimate)[-30:]]))
