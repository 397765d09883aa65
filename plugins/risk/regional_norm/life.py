"""The LIR and group-risk checks of the 2024 pilot on an urban regional river."""

from dataclasses import dataclass

from plugins.risk.acceptable_risk import criteria
from plugins.risk.acceptable_risk.from_area import mortality_behind_lir
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.sdk import Context, Message
from plugins.standards.ipo import ROUNDING

NEGLIGIBLE = 1e-100
"""A smaller n²·P(N ≥ n) counts as no group risk at all, so that the margin stays finite."""

_LIMIT_USED_UP = Message(
    "Other defences already use up the LIR limit, so no norm for this levee can meet it.",
    "Andere keringen vullen de LIR-grenswaarde al op, dus geen enkele norm voor deze kering kan eraan voldoen.",
)
_OTHER_LIR_UNUSED = Message(
    "The LIR from other defences is not used: the check needs max_mortality or max_lir.",
    "Het LIR door andere keringen is niet gebruikt: voor de toets is max_mortality of max_lir nodig.",
)
_NATIONAL_LINE = Message(
    "The group risk is set against the line for the whole country. One levee may use only a part of that; "
    "give group_risk_share to test it.",
    "Het groepsrisico is afgezet tegen de lijn voor het hele land. Eén kering mag daarvan maar een deel gebruiken; "
    "geef group_risk_share op om dat te toetsen.",
)


@dataclass(frozen=True)
class LirCheck:
    """The local individual risk against its limit. All but `mortality` are per year, and None if not known."""

    mortality: float | None
    lir: float | None
    met: bool | None
    allowable_flood_probability: float | None
    allowable_frequency: float | None


@dataclass(frozen=True)
class GroupRiskCheck:
    """The FN curve against the orientation line. `margin` is None where nobody dies, or nothing is known."""

    margin: float | None
    met: bool | None
    allowable_flood_probability: float | None


def check_lir(flood_probability: float, given: RegionalNormInput, context: Context) -> LirCheck:
    """Check the LIR at a flood probability per year, and find the probability that its limit allows."""
    mortality = _mortality(given, context)
    lir = lir_at(flood_probability, mortality, given)
    met = None
    if lir is not None:
        met = lir <= given.lir_limit * ROUNDING
    allowable = _allowed_by_lir(mortality, given, context)
    allowable_frequency = None
    if allowable is not None:
        allowable_frequency = min(allowable / given.allowable_fraction, 1.0)
    return LirCheck(mortality, lir, met, allowable, allowable_frequency)


def lir_at(flood_probability: float, mortality: float | None, given: RegionalNormInput) -> float | None:
    """Return LIR = P_flood·mortality + the LIR from other defences, per year."""
    if mortality is None:
        return None
    return flood_probability * mortality + given.other_lir


def _mortality(given: RegionalNormInput, context: Context) -> float | None:
    """Return the LIR over the flood probability: mortality times the probability of being there."""
    if given.max_mortality is None:
        return mortality_behind_lir(given, given.assessed_flood_probability, context)
    return given.max_mortality * (1 - given.evacuation_fraction)


def _allowed_by_lir(mortality: float | None, given: RegionalNormInput, context: Context) -> float | None:
    """Return the highest flood probability per year that keeps the LIR within its limit, if that can be known."""
    room = given.lir_limit - given.other_lir
    if room <= 0:
        context.warn(_LIMIT_USED_UP)
    if room < 0:
        return 0.0
    if mortality is None:
        if given.other_lir:
            context.warn(_OTHER_LIR_UNUSED)
        return None
    if room >= mortality:
        return 1.0
    return room / mortality


def check_group_risk(flood_probability: float, given: RegionalNormInput, context: Context) -> GroupRiskCheck:
    """Check the FN curve at a flood probability per year, and find the probability that the line allows."""
    points = fn_points(given, flood_probability)
    if not points:
        return GroupRiskCheck(margin=None, met=None, allowable_flood_probability=None)
    # The line is P(N ≥ n) = C/n², so the point with the largest n²·P(N ≥ n) comes nearest to it.
    highest = max(fatalities**2 * frequency for fatalities, frequency in points)
    if highest < NEGLIGIBLE:
        return GroupRiskCheck(margin=None, met=True, allowable_flood_probability=1.0)
    if given.group_risk_share == 1:
        context.warn(_NATIONAL_LINE)
    margin = line_c_value(given) / highest
    # The whole curve is taken to scale with the flood probability.
    allowable = min(margin * flood_probability, 1.0)
    return GroupRiskCheck(margin=margin, met=margin * ROUNDING >= 1, allowable_flood_probability=allowable)


def fn_points(given: RegionalNormInput, flood_probability: float) -> list[tuple[float, float]]:
    """Return pairs of n and P(N ≥ n) per year: the events, or else the fatalities at this flood probability."""
    if given.events:
        return [(event.fatalities, event.frequency) for event in given.events]
    if given.fatalities is None:
        return []
    return [(given.fatalities, flood_probability)]


def line_c_value(given: RegionalNormInput) -> float:
    """Return C of the orientation line P(N ≥ n) = C/n², for this levee's share of the national group risk."""
    return given.group_risk_share * criteria.c_value(given.policy_factor, given.aversion)
