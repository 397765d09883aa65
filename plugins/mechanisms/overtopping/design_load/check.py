"""The discharge at one load, and the crest level that keeps it within a limit."""

import math
from collections.abc import Callable

from scipy.optimize import brentq

from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.formulas.waves import FROM_THE_LAND, angle_between, bretschneider, wind_setup
from plugins.mechanisms.overtopping.inputs import ModelFactors
from plugins.mechanisms.overtopping.loads import DesignLoad
from plugins.mechanisms.overtopping.outputs import DesignResult, WaveLoad
from plugins.mechanisms.overtopping.parameters.defaults import LOW_RUN_UP_FACTOR, design_factors
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.sdk import Context, NoAnswer

LITRES = 1000.0
STEEPEST_WAVES = 0.1  # H/L₀; young wind waves reach about 0.08
LARGEST_XI = 10.0
SMALLEST_TESTED_WAVE = 0.75  # m, for the roughness factors of TAW (2002)
HIGHEST_RISE = 64.0  # m
_NOTABLY_MORE = 1.05
_SMALLEST_DISCHARGE = 0.01  # l/s/m; no limit can be lower


def check_design(
    slope: Slope,
    design: DesignLoad,
    model_factors: ModelFactors,
    allowable_l_s_m: float | None,
    setup_coefficient: float,
    context: Context,
) -> DesignResult:
    candidates = design_factors(model_factors)

    def discharge_with(named: dict[str, float], of: Slope) -> float:
        load = _load(design, named, setup_coefficient)
        factors = taw.Factors(*(named[name] for name in taw.Factors._fields))
        return LITRES * taw.discharge(of.points, load.water_level, _waves(load), factors)

    def discharge(of: Slope) -> float:
        return max(discharge_with(named, of) for named in candidates)

    named = max(candidates, key=lambda candidate: discharge_with(candidate, slope))
    load = _load(design, named, setup_coefficient)
    level = load.water_level
    warn_of_range(slope, load, "at the design load", context)
    if load.wave_height and load.wave_angle >= FROM_THE_LAND:
        context.warn(
            f"The design waves come from the land, at {load.wave_angle:g}° to the normal, and do not count. "
            "wave_angle is the angle to the normal, not a compass direction."
        )
    if model_factors.run_up is None:
        _warn_of_low_run_up(discharge(slope), discharge_with(named | {"run_up": LOW_RUN_UP_FACTOR}, slope), context)
    attack = taw.attack(slope.points, min(level, slope.crest), _waves(load), named["run_up"])
    required = None
    if limit := allowable_l_s_m:
        required = crest_where(lambda trial: limit - discharge(trial), slope, 1e-5, "design")
    return DesignResult(
        **dict(load),
        discharge_l_s_m=discharge(slope),
        overflow_l_s_m=LITRES * taw.overflow(level - slope.crest),
        allowable_discharge_l_s_m=limit,
        meets=discharge(slope) <= limit if limit else None,
        required_crest_level=required,
        freeboard=slope.crest - level,
        effective_wave_height=attack.height,
        run_up=attack.run_up,
        mean_slope=attack.tan_alpha or None,
        breaker_parameter=attack.xi or None,
        berm_factor=attack.gamma_b,
        roughness_factor=attack.gamma_f,
        obliquity_factor=attack.gamma_beta,
        model_factors=named,
    )


def _warn_of_low_run_up(standard: float, with_low_run_up: float, context: Context) -> None:
    """The standard design value stays, so that the discharge is that of DikesOvertopping. Both are in l/s/m."""
    if with_low_run_up > max(_NOTABLY_MORE * standard, _SMALLEST_DISCHARGE):
        context.warn(
            "On this slope the standard run-up factor is favourable: with a low one the discharge is "
            f"{with_low_run_up:.3g} l/s/m. Give model_factors.run_up as a distribution to check its unfavourable tail."
        )


def crest_where(margin: Callable[[Slope], float], slope: Slope, tolerance: float, place: str) -> float:
    """The crest level at which a margin that rises with it passes 0; the toe if it is positive even there."""
    lowest, known = slope.toe + 1e-3, {}

    def at(crest: float) -> float:
        if crest not in known:
            known[crest] = margin(slope.with_crest(crest))
        return known[crest]

    low = high = slope.crest
    step = 0.25
    while at(high) < 0:
        if step > HIGHEST_RISE:
            raise NoAnswer("no crest level is high enough for this; check the loads and their units", place)
        low, high, step = high, high + step, 2 * step
    while at(low) >= 0:
        if low == lowest:
            return slope.toe
        low, high, step = max(low - step, lowest), low, 2 * step
    return float(brentq(at, low, high, xtol=tolerance))


def _load(design: DesignLoad, factors: dict[str, float], setup_coefficient: float) -> WaveLoad:
    height, period, setup = design.wave_height or 0.0, design.wave_period or 0.0, 0.0
    if design.wind_speed and design.depth:
        grown = bretschneider(design.wind_speed, design.fetch or 0.0, design.depth)
        height, period = factors["wave_height"] * float(grown[0]), factors["wave_period"] * float(grown[1])
        setup = float(wind_setup(design.wind_speed, design.setup_reach, design.depth, setup_coefficient))
    return WaveLoad(
        water_level=design.water_level + setup,
        wind_setup=setup,
        wave_height=height,
        wave_period=period,
        wave_angle=angle_between(design.wave_angle, 0.0),
    )


def _waves(load: WaveLoad) -> taw.Waves:
    return taw.Waves(load.wave_height, load.wave_period, load.wave_angle)


def warn_of_range(slope: Slope, load: WaveLoad, where: str, context: Context) -> None:
    depth = min(load.water_level, slope.crest) - slope.toe
    if load.wave_height > max(depth, 0) and load.wave_angle < FROM_THE_LAND:
        context.warn(
            f"The waves {where} are cut to the depth at the toe, {max(depth, 0):.2f} m. "
            "If the slope runs on under water, start the profile lower: the discharge is too small otherwise."
        )
    attack = taw.attack(slope.points, min(load.water_level, slope.crest), _waves(load), 1.0)
    if not attack.height:
        return
    wave_length = taw.G * load.wave_period**2 / (2 * math.pi)
    if load.wave_height > STEEPEST_WAVES * wave_length:
        context.warn(f"The waves {where} are steeper than waves can be; check their height and period.")
    if attack.xi > LARGEST_XI:
        context.warn(f"The breaker parameter {where} is {attack.xi:.3g}, above the formulas' range of {LARGEST_XI:g}.")
    # Very oblique waves are shortened, which ξ = tan α·√(L₀/H) shows.
    widest = attack.height * (attack.xi / attack.tan_alpha) ** 2 / 4
    if any(width > widest for width in slope.berm_widths):
        context.warn(
            f"A berm is wider than a quarter of the wave length {where} ({widest:.2f} m), and so outside the formula. "
            "It is left out, as if the slopes on either side met."
        )
    if attack.gamma_f < 1 and attack.height < SMALLEST_TESTED_WAVE:
        context.warn(f"Published roughness factors hold for waves above about 0.75 m; those {where} are lower.")
