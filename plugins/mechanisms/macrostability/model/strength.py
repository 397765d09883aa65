"""Shear strength from the values of the soil parameters. Values may have leading axes, for many samples at once."""

from typing import NamedTuple

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array

_STEEPEST = 85.0  # degrees: the far tail of a distribution must not wrap round the tangent


class Strength(NamedTuple):
    cohesion: Array
    tan_friction: Array
    least_tan_base: Array
    ratio: Array
    exponent: Array


def strength_of(stage: Stage, values: Array) -> Strength:
    """For each soil and side of the phreatic line, at position 2 × soil + side."""
    materials = np.array([material for soil in stage.soils for material in soil.materials])
    cohesion, friction, dilatancy, ratio, exponent = np.moveaxis(np.maximum(values[..., materials], 0), -1, 0)
    phi = np.radians(np.minimum(friction, _STEEPEST))
    reduction = dilatancy_reduction(phi, np.minimum(np.radians(dilatancy), phi))
    # For its normal stress, D-Stability lets no base rise more steeply than a passive wedge, at 45° − φ/2.
    least_tan_base = np.tan(phi / 2 - np.pi / 4) if stage.as_d_stability else np.full_like(phi, -1e9)
    return Strength(cohesion * reduction, np.tan(phi) * reduction, least_tan_base, ratio, np.minimum(exponent, 1))


def dilatancy_reduction(phi: Array, psi: Array) -> Array:
    """Of c and tan φ: 1 for ψ = φ, and cos φ for ψ = 0."""
    return np.cos(psi) * np.cos(phi) / (1 - np.sin(psi) * np.sin(phi))


def shansep(ratio: Array, exponent: Array, effective: Array, yield_stress: Array) -> Array:
    """s_u = S σ'v OCR^m, and 0 without effective stress."""
    stress = np.maximum(effective, 1e-12)
    return ratio * np.maximum(effective, 0) * np.maximum(yield_stress / stress, 1) ** exponent
