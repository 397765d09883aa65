"""The neighbourhoods in which the median hides a deep part, mostly behind a shallow fringe."""

from dataclasses import replace

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.readers.vector.neighbourhoods import Neighbourhood
from plugins.risk.exposure.deep_part import is_far_worse
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.method.expectation import Expectation
from plugins.risk.individual_risk.method.formulas import annual_risk
from plugins.risk.individual_risk.outputs import DeepPart
from plugins.risk.individual_risk.results.limit import is_above_limit
from plugins.sdk import Message, text

# With a smaller fringe, the deep part is much the same ground as that of the median.
_TELLING_FRINGE_SHARE = 0.1

_ABOVE_LIMIT = text(
    "The median hides a deep part whose LIR is above the limit. The verdict follows the median; see deep_parts. The "
    "deep part's LIR is: {listed}.",
    "De mediaan verbergt een diep deel met een LIR boven de grenswaarde. Het oordeel volgt de mediaan; zie "
    "deep_parts. Het LIR van het diepe deel is: {listed}.",
)
_WITHIN_LIMIT = text(
    "The median hides a deep part with a far higher LIR, which stays within the limit; see deep_parts. The deep "
    "part's LIR is: {listed}.",
    "De mediaan verbergt een diep deel met een veel hoger LIR, dat binnen de grenswaarde blijft; zie deep_parts. Het "
    "LIR van het diepe deel is: {listed}.",
)
_HIGHER_MORTALITY = text(
    "The median hides a deep part with a far higher mortality in {codes}; see deep_parts.",
    "De mediaan verbergt een diep deel met een veel hogere mortaliteit in {codes}; zie deep_parts.",
)
_LIR_IN = text("{lir:.2e} a year in {code}", "{lir:.2e} per jaar in {code}")


def hidden_deep_parts(
    given: IndividualRiskInput,
    neighbourhoods: list[Neighbourhood],
    expected: Expectation,
    other_lir: np.ndarray | None,
) -> list[DeepPart]:
    """List, highest first, the deep parts that are far worse than their median, or that alone pass the limit.

    `other_lir` is each neighbourhood's LIR per year from other areas, if there are any.
    """
    if not expected.surveys or not neighbourhoods:
        return []
    if other_lir is None:
        other_lir = np.zeros(len(neighbourhoods))
    in_deep_part = replace(expected, mortality=_deep_mortality(given, expected)).chance_by_scenario()
    at_median = expected.chance_by_scenario()
    deep_chance = in_deep_part.sum(axis=0)
    median_chance = at_median.sum(axis=0)

    probability = given.flood_probability or 0
    deep_part_fails = is_above_limit(given, probability * deep_chance + other_lir)
    median_fails = is_above_limit(given, probability * median_chance + other_lir)
    is_hidden = is_far_worse(deep_chance, median_chance) | (deep_part_fails & ~median_fails)

    rows = []
    for zone in sorted(np.flatnonzero(is_hidden).tolist(), key=lambda zone: -deep_chance[zone]):
        if neighbourhoods[zone].is_water:
            continue
        above_limit = None
        if given.flood_probability is not None:
            above_limit = bool(deep_part_fails[zone])
        # The area and the depths are those of the scenario in which the median hides most.
        scenario = int((in_deep_part[:, zone] - at_median[:, zone]).argmax())
        survey = expected.surveys[scenario]
        at = survey["flooded"].index(zone)
        rows.append(
            DeepPart(
                code=neighbourhoods[zone].code,
                name=neighbourhoods[zone].name,
                lir=annual_risk(given.flood_probability, median_chance[zone]),
                deep_part_lir=annual_risk(given.flood_probability, deep_chance[zone]),
                above_limit=above_limit,
                scenario=given.scenarios[scenario].name,
                area_m2=survey["deep_parts"]["area_m2"][at],
                depth=round(survey["deep_parts"]["depth"][at], 5),
                median_depth=round(survey["depth"][at], 5),
            )
        )
    return rows


def _deep_mortality(given: IndividualRiskInput, expected: Expectation) -> np.ndarray:
    """Return the mortality by scenario and neighbourhood, with that of the deep part where the median hides one."""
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
    """Name the hidden deep parts: those above the limit, those within it, and those without a flood probability."""
    if above := [row for row in rows if row.above_limit]:
        warn(_ABOVE_LIMIT.format(listed=_listed(above)))
    if within := [row for row in rows if row.above_limit is False]:
        warn(_WITHIN_LIMIT.format(listed=_listed(within)))
    if unjudged := [row.code for row in rows if row.above_limit is None]:
        warn(_HIGHER_MORTALITY.format(codes=some(unjudged)))


def _listed(rows: list[DeepPart]) -> Message:
    return some((_LIR_IN.format(lir=row.deep_part_lir, code=row.code) for row in rows), separator="; ")
