"""Flood probability ∫ B(W)·p(W) dW and expected damage ∫ B(W)·V(W)·p(W) dW, from Eijgenraam (2009), section 2."""

import math
from typing import NamedTuple

import numpy as np

from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import Array, Curve, beta_of, level_quadrature, probability_of
from plugins.reliability.transforms import Quantity
from plugins.risk.optimal_safety.inputs import Curves
from plugins.sdk import BadInput, Context

_TRIAL_HEIGHTENING = 0.05  # m
_PIECES = 40


class Integrated(NamedTuple):
    flood_probability: float
    mean_damage: float
    alpha: float


def integrate(curves: Curves, context: Context) -> Integrated:
    statistics = water_level_distribution(CurveInput.model_construct(water_levels=curves.water_levels), context)
    assert statistics is not None
    levels, floods = _floods(curves, statistics, 0)
    probability, when_raised = float(floods.sum()), float(_floods(curves, statistics, _TRIAL_HEIGHTENING)[1].sum())
    if not 1e-30 < when_raised < probability * (1 - 1e-6):
        message = f"with these, the flood probability is {probability:.3g} and does not fall smoothly with height"
        raise BadInput(f"{message}; give statistics that span the levels at which the dike fails", "water_levels")
    damage = np.interp(levels, [point.level for point in curves.damage], [point.damage for point in curves.damage])
    if not (mean_damage := float(floods @ damage) / probability) > 0:
        raise BadInput("it is 0 at every level that floods; check the levels", "damage")
    return Integrated(probability, mean_damage, math.log(probability / when_raised) / _TRIAL_HEIGHTENING)


def _floods(curves: Curves, statistics: Quantity, heightening: float) -> tuple[Array, Array]:
    """Water levels, and the annual probability of a flood at each."""
    kinks = [point.level for point in curves.damage]
    if curves.flood_level is not None:
        levels, weights = level_quadrature(statistics, [*kinks, curves.flood_level + heightening])
        return levels, weights * (levels > curves.flood_level + heightening)
    at = np.array([point.level for point in curves.fragility]) + heightening
    curve = Curve(at, beta_of([point.probability for point in curves.fragility]))
    levels, weights = level_quadrature(statistics, [*kinks, *np.linspace(at[:-1], at[1:], _PIECES).ravel()])
    return levels, weights * probability_of(curve.beta_at(levels))
