"""The probabilities of the Hunze pilot: a section that meets a class is taken to fail no more often than it allows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from plugins.mechanisms.profile_screening import norm
from plugins.mechanisms.profile_screening.inputs import IN_WORDS, Mechanism, Probabilities, ProfileScreeningInput
from plugins.sdk import Context, Message, joined, text
from plugins.standards.ipo import RETURN_PERIOD, IpoClass

_MOST_NAMED = 20

_NO_BOUNDS = text(
    "There are no bounds for {mechanism}, since these sections meet no class: {sections}.",
    "Er zijn geen kansgrenzen voor {mechanism}, omdat deze dijkvakken aan geen enkele klasse voldoen: {sections}.",
)
_OVERFLOW = text(
    "By the decimation height, the water rises above the crest with a probability of {probability:.2g} per year. "
    "The probability for height is smaller, and holds only if the levee withstands some overflow.",
    "Volgens de decimeringshoogte komt het water met een kans van {probability:.2g} per jaar boven de kruin. "
    "De faalkans voor hoogte is kleiner, en geldt alleen als de kering enige overloop verdraagt.",
)
_DEFAULT_BUDGET = Message(
    "a share of 20% of the failure budget for height, and for piping",
    "een aandeel van 20% in de faalkansbegroting voor hoogte, en voor piping",
)
_NOT_COMPUTED = Message(
    "The probabilities are what the classes allow, not computed ones. For piping on regional levees no relation "
    "with the safety factor is known, and the upper bound depends on how many sections are chosen.",
    "De kansen zijn wat de klassen toelaten, en zijn niet berekend. Voor piping bij regionale keringen is geen "
    "verband met de veiligheidsfactor bekend, en de bovengrens hangt af van het gekozen aantal dijkvakken.",
)


class Bounds(NamedTuple):
    """The probability per year with dependent and with independent sections. Both are None if one is not known."""

    lower: float | None = None
    upper: float | None = None


def probability(given: ProfileScreeningInput, mechanism: Mechanism, highest: IpoClass | None) -> float | None:
    """Return the probability per year that the highest class met allows a mechanism, or None if it meets none."""
    if mechanism in given.not_relevant:
        return 0.0
    if highest is None:
        return None
    share: float = getattr(given.budget, mechanism)
    return share * given.allowable_fraction / RETURN_PERIOD[highest]


def over_sections(given: ProfileScreeningInput, mechanism: Mechanism, own: Probabilities, context: Context) -> Bounds:
    """Return max Pᵢ and 1 − Π(1 − Pᵢ), over this section and the others. One without a probability leaves no bounds."""
    others = {row.code: getattr(row.probabilities, mechanism) for row in given.other_sections if row.code != given.code}
    if gaps := [code for code, other in others.items() if other is None]:
        context.warn(_NO_BOUNDS, mechanism=IN_WORDS[mechanism], sections=joined(gaps[:_MOST_NAMED]))
        return Bounds()
    of_this_section = getattr(own, mechanism)
    if of_this_section is None:
        return Bounds()
    log_survivals = [given.section_count * _log_survival(of_this_section), *map(_log_survival, others.values())]
    # Adding 0.0 turns −0.0 into 0.0.
    upper = -math.expm1(sum(log_survivals)) + 0.0
    return Bounds(max([of_this_section, *others.values()]), upper)


def _log_survival(failure_probability: float) -> float:
    """Return ln(1 − P)."""
    if failure_probability >= 1:
        return -math.inf
    return math.log1p(-failure_probability)


def over_mechanisms(upper_bounds: Sequence[float | None]) -> float | None:
    """Return 1 − Π(1 − Pᵢ). The source takes the largest, which holds only if the mechanisms fail together."""
    combined = 0.0
    for bound in upper_bounds:
        if bound is None:
            return None
        combined += (1 - combined) * bound
    return combined


def warn_of_overflow(given: ProfileScreeningInput, crest_level: float, allowed: float | None, context: Context) -> None:
    """Warn where the water rises above the measured crest more often than the probability `allowed` for height."""
    if allowed is None or given.decimation_height == 0:
        return
    design = norm.design_level(given)
    # Each decimation height above the design level is exceeded ten times less often. The floor keeps the power finite.
    decades = max((crest_level - design.level) / given.decimation_height, -9)
    overflow = min(10**-decades / design.return_period, 1.0)
    if overflow > allowed:
        context.warn(_OVERFLOW, probability=overflow)


def warn_of_limits(given: ProfileScreeningInput, context: Context) -> None:
    """Say what the probabilities rest on, so that nobody takes them for computed ones."""
    if not {"height", "piping"} <= given.budget.model_fields_set:
        context.warn_unverified(_DEFAULT_BUDGET)
    context.warn(_NOT_COMPUTED)
