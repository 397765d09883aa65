"""The outside water that an input asks about. Its highest level tells a summer dike from the levee behind it."""

from plugins.mechanisms.macrostability.inputs import MacrostabilityInput, SlopeInput
from plugins.mechanisms.macrostability.model.lines import Line
from plugins.mechanisms.water_levels import water_level_distribution
from plugins.reliability import quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context
from plugins.standards.ipo import RETURN_PERIOD


def statistics_of(given: MacrostabilityInput) -> Quantity | None:
    """Return the distribution of the year's highest level, for a step that leaves its warnings to the assessment."""
    return water_level_distribution(given, Context())


def flood_level(given: SlopeInput, surface: Line) -> float | None:
    """Return the highest level in m NAP of the cases, the levels and the strictest norm, if the input has any."""
    if not isinstance(given, MacrostabilityInput):
        return None
    levels = [each.level for each in given.fragility_levels]
    for case in given.phreatic_cases:
        line = Line.of(case.phreatic_line)
        levels.append(float(line(surface.x[0])))
    statistics = statistics_of(given)
    if statistics is not None:
        levels.append(quantile(statistics, 1 - 1 / max(RETURN_PERIOD.values())))
    return max(levels, default=None)
