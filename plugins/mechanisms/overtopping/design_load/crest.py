"""The search for the crest level that just meets a requirement."""

from collections.abc import Callable

from scipy.optimize import brentq

from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.sdk import Message, NoAnswer

_FIRST_STEP = 0.25  # m; each further step is twice as large
_LARGEST_STEP = 64.0  # m
_LEAST_HEIGHT = 1e-3  # m above the toe

_NEVER_HIGH_ENOUGH = Message(
    "no crest level is high enough for this; check the loads and their units",
    "geen enkele kruinhoogte is hiervoor hoog genoeg; controleer de belastingen en hun eenheden",
)


def crest_where(margin: Callable[[Slope], float], slope: Slope, tolerance: float, place: str) -> float:
    """Return the crest level in m NAP at which a margin that rises with it passes 0, to within `tolerance` in m.

    If the margin is positive even for a crest at the toe, that is the toe. `place` is the field that a refusal names.
    """
    known_margins: dict[float, float] = {}

    def margin_at(crest: float) -> float:
        if crest not in known_margins:
            known_margins[crest] = margin(slope.with_crest(crest))
        return known_margins[crest]

    lowest = slope.toe + _LEAST_HEIGHT
    low = slope.crest
    high = slope.crest
    step = _FIRST_STEP
    while margin_at(high) < 0:
        if step > _LARGEST_STEP:
            raise NoAnswer(_NEVER_HIGH_ENOUGH, place)
        low = high
        high += step
        step *= 2
    while margin_at(low) >= 0:
        if low == lowest:
            return slope.toe
        high = low
        low = max(low - step, lowest)
        step *= 2
    return float(brentq(margin_at, low, high, xtol=tolerance))
