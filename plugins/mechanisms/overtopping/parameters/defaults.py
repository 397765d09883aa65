"""Model factors, the set-up coefficient and the critical discharge, as given or as the literature has them."""

from itertools import product
from typing import NamedTuple

from plugins.mechanisms.overtopping.inputs import ModelFactors, OvertoppingInput
from plugins.reliability import exceedance, from_standard, is_random
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Context, Message, Normal, text

SETUP_COEFFICIENT = 3.4e-6
SMALLEST_CRITICAL_L_S_M = 1e-6  # keeps the logarithm finite in the far tail of a distribution
LOW_RUN_UP_FACTOR = 0.93  # as far below its mean as the standard design value lies above it
_LARGEST_NEGATIVE_SHARE = 1e-3


class _StandardFactor(NamedTuple):
    mean: float
    sd: float
    design_value: float


# The first four are from DikesOvertopping, functional design, table 4.1.
_STANDARD_FACTORS = {
    "breaking": _StandardFactor(mean=4.75, sd=0.50, design_value=4.3),
    "non_breaking": _StandardFactor(mean=2.60, sd=0.35, design_value=2.3),
    "shallow": _StandardFactor(mean=0.92, sd=0.24, design_value=0.6778),
    "run_up": _StandardFactor(mean=1.00, sd=0.07, design_value=1.07),
    "wave_height": _StandardFactor(mean=1.0, sd=0.0, design_value=1.0),
    "wave_period": _StandardFactor(mean=1.0, sd=0.0, design_value=1.0),
}
# A higher value of these can lower the discharge, as when the run-up reaches a gentler slope or a rougher one.
_EITHER_WAY = ("run_up", "wave_height", "wave_period")
# In standard deviations. The standard design values lie 0.9 to 1.0 from their means.
_INTO_THE_TAIL = 1.0

_DESIGN_VALUE_NOT_POSITIVE = Message(
    "its design value is not above 0; narrow the distribution",
    "de rekenwaarde is niet groter dan 0; maak de verdeling smaller",
)
_OFTEN_NEGATIVE = text(
    "it is negative with a probability of {probability:.2g}; use a lognormal, or set lower to 0",
    "het is negatief met een kans van {probability:.2g}; gebruik een lognormale verdeling, of zet lower op 0",
)
_SETUP_FORMULA = text(
    "the formula for wind set-up, with setup_coefficient {coefficient:g}",
    "de formule voor opwaaiing, met setup_coefficient {coefficient:g}",
)
_SETUP_COEFFICIENT_UNUSED = Message(
    "setup_coefficient was not used: no load has a basin.",
    "setup_coefficient is niet gebruikt: geen enkele belasting heeft een bekken (basin).",
)


def uncertain_factors(given: ModelFactors) -> dict[str, Quantity]:
    """Return the model factors for the probability, by name: as given, or else with their standard distribution."""
    return {
        name: getattr(given, name) or Normal(mean=standard.mean, sd=standard.sd)
        for name, standard in _STANDARD_FACTORS.items()
    }


def design_factors(given: ModelFactors) -> list[dict[str, float]]:
    """Return the sets of design values, the customary one first. The design check takes the most unfavourable.

    A distribution is taken as far from its median as the standard design value lies from the standard mean. Where
    either tail can be the unfavourable one, there is a set for each.
    """
    choices = [_design_values(name, getattr(given, name)) for name in _STANDARD_FACTORS]
    return [dict(zip(_STANDARD_FACTORS, values, strict=True)) for values in product(*choices)]


def _design_values(name: str, given: Quantity | None) -> list[float]:
    standard = _STANDARD_FACTORS[name]
    if given is None:
        return [standard.design_value]
    if name in _EITHER_WAY and is_random(given):
        tails = [_INTO_THE_TAIL, -_INTO_THE_TAIL]
    else:
        tails = [(standard.design_value - standard.mean) / (standard.sd or 1.0)]
    values = [float(from_standard(given, tail)) for tail in tails]
    if min(values) <= 0:
        raise BadInput(_DESIGN_VALUE_NOT_POSITIVE, f"model_factors.{name}")
    return values


def critical_discharge(given: OvertoppingInput) -> Quantity | None:
    """Return the critical discharge in l/s/m, where the input gives it as a number or a distribution."""
    critical = given.critical_discharge_l_s_m
    if critical is None:
        return None
    try:
        negative_share = 1 - float(exceedance(critical, 0.0))
    except BadInput as error:
        raise error.within("critical_discharge_l_s_m") from None
    if negative_share > _LARGEST_NEGATIVE_SHARE:
        raise BadInput(_OFTEN_NEGATIVE.format(probability=negative_share), "critical_discharge_l_s_m")
    return critical


def setup_coefficient(given: OvertoppingInput, context: Context) -> float:
    """Return κ for wind set-up, which is 0 if no load has a basin."""
    if any(exposure and exposure.basin for exposure in (given.design, *given.wind)):
        coefficient = given.setup_coefficient or SETUP_COEFFICIENT
        context.warn_unverified(_SETUP_FORMULA.format(coefficient=coefficient))
        return coefficient
    if given.setup_coefficient:
        context.warn(_SETUP_COEFFICIENT_UNUSED)
    return 0.0
