"""Flood probability ∫ B(W)·p(W) dW and expected damage ∫ B(W)·V(W)·p(W) dW, from Eijgenraam (2009), section 2."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plugins.levee.water.distribution import annual_maximum
from plugins.reliability import Array, Curve, level_quadrature, probability_of
from plugins.reliability.transforms import Quantity
from plugins.risk.optimal_safety.inputs import Curves
from plugins.sdk import BadInput, Context, Message
from plugins.sdk.probability import curve_betas

_TRIAL_HEIGHTENING = 0.05  # m
_PIECES = 40
_MANY_FLOODS = 0.1  # as a share of the flood probability


class Integrated(NamedTuple):
    flood_probability: float
    mean_damage: float
    alpha: float


def integrate(curves: Curves, context: Context) -> Integrated:
    """Return the flood probability, the mean damage of a flood and α that follow from the curves."""
    statistics = annual_maximum(curves.water_levels, context)
    betas = curve_betas([point.probability for point in curves.fragility], context.warn)
    levels, floods = _floods(curves, betas, statistics, 0)
    _, floods_when_raised = _floods(curves, betas, statistics, _TRIAL_HEIGHTENING)
    probability = float(floods.sum())
    when_raised = float(floods_when_raised.sum())
    if not 1e-30 < when_raised < probability * (1 - 1e-6):
        raise BadInput(
            Message(
                "with these, the flood probability is {probability:.3g} and does not fall smoothly with height; give "
                "statistics that span the levels at which the dike fails",
                "hiermee is de overstromingskans {probability:.3g}, en daalt die niet gelijkmatig met de hoogte; "
                "geef een statistiek die de waterstanden omvat waarbij de dijk faalt",
                probability=probability,
            ),
            "water_levels",
        )
    damage = np.interp(levels, [point.level for point in curves.damage], [point.damage for point in curves.damage])
    mean_damage = float(floods @ damage) / probability
    if not mean_damage > 0:
        raise BadInput(
            Message(
                "it is 0 at every level that floods; check the levels",
                "de schade is 0 bij elke waterstand die overstroomt; controleer de niveaus",
            ),
            "damage",
        )
    _remark_on_damage(curves, levels, floods, context)
    # α is the fall of ln P with height, in 1/m.
    alpha = math.log(probability / when_raised) / _TRIAL_HEIGHTENING
    return Integrated(probability, mean_damage, alpha)


def _remark_on_damage(curves: Curves, levels: Array, floods: Array, context: Context) -> None:
    """Warn where the damage curve may understate the damage: where it falls, or stops below many of the floods."""
    if any(high.damage < low.damage for low, high in pairwise(curves.damage)):
        context.warn(
            Message(
                "The damage falls as the water rises. Check the damage curve.",
                "De schade daalt als het water stijgt. Controleer de schadecurve.",
            )
        )
    last = curves.damage[-1]
    still_rising = len(curves.damage) > 1 and last.damage > curves.damage[-2].damage
    beyond = float(floods[levels > last.level].sum() / floods.sum())
    if still_rising and beyond > _MANY_FLOODS:
        context.warn(
            Message(
                "{share:.0%} of the floods lie above the damage curve, and take the damage of its last point.",
                "{share:.0%} van de overstromingen ligt boven de schadecurve, en krijgt de schade van het laatste "
                "punt.",
                share=beyond,
            )
        )


def _floods(curves: Curves, betas: list[float], statistics: Quantity, heightening: float) -> tuple[Array, Array]:
    """Return water levels in m NAP, and the annual probability of a flood at each."""
    kinks = [point.level for point in curves.damage]
    if curves.flood_level is not None:
        levels, weights = level_quadrature(statistics, [*kinks, curves.flood_level + heightening])
        return levels, weights * (levels > curves.flood_level + heightening)
    at = np.array([point.level for point in curves.fragility]) + heightening
    curve = Curve(at, betas)
    levels, weights = level_quadrature(statistics, [*kinks, *np.linspace(at[:-1], at[1:], _PIECES).ravel()])
    return levels, weights * probability_of(curve.beta_at(levels))
