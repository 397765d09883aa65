"""Model factors and critical discharges that the input may leave to the literature."""

from itertools import product

from plugins.mechanisms.overtopping.inputs import ModelFactors, OvertoppingInput
from plugins.reliability import exceedance, from_standard, is_random
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Normal

SETUP_COEFFICIENT = 3.4e-6
SMALLEST_CRITICAL_L_S_M = 1e-6
LOW_RUN_UP_FACTOR = 0.93  # as far below its mean as the standard design value lies above it

# Mean, standard deviation and design value: DikesOvertopping, functional design, table 4.1.
_FACTORS = {
    "breaking": (4.75, 0.50, 4.3),
    "non_breaking": (2.60, 0.35, 2.3),
    "shallow": (0.92, 0.24, 0.6778),
    "run_up": (1.00, 0.07, 1.07),
    "wave_height": (1.0, 0.0, 1.0),
    "wave_period": (1.0, 0.0, 1.0),
}
# A higher value of these can lower the discharge, as when the run-up reaches a gentler slope or a rougher one.
_EITHER_WAY = ("run_up", "wave_height", "wave_period")
# In standard deviations. The standard design values lie 0.9 to 1.0 from their means.
_INTO_THE_TAIL = 1.0


def uncertain_factors(given: ModelFactors) -> dict[str, Quantity]:
    return {name: getattr(given, name) or Normal(mean=mean, sd=sd) for name, (mean, sd, _) in _FACTORS.items()}


def design_factors(given: ModelFactors) -> list[dict[str, float]]:
    """Return the sets of design values, the customary one first. The design check takes the most unfavourable.

    A distribution is taken as far from its median as the standard design value lies from the standard mean. Where
    either tail can be the unfavourable one, there is a set for each.
    """
    choices = [_design_values(name, getattr(given, name)) for name in _FACTORS]
    return [dict(zip(_FACTORS, values, strict=True)) for values in product(*choices)]


def _design_values(name: str, own: Quantity | None) -> list[float]:
    mean, sd, design = _FACTORS[name]
    if own is None:
        return [design]
    if name in _EITHER_WAY and is_random(own):
        tails = [_INTO_THE_TAIL, -_INTO_THE_TAIL]
    else:
        tails = [(design - mean) / (sd or 1.0)]
    values = [float(from_standard(own, tail)) for tail in tails]
    if min(values) <= 0:
        raise BadInput("its design value is not above 0; narrow the distribution", f"model_factors.{name}")
    return values


def critical_discharge(given: OvertoppingInput) -> Quantity | None:
    """Return the critical discharge in l/s/m, where the input gives it as a number or a distribution."""
    critical = given.critical_discharge_l_s_m
    try:
        negative = 0.0 if critical is None else 1 - float(exceedance(critical, 0.0))
        if negative > 1e-3:
            raise BadInput(f"it is negative with a probability of {negative:.2g}; use a lognormal, or set lower to 0")
    except BadInput as error:
        raise error.within("critical_discharge_l_s_m") from None
    return critical


def setup_coefficient(given: OvertoppingInput, context: Context) -> float:
    if any(exposure and exposure.basin for exposure in (given.design, *given.wind)):
        value = given.setup_coefficient or SETUP_COEFFICIENT
        context.warn_unverified(f"the formula for wind set-up, with setup_coefficient {value:g}")
        return value
    if given.setup_coefficient:
        context.warn("setup_coefficient was not used: no load has a basin.")
    return 0.0
