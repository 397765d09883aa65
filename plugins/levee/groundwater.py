"""Which ridges a phreatic line points at: the levee holds open water back, and the water falls under it."""

import numpy as np

from plugins.levee.landmarks import Landmarks
from plugins.levee.terrain import Terrain

OPEN_WATER = 0.1  # m deep
_LEAST_HEAD = 0.5  # m: a smaller fall of the groundwater does not single out the levee
_LEAST_HELD = 0.25  # m, by which a ridge holds open water above the water behind it
_RIVAL_SHARE = 0.4  # of the largest fall of the groundwater
_WIDEST_LEVEE = 25.0  # m from the waterline to the inner crest line; what is wider may be land behind a ditch


def by_groundwater(ridges: list[Landmarks], terrain: Terrain, phreatic_line: Terrain) -> list[Landmarks]:
    """Return the ridges that can be the levee, from left to right, or none if the water hardly falls under any."""

    def head(ridge: Landmarks) -> float:
        """Return how far the water falls under a ridge, in m."""
        return phreatic_line.at(ridge.outer_toe.x).z - phreatic_line.at(ridge.inner_foot.x).z

    holding = _first_to_hold_water(ridges, terrain, phreatic_line)
    if holding and _faces_far_bank(holding, terrain, phreatic_line):
        # A slope with a ditch of its own stays: the line may start on the levee's crest.
        ridges = [ridge for ridge in ridges if ridge.top.x >= holding.top.x or _has_dry_toe(ridge, phreatic_line)]
    largest = max(map(head, ridges))
    if largest < _LEAST_HEAD and holding is None:
        return []
    # The first ridge to hold water stays, however far the groundwater falls under a hill or a step further on.
    rival_head = _RIVAL_SHARE * largest
    first, *later = [ridge for ridge in ridges if ridge is holding or head(ridge) >= min(rival_head, _LEAST_HEAD)]
    outside = phreatic_line.at(first.outer_toe.x).z
    levees = [first]
    for ridge in later:
        is_rival = head(ridge) >= rival_head and (ridge.crest_level > outside or head(ridge) > head(first))
        if is_rival or ridge is holding:
            levees.append(ridge)
    return levees


def _has_dry_toe(ridge: Landmarks, phreatic_line: Terrain) -> bool:
    """Tell whether a slope ends on land with a ditch in it, as a levee's does and a canal's bank does not."""
    toe = ridge.inner_toe
    return ridge.ditch is not None and phreatic_line.at(toe.x).z <= toe.z + OPEN_WATER


def _first_to_hold_water(ridges: list[Landmarks], terrain: Terrain, phreatic_line: Terrain) -> Landmarks | None:
    """Return the first ridge that has open water in front of it, and lower water behind it."""
    for ridge in ridges:
        waterline = _waterline(ridge, terrain, phreatic_line)
        if waterline is None:
            continue
        held = phreatic_line.at(waterline).z - phreatic_line.at(ridge.inner_foot.x).z
        if held >= _LEAST_HELD:
            return ridge
    return None


def _faces_far_bank(ridge: Landmarks, terrain: Terrain, phreatic_line: Terrain) -> bool:
    """Tell whether a ridge stands in the water that it holds, so that all before it lies across that water."""
    waterline = _waterline(ridge, terrain, phreatic_line)
    if waterline is None:
        return False
    stands_in_water = ridge.outer_toe.x <= waterline
    return stands_in_water and ridge.inner_crest.x - waterline <= _WIDEST_LEVEE


def _waterline(ridge: Landmarks, terrain: Terrain, phreatic_line: Terrain) -> float | None:
    """Return the last x in front of a ridge's top at which open water stands, if it does anywhere."""
    x = np.union1d(terrain.x, phreatic_line.x)
    depth = np.interp(x, phreatic_line.x, phreatic_line.z) - np.interp(x, terrain.x, terrain.z)
    wet = x[(depth > OPEN_WATER) & (x <= ridge.top.x)]
    if not wet.size:
        return None
    return float(wet[-1])
