"""Shear strength from the values of the soil parameters. Values may have leading axes, for many samples at once.

Drained soil follows Mohr-Coulomb, τ = c + σ′ₙ·tan φ, and undrained soil SHANSEP. `docs/methods/macrostability.md`
gives the same formulas.
"""

from typing import NamedTuple

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array

_STEEPEST_FRICTION = 85.0  # degrees: the far tail of a distribution must not wrap round the tangent
_NO_LIMIT = -1e9  # as the least tan α of a base
_LEAST_STRESS = 1e-12  # kPa, so that the OCR is defined without effective stress


class StrengthParameters(NamedTuple):
    """What the solver needs to know of a material. The mesh stores these columns in this order."""

    cohesion: Array
    """c in kPa, reduced for dilatancy."""
    tan_friction: Array
    """tan φ, reduced for dilatancy."""
    least_tan_base: Array
    """The lowest tan α that counts in the normal stress on a rising base."""
    ratio: Array
    """The undrained strength ratio S; 0 for drained soil."""
    exponent: Array
    """The strength increase exponent m."""


def strength_of(stage: Stage, values: Array) -> StrengthParameters:
    """Return the parameters of each soil on each side of the phreatic line, at position 2 × soil + side."""
    positions = np.array([material for soil in stage.soils for material in soil.materials])
    # The tail of a normal distribution can be negative, which no strength parameter is.
    by_material = np.maximum(values[..., positions], 0)
    cohesion, friction_angle, dilatancy, ratio, exponent = np.moveaxis(by_material, -1, 0)
    phi = np.radians(np.minimum(friction_angle, _STEEPEST_FRICTION))
    psi = np.minimum(np.radians(dilatancy), phi)
    reduction = dilatancy_reduction(phi, psi)
    if stage.as_d_stability:
        least_tan_base = tan_passive_wedge(phi)
    else:
        least_tan_base = np.full_like(phi, _NO_LIMIT)
    return StrengthParameters(
        cohesion=cohesion * reduction,
        tan_friction=np.tan(phi) * reduction,
        least_tan_base=least_tan_base,
        ratio=ratio,
        exponent=np.minimum(exponent, 1),
    )


def dilatancy_reduction(phi: Array, psi: Array) -> Array:
    """Return the factor on c and tan φ for a dilatancy angle ψ: cos ψ·cos φ / (1 − sin ψ·sin φ).

    Both angles are in radians. The factor is 1 for ψ = φ, and cos φ for ψ = 0.
    """
    return np.cos(psi) * np.cos(phi) / (1 - np.sin(psi) * np.sin(phi))


def tan_passive_wedge(phi: Array) -> Array:
    """Return tan α of a base that rises at 45° − φ/2, with φ in radians.

    For its normal stress, D-Stability lets no base rise more steeply than this passive wedge.
    """
    return np.tan(phi / 2 - np.pi / 4)


def shansep(ratio: Array, exponent: Array, effective: Array, yield_stress: Array) -> Array:
    """Return the undrained strength by SHANSEP, in kPa: s_u = S·σ′ᵥ·OCR^m, with OCR = σ′y/σ′ᵥ and at least 1.

    `ratio` is S and `exponent` is m. The vertical `effective` stress σ′ᵥ and the `yield_stress` σ′y are in kPa.
    Without effective stress the strength is 0.
    """
    ocr = np.maximum(yield_stress / np.maximum(effective, _LEAST_STRESS), 1)
    return ratio * np.maximum(effective, 0) * ocr**exponent


def normal_stress(effective: Array, cohesion: Array, tan_friction: Array, tan_base: Array, factor: float) -> Array:
    """Return Bishop's effective normal stress on a base, in kPa: σ′ₙ = (σ′ᵥ·F − c·tan α) / (F + tan α·tan φ).

    It follows from the vertical equilibrium of the slice at the safety `factor` F, and is kept at 0 or more.
    The vertical `effective` stress σ′ᵥ and the `cohesion` c are in kPa.
    """
    stress = (effective * factor - cohesion * tan_base) / (factor + tan_base * tan_friction)
    return np.maximum(stress, 0)
