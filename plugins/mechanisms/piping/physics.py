"""The formulas, for numbers and arrays alike. Lengths in m, permeability in m/s, unit weights in kN/m³.

The constants are those of WBI 2017, as in Riskeer. The entry resistance and the response are as in GeoProb-Pipe.
"""

import math
from typing import Any

import numpy as np
from scipy.optimize import brentq

Number = Any
"""A float, or an array of them."""

WATER = 9.81  # kN/m³
GRAVITY = 9.81  # m/s²
VISCOSITY = 1.33e-6  # m²/s, groundwater at 10 °C
REFERENCE_D70 = 2.08e-4  # m
RESISTANCE_FACTOR = 0.25 * (26 - WATER) / WATER * math.tan(math.radians(37))  # η·(γ′p/γw)·tan ϑ
COVER_RESISTANCE = 0.3  # the head lost in the crack, per metre of cover
SECONDS_A_DAY = 86_400
SHORTEST_PATH = 1e-3  # m

# The upper limit of each class of grain size, with Bligh's creep factor.
_CREEP_FACTORS = ((150e-6, 18.0), (300e-6, 15.0), (2e-3, 12.0), (16e-3, 9.0), (math.inf, 4.0))


def critical_head(length: Number, thickness: Number, permeability: Number, d70: Number) -> Number:
    """Return the critical head by Sellmeijer (2011): ΔH_c = L·F_res·F_scale·F_geo."""
    return length * RESISTANCE_FACTOR * scale_factor(length, permeability, d70) * geometry_factor(length, thickness)


def scale_factor(length: Number, permeability: Number, d70: Number) -> Number:
    """Return F_scale = d70m/(κL)^(1/3)·(d70/d70m)^0.4, with κ = ν·k/g in m²."""
    intrinsic_permeability = VISCOSITY / GRAVITY * permeability
    return REFERENCE_D70 / np.cbrt(intrinsic_permeability * length) * (d70 / REFERENCE_D70) ** 0.4


def geometry_factor(length: Number, thickness: Number) -> Number:
    """Return F_geo = 0.91·(D/L)^(0.28/((D/L)^2.8 − 1) + 0.04), in a form that passes smoothly through D = L."""
    # The tiny term turns 0/0 into its limit.
    log_ratio = np.log(thickness / length) + 1e-300
    return 0.91 * np.exp(0.28 * log_ratio / np.expm1(2.8 * log_ratio) + 0.04 * log_ratio)


def geometry_elasticity(length: Number, thickness: Number) -> Number:
    """Return d ln F_geo / d ln(D/L)."""
    t = 2.8 * np.log(thickness / length)
    # At D = L the terms cancel; just beside it they do not, and the value is the same.
    t = t + 2e-7 * (np.abs(t) < 1e-7)
    inverse = 1 / np.expm1(t)
    return 0.28 * inverse * (1 - t * (1 + inverse)) + 0.04


def uplift_head(cover_thickness: Number, unit_weight: Number) -> Number:
    """Return the head under the cover, above the exit level, at which it lifts: d·(γ_sat − γ_w)/γ_w."""
    return cover_thickness * (unit_weight - WATER) / WATER


def leakage_length(permeability: Number, thickness: Number, resistance_days: Number) -> Number:
    """Return λ = √(kD·c). An open bed gives a length of nothing, short of dividing by zero."""
    return np.maximum(np.sqrt(permeability * SECONDS_A_DAY * thickness * resistance_days), 1e-12)


def effective_length(length: Number, leakage: Number) -> Number:
    """Return W = λ·tanh(L/λ), of a cover with open contact beyond it."""
    return leakage * np.tanh(length / leakage)


def sealed_effective_length(half_width: Number, leakage: Number) -> Number:
    """Return W = λ·coth(B/2λ), of a canal whose whole bed is sealed. A loss of head, not a path for a pipe."""
    return leakage / np.tanh(half_width / leakage)


def response_factor(entry: Number, base: Number, hinterland: Number, leakage: Number, distance: Number) -> Number:
    """Return r = W₃/(W₁ + L₂ + W₃)·sinh((L₃ − x)/λ₃)/sinh(L₃/λ₃), at a distance x behind the inner toe."""
    inland = effective_length(hinterland, leakage)
    # The ratio of the sinh's, written so that a long hinterland cannot overflow.
    beyond = np.maximum(hinterland - distance, 0)
    decay = np.exp(-distance / leakage) * np.expm1(-2 * beyond / leakage) / np.expm1(-2 * hinterland / leakage)
    return inland / (entry + base + inland) * decay


def creep_factor(grain_size: float) -> float:
    """Return Bligh's creep factor C for a grain size in m."""
    return next(factor for limit, factor in _CREEP_FACTORS if grain_size < limit)


def required_seepage_length(head: float, thickness: float, permeability: float, d70: float) -> float:
    """Return the length whose critical head is `head`: the reduced head, times any safety factor."""

    def excess(log_length: float) -> float:
        return math.log(critical_head(math.exp(log_length), thickness, permeability, d70) / head)

    shortest = math.log(SHORTEST_PATH)
    if head <= 0 or excess(shortest) >= 0:
        return 0.0
    return math.exp(brentq(excess, shortest, math.log(1e15), xtol=1e-12))
