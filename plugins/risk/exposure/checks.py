"""Whether a flood fits its neighbourhoods and its permanent water, and who is missing from the count."""

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.raster import Raster
from plugins.readers.grids.zones import Zones
from plugins.risk.exposure.inputs import PeopleSource
from plugins.risk.exposure.people import RunningSum
from plugins.risk.exposure.surroundings import Surroundings
from plugins.sdk import BadInput, Message, text

_TELLING_SHARE_OUTSIDE = 0.05

_GRID_ELSEWHERE = text(
    "the grid ({cells}) lies outside all neighbourhoods of {file}; give a simulation and neighbourhoods of the same "
    "area",
    "het raster ({cells}) ligt buiten alle buurten van {file}; geef een simulatie en buurten van hetzelfde gebied",
)
_SMALLER_THAN_A_CELL = text(
    "Neighbourhoods that are too small to hold the centre of a cell take the cell under their middle: {codes}.",
    "Buurten die te klein zijn om een celmidden te bevatten, krijgen de cel onder hun middelpunt: {codes}.",
)
_INHABITED_IN_WATER = text(
    "Inhabited neighbourhoods lie wholly in excluded_water, and stay dry: {codes}.",
    "Bewoonde buurten liggen geheel in excluded_water, en blijven droog: {codes}.",
)
_UNKNOWN_IN_WATER = text(
    "Neighbourhoods whose inhabitants are unknown have all their cells in excluded_water, and stay dry: {codes}.",
    "Buurten met een onbekend aantal inwoners hebben al hun cellen in excluded_water, en blijven droog: {codes}.",
)
_ALL_EXCLUDED = Message(
    "excluded_water covers every wet cell, so nothing counts as flooded; check that layer.",
    "excluded_water bedekt alle natte cellen, dus niets telt als overstroomd; controleer die laag.",
)
_PEOPLE_ON_WATER = text(
    "{people:,.0f} people live on cells of excluded_water, and are not counted.",
    "{people:,.0f} personen wonen op cellen van excluded_water, en zijn niet meegeteld.",
)
_UNKNOWN_INHABITANTS = text(
    "The fatalities leave out flooded neighbourhoods whose inhabitants are unknown: {codes}.",
    "In de slachtoffers ontbreken overstroomde buurten waarvan het aantal inwoners onbekend is: {codes}.",
)
_FLOOD_OUTSIDE = text(
    "{share:.0%} of the flooded area lies outside the neighbourhoods.",
    "{share:.0%} van het overstroomde oppervlak ligt buiten de buurten.",
)
_FLOOD_OUTSIDE_UNCOUNTED = text(
    "{share:.0%} of the flooded area lies outside the neighbourhoods; nobody is counted there.",
    "{share:.0%} van het overstroomde oppervlak ligt buiten de buurten; daar is niemand meegeteld.",
)


def check_neighbourhoods_on_grid(surroundings: Surroundings, zones: Zones, depth: Raster, warn: Warn) -> None:
    """Refuse a grid that misses every neighbourhood on land, and name those that are smaller than a cell."""
    file = surroundings.given.neighbourhoods
    if file and not zones.cells[~surroundings.is_water].any():
        raise BadInput(_GRID_ELSEWHERE.format(cells=depth.frame.description, file=file.name), depth.name)
    if zones.small.any():
        warn(_SMALLER_THAN_A_CELL.format(codes=surroundings.codes_of(zones.small)))


def warn_of_neighbourhoods_in_water(surroundings: Surroundings, without_land: np.ndarray, warn: Warn) -> None:
    """Name the neighbourhoods that permanent water covers wholly, unless it is known that nobody lives there."""
    inhabited = without_land & (surroundings.inhabitants > 0)
    if inhabited.any():
        warn(_INHABITED_IN_WATER.format(codes=surroundings.codes_of(inhabited)))
    unknown = without_land & np.isnan(surroundings.inhabitants)
    if unknown.any():
        warn(_UNKNOWN_IN_WATER.format(codes=surroundings.codes_of(unknown)))


def warn_of_excluded(flooded: RunningSum, excluded_cells: int, people_on_water: float, warn: Warn) -> None:
    """Warn if permanent water takes away the whole flood, or people of a population grid."""
    if excluded_cells and not flooded.total:
        warn(_ALL_EXCLUDED)
    if people_on_water >= 1:
        warn(_PEOPLE_ON_WATER.format(people=people_on_water))


def warn_of_uncounted(
    surroundings: Surroundings, flooded: RunningSum, people_from: PeopleSource | None, warn: Warn
) -> None:
    """Warn of flooded land that has no known inhabitants, or lies in no neighbourhood."""
    counts_inhabitants = people_from == "neighbourhoods"
    unknown = np.isnan(surroundings.inhabitants) & (flooded.in_cells > 0)
    if counts_inhabitants and unknown.any():
        warn(_UNKNOWN_INHABITANTS.format(codes=surroundings.codes_of(unknown)))
    if not surroundings.neighbourhoods or not flooded.total:
        return
    share_outside = 1 - flooded.by_zone.sum() / flooded.total
    if share_outside > _TELLING_SHARE_OUTSIDE:
        if counts_inhabitants:
            warn(_FLOOD_OUTSIDE_UNCOUNTED.format(share=share_outside))
        else:
            warn(_FLOOD_OUTSIDE.format(share=share_outside))
