"""Checks of a flood's totals against what else is known of the place."""

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.risk.consequences.inputs import ConsequencesInput
from plugins.risk.consequences.outputs import ConsequencesOutput
from plugins.risk.exposure.walk import Exposure
from plugins.risk.exposure.water import SUSPECT_SHARE, WATER_HAS_NO_EFFECT, WATER_TAKES_MOST
from plugins.sdk import Message, text

# 50,000 per km², over more than a few blocks. The densest Dutch neighbourhoods have some 30,000.
_CROWDED_PER_M2 = 0.05
_FEW_BLOCKS_M2 = 50_000
# Counts of other years, and cells across a boundary, explain a difference of less than this factor.
_OTHER_UNIT_FACTOR = 3
_FEW_PEOPLE = 100
# With this share of its land flooded, most of a neighbourhood's inhabitants are in the water, wherever they live.
_WHOLLY_FLOODED_SHARE = 0.9
# Fewer missing people than this share of those affected hardly change the result.
_MISSING_SHARE = 0.1
_SAME_FATALITIES_SHARE = 0.05

_NO_DELIVERED_DAMAGE = Message(
    "The delivered grid of damage has no damage in any cell; check that it belongs to this flood.",
    "Het aangeleverde schaderaster heeft in geen enkele cel schade; controleer of het bij deze overstroming hoort.",
)
_NOBODY_TO_EVACUATE = Message(
    "evacuation_fraction has no effect, since no people are counted.",
    "evacuation_fraction heeft geen effect, omdat er geen inwoners zijn geteld.",
)
_OTHER_FATALITIES = text(
    "The file itself has {delivered:,.0f} fatalities, against {computed:,.0f} here without evacuation; check {cause}.",
    "Het bestand zelf geeft {delivered:,.0f} slachtoffers, tegen {computed:,.0f} hier zonder evacuatie; controleer "
    "{cause}.",
)
_NOBODY_FLOODED = Message(
    "The grid of people has nobody on any flooded cell; check that it covers the flood.",
    "Het bevolkingsraster heeft op geen enkele overstroomde cel inwoners; controleer of het de overstroming dekt.",
)
_CROWDED = text(
    "The flooded land has {density:,.0f} people per km²; check that the grid is no density.",
    "Het overstroomde land heeft {density:,.0f} inwoners per km²; controleer of het raster geen dichtheid is.",
)
_TOO_MANY_PEOPLE = text(
    "The grid of people puts {gridded:,.0f} in the water, in neighbourhoods with {inhabitants:,.0f} inhabitants; "
    "check that it is no density.",
    "Het bevolkingsraster geeft {gridded:,.0f} getroffenen, in buurten met {inhabitants:,.0f} inwoners; controleer of "
    "het geen dichtheid is.",
)
_TOO_FEW_PEOPLE = text(
    "The grid of people has {gridded:,.0f} in flooded neighbourhoods with {inhabitants:,.0f} inhabitants ({codes}); "
    "check that it covers them, and that it is no density.",
    "Het bevolkingsraster heeft {gridded:,.0f} inwoners in overstroomde buurten met {inhabitants:,.0f} inwoners "
    "({codes}); controleer of het die buurten dekt, en of het geen dichtheid is.",
)


def warn_if_implausible(given: ConsequencesInput, output: ConsequencesOutput, exposure: Exposure, warn: Warn) -> None:
    """Warn of totals that point to a wrong input, such as a density that is read as people per cell."""
    flooded_shares = exposure.flooded.by_zone / exposure.land_cells.clip(min=1)
    _compare_with_delivered(output, warn)
    if output.people_from in ("population", "simulation"):
        _check_gridded_people(output, warn)
        _check_missing_people(output, flooded_shares, warn)
    if given.excluded_water:
        # Water in a flooded neighbourhood changes how its inhabitants are spread, even if that water stays dry.
        in_flooded_neighbourhood = bool(flooded_shares[exposure.has_permanent_water].any())
        moves_people = output.people_from == "neighbourhoods" and in_flooded_neighbourhood
        _check_excluded_water(output, warn, moves_people=moves_people)
    if output.damage_from == "delivered" and output.flooded_area_m2 and not output.damage:
        warn(_NO_DELIVERED_DAMAGE)
    if given.evacuation_fraction and output.fatalities is None:
        warn(_NOBODY_TO_EVACUATE)


def _compare_with_delivered(output: ConsequencesOutput, warn: Warn) -> None:
    computed = output.fatalities_without_evacuation
    delivered = output.delivered_fatalities
    if computed is None or delivered is None:
        return
    if abs(computed - delivered) > max(_SAME_FATALITIES_SHARE * delivered, 1):
        if output.people_from == "simulation":
            cause = Message(
                "its layers, and whether it counts evacuation", "de lagen, en of het bestand evacuatie meetelt"
            )
        else:
            cause = Message("the people", "de bevolking")
        warn(_OTHER_FATALITIES.format(delivered=delivered, computed=computed, cause=cause))


def _check_gridded_people(output: ConsequencesOutput, warn: Warn) -> None:
    """Warn of a grid that holds a density, or nobody, where a count is expected."""
    affected = output.affected or 0.0
    flooded_m2 = output.flooded_area_m2
    if flooded_m2 and not affected:
        warn(_NOBODY_FLOODED)
    if flooded_m2 > _FEW_BLOCKS_M2 and affected > _CROWDED_PER_M2 * flooded_m2:
        warn(_CROWDED.format(density=affected / flooded_m2 * 1e6))
    known = [row for row in output.neighbourhoods if row.inhabitants is not None]
    inhabitants = sum(row.inhabitants or 0 for row in known if row.flooded_area_m2)
    gridded = sum(row.affected or 0 for row in known)
    if gridded > max(_OTHER_UNIT_FACTOR * inhabitants, _FEW_PEOPLE):
        warn(_TOO_MANY_PEOPLE.format(gridded=gridded, inhabitants=inhabitants))


def _check_missing_people(output: ConsequencesOutput, flooded_shares: np.ndarray, warn: Warn) -> None:
    """Warn of a grid that is cut off at a boundary, or holds a density per less than its cell."""
    shares = zip(output.neighbourhoods, flooded_shares, strict=True)
    flooded = [row for row, share in shares if share >= _WHOLLY_FLOODED_SHARE]
    short = [row for row in flooded if (row.inhabitants or 0) > _OTHER_UNIT_FACTOR * (row.affected or 0)]
    inhabitants = sum(row.inhabitants or 0 for row in short)
    gridded = sum(row.affected or 0 for row in short)
    if output.affected and inhabitants - gridded > max(_MISSING_SHARE * output.affected, _FEW_PEOPLE):
        warn(_TOO_FEW_PEOPLE.format(gridded=gridded, inhabitants=inhabitants, codes=some(row.code for row in short)))


def _check_excluded_water(output: ConsequencesOutput, warn: Warn, *, moves_people: bool) -> None:
    excluded_m2 = output.excluded_water_m2
    wet_m2 = excluded_m2 + output.flooded_area_m2
    if wet_m2 and not excluded_m2 and not moves_people:
        warn(WATER_HAS_NO_EFFECT)
    elif output.flooded_area_m2 and excluded_m2 > SUSPECT_SHARE * wet_m2:
        warn(WATER_TAKES_MOST.format(share=excluded_m2 / wet_m2))
