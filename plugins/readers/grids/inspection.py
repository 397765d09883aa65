"""Read a simulation in full, and check it against its area and its breach."""

import math
from typing import Any

import numpy as np
import shapely

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.crs import fits_rd
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.catalogue import open_catalogue
from plugins.readers.grids.checks.layer_checks import PermanentWaterCheck
from plugins.readers.grids.flood import NO_RISE_RATE, Flood
from plugins.readers.grids.formats.tags import scenario_facts
from plugins.readers.grids.layers import LAYERS
from plugins.readers.grids.simulation import SimulationFiles, SimulationSummary
from plugins.readers.grids.zones import zones_on
from plugins.sdk import BadInput

Point = tuple[float, float]

# Boundaries are drawn roughly, and a dune breach lies well before the first wet cell.
_NEAR_M = 1_000
_FAR_M = 5_000


def inspect(files: SimulationFiles, warn: Warn, area: Any, breach: Point | None) -> SimulationSummary:
    with open_catalogue(warn) as catalogue:
        flood = Flood(files, catalogue)
        frame, name = flood.frame, flood.depth.name
        facts = scenario_facts(flood.metadata)
        facts["breach"] = _tagged_breach(facts["breach"], breach, name, warn)
        breach = breach or facts["breach"]
        if area is not None:
            _check_position(frame, area, breach, name, warn)
        rasters = flood.own(LAYERS[1:])
        inside = zones_on(frame, [area]) if area is not None else None
        wet_inside, to_water, lakes = 0.0, math.inf, PermanentWaterCheck(flood.depth)
        for block in flood.blocks(rasters, everything=True):
            if block.has_water:
                lakes.see(block.depth, block.layers.get("arrival_time"))
                wet = block.depth >= DRY_BELOW_M
                wet_inside += inside.sums(block.window, wet)[0] if inside else 0
                to_water = min(to_water, _distance(breach, frame.part(block.window), wet)) if breach else 0
    lakes.conclude(warn)
    wet_cells = flood.depth_check.wet_cells
    if wet_cells and inside:
        _check_share_inside(wet_inside / wet_cells, name, warn)
    if wet_cells and breach and to_water > _NEAR_M + frame.dx:
        warn(f"The breach at {_at(breach)} lies {to_water / 1000:.1f} km from the nearest wet cell of {name}.")
    if "rise_rate" not in rasters:
        warn(NO_RISE_RATE)
    return SimulationSummary(
        layers=["max_depth", *rasters],
        bounds=frame.bounds,
        cell_size=frame.dx,
        max_depth=round(flood.depth_check.deepest, 4),
        flooded_area_m2=wet_cells * frame.cell_area,
        metadata=flood.metadata,
        **facts,
    )


def _at(point: Point) -> str:
    return f"({point[0]:.0f}, {point[1]:.0f})"


def _tagged_breach(tagged: Point | None, given: Point | None, name: str, warn: Warn) -> Point | None:
    if tagged and not fits_rd(tagged * 2):
        warn(f"The breach in the tags of {name}, {_at(tagged)}, is not in RD New and is not used; are x and y swapped?")
        return None
    if tagged and given and math.dist(tagged, given) > _NEAR_M:
        warn(f"The breach is given at {_at(given)}, but the tags of {name} place it at {_at(tagged)}.")
    return tagged


def _check_position(frame: Frame, area: Any, breach: Point | None, name: str, warn: Warn) -> None:
    if not area.intersects(shapely.box(*frame.bounds)):
        raise BadInput(f"the grid ({frame}) lies outside its area; check the area and the coordinate system", name)
    distance = area.distance(shapely.Point(breach)) if breach else 0
    if breach and distance > _NEAR_M:
        found = f"at {_at(breach)} lies {distance / 1000:.1f} km outside its area"
        if distance > _FAR_M:
            raise BadInput(f"the breach {found}; check the area, and that x and y are not swapped", "breach")
        warn(f"The breach {found}.")


def _check_share_inside(share: float, name: str, warn: Warn) -> None:
    if share == 0:
        raise BadInput("none of its flooded cells lies in its area; check that it belongs to this area", name)
    if share < 0.5:
        warn(f"{1 - share:.0%} of the flooded cells of {name} lie outside its area.")


def _distance(point: Point, frame: Frame, wet: np.ndarray) -> float:
    y, x = frame.centres()
    across = np.where(wet, np.abs(x - point[0]).astype(np.float32), np.float32(np.inf)).min(axis=1)
    return float(np.hypot(across, y - point[1]).min())
