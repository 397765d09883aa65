"""Compiled: the safety factor of slices that are each in vertical equilibrium, as in Bishop's simplified method.

With base angle α, base length l and vertical effective stress σ′ᵥ of each slice, the safety factor F solves

    Σ l·τ/F = drive                                          (1)  equilibrium of the whole mass
    τ = c + σ′ₙ·tan φ                                        (2)  Mohr-Coulomb; undrained soil has c = s_u and φ = 0
    σ′ₙ = max(0, (σ′ᵥ − c·tan α/F) / (1 + tan α·tan φ/F))    (3)  vertical equilibrium of the slice

For one circle, `drive` is the driving moment over the radius, M/R. `slicing.py` puts Uplift-Van in the same form.
Put (3) into (2), and the mobilised shear stress is

    τ/F = max((c + σ′ᵥ·tan φ) / (F + tan α·tan φ), c/F)      (4)

This falls as F rises, so (1) has one root. Stresses are in kPa, lengths in m and `drive` in kN/m.
"""

import math

from numba import njit

from plugins.mechanisms.macrostability.model.lines import Array, Indices

LEAST_FACTOR = 1e-6
_TOLERANCE = 1e-6  # of a Newton step, after which the error is about its square
_MOST_STEPS = 100


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc", "arcp", "nsz"})
def solve(
    ends: Indices,
    drive: Array,
    length: Array,
    effective: Array,
    cohesion: Array,
    tan_friction: Array,
    tan_base: Array,
    factors: Array,
    least_m_alpha: Array,
) -> None:
    """Solve equation (1) for each surface n, whose slices run from `ends[n]` to `ends[n + 1]`.

    It writes F into `factors`, or inf for a surface without slices or without convergence. Into `least_m_alpha` it
    writes the least mα = cos α + sin α·tan φ/F of the rising bases that have friction, or 1 if there are none.
    """
    for n in range(len(factors)):
        start = ends[n]
        end = ends[n + 1]
        count = end - start
        lengths = length[start:end]
        stress = effective[start:end]
        c = cohesion[start:end]
        tan_phi = tan_friction[start:end]
        tan_alpha = tan_base[start:end]

        # Equation (4) has a pole at F = −tan α·tan φ of each rising base. The root lies above them all.
        pole = LEAST_FACTOR
        for i in range(count):
            pole = max(pole, -tan_alpha[i] * tan_phi[i])

        factor = pole + 1.0
        step = math.inf
        for _ in range(_MOST_STEPS):
            if count <= 0:
                break
            resistance = 0.0  # Σ l·τ/F
            decline = 0.0  # how fast that falls with F
            per_factor = 1 / factor
            for i in range(count):
                inverse = 1 / (factor + tan_alpha[i] * tan_phi[i])
                with_normal_stress = (c[i] + stress[i] * tan_phi[i]) * inverse
                without_normal_stress = c[i] * per_factor
                is_pressed = with_normal_stress > without_normal_stress
                if is_pressed:
                    mobilised = with_normal_stress
                else:
                    mobilised = without_normal_stress
                resistance += lengths[i] * mobilised
                # In one `if` with the above, the compiler would round the last bit of F differently.
                if is_pressed:
                    derivative = with_normal_stress * inverse
                else:
                    derivative = without_normal_stress * per_factor
                decline += lengths[i] * derivative
            if decline > 0:
                # Newton's method on 1/resistance = 1/drive, which is nearly straight in F.
                step = resistance * (resistance - drive[n]) / (drive[n] * decline)
            else:
                # The surface has no strength at all.
                step = -factor
            step = max(step, 0.9 * (pole - factor))
            factor += step
            if abs(step) < _TOLERANCE * factor:
                break
        if abs(step) < _TOLERANCE * factor:
            factors[n] = factor
        else:
            factors[n] = math.inf

        # mα² = (1 + tan α·tan φ/F)² / (1 + tan² α), which takes one square root for the whole surface.
        least_square = 1.0
        for i in range(count):
            if tan_alpha[i] * tan_phi[i] < 0:
                square = (1 + tan_alpha[i] * tan_phi[i] / factor) ** 2 / (1 + tan_alpha[i] ** 2)
                least_square = min(least_square, square)
        least_m_alpha[n] = math.sqrt(least_square)
