"""The neighbourhoods in which the median hides a deep part, mostly behind a shallow fringe."""

from dataclasses import replace

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.readers.vector.neighbourhoods import Neighbourhood
from plugins.risk.exposure.deep_part import is_far_worse
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.expectation import Expectation
from plugins.risk.individual_risk.outputs import DeepPart
from plugins.risk.individual_risk.results.limit import is_above_limit
from plugins.risk.individual_risk.results.tables import times

# With a smaller fringe, the deep part is much the same ground as that of the median.
_TELLING_FRINGE_SHARE = 0.1


def hidden_deep_parts(
    given: IndividualRiskInput, neighbourhoods: list[Neighbourhood], expected: Expectation, others: np.ndarray | float
) -> list[DeepPart]:
    """List, highest first, the deep parts that are far worse than their median, or that alone pass the limit.

    `others` is the LIR from other areas, per neighbourhood.
    """
    if not expected.surveys or not neighbourhoods:
        return []
    parts = replace(expected, mortality=_deep_mortality(given, expected)).parts(evacuation=True)
    at_median = expected.parts(evacuation=True)
    deep_chance = parts.sum(axis=0)
    chance = at_median.sum(axis=0)
    probability = given.flood_probability or 0
    above_limit = is_above_limit(given, probability * deep_chance + others)
    only_deep_above_limit = above_limit & ~is_above_limit(given, probability * chance + others)
    hidden = is_far_worse(deep_chance, chance) | only_deep_above_limit
    rows = []
    for zone in sorted(np.flatnonzero(hidden).tolist(), key=lambda zone: -deep_chance[zone]):
        if neighbourhoods[zone].is_water:
            continue
        scenario = int((parts[:, zone] - at_median[:, zone]).argmax())
        survey = expected.surveys[scenario]
        at = survey["flooded"].index(zone)
        rows.append(
            DeepPart(
                code=neighbourhoods[zone].code,
                name=neighbourhoods[zone].name,
                lir=times(given.flood_probability, chance[zone]),
                deep_part_lir=times(given.flood_probability, deep_chance[zone]),
                above_limit=None if given.flood_probability is None else bool(above_limit[zone]),
                scenario=given.scenarios[scenario].name,
                area_m2=survey["deep_parts"]["area_m2"][at],
                depth=round(survey["deep_parts"]["depth"][at], 5),
                median_depth=round(survey["depth"][at], 5),
            )
        )
    return rows


def _deep_mortality(given: IndividualRiskInput, expected: Expectation) -> np.ndarray:
    """Return it by scenario and neighbourhood. Without a fringe, only a far higher mortality counts."""
    mortality = expected.mortality.copy()
    for row, survey in zip(mortality, expected.surveys, strict=True):
        deep = survey["deep_parts"]
        deep_share = np.array(deep["deep_share"])
        if given.include_dry_cells:
            deep_share *= survey["flooded_fraction"]
        # Even the smaller part can hide the rest: shallow water has no rise rate, which pulls that median down.
        has_fringe = 1 - deep_share >= _TELLING_FRINGE_SHARE
        # Where fast and slow water are about as common, a few cells tip the median rise rate from one to the other.
        is_hidden = has_fringe | is_far_worse(deep["mortality"], survey["mortality"])
        higher = np.maximum(deep["mortality"], survey["mortality"])
        row[survey["flooded"]] = np.where(is_hidden, higher, survey["mortality"])
    return mortality


def warn_of_deep_parts(rows: list[DeepPart], warn: Warn) -> None:
    if above := [row for row in rows if row.above_limit]:
        warn(
            "The median hides a deep part whose LIR is above the limit. The verdict follows the median; see "
            f"deep_parts. The deep part's LIR is: {_listed(above)}."
        )
    if below := [row for row in rows if row.above_limit is False]:
        warn(
            "The median hides a deep part with a far higher LIR, which stays within the limit; see deep_parts. "
            f"The deep part's LIR is: {_listed(below)}."
        )
    if unjudged := [row.code for row in rows if row.above_limit is None]:
        warn(f"The median hides a deep part with a far higher mortality in {some(unjudged)}; see deep_parts.")


def _listed(rows: list[DeepPart]) -> str:
    return some((f"{row.deep_part_lir:.2e} a year in {row.code}" for row in rows), separator="; ")
