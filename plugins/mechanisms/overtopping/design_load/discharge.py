"""The discharge under one load, in the units of the input and the output."""

from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.outputs import WaveLoad
from plugins.mechanisms.overtopping.profile.slope import Slope


def discharge_l_s_m(slope: Slope, load: WaveLoad, model_factors: dict[str, float]) -> float:
    """Return the discharge over the crest, from overtopping and overflow together."""
    factors = taw.Factors(
        breaking=model_factors["breaking"],
        non_breaking=model_factors["non_breaking"],
        shallow=model_factors["shallow"],
        run_up=model_factors["run_up"],
    )
    return taw.LITRES_PER_M3 * taw.discharge(slope.points, load.water_level, _waves(load), factors)


def wave_attack(slope: Slope, load: WaveLoad, run_up_factor: float) -> taw.WaveAttack:
    """Return how the waves meet the slope. Water above the crest counts as water at the crest."""
    return taw.wave_attack(slope.points, min(load.water_level, slope.crest), _waves(load), run_up_factor)


def _waves(load: WaveLoad) -> taw.Waves:
    return taw.Waves(load.wave_height, load.wave_period, load.wave_angle)
