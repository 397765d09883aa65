"""The probabilities of the Hunze pilot: a section that meets a class is taken to fail no more often than it allows."""

import math

from plugins.mechanisms.profile_screening.inputs import Mechanism, Probabilities, ProfileScreeningInput
from plugins.risk.regional_norm.ipo import RETURN_PERIOD, IpoClass
from plugins.sdk import Context

Bounds = tuple[float, float] | tuple[None, None]


def probability(given: ProfileScreeningInput, mechanism: Mechanism, highest: IpoClass | None) -> float | None:
    if mechanism in given.not_relevant:
        return 0.0
    return highest and getattr(given.budget, mechanism) * given.allowable_fraction / RETURN_PERIOD[highest]


def over_sections(given: ProfileScreeningInput, mechanism: Mechanism, own: Probabilities, context: Context) -> Bounds:
    """max Pᵢ and 1 − Π(1 − Pᵢ). A section without a probability leaves no bounds."""
    others = {row.code: getattr(row.probabilities, mechanism) for row in given.other_sections if row.code != given.code}
    if gaps := [code for code, value in others.items() if value is None]:
        context.warn(
            f"There are no bounds for {mechanism}, since these sections meet no class: {', '.join(gaps[:20])}."
        )
    if gaps or (mine := getattr(own, mechanism)) is None:
        return None, None
    counted = [(mine, given.section_count), *((value, 1) for value in others.values())]
    log_survival = sum(count * math.log1p(-value) if value < 1 else -math.inf for value, count in counted)
    return max(value for value, _ in counted), -math.expm1(log_survival) + 0.0


def warn_of_limits(given: ProfileScreeningInput, context: Context) -> None:
    if not {"height", "piping"} <= given.budget.model_fields_set:
        context.warn_unverified("a share of 20% of the failure budget for height, and for piping")
    context.warn(
        "The probabilities are what the classes allow, not computed ones. For piping on regional levees no relation "
        "with the safety factor is known, and the upper bound depends on how many sections are chosen."
    )
