"""Compiled: the safety factor of slices that are each in vertical equilibrium, as in Bishop's simplified method."""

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
    """Solve Σ l·τ(F)/F = drive for each run of slices from `ends[n]` to `ends[n + 1]`; an empty run gives inf.

    With σ'n = (σ'v − c tanα/F) / (1 + tanα tanφ/F), kept at 0 or more, τ/F is the greater of c/F and
    (c + σ'v tanφ) / (F + tanα tanφ). The sum falls with F, so there is one root. Newton's method runs on its
    inverse, which is nearly straight. `least_m_alpha` is the least cosα + sinα tanφ/F of rising bases with friction.
    """
    for n in range(len(factors)):
        start, end = ends[n], ends[n + 1]
        lengths, stress, c = length[start:end], effective[start:end], cohesion[start:end]
        tan_phi, tan_alpha = tan_friction[start:end], tan_base[start:end]
        pole = LEAST_FACTOR
        for i in range(end - start):
            pole = max(pole, -tan_alpha[i] * tan_phi[i])
        factor, step = pole + 1.0, math.inf
        for _ in range(_MOST_STEPS if end > start else 0):
            resistance = decline = 0.0
            per_factor = 1 / factor
            for i in range(end - start):
                inverse = 1 / (factor + tan_alpha[i] * tan_phi[i])
                pressed, loose = (c[i] + stress[i] * tan_phi[i]) * inverse, c[i] * per_factor
                resistance += lengths[i] * (pressed if pressed > loose else loose)
                decline += lengths[i] * (pressed * inverse if pressed > loose else loose * per_factor)
            step = resistance * (resistance - drive[n]) / (drive[n] * decline) if decline > 0 else -factor
            step = max(step, 0.9 * (pole - factor))
            factor += step
            if abs(step) < _TOLERANCE * factor:
                break
        factors[n] = factor if abs(step) < _TOLERANCE * factor else math.inf
        least_square = 1.0
        for i in range(end - start):
            if tan_alpha[i] * tan_phi[i] < 0:
                least_square = min(
                    least_square, (1 + tan_alpha[i] * tan_phi[i] / factor) ** 2 / (1 + tan_alpha[i] ** 2)
                )
        least_m_alpha[n] = math.sqrt(least_square)
