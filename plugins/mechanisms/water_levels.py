"""The water-level statistics of a mechanism's input, as one distribution."""

from plugins.levee.water.distribution import WIDEST_SPREAD as WIDEST_SPREAD
from plugins.levee.water.distribution import annual_maximum
from plugins.mechanisms.inputs import CurveInput
from plugins.readers.core.metres import LOWEST_WATER as LOWEST_WATER
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context


def water_level_distribution(given: CurveInput, context: Context) -> Quantity | None:
    """Return the distribution of the year's highest level in m NAP, or None if the input has no statistics."""
    if given.water_levels is None:
        return None
    return annual_maximum(given.water_levels, context)
