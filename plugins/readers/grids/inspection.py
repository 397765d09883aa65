"""Read a simulation in full, and check it against its area and its breach. Importing this loads GDAL and Numba."""

import math

import numpy as np
import shapely

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.crs import point_fits_rd
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.base.raster import DRY_BELOW_M
from plugins.readers.grids.breaches import ANOTHER_FLOOD_M
from plugins.readers.grids.catalogue import open_catalogue
from plugins.readers.grids.checks.layer_checks import PermanentWaterCheck
from plugins.readers.grids.checks.rise_checks import NO_RISE_RATE
from plugins.readers.grids.flood import Block, Flood
from plugins.readers.grids.formats.tags import scenario_facts
from plugins.readers.grids.simulation import SimulationFiles, SimulationSummary
from plugins.readers.grids.zones import zones_on
from plugins.sdk import BadInput, Message, text

Point = tuple[float, float]

_BESIDE_DEPTH = ("rise_rate", "max_velocity", "arrival_time", "damage", "population")
# Boundaries are drawn roughly, and a dune breach lies well before the first wet cell.
_NEAR_M = 1_000

_FAR_FROM_WATER = text(
    "The breach at {breach} lies {km:.1f} km from the nearest wet cell of {name}.",
    "De bres op {breach} ligt {km:.1f} km van de dichtstbijzijnde natte cel van {name}.",
)
_TAGS_NOT_IN_RD = text(
    "The breach in the tags of {name}, {tagged}, is not in RD New and is not used; are x and y swapped?",
    "De bres in de tags van {name}, {tagged}, staat niet in RD New en is niet gebruikt; zijn x en y verwisseld?",
)
_TAGS_DISAGREE = text(
    "The breach is given at {breach}, but the tags of {name} place it at {tagged}.",
    "De bres is opgegeven op {breach}, maar volgens de tags van {name} ligt die op {tagged}.",
)
_GRID_OUTSIDE = text(
    "the grid ({cells}) lies outside its area; check the area and the coordinate system",
    "het raster ({cells}) ligt buiten het gebied; controleer het gebied en het coördinatenstelsel",
)
_BREACH_FAR_OUTSIDE = text(
    "the breach at {breach} lies {km:.1f} km outside its area; check the area, and that x and y are not swapped",
    "de bres op {breach} ligt {km:.1f} km buiten het gebied; controleer het gebied, en of x en y niet zijn verwisseld",
)
_BREACH_OUTSIDE = text(
    "The breach at {breach} lies {km:.1f} km outside its area.",
    "De bres op {breach} ligt {km:.1f} km buiten het gebied.",
)
_ALL_WATER_OUTSIDE = Message(
    "none of its flooded cells lies in its area; check that it belongs to this area",
    "geen enkele overstroomde cel ligt in het gebied; controleer of de simulatie bij dit gebied hoort",
)
_MOST_WATER_OUTSIDE = text(
    "{share:.0%} of the flooded cells of {name} lie outside its area.",
    "{share:.0%} van de overstroomde cellen van {name} ligt buiten het gebied.",
)


def inspect_simulation(
    files: SimulationFiles, warn: Warn, *, area: shapely.Geometry | None = None, breach: Point | None = None
) -> SimulationSummary:
    """Read every layer in full, run all checks, and return what the simulation holds.

    `area` is the outline of the area that it should flood, and `breach` an x and y, both in m in RD New. Without a
    `breach`, the one in the file's tags is checked.
    """
    with open_catalogue(warn) as catalogue:
        flood = Flood(files, catalogue)
        name = flood.depth.name
        facts = scenario_facts(flood.metadata)
        facts["breach"] = _tagged_breach(facts["breach"], breach, name, warn)
        breach = breach or facts["breach"]
        if area is not None:
            _check_position(flood.frame, area, breach, name, warn)
        rasters = flood.open_layers(_BESIDE_DEPTH)
        place_check = _PlaceOfWaterCheck(flood.frame, name, area, breach)
        lake_check = PermanentWaterCheck(flood.depth)
        for block in flood.blocks(rasters, everything=True):
            if block.has_water:
                lake_check.see(block.depth, block.layers.get("arrival_time"))
                place_check.see(block)
    lake_check.conclude(warn)
    wet_cells = flood.depth_check.wet_cells
    place_check.conclude(wet_cells, warn)
    if "rise_rate" not in rasters:
        warn(NO_RISE_RATE)
    return SimulationSummary(
        layers=["max_depth", *rasters],
        bounds=flood.frame.bounds,
        cell_size=flood.frame.dx,
        max_depth=round(flood.depth_check.deepest, 4),
        flooded_area_m2=wet_cells * flood.frame.cell_area,
        metadata=flood.metadata,
        **facts,
    )


