"""Permanent water, which is left out of a flood. It is given as polygons or as a grid."""

import re
from collections.abc import Callable

import numpy as np
import shapely
from numba import njit

from plugins.readers.core.archive import is_archive, open_archive
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.grids.base.frame import Frame, Window, shape_of
from plugins.readers.grids.base.names import GRID_SUFFIXES, stem_of, words_of
from plugins.readers.grids.base.resampling import on_frame
from plugins.readers.grids.catalogue import Catalogue, format_of
from plugins.readers.grids.zones import Zones, zones_on
from plugins.readers.vector.records import geometry_of, read_records
from plugins.sdk import BadInput, File, Grid, Message, text

Mask = Callable[[Window], np.ndarray]
"""Marks the cells of permanent water in a block."""

_LAND_MASK = re.compile(r"(is )?land ?(mask|masker)?( \d+( m)?)?")
# A mask that takes more than this share of a flood may be the wrong way round.
SUSPECT_SHARE = 0.5

WATER_TAKES_MOST = text(
    "excluded_water leaves out {share:.0%} of the wet cells; check that it marks water, not land.",
    "excluded_water laat {share:.0%} van de natte cellen weg; controleer of het water aangeeft, en geen land.",
)
WATER_HAS_NO_EFFECT = Message(
    "excluded_water has no effect: it marks no wet cell.", "excluded_water heeft geen effect: het bevat geen natte cel."
)
_NO_POLYGONS = Message(
    "it holds no polygons; draw the water, or leave excluded_water out",
    "het bevat geen vlakken; teken het water in, of laat excluded_water weg",
)
_MARKS_LAND = Message(
    "its name says that it marks land, which would be left out; give a grid that is 1 on water, or list the value of "
    "water in excluded_water_codes",
    "volgens de naam geeft het land aan, en dat zou worden weggelaten; geef een raster met 1 op water, of zet de "
    "waarde van water in excluded_water_codes",
)
_OUTSIDE_SIMULATION = text(
    "{name} lies outside the simulation, so no water is left out.",
    "{name} ligt buiten de simulatie, dus er is geen water weggelaten.",
)
_SEVERAL_MARKS = text(
    "it holds both {lowest:g} and {highest:g}, so it is unclear what is water; give a grid of 0 and 1, or list the "
    "codes of water in excluded_water_codes",
    "het bevat zowel {lowest:g} als {highest:g}, dus het is onduidelijk wat water is; geef een raster van 0 en 1, of "
    "zet de codes van water in excluded_water_codes",
)


def is_grid(file: File) -> bool:
    """Say whether a file, or a zip, holds a grid and not polygons."""
    if is_archive(file):
        return bool(open_archive(file, nested=True).files(*GRID_SUFFIXES))
    return format_of(file) is not None


def water_polygons(file: File, warn: Warn) -> list[shapely.Geometry]:
    """Read the polygons of water, in RD New. A file without any is refused."""
    rows = read_records(file, {}, [], warn, hints=("water",)).rows
    problems = Problems()
    polygons = [problems.attempt(geometry_of, row, "polygon") for row in rows]
    problems.refuse_if_any()
    if not polygons:
        raise BadInput(_NO_POLYGONS, file.name)
    return polygons


def polygon_mask(lakes: Zones) -> Mask:
    """Return the mask of the cells whose centre lies in one of these polygons."""

    def mask(window: Window) -> np.ndarray:
        water = np.zeros(shape_of(window), bool)
        _mark_runs(lakes.runs_in(window), water)
        return water

    return mask


@njit(cache=True, nogil=True)
def _mark_runs(runs: np.ndarray, water: np.ndarray) -> None:
    for run in range(len(runs)):
        _, row, first, end = runs[run]
        water[row, first:end] = True


def grid_mask(grid: Grid, codes: list[int], frame: Frame, catalogue: Catalogue) -> Mask:
    """Return the mask of the cells of `frame` at whose centre the grid has one of these codes.

    Without codes, all that is not 0 is water. The grid must then hold only one such value.
    """
    band, file = catalogue.pick(grid, "excluded_water")
    source = catalogue.raster(band, file, "excluded_water")
    names = band.names or (stem_of(file.name),)
    if not codes and any(_LAND_MASK.fullmatch(words_of(name)) for name in names):
        raise BadInput(_MARKS_LAND, source.name)
    if frame.window_around(source.frame.bounds) is None:
        catalogue.warn(_OUTSIDE_SIMULATION.format(name=source.name))
    raster = on_frame(source, frame)
    marks: set[float] = set()

    def mask(window: Window) -> np.ndarray:
        values = raster.read(window)
        water = _is_water(values, codes)
        if codes:
            return water
        on_water = values[water]
        if on_water.size:
            marks.update((on_water.min(), on_water.max()))
        if len(marks) > 1:
            raise BadInput(_SEVERAL_MARKS.format(lowest=min(marks), highest=max(marks)), source.name)
        return water

    return mask


def _is_water(values: np.ndarray, codes: list[int]) -> np.ndarray:
    if codes:
        return np.isin(values, codes)
    return np.asarray((values != 0) & ~np.isnan(values))


def areas_under_polygons(shapes: np.ndarray, water: list[shapely.Geometry]) -> np.ndarray:
    """Return the m² of each shape that these polygons of water cover. They may overlap."""
    lakes = shapely.STRtree(water)
    nearby = [shapely.union_all(lakes.geometries[lakes.query(shape)]) for shape in shapes]
    return np.asarray(shapely.area(shapely.intersection(shapes, nearby)))


def areas_under_grid(shapes: np.ndarray, grid: Grid, codes: list[int], catalogue: Catalogue) -> np.ndarray:
    """Return the m² of each shape that a grid marks as water, counted on that grid's own cells."""
    source = catalogue.layer(grid, "excluded_water")
    areas = np.zeros(shapes.size)
    around = source.frame.window_around(tuple(shapely.total_bounds(shapes)))
    if around is None:
        return areas
    frame = source.frame.part(around)
    zones = zones_on(frame, list(shapes), keep_small=False)
    raster = on_frame(source, frame)
    for window in frame.blocks():
        areas += zones.sums(window, _is_water(raster.read(window), codes)) * frame.cell_area
    return areas
