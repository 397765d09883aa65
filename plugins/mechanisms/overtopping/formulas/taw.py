"""Run-up, overtopping and overflow: TAW (2002), in the form of the Deltares DikesOvertopping kernel.

`slope` is `Slope.points`. Numba notices changes to a cached function only within its own file, so all that is compiled
together stands here.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]
compiled = njit(cache=True, nogil=True, error_model="numpy")
G = 9.80665
WEIR = 0.6  # q = 0.6·√(g·d³), as in Hydra-NL
SMALLEST_WAVE = 1e-6
NO_DISCHARGE = -1e4  # stands for ln 0
X, Z, ROUGHNESS, GIVEN_X, GIVEN_Z = range(5)


class Waves(NamedTuple):
    height: float
    period: float
    angle: float


class Factors(NamedTuple):
    breaking: float
    non_breaking: float
    shallow: float
    run_up: float


class Attack(NamedTuple):
    """How the waves meet the slope. The influence factors are those for the discharge."""

    height: float
    run_up: float
    tan_alpha: float
    xi: float
    gamma_b: float
    gamma_f: float
    gamma_beta: float


@compiled
def _part_between(z0: float, z1: float, low: float, high: float) -> float:
    """Of a stretch from z0 to z1, the fraction that lies between two levels."""
    if z0 == z1:
        return 1.0 if low <= z0 <= high else 0.0
    return max(min(high, max(z0, z1)) - max(low, min(z0, z1)), 0.0) / abs(z1 - z0)


@compiled
def _length_between(slope: Array, low: float, high: float) -> tuple[float, float]:
    """The horizontal length of slopes, and that of berms."""
    slopes = berms = 0.0
    for i in range(len(slope) - 1):
        length = (slope[i + 1, X] - slope[i, X]) * _part_between(slope[i, Z], slope[i + 1, Z], low, high)
        if slope[i + 1, Z] > slope[i, Z]:
            slopes += length
        else:
            berms += length
    return slopes, berms


@compiled
def _mean_slope(slope: Array, level: float, height: float, run_up: float) -> float:
    low, high = max(level - 1.5 * height, slope[0, Z]), min(level + run_up, slope[-1, Z])
    return (high - low) / _length_between(slope, low, high)[0]


@compiled
def _transition(gamma_b: float) -> float:
    """The largest root of 1.65·γ_b·ξ = 4 − 1.5/√ξ, which is a cubic in √ξ."""
    if gamma_b == 1:
        return 1.73383901116
    radius = math.sqrt(4 / (3 * 1.65 * gamma_b))
    return (2 * radius * math.cos(math.acos(-0.5625 / radius) / 3)) ** 2


@compiled
def _roughness(slope: Array, level: float, run_up: float, xi: float, gamma_b: float, xi_t: float) -> float:
    total = weighted = 0.0
    for i in range(len(slope) - 1):
        part = _part_between(slope[i, GIVEN_Z], slope[i + 1, GIVEN_Z], level - 0.25 * run_up, level + 0.5 * run_up)
        length = (slope[i + 1, GIVEN_X] - slope[i, GIVEN_X]) * part
        total, weighted = total + length, weighted + length * slope[i, ROUGHNESS]
    gamma_f = weighted / total
    if xi > xi_t:
        gamma_f += (1 - gamma_f) * gamma_b * (xi - xi_t) / (10 - gamma_b * xi_t)
    return min(gamma_f, 1.0)


@compiled
def _berm(slope: Array, level: float, height: float, run_up: float, wave_length: float) -> float:
    """γ_b of the most effective berm. One that is wider than L₀/4 is outside the formula, and does not count."""
    gamma_b = 1.0
    for i in range(len(slope) - 1):
        width, z = slope[i + 1, X] - slope[i, X], slope[i, Z]
        reach = run_up if z > level else 2 * height
        if slope[i + 1, Z] == z and width <= wave_length / 4 and abs(level - z) < reach:
            slopes, berms = _length_between(slope, z - height, z + height)
            r = 0.5 - 0.5 * math.cos(math.pi * (level - z) / reach)
            gamma_b = min(gamma_b, 1 - width / (slopes + berms) * (1 - r))
    return max(gamma_b, 0.6)


@compiled
def _bounded(b: float, f: float, beta: float, least_beta: float, breaking: bool) -> tuple[float, float, float]:
    """The influence factors, raised where their product is below 0.4."""
    total = f * beta * (b if breaking else 1.0)
    if total >= 0.4:
        return b, f, beta
    w_b, w_f, w_beta = (1 - b) / 0.4 if breaking else 0.0, (1 - f) / 0.5, (1 - beta) / (1 - least_beta)
    lift = math.log(0.4 / total) / (w_b + w_f + w_beta)
    return b * math.exp(lift * w_b), f * math.exp(lift * w_f), beta * math.exp(lift * w_beta)


@compiled
def _relative_run_up(xi: float, xi_t: float, gamma_b: float, gamma_f: float, gamma_beta: float) -> float:
    gamma_b, gamma_f, gamma_beta = _bounded(gamma_b, gamma_f, gamma_beta, 0.824, xi < xi_t)
    return gamma_f * gamma_beta * (1.65 * gamma_b * xi if xi < xi_t else 4 - 1.5 / math.sqrt(xi))


@compiled
def _run_up(slope: Array, level: float, height: float, wave_length: float, angle: float, factor: float) -> float:
    """z₂%, on which the mean slope, the roughness and the berm factor all depend in turn."""
    gamma_beta, scale, xi_1 = 1 - 0.0022 * angle, factor * height, _transition(1.0)
    run_up, step = 1.5 * height, 1.0
    has_berm = _length_between(slope, slope[0, Z], slope[-1, Z])[1] > 0
    for done in range(60):
        xi = _mean_slope(slope, level, height, run_up) * math.sqrt(wave_length / height)
        smooth = scale * _relative_run_up(xi, xi_1, 1.0, 1.0, gamma_beta)
        found = scale * _relative_run_up(xi, xi_1, 1.0, _roughness(slope, level, smooth, xi, 1.0, xi_1), gamma_beta)
        if has_berm:
            gamma_b = _berm(slope, level, height, found, wave_length)
            xi_t = _transition(gamma_b)
            gamma_f = _roughness(slope, level, found, xi, gamma_b, xi_t)
            found = scale * _relative_run_up(xi, xi_t, gamma_b, gamma_f, gamma_beta)
        change = found - run_up
        run_up += step * change
        if len(slope) == 2 or abs(step * change) < 1e-4 * height:
            break
        if done >= 4:  # it oscillates, so average
            step = 2 / done
    return run_up


@compiled
def attack(slope: Array, level: float, waves: Waves, run_up_factor: float) -> Attack:
    """For a level up to the crest. A height of 0 means that no waves reach the slope."""
    oblique = min(1.0, (110 - waves.angle) / 30)
    height, angle = min(waves.height, level - slope[0, Z]) * max(oblique, 0.0), min(waves.angle, 80.0)
    wave_length = G * waves.period**2 * oblique / (2 * math.pi)
    if height < SMALLEST_WAVE or wave_length < SMALLEST_WAVE:
        return Attack(0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0)
    run_up = _run_up(slope, level, height, wave_length, angle, run_up_factor)
    tan_alpha = _mean_slope(slope, level, height, run_up)
    xi = tan_alpha * math.sqrt(wave_length / height)
    gamma_b = _berm(slope, level, height, run_up, wave_length)
    xi_t = _transition(gamma_b)
    gamma_f = _roughness(slope, level, run_up, xi, gamma_b, xi_t)
    gamma_b, gamma_f, gamma_beta = _bounded(gamma_b, gamma_f, 1 - 0.0033 * angle, 0.736, xi < xi_t)
    return Attack(height, run_up, tan_alpha, xi, gamma_b, gamma_f, gamma_beta)


@compiled
def log_overtopping(a: Attack, freeboard: float, f: Factors) -> float:
    """ln q, with q in m³/s/m."""
    if a.height == 0:
        return NO_DISCHARGE
    r = freeboard / (a.height * a.gamma_f * a.gamma_beta)
    log_q = non_breaking = math.log(0.2) - f.non_breaking * r
    if a.xi <= 5:
        breaking = math.log(0.067 * a.gamma_b * a.xi / math.sqrt(a.tan_alpha)) - f.breaking * r / (a.xi * a.gamma_b)
        log_q = min(breaking, non_breaking)
    else:
        shallow = -f.shallow * math.log(10) - r / (0.33 + 0.022 * max(a.xi, 7.0))
        log_q = shallow if a.xi >= 7 else max(non_breaking, (non_breaking * (7 - a.xi) + shallow * (a.xi - 5)) / 2)
    return max(log_q + 0.5 * math.log(G * a.height**3), NO_DISCHARGE)


@compiled
def _log_discharge(slope: Array, level: float, waves: Waves, factors: Factors) -> float:
    return log_overtopping(attack(slope, level, waves, factors.run_up), slope[-1, Z] - level, factors)


@compiled
def overflow(depth: float) -> float:
    return WEIR * math.sqrt(G * depth**3) if depth > 0 else 0.0


@compiled
def discharge(slope: Array, level: float, waves: Waves, factors: Factors) -> float:
    """In m³/s/m. Above the crest it is the overflow plus the overtopping at no freeboard."""
    crest = slope[-1, Z]
    return overflow(level - crest) + math.exp(_log_discharge(slope, min(level, crest), waves, factors))


@compiled
def critical_level(slope: Array, critical: float, waves: Waves, factors: Factors) -> float:
    """The water level at which the discharge reaches `critical`, in m³/s/m."""
    low, high, target = slope[0, Z], slope[-1, Z], math.log(critical)
    at_crest = attack(slope, high, waves, factors.run_up)
    excess = log_overtopping(at_crest, 0.0, factors) - target
    if excess <= 0:
        return high + (-critical * math.expm1(excess) / WEIR / math.sqrt(G)) ** (2 / 3)
    # Secant steps, as ln q is nearly linear in the level; halving keeps them within the bracket.
    level, gradient = high, (excess + target - log_overtopping(at_crest, at_crest.height, factors)) / at_crest.height
    for done in range(60):
        proposed = level - excess / gradient
        if abs(excess) < 1e-3 and abs(proposed - level) < 1e-4:
            return proposed
        if not low < proposed < high or done > 8:
            proposed = (low + high) / 2
        found = _log_discharge(slope, proposed, waves, factors) - target
        level, excess, gradient = proposed, found, (found - excess) / (proposed - level)
        low, high = (low, level) if excess > 0 else (level, high)
        if high - low < 1e-6:
            break
    return level


@compiled
def discharges(slope: Array, levels: Array, waves: Array, factors: Factors) -> Array:
    """For many loads. The rows of `waves` are the fields of `Waves`."""
    found = np.empty(len(levels))
    for i in range(len(levels)):
        found[i] = discharge(slope, levels[i], Waves(waves[0, i], waves[1, i], waves[2, i]), factors)
    return found


@compiled
def critical_levels(slope: Array, rows: Array) -> Array:
    """For many cases. The rows are the critical discharge, then the fields of `Waves`, then those of `Factors`."""
    found = np.empty(rows.shape[1])
    for i in range(len(found)):
        factors = Factors(rows[4, i], rows[5, i], rows[6, i], rows[7, i])
        found[i] = critical_level(slope, rows[0, i], Waves(rows[1, i], rows[2, i], rows[3, i]), factors)
    return found
