"""The rules of thumb of Deltares (2011), section 2.4.2."""

from typing import Literal

import numpy as np

from plugins.risk.bathtub.basin import Basin, equilibrium_level, weir_discharge
from plugins.risk.bathtub.inputs import USUAL_ABOVE_DESIGN_BREACH_WIDTH, USUAL_BREACH_WIDTH, BathtubInput
from plugins.risk.bathtub.outputs import Flood, ScenarioName
from plugins.risk.bathtub.slices import slices_of
from plugins.risk.exposure.mortality import mortality
from plugins.sdk import BadInput, Message

SECONDS_PER_HOUR = 3600
LEAST_HEAD = 0.001  # m
DEEPEST = 30  # m


def basin_of(given: BathtubInput) -> Basin:
    """Return the polder's shape, from its terrain or as one flat floor."""
    if not given.terrain:
        return Basin(np.array([given.ground_level], dtype=float), np.array([given.area_m2], dtype=float))
    levels, areas = np.array(sorted((point.level, point.area_m2) for point in given.terrain), dtype=float).T
    return Basin(levels, areas)


def above_design_breach_width(given: BathtubInput) -> float:
    """Return the width in m. By default it keeps the report's ratio to the width at design load, from 20 m up."""
    if given.above_design_breach_width is not None:
        return given.above_design_breach_width
    return USUAL_ABOVE_DESIGN_BREACH_WIDTH * max(given.breach_width / USUAL_BREACH_WIDTH, 1)


def flood(given: BathtubInput, basin: Basin, name: ScenarioName, outside: float, width: float) -> Flood:
    """Return the flood through a breach that is `width` m wide, with the water outside at `outside` m NAP."""
    # The lowest sill gives the largest inflow, and high ground elsewhere in the ring does not raise it.
    threshold = basin.bottom
    if given.sill_level is not None:
        # Water cannot run in below the ground behind the breach, however deep the scour.
        threshold = max(given.sill_level, basin.bottom)
    _check_levels(given, basin, outside, threshold)
    if given.boezem and given.boezem.bottom_level is not None:
        threshold = max(threshold, given.boezem.bottom_level)
    limits: dict[Literal["outside_level", "lowest_crest", "boezem_volume"], float] = {"outside_level": outside}
    if given.lowest_crest is not None:
        limits["lowest_crest"] = given.lowest_crest
    if given.boezem:
        limits["boezem_volume"] = equilibrium_level(basin, outside, given.boezem.area_m2, threshold)
    limit = min(limits, key=limits.__getitem__)
    level = max(limits[limit], basin.bottom + 1e-9)
    discharge = weir_discharge(given.weir_coefficient, width, outside - threshold)
    depth = level - basin.median_ground(level)
    # In m/h: the first inflow, spread over all that will flood.
    rise_rate = SECONDS_PER_HOUR * discharge / basin.area(level)
    slices = slices_of(basin, level, SECONDS_PER_HOUR * discharge)
    deep_from = slices.start_of_deep_part()
    return Flood(
        name=name,
        outside_level=outside,
        breach_width=width,
        discharge=discharge,
        water_level=level,
        limited_by=limit,
        max_depth=level - basin.bottom,
        median_depth=depth,
        flooded_area_m2=basin.area(level),
        volume_m3=basin.volume(level),
        rise_rate=rise_rate,
        least_filling_time=basin.volume(level) / discharge / SECONDS_PER_HOUR,
        mortality=float(mortality(depth, rise_rate)),
        sill_level=threshold,
        mean_mortality=slices.mean_mortality(),
        deep_part_area_m2=slices.area(deep_from),
        deep_part_mortality=slices.mean_mortality(deep_from),
    )


def _check_levels(given: BathtubInput, basin: Basin, outside: float, threshold: float) -> None:
    if outside < threshold + LEAST_HEAD:
        message = Message(
            "no water runs in over ground or a sill at {level:g} m NAP; check the levels",
            "er stroomt geen water binnen over maaiveld of een drempel op {level:g} m NAP; controleer de niveaus",
            level=threshold,
        )
        raise BadInput(message, "outside_level")
    if outside - basin.bottom > DEEPEST:
        raise BadInput(
            Message(
                "it lies {height:g} m above the ground; give metres above NAP",
                "dit ligt {height:g} m boven het maaiveld; geef meters boven NAP",
                height=outside - basin.bottom,
            ),
            "outside_level",
        )
    if given.lowest_crest is not None and given.lowest_crest < basin.bottom + LEAST_HEAD:
        raise BadInput(
            Message(
                "it must lie above the ground; give metres above NAP",
                "dit moet boven het maaiveld liggen; geef meters boven NAP",
            ),
            "lowest_crest",
        )
    if given.boezem and given.boezem.bottom_level is not None and given.boezem.bottom_level > outside - LEAST_HEAD:
        raise BadInput(
            Message(
                "it must lie below the outside water level; give metres above NAP",
                "dit moet onder de buitenwaterstand liggen; geef meters boven NAP",
            ),
            "boezem.bottom_level",
        )
