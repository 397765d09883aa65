"""Checks of a flood's totals against what else is known of the place."""

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.risk.consequences.inputs import ConsequencesInput
from plugins.risk.consequences.outputs import ConsequencesOutput

# People per m²: 50,000 per km², over more than a few blocks. The densest Dutch neighbourhoods have some 30,000.
_CROWDED = 0.05
_FEW_BLOCKS_M2 = 50_000
# Counts of other years, and cells across a boundary, explain a difference of less than this factor.
_OTHER_UNIT = 3
_FEW_PEOPLE = 100
# A mask that takes more than this share of a flood may be the wrong way round.
_MOST = 0.5
# With this share of its land flooded, most of a neighbourhood's inhabitants are in the water, wherever they live.
_WHOLLY = 0.9
# Fewer missing people than this share of those affected hardly change the result.
_MISSING_SHARE = 0.1


def warn_if_implausible(
    given: ConsequencesInput,
    output: ConsequencesOutput,
    flooded_shares: np.ndarray,
    warn: Warn,
    *,
    water_moves_people: bool,
) -> None:
    """`flooded_shares` holds the flooded share of each neighbourhood's land.

    `water_moves_people` says whether permanent water changed how a flooded neighbourhood's inhabitants are spread.
    """
    _compare_with_delivered(output, warn)
    if output.people_from in ("population", "simulation"):
        _check_gridded_people(output, warn)
        _check_missing_people(output, flooded_shares, warn)
    if given.excluded_water:
        _check_excluded_water(output, warn, moves_people=water_moves_people)
    if output.damage_from == "delivered" and output.flooded_area_m2 and not output.damage:
        warn("The delivered grid of damage has no damage in any cell; check that it belongs to this flood.")
    if given.evacuation_fraction and output.fatalities is None:
        warn("evacuation_fraction has no effect, since no people are counted.")


def _compare_with_delivered(output: ConsequencesOutput, warn: Warn) -> None:
    ours = output.fatalities_without_evacuation
    theirs = output.delivered_fatalities
    if ours is not None and theirs is not None and abs(ours - theirs) > max(0.05 * theirs, 1):
        cause = "its layers, and whether it counts evacuation" if output.people_from == "simulation" else "the people"
        warn(
            f"The file itself has {theirs:,.0f} fatalities, against {ours:,.0f} here without evacuation; check {cause}."
        )


def _check_gridded_people(output: ConsequencesOutput, warn: Warn) -> None:
    """Warn of a grid that holds a density, or nobody, where a count is expected."""
    affected = output.affected or 0.0
    flooded = output.flooded_area_m2
    if flooded and not affected:
        warn("The grid of people has nobody on any flooded cell; check that it covers the flood.")
    if flooded > _FEW_BLOCKS_M2 and affected > _CROWDED * flooded:
        warn(f"The flooded land has {affected / flooded * 1e6:,.0f} people per km²; check that the grid is no density.")
    known = [row for row in output.neighbourhoods if row.inhabitants is not None]
    inhabitants = sum(row.inhabitants or 0 for row in known if row.flooded_area_m2)
    gridded = sum(row.affected or 0 for row in known)
    if gridded > max(_OTHER_UNIT * inhabitants, _FEW_PEOPLE):
        warn(
            f"The grid of people puts {gridded:,.0f} in the water, in neighbourhoods with {inhabitants:,.0f} "
            "inhabitants; check that it is no density."
        )


def _check_missing_people(output: ConsequencesOutput, flooded_shares: np.ndarray, warn: Warn) -> None:
    """Warn of a grid that is cut off at a boundary, or holds a density per less than its cell."""
    flooded = [row for row, share in zip(output.neighbourhoods, flooded_shares, strict=True) if share >= _WHOLLY]
    short = [row for row in flooded if (row.inhabitants or 0) > _OTHER_UNIT * (row.affected or 0)]
    inhabitants = sum(row.inhabitants or 0 for row in short)
    gridded = sum(row.affected or 0 for row in short)
    if output.affected and inhabitants - gridded > max(_MISSING_SHARE * output.affected, _FEW_PEOPLE):
        warn(
            f"The grid of people has {gridded:,.0f} in flooded neighbourhoods with {inhabitants:,.0f} inhabitants "
            f"({some(row.code for row in short)}); check that it covers them, and that it is no density."
        )


def _check_excluded_water(output: ConsequencesOutput, warn: Warn, *, moves_people: bool) -> None:
    excluded = output.excluded_water_m2
    wet = excluded + output.flooded_area_m2
    if wet and not excluded and not moves_people:
        warn("excluded_water has no effect: it marks no wet cell.")
    elif output.flooded_area_m2 and excluded > _MOST * wet:
        warn(f"excluded_water leaves out {excluded / wet:.0%} of the wet cells; check that it marks water, not land.")
