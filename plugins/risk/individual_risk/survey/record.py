"""The survey of one simulation, as plain JSON, so that it can be kept between runs."""

from typing import TypedDict

from plugins.readers.grids.simulation import Load
from plugins.risk.exposure.inputs import PeopleSource
from plugins.risk.individual_risk.survey.depth_classes import DeepParts
from plugins.risk.individual_risk.survey.footprints import Footprint


class Survey(TypedDict):
    """What one simulation does if nobody is evacuated. A neighbourhood goes by its position in the file."""

    # West, south, east and north of the grid, in m, and the neighbourhoods that have a cell on it.
    bounds: list[float]
    on_grid: list[int]

    # The neighbourhoods that the model computed, and for each the share of its land that the model covers.
    in_model: list[int]
    modelled_share: list[float]

    # The neighbourhoods with a wet cell, and a value for each. Depth in m and rise rate in m/h are medians.
    flooded: list[int]
    flooded_fraction: list[float]
    depth: list[float]
    rise_rate: list[float]
    mortality: list[float]
    local_fatalities: list[float | None]
    deep_parts: DeepParts

    # Of the whole flood.
    fatalities: float | None
    affected: float | None
    flooded_area_m2: float
    people_from: PeopleSource | None
    footprint: Footprint

    # What the file's tags tell.
    breach: list[float] | None
    load: Load | None

    # These must stay messages, since the cache then keeps their Dutch.
    warnings: list[str]
