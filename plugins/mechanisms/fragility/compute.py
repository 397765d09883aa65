"""Integrate a given curve over the water level."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from plugins.mechanisms.assessment import assess_curve, influences
from plugins.mechanisms.fragility.models import FragilityInput, FragilityOutput, Point
from plugins.mechanisms.outputs import Influence
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.readers.fragility_curves import CERTAIN_BETA, FragilityPoint, read_fragility_curve
from plugins.readers.problems import some
from plugins.reliability import Curve, beta_of
from plugins.risk.assembly.mechanisms import HEIGHT, STANDARD
from plugins.sdk import BadInput, Context, File

MOST_POINTS = 10_000


def compute(given: FragilityInput, context: Context) -> FragilityOutput:
    points = _from_file(given.curve, context) if isinstance(given.curve, File) else _from_values(given.curve, context)
    curve = Curve([point.level for point in points], [point.beta for point in points])
    if curve.betas[-1] > curve.betas[0] + 1:
        raise BadInput("the levee gets safer as the water rises; check the sign of beta, and the columns", "curve")
    if all(0 <= point.beta <= 1 for point in points):
        context.warn("Every beta of the curve lies between 0 and 1. If these are probabilities, name them so.")
    if given.mechanism not in STANDARD:
        context.warn(f"In an assembly this curve fills no gap unless its mechanism is one of {', '.join(STANDARD)}.")
    statistics = water_level_distribution(given, context)
    return FragilityOutput(
        **dict(assess_curve(curve, statistics, given, context, lambda level: _influences_at(level, points))),
        mechanism=given.mechanism,
        element_length_m=given.element_length_m,
        load_group=given.load_group if given.mechanism == HEIGHT else None,
    )


def _from_file(file: File, context: Context) -> Sequence[FragilityPoint]:
    points = read_fragility_curve(file, context.warn).points
    if len(points) > MOST_POINTS:
        raise BadInput(f"{file.name} has {len(points):,} levels; give at most {MOST_POINTS:,}", "curve")
    return points


def _from_values(given: list[Point], context: Context) -> Sequence[FragilityPoint]:
    """As from a table: a probability of exactly 0 or 1 has no β, and takes the most extreme one."""
    rising = sorted(given, key=lambda point: point.level)
    betas = np.array([beta_of(p.probability or 0.0) if p.beta is None else p.beta for p in rising])
    certain = np.array([point.probability in (0, 1) for point in rising])
    if certain.any():
        low, high = betas[~certain].min(initial=-CERTAIN_BETA), betas[~certain].max(initial=CERTAIN_BETA)
        betas[certain] = np.where(betas[certain] > 0, high, low)
        context.warn(f"A probability of exactly 0 is read as β = {high:.3g}, and 1 as β = {low:.3g}.")
    points = [FragilityPoint(point.level, float(beta)) for point, beta in zip(rising, betas, strict=True)]
    if safer := [f"{b.level:g}" for a, b in pairwise(points) if b.beta > a.beta + 1e-6]:
        context.warn(f"The failure probability falls as the water rises to {some(safer)} m NAP. Is that meant?")
    return points


def _influences_at(level: float, points: Sequence[FragilityPoint]) -> list[Influence]:
    """Where the file has none, the curve as a whole is the strength."""
    known = [point for point in points if any(point.contributions.values())]
    names = dict.fromkeys(name for point in known for name, alpha in point.contributions.items() if alpha)
    levels = [point.level for point in known]
    alphas = {name: float(np.interp(level, levels, [p.contributions.get(name, 0) for p in known])) for name in names}
    return influences(alphas or {"strength": 1.0})