def _written(point: Point) -> Message:
    x, y = point
    return Message("({x:.0f}, {y:.0f})", "({x:.0f}; {y:.0f})", x=x, y=y)


def _tagged_breach(tagged: Point | None, given: Point | None, name: str, warn: Warn) -> Point | None:
    """Return the breach in the tags if it is usable, and warn if it contradicts the given one."""
    if not tagged:
        return None
    if not point_fits_rd(tagged):
        warn(_TAGS_NOT_IN_RD.format(name=name, tagged=_written(tagged)))
        return None
    if given and math.dist(tagged, given) > _NEAR_M:
        warn(_TAGS_DISAGREE.format(breach=_written(given), name=name, tagged=_written(tagged)))
    return tagged


def _check_position(frame: Frame, area: shapely.Geometry, breach: Point | None, name: str, warn: Warn) -> None:
    """Check that the grid and the breach lie at the area, which needs no cell to be read."""
    if not area.intersects(shapely.box(*frame.bounds)):
        raise BadInput(_GRID_OUTSIDE.format(cells=frame.description), name)
    if not breach:
        return
    distance = area.distance(shapely.Point(breach))
    if distance > ANOTHER_FLOOD_M:
        raise BadInput(_BREACH_FAR_OUTSIDE.format(breach=_written(breach), km=distance / 1000), "breach")
    if distance > _NEAR_M:
        warn(_BREACH_OUTSIDE.format(breach=_written(breach), km=distance / 1000))


class _PlaceOfWaterCheck:
    """Finds a flood whose water lies outside its area, or far from its breach."""

    def __init__(self, frame: Frame, name: str, area: shapely.Geometry | None, breach: Point | None) -> None:
        self._frame = frame
        self._name = name
        self._breach = breach
        self._area = None
        if area is not None:
            self._area = zones_on(frame, [area])
        self._wet_cells_inside = 0.0
        self._to_water_m = math.inf

    def see(self, block: Block) -> None:
        wet = block.depth >= DRY_BELOW_M
        if self._area:
            self._wet_cells_inside += self._area.sums(block.window, wet)[0]
        if self._breach:
            distance = _distance_to_water(self._breach, self._frame.part(block.window), wet)
            self._to_water_m = min(self._to_water_m, distance)

    def conclude(self, wet_cells: int, warn: Warn) -> None:
        if not wet_cells:
            return
        if self._area:
            share_inside = self._wet_cells_inside / wet_cells
            if share_inside == 0:
                raise BadInput(_ALL_WATER_OUTSIDE, self._name)
            if share_inside < 0.5:
                warn(_MOST_WATER_OUTSIDE.format(share=1 - share_inside, name=self._name))
        if self._breach and self._to_water_m > _NEAR_M + self._frame.dx:
            warn(_FAR_FROM_WATER.format(breach=_written(self._breach), km=self._to_water_m / 1000, name=self._name))


def _distance_to_water(point: Point, frame: Frame, wet: np.ndarray) -> float:
    """Return the distance in m from a point to the centre of the nearest wet cell of a block."""
    point_x, point_y = point
    y, x = frame.centres()
    along_row = np.abs(x - point_x).astype(np.float32)
    nearest_in_row = np.where(wet, along_row, np.float32(np.inf)).min(axis=1)
    return float(np.hypot(nearest_in_row, y - point_y).min())
