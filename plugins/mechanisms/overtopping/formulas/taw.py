"""Run-up, overtopping and overflow by TAW (2002), in the form of the Deltares DikesOvertopping kernel.

Equation and section numbers are those of TAW (2002), Technical Report Wave Run-up and Wave Overtopping at Dikes. Where
the kernel adds a rule of its own or settles one that the report leaves open, the kernel is named.

Lengths are in m, levels in m NAP, periods in s, angles in degrees from the normal, and discharges in m³/s/m.

    H      `height`       the wave height H_m0 at the toe
    L₀     `wave_length`  the wave length in deep water
    ξ      `xi`           the breaker parameter; waves break on the slope below ξ_t, `xi_transition`
    z₂%    `run_up`       the run-up above the water level that 2% of the waves exceed
    γ_b    `gamma_b`      the influence factor for a berm; γ_f is that for roughness, and γ_β that for oblique waves

Numba notices a change to a cached function only within its own file. All that is compiled together therefore stands
here: after a split, a corrected formula could go unused.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]
compiled = njit(cache=True, nogil=True, error_model="numpy")
# A function for each formula then costs no time.
inlined = njit(cache=True, nogil=True, error_model="numpy", forceinline=True)

# The columns of `slope`, which has a row for each point from the toe to the crest. ROUGHNESS is that of the stretch
# that starts at the point. X and Z have each berm levelled; GIVEN_X and GIVEN_Z are the point before that.
X, Z, ROUGHNESS, GIVEN_X, GIVEN_Z = range(5)
# The rows of `waves` and of `cases`, which have a column for each load. `waves` has only the first three.
ROWS_OF_A_CASE = 8
HEIGHT, PERIOD, ANGLE, BREAKING, NON_BREAKING, SHALLOW, RUN_UP, CRITICAL_DISCHARGE = range(ROWS_OF_A_CASE)

G = 9.80665  # m/s², as in DikesOvertopping
LITRES_PER_M3 = 1000.0
WEIR_COEFFICIENT = 0.6  # as in Hydra-NL
SMALLEST_WAVE = 1e-6  # m
NO_DISCHARGE = -1e4  # stands for ln 0

# Waves count in full up to the first angle, and no longer reach the slope from the second.
MOST_OBLIQUE = 80.0
FROM_THE_LAND = 110.0

LEAST_GAMMA_B = 0.6
LEAST_GAMMA_F = 0.5
LEAST_GAMMA_BETA_FOR_RUN_UP = 0.824
LEAST_GAMMA_BETA_FOR_DISCHARGE = 0.736
LEAST_TOTAL_INFLUENCE = 0.4
XI_TRANSITION_WITHOUT_BERM = 1.73383901116

_MOST_ITERATIONS = 60
_RUN_UP_TOLERANCE = 1e-4  # as a part of the wave height
_PASSES_BEFORE_AVERAGING = 4
_LAST_SECANT_STEP = 8


class Waves(NamedTuple):
    """The waves at the toe: H_m0 in m, T_m−1,0 in s, and the angle to the normal from 0° to 180°."""

    height: float
    period: float
    angle: float


class Factors(NamedTuple):
    """The model factors f_b, f_n, f_s and m_z of DikesOvertopping."""

    breaking: float
    non_breaking: float
    shallow: float
    run_up: float


class WaveAttack(NamedTuple):
    """How the waves meet the slope. The influence factors are those for the discharge."""

    height: float
    run_up: float
    tan_alpha: float
    xi: float
    gamma_b: float
    gamma_f: float
    gamma_beta: float


# The slope


@inlined
def _fraction_between(z_start: float, z_end: float, low: float, high: float) -> float:
    """Return the fraction of a stretch that lies between two levels. A level stretch is wholly in or out."""
    if z_start == z_end:
        if low <= z_start <= high:
            return 1.0
        return 0.0
    top = min(high, max(z_start, z_end))
    bottom = max(low, min(z_start, z_end))
    return max(top - bottom, 0.0) / abs(z_end - z_start)


@inlined
def _lengths_between(slope: Array, low: float, high: float) -> tuple[float, float]:
    """Return the horizontal length of the slopes between two levels, and that of the berms."""
    slope_length = 0.0
    berm_length = 0.0
    for i in range(len(slope) - 1):
        width = slope[i + 1, X] - slope[i, X]
        length = width * _fraction_between(slope[i, Z], slope[i + 1, Z], low, high)
        if slope[i + 1, Z] > slope[i, Z]:
            slope_length += length
        else:
            berm_length += length
    return slope_length, berm_length


@inlined
def _mean_slope(slope: Array, level: float, height: float, run_up: float) -> float:
    """Return tan α, from 1.5·H under the water level to z₂% above it, without the berms (section 2.3)."""
    low = max(level - 1.5 * height, slope[0, Z])
    high = min(level + run_up, slope[-1, Z])
    slope_length, _ = _lengths_between(slope, low, high)
    return (high - low) / slope_length


# The waves


@inlined
def _oblique_reduction(angle: float) -> float:
    """Return the factor on H and L₀ for waves that pass along the levee. It falls from 1 at 80° to 0 at 110°."""
    return min(1.0, (FROM_THE_LAND - angle) / (FROM_THE_LAND - MOST_OBLIQUE))


@inlined
def _wave_length(period: float, oblique_reduction: float) -> float:
    """Return L₀ = g·T²/2π, shortened for waves that pass along the levee."""
    return G * period**2 * oblique_reduction / (2 * math.pi)


@inlined
def _breaker_parameter(tan_alpha: float, height: float, wave_length: float) -> float:
    """Return ξ = tan α / √(H/L₀)."""
    return tan_alpha * math.sqrt(wave_length / height)


@inlined
def _xi_transition(gamma_b: float) -> float:
    """Return the ξ at which equations 5a and 5b meet: the largest root of 1.65·γ_b·ξ = 4 − 1.5/√ξ."""
    if gamma_b == 1:
        return XI_TRANSITION_WITHOUT_BERM
    # The trigonometric solution of this cubic in √ξ, in which 0.5625 is 3·1.5 / (2·4).
    radius = math.sqrt(4 / (3 * 1.65 * gamma_b))
    root = 2 * radius * math.cos(math.acos(-0.5625 / radius) / 3)
    return root**2


# The influence factors


@inlined
def _obliquity_for_run_up(angle: float) -> float:
    """Return γ_β = 1 − 0.0022·β, for an angle of up to 80° (equation 8)."""
    return 1 - 0.0022 * angle


@inlined
def _obliquity_for_discharge(angle: float) -> float:
    """Return γ_β = 1 − 0.0033·β, for an angle of up to 80°."""
    return 1 - 0.0033 * angle


@inlined
def _roughness_under_surging_waves(gamma_f: float, xi: float, xi_transition: float, gamma_b: float) -> float:
    """Return γ_f for waves that do not break. It rises in a straight line to 1 at γ_b·ξ = 10 (section 2.7)."""
    return gamma_f + (1 - gamma_f) * gamma_b * (xi - xi_transition) / (10 - gamma_b * xi_transition)


@inlined
def _roughness_factor(
    slope: Array, level: float, run_up: float, xi: float, xi_transition: float, gamma_b: float
) -> float:
    """Return γ_f: the mean by horizontal length, from 0.25·z₂% under the water level to 0.5·z₂% above it."""
    low = level - 0.25 * run_up
    high = level + 0.5 * run_up
    total_length = 0.0
    weighted_length = 0.0
    for i in range(len(slope) - 1):
        width = slope[i + 1, GIVEN_X] - slope[i, GIVEN_X]
        length = width * _fraction_between(slope[i, GIVEN_Z], slope[i + 1, GIVEN_Z], low, high)
        total_length += length
        weighted_length += length * slope[i, ROUGHNESS]
    gamma_f = weighted_length / total_length
    if xi > xi_transition:
        gamma_f = _roughness_under_surging_waves(gamma_f, xi, xi_transition, gamma_b)
    return min(gamma_f, 1.0)


@inlined
def _single_berm_factor(width: float, berm_length: float, depth: float, reach: float) -> float:
    """Return γ_b = 1 − r_B·(1 − r_dh), with r_B = B/L_berm and r_dh = ½ − ½·cos(π·d_h/x) (equations 10 to 13).

    `depth` is d_h, the depth of water on the berm. `reach` is x, the distance from the water at which it stops working.
    """
    relative_width = width / berm_length
    relative_depth = 0.5 - 0.5 * math.cos(math.pi * depth / reach)
    return 1 - relative_width * (1 - relative_depth)


@inlined
def _berm_factor(slope: Array, level: float, height: float, run_up: float, wave_length: float) -> float:
    """Return γ_b of the most effective berm. One that is wider than L₀/4 is outside the formula, and does not count."""
    gamma_b = 1.0
    for i in range(len(slope) - 1):
        berm_level = slope[i, Z]
        if slope[i + 1, Z] != berm_level:
            continue
        width = slope[i + 1, X] - slope[i, X]
        depth = level - berm_level
        if berm_level > level:
            reach = run_up
        else:
            reach = 2 * height
        if width <= wave_length / 4 and abs(depth) < reach:
            # L_berm runs from H below the berm to H above it.
            slopes, berms = _lengths_between(slope, berm_level - height, berm_level + height)
            gamma_b = min(gamma_b, _single_berm_factor(width, slopes + berms, depth, reach))
    return max(gamma_b, LEAST_GAMMA_B)


@inlined
def _bounded_factors(
    gamma_b: float, gamma_f: float, gamma_beta: float, least_gamma_beta: float, waves_break: bool
) -> tuple[float, float, float]:
    """Return γ_b, γ_f and γ_β, raised so that their product γ_T is at least 0.4 (DikesOvertopping).

    Each is multiplied by (0.4/γ_T)^(w/Σw), with w = (1 − γ)/(1 − γ_min). The berm counts only if the waves break.
    """
    total = gamma_f * gamma_beta
    if waves_break:
        total *= gamma_b
    if total >= LEAST_TOTAL_INFLUENCE:
        return gamma_b, gamma_f, gamma_beta
    weight_b = 0.0
    if waves_break:
        weight_b = (1 - gamma_b) / (1 - LEAST_GAMMA_B)
    weight_f = (1 - gamma_f) / (1 - LEAST_GAMMA_F)
    weight_beta = (1 - gamma_beta) / (1 - least_gamma_beta)
    log_rise = math.log(LEAST_TOTAL_INFLUENCE / total) / (weight_b + weight_f + weight_beta)
    return (
        gamma_b * math.exp(log_rise * weight_b),
        gamma_f * math.exp(log_rise * weight_f),
        gamma_beta * math.exp(log_rise * weight_beta),
    )


# Run-up


@inlined
def _relative_run_up(xi: float, xi_transition: float, gamma_b: float, gamma_f: float, gamma_beta: float) -> float:
    """Return z₂%/H, with the coefficients of the best fit.

    Equation 5a, for waves that break:  1.65·γ_b·γ_f·γ_β·ξ
    Equation 5b, for those that do not: γ_f·γ_β·(4 − 1.5/√ξ)
    """
    waves_break = xi < xi_transition
    gamma_b, gamma_f, gamma_beta = _bounded_factors(
        gamma_b, gamma_f, gamma_beta, LEAST_GAMMA_BETA_FOR_RUN_UP, waves_break
    )
    if waves_break:
        return gamma_f * gamma_beta * (1.65 * gamma_b * xi)
    return gamma_f * gamma_beta * (4 - 1.5 / math.sqrt(xi))


@inlined
def _run_up(slope: Array, level: float, height: float, wave_length: float, angle: float, model_factor: float) -> float:
    """Return z₂% by iteration, since tan α, γ_f and γ_b all depend on it. The order is that of DikesOvertopping."""
    gamma_beta = _obliquity_for_run_up(angle)
    factored_height = model_factor * height
    _, berm_length = _lengths_between(slope, slope[0, Z], slope[-1, Z])
    is_single_slope = len(slope) == 2
    run_up = 1.5 * height
    relaxation = 1.0
    for iteration in range(_MOST_ITERATIONS):
        tan_alpha = _mean_slope(slope, level, height, run_up)
        xi = _breaker_parameter(tan_alpha, height, wave_length)

        # The run-up on a smooth slope without a berm tells over which stretches the roughness counts.
        gamma_b = 1.0
        gamma_f = 1.0
        xi_transition = XI_TRANSITION_WITHOUT_BERM
        estimate = factored_height * _relative_run_up(xi, xi_transition, gamma_b, gamma_f, gamma_beta)
        gamma_f = _roughness_factor(slope, level, estimate, xi, xi_transition, gamma_b)
        estimate = factored_height * _relative_run_up(xi, xi_transition, gamma_b, gamma_f, gamma_beta)

        # The run-up on the rough slope tells whether the waves reach the berm.
        if berm_length > 0:
            gamma_b = _berm_factor(slope, level, height, estimate, wave_length)
            xi_transition = _xi_transition(gamma_b)
            gamma_f = _roughness_factor(slope, level, estimate, xi, xi_transition, gamma_b)
            estimate = factored_height * _relative_run_up(xi, xi_transition, gamma_b, gamma_f, gamma_beta)

        change = relaxation * (estimate - run_up)
        run_up += change
        if is_single_slope or abs(change) < _RUN_UP_TOLERANCE * height:
            break
        # An iteration that takes this long oscillates.
        if iteration >= _PASSES_BEFORE_AVERAGING:
            relaxation = 2 / iteration
    return run_up


@compiled
def wave_attack(slope: Array, level: float, waves: Waves, run_up_factor: float) -> WaveAttack:
    """Return how the waves meet the slope at a water level up to the crest. If none reach it, their height is 0."""
    reduction = _oblique_reduction(waves.angle)
    depth_at_toe = level - slope[0, Z]
    height = min(waves.height, depth_at_toe) * max(reduction, 0.0)
    wave_length = _wave_length(waves.period, reduction)
    if height < SMALLEST_WAVE or wave_length < SMALLEST_WAVE:
        return WaveAttack(height=0.0, run_up=0.0, tan_alpha=0.0, xi=0.0, gamma_b=1.0, gamma_f=1.0, gamma_beta=1.0)
    angle = min(waves.angle, MOST_OBLIQUE)
    run_up = _run_up(slope, level, height, wave_length, angle, run_up_factor)
    tan_alpha = _mean_slope(slope, level, height, run_up)
    xi = _breaker_parameter(tan_alpha, height, wave_length)
    gamma_b = _berm_factor(slope, level, height, run_up, wave_length)
    xi_transition = _xi_transition(gamma_b)
    gamma_f = _roughness_factor(slope, level, run_up, xi, xi_transition, gamma_b)
    gamma_beta = _obliquity_for_discharge(angle)
    gamma_b, gamma_f, gamma_beta = _bounded_factors(
        gamma_b, gamma_f, gamma_beta, LEAST_GAMMA_BETA_FOR_DISCHARGE, xi < xi_transition
    )
    return WaveAttack(height, run_up, tan_alpha, xi, gamma_b, gamma_f, gamma_beta)


# The discharge. Q = q/√(g·H³) is its dimensionless form, and R = freeboard/(H·γ_f·γ_β) is `relative_freeboard`.
# Logarithms keep it from underflowing far below the crest.


@inlined
def _log_breaking(attack: WaveAttack, relative_freeboard: float, f_b: float) -> float:
    """Return ln Q for breaking waves: Q = 0.067/√tan α · γ_b·ξ · exp(−f_b·R/(ξ·γ_b)) (equation 22, where f_b = 4.3)."""
    without_freeboard = 0.067 * attack.gamma_b * attack.xi / math.sqrt(attack.tan_alpha)
    return math.log(without_freeboard) - f_b * relative_freeboard / (attack.xi * attack.gamma_b)


@inlined
def _log_non_breaking(relative_freeboard: float, f_n: float) -> float:
    """Return ln Q for waves that do not break: Q = 0.2·exp(−f_n·R) (equation 23, where f_n = 2.3)."""
    return math.log(0.2) - f_n * relative_freeboard


@inlined
def _log_shallow(xi: float, relative_freeboard: float, f_s: float) -> float:
    """Return ln Q behind a shallow foreshore: Q = 10^(−f_s)·exp(−R/(0.33 + 0.022·max(ξ, 7))) (DikesOvertopping)."""
    return -f_s * math.log(10) - relative_freeboard / (0.33 + 0.022 * max(xi, 7.0))


@compiled
def log_overtopping(attack: WaveAttack, freeboard: float, factors: Factors) -> float:
    """Return ln q of the overtopping waves, by the formula that holds for their breaker parameter."""
    if attack.height == 0:
        return NO_DISCHARGE
    xi = attack.xi
    relative_freeboard = freeboard / (attack.height * attack.gamma_f * attack.gamma_beta)
    non_breaking = _log_non_breaking(relative_freeboard, factors.non_breaking)
    if xi <= 5:
        breaking = _log_breaking(attack, relative_freeboard, factors.breaking)
        log_dimensionless = min(breaking, non_breaking)
    elif xi >= 7:
        log_dimensionless = _log_shallow(xi, relative_freeboard, factors.shallow)
    else:
        shallow = _log_shallow(xi, relative_freeboard, factors.shallow)
        interpolated = (non_breaking * (7 - xi) + shallow * (xi - 5)) / 2
        log_dimensionless = max(non_breaking, interpolated)
    return max(log_dimensionless + 0.5 * math.log(G * attack.height**3), NO_DISCHARGE)


@inlined
def _log_overtopping_at(slope: Array, level: float, waves: Waves, factors: Factors) -> float:
    """Return ln q of the overtopping waves, at a water level up to the crest."""
    attack = wave_attack(slope, level, waves, factors.run_up)
    return log_overtopping(attack, slope[-1, Z] - level, factors)


@compiled
def overflow(depth: float) -> float:
    """Return q = 0.6·√(g·d³) for water that stands `depth` above the crest, as Hydra-NL computes it."""
    if depth > 0:
        return WEIR_COEFFICIENT * math.sqrt(G * depth**3)
    return 0.0


@inlined
def _overflow_depth(flow: float) -> float:
    """Return the depth above the crest at which `overflow` gives this discharge."""
    return (flow / WEIR_COEFFICIENT / math.sqrt(G)) ** (2 / 3)


@compiled
def discharge(slope: Array, level: float, waves: Waves, factors: Factors) -> float:
    """Return the discharge over the crest. Above the crest it is the overflow plus the overtopping at no freeboard."""
    crest = slope[-1, Z]
    overtopping = math.exp(_log_overtopping_at(slope, min(level, crest), waves, factors))
    return overflow(level - crest) + overtopping


@compiled
def critical_level(slope: Array, critical_discharge: float, waves: Waves, factors: Factors) -> float:
    """Return the water level at which the discharge reaches the critical one."""
    crest = slope[-1, Z]
    log_critical = math.log(critical_discharge)
    at_crest = wave_attack(slope, crest, waves, factors.run_up)
    # `excess` is ln(q/q_critical), at the level that was tried last.
    excess = log_overtopping(at_crest, 0.0, factors) - log_critical
    if excess <= 0:
        # The waves alone are never enough, so overflow must bring the rest.
        shortfall = -critical_discharge * math.expm1(excess)
        return crest + _overflow_depth(shortfall)

    # Secant steps, since ln q is nearly linear in the level. Halving keeps them between `low` and `high`.
    low = slope[0, Z]
    high = crest
    level = crest
    one_wave_lower = log_overtopping(at_crest, at_crest.height, factors)
    gradient = (excess + log_critical - one_wave_lower) / at_crest.height
    for iteration in range(_MOST_ITERATIONS):
        next_level = level - excess / gradient
        if abs(excess) < 1e-3 and abs(next_level - level) < 1e-4:
            return next_level
        if not low < next_level < high or iteration > _LAST_SECANT_STEP:
            next_level = (low + high) / 2
        next_excess = _log_overtopping_at(slope, next_level, waves, factors) - log_critical
        gradient = (next_excess - excess) / (next_level - level)
        level = next_level
        excess = next_excess
        if excess > 0:
            high = level
        else:
            low = level
        if high - low < 1e-6:
            break
    return level


# Many loads at once


@compiled
def discharges(slope: Array, levels: Array, waves: Array, factors: Factors) -> Array:
    """Return the discharge at each water level, under the waves in the same column of `waves`."""
    found = np.empty(len(levels))
    for i in range(len(levels)):
        load = Waves(waves[HEIGHT, i], waves[PERIOD, i], waves[ANGLE, i])
        found[i] = discharge(slope, levels[i], load, factors)
    return found


@compiled
def critical_levels(slope: Array, cases: Array) -> Array:
    """Return the critical level for each column of `cases`."""
    found = np.empty(cases.shape[1])
    for i in range(len(found)):
        waves = Waves(cases[HEIGHT, i], cases[PERIOD, i], cases[ANGLE, i])
        factors = Factors(cases[BREAKING, i], cases[NON_BREAKING, i], cases[SHALLOW, i], cases[RUN_UP, i])
        found[i] = critical_level(slope, cases[CRITICAL_DISCHARGE, i], waves, factors)
    return found
