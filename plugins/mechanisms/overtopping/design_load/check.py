"""The design check: the discharge at one load, and the crest level that keeps it within a limit."""

from plugins.mechanisms.overtopping.design_load.crest import crest_where
from plugins.mechanisms.overtopping.design_load.discharge import discharge_l_s_m, wave_attack
from plugins.mechanisms.overtopping.design_load.validity import AT_THE_DESIGN_LOAD, warn_if_out_of_range
from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.formulas.waves import angle_between, bretschneider, wind_setup
from plugins.mechanisms.overtopping.inputs import ModelFactors
from plugins.mechanisms.overtopping.loads import SMALLEST_DISCHARGE_L_S_M, DesignLoad
from plugins.mechanisms.overtopping.outputs import DesignResult, WaveLoad
from plugins.mechanisms.overtopping.parameters.defaults import LOW_RUN_UP_FACTOR, design_factors
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.sdk import Context, text

_CREST_TOLERANCE = 1e-5  # m
_NOTABLY_MORE = 1.05

_WAVES_FROM_THE_LAND = text(
    "The design waves come from the land, at {angle:g}° to the normal, and do not count. "
    "wave_angle is the angle to the normal, not a compass direction.",
    "De ontwerpgolven komen van de landzijde, onder {angle:g}° met de dijknormaal, en tellen niet mee. "
    "wave_angle is de hoek met de dijknormaal, geen kompasrichting.",
)
_RUN_UP_FACTOR_IS_FAVOURABLE = text(
    "On this slope the standard run-up factor is favourable: with a low one the discharge is {discharge:.3g} l/s/m. "
    "Give model_factors.run_up as a distribution to check its unfavourable tail.",
    "Op dit talud is de standaardfactor voor golfoploop gunstig: met een lage factor is het debiet {discharge:.3g} "
    "l/s/m. Geef model_factors.run_up als verdeling om met de ongunstige staart te toetsen.",
)


def check_design(
    slope: Slope,
    design: DesignLoad,
    model_factors: ModelFactors,
    allowable_l_s_m: float | None,
    setup_coefficient: float,
    context: Context,
) -> DesignResult:
    """Return the discharge at the design load. With an allowable one, also the verdict and the required crest level."""
    factor_sets = design_factors(model_factors)

    def discharge_with(factors: dict[str, float], trial_slope: Slope = slope) -> float:
        return discharge_l_s_m(trial_slope, _wave_load(design, factors, setup_coefficient), factors)

    def largest_discharge(trial_slope: Slope) -> float:
        return max(discharge_with(factors, trial_slope) for factors in factor_sets)

    governing_factors = max(factor_sets, key=discharge_with)
    load = _wave_load(design, governing_factors, setup_coefficient)
    discharge = discharge_with(governing_factors)

    warn_if_out_of_range(slope, load, AT_THE_DESIGN_LOAD, context)
    if load.wave_height and load.wave_angle >= taw.FROM_THE_LAND:
        context.warn(_WAVES_FROM_THE_LAND, angle=load.wave_angle)
    if model_factors.run_up is None:
        # The standard design value stays, so that the discharge is that of DikesOvertopping.
        with_low_run_up = discharge_with(governing_factors | {"run_up": LOW_RUN_UP_FACTOR})
        if with_low_run_up > max(_NOTABLY_MORE * discharge, SMALLEST_DISCHARGE_L_S_M):
            context.warn(_RUN_UP_FACTOR_IS_FAVOURABLE, discharge=with_low_run_up)

    meets = None
    required_crest = None
    if limit := allowable_l_s_m:
        meets = discharge <= limit
        required_crest = crest_where(lambda trial: limit - largest_discharge(trial), slope, _CREST_TOLERANCE, "design")

    attack = wave_attack(slope, load, governing_factors["run_up"])
    return DesignResult(
        **dict(load),
        discharge_l_s_m=discharge,
        overflow_l_s_m=taw.LITRES_PER_M3 * taw.overflow(load.water_level - slope.crest),
        allowable_discharge_l_s_m=allowable_l_s_m,
        meets=meets,
        required_crest_level=required_crest,
        freeboard=slope.crest - load.water_level,
        effective_wave_height=attack.height,
        run_up=attack.run_up,
        mean_slope=attack.tan_alpha or None,
        breaker_parameter=attack.xi or None,
        berm_factor=attack.gamma_b,
        roughness_factor=attack.gamma_f,
        obliquity_factor=attack.gamma_beta,
        model_factors=governing_factors,
    )


def _wave_load(design: DesignLoad, factors: dict[str, float], setup_coefficient: float) -> WaveLoad:
    """Return the water level and the waves at the toe: as given, or as the design wind makes them."""
    height = design.wave_height or 0.0
    period = design.wave_period or 0.0
    setup = 0.0
    if design.wind_speed and design.depth:
        grown_height, grown_period = bretschneider(design.wind_speed, design.fetch or 0.0, design.depth)
        height = factors["wave_height"] * float(grown_height)
        period = factors["wave_period"] * float(grown_period)
        setup = float(wind_setup(design.wind_speed, design.setup_reach, design.depth, setup_coefficient))
    return WaveLoad(
        water_level=design.water_level + setup,
        wind_setup=setup,
        wave_height=height,
        wave_period=period,
        wave_angle=angle_between(design.wave_angle, 0.0),
    )
