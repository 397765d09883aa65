"""Warnings for a curve that is less certain than it looks."""

import numpy as np

from plugins.risk.group_risk.fn.model import Totals
from plugins.risk.group_risk.outputs import Exceedance, OrientationLine
from plugins.sdk import Context, text

LARGE_ERROR = 0.05  # as a part of the probability
# Floods a year. Above this, the chance of floods in two subsystems in one year is no longer small.
FREQUENT = 0.1

_FREQUENT_FLOODS = text(
    "Deadly floods come {frequency:.2g} times a year. Added curves count floods, not years with a flood, "
    "so they overstate P(N ≥ n) at small n; they are cut off at 1.",
    "Dodelijke overstromingen komen {frequency:.2g} keer per jaar voor. Opgetelde curves tellen overstromingen, en "
    "geen jaren met een overstroming, dus ze overschatten P(N ≥ n) bij kleine n; ze zijn afgekapt op 1.",
)
_LARGE_STANDARD_ERROR = text(
    "P(N ≥ {n:g}) has a standard error of {error:.0%}; raise samples.",
    "P(N ≥ {n:g}) heeft een standaardfout van {error:.0%}; verhoog samples.",
)
_NEVER_DRAWN = text(
    "No sampled flood reached {n:g} fatalities: that is impossible, or too rare to be drawn.",
    "Geen enkele getrokken overstroming haalde {n:g} slachtoffers: dat is onmogelijk, of te zeldzaam om te worden "
    "getrokken.",
)
_BARELY_MET = text(
    "The curve meets the line of policy factor {policy_factor:g} only within its sampling error; raise samples.",
    "De curve voldoet alleen binnen de steekproeffout aan de lijn van beleidsfactor {policy_factor:g}; "
    "verhoog samples.",
)


def warn_if_floods_are_frequent(parts: list[Totals], context: Context) -> None:
    """Warn where the sum of the subsystems' curves is notably more than the probability of a year with a flood."""
    frequencies = [float(part.mass.sum()) for part in parts]
    total = sum(frequencies)
    may_coincide = total > FREQUENT and np.count_nonzero(frequencies) > 1
    if may_coincide or total > 1.01:
        context.warn(_FREQUENT_FLOODS, frequency=total)


def warn_if_imprecise(exceedance: list[Exceedance], context: Context) -> None:
    """Warn of each threshold that too few sampled years reached."""
    for row in exceedance:
        if row.standard_error is None:
            continue
        if row.standard_error and row.standard_error > LARGE_ERROR * row.probability:
            context.warn(_LARGE_STANDARD_ERROR, n=row.n, error=row.standard_error / row.probability)
        if row.probability == 0:
            context.warn(_NEVER_DRAWN, n=row.n)


def warn_if_barely_met(lines: list[OrientationLine], c_value: float, error: float | None, context: Context) -> None:
    """Warn where a sampled curve meets a line by less than two standard errors, so that another seed may not."""
    for line in lines:
        if error and line.met and c_value + 2 * error > line.c_value:
            context.warn(_BARELY_MET, policy_factor=line.policy_factor)
