"""Model factors and critical discharges that the input may leave to the literature."""

from plugins.mechanisms.overtopping.inputs import ModelFactors, OvertoppingInput
from plugins.reliability import exceedance, from_standard
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Lognormal, Normal

SETUP_COEFFICIENT = 3.4e-6
SMALLEST_CRITICAL_L_S_M = 1e-6

# Mean, standard deviation and design value: DikesOvertopping, functional design, table 4.1.
_FACTORS = {
    "breaking": (4.75, 0.50, 4.3),
    "non_breaking": (2.60, 0.35, 2.3),
    "shallow": (0.92, 0.24, 0.6778),
    "run_up": (1.00, 0.07, 1.07),
    "wave_height": (1.0, 0.0, 1.0),
    "wave_period": (1.0, 0.0, 1.0),
}
# Mean and standard deviation in l/s/m: WBI 2017, as Toolbox Continu Inzicht gives them.
_GRASS = {
    "closed": {"below_1_m": (225, 250), "1_to_2_m": (100, 120), "above_2_m": (70, 80)},
    "open": {"below_1_m": (100, 120), "1_to_2_m": (70, 80), "above_2_m": (40, 50)},
}
HIGHEST_WAVE = {"below_1_m": 1.0, "1_to_2_m": 2.0, "above_2_m": float("inf")}


def uncertain_factors(given: ModelFactors) -> dict[str, Quantity]:
    return {name: getattr(given, name) or Normal(mean=mean, sd=sd) for name, (mean, sd, _) in _FACTORS.items()}


def design_factors(given: ModelFactors) -> dict[str, float]:
    """A distribution is taken as far from its median as the standard design value lies from the standard mean."""
    factors = {}
    for name, (mean, sd, design) in _FACTORS.items():
        own = getattr(given, name)
        factors[name] = design if own is None else float(from_standard(own, (design - mean) / sd if sd else 0.0))
        if factors[name] <= 0:
            raise BadInput("its design value is not above 0; narrow the distribution", f"model_factors.{name}")
    return factors


def critical_discharge(given: OvertoppingInput) -> Quantity | None:
    """In l/s/m."""
    if given.grass:
        mean, sd = _GRASS[given.grass.sod][given.grass.wave_class]
        return Lognormal(mean=mean, sd=sd)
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
