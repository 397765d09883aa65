"""How often the computed situations have less than a required safety factor."""

from collections.abc import Sequence

import numpy as np

from plugins.mechanisms.macrostability.outputs import Situation
from plugins.reliability import exceedance
from plugins.reliability.transforms import Quantity

_CLOSE_ENOUGH = 0.01  # m, between a level that passes and one that fails
_TOO_RARE = 5e-5  # per year: a twentieth of the strictest norm


def level_in_doubt(required: float, situations: Sequence[Situation], statistics: Quantity) -> float | None:
    """Return the level midway between the first situation that fails and the one before, if that gap matters."""
    first = next((index for index, situation in enumerate(situations) if situation.safety_factor < required), 0)
    if first == 0:
        return None
    low = situations[first - 1].level
    high = situations[first].level
    assert low is not None
    assert high is not None
    if high - low < _CLOSE_ENOUGH or exceedance(statistics, low) - exceedance(statistics, high) < _TOO_RARE:
        return None
    return (low + high) / 2


def probability_below(required: float, situations: Sequence[Situation], statistics: Quantity | None) -> float:
    """Return the annual probability that one load combination has a lower factor, as far as its situations show.

    The situations are those at rising water levels, or a single one without a level.
    """
    failing = [index for index, situation in enumerate(situations) if situation.safety_factor < required]
    if not failing:
        return 0.0
    first = situations[failing[0]]
    if failing[0] == 0 or statistics is None:
        return 1.0  # Nothing shows that lower water is safe.
    assert first.level is not None
    last_safe = situations[failing[0] - 1]
    assert last_safe.level is not None
    level = np.interp(required, [first.safety_factor, last_safe.safety_factor], [first.level, last_safe.level])
    return float(exceedance(statistics, float(level)))
