"""Raw 3Di results: a water level per quadtree cell and time step, laid on the terrain that the model was built from."""

from collections.abc import Callable
from functools import partial

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.cleaning import LOWEST
from plugins.readers.grids.base.frame import Window
from plugins.readers.grids.base.raster import Band, GridFile, Raster
from plugins.readers.grids.formats.threedi_mesh import EAST, NORTH, SOUTH, WEST, Mesh
from plugins.readers.grids.formats.variables import Variable
from plugins.sdk import BadInput, Message, text

# The model's own terrain gives its cells' areas and bottoms exactly; these margins allow for a resampled copy.
_MISSING_SHARE = 0.05
_OTHER_BOTTOM_M = 0.1

_TERRAIN_ELSEWHERE = text(
    "it lies outside the cells of {results}; give that model's terrain",
    "het ligt buiten de cellen van {results}; geef de bodemhoogte van dat model",
)
_CELLS_OVERLAP = Message(
    "its cells overlap; export the results again", "de cellen overlappen; exporteer de resultaten opnieuw"
)
_CELLS_MISSED = text(
    "{terrain} misses {cells:,} of the cells of {results}; their water is left out.",
    "{terrain} mist {cells:,} van de cellen van {results}; het water daarin is weggelaten.",
)
_HOLES_IN_TERRAIN = text(
    "{terrain} has no data on {share:.0%} of the wet cells of {results}. That land counts as dry; give the terrain "
    "that the model was built from.",
    "{terrain} heeft geen gegevens op {share:.0%} van de natte cellen van {results}. Dat land telt als droog; geef de "
    "bodemhoogte waarmee het model is gebouwd.",
)
_OTHER_BOTTOMS = text(
    "{terrain} differs by {difference:.2f} m from the bottoms of the cells of {results}, and so do the depths; give "
    "the terrain that the model was built from.",
    "{terrain} wijkt {difference:.2f} m af van de bodems van de cellen van {results}, en de waterdiepten dus ook; "
    "geef de bodemhoogte waarmee het model is gebouwd.",
)


def is_threedi(variables: dict[str, Variable]) -> bool:
    """Say whether these are the variables of a 3Di result."""
    return any(name.startswith(("Mesh2D_", "Mesh2DNode_", "Mesh1DNode_")) for name in variables)


def is_grid_administration(variables: dict[str, Variable]) -> bool:
    """Say whether these are the variables of a gridadmin.h5."""
    return "nodes/cell_coords" in variables


def open_threedi(
    name: str, results: dict[str, Variable], administration: dict[str, Variable], terrain: Raster, warn: Warn
) -> GridFile:
    """Offer the layers that the results give, on the cells of the terrain, which is in m NAP.

    `administration` (gridadmin.h5) may be empty: results usually hold their cells' outlines themselves.
    """
    mesh = Mesh(name, results, administration, terrain)
    _check_fit(mesh, warn)
    _compare_with_model(mesh, warn)
    layers = {"max_depth": mesh.depth}
    if mesh.has_series:
        layers["rise_rate"] = mesh.rise_rate
        layers["arrival_time"] = mesh.arrival_time
    if {"Mesh2D_ucx", "Mesh2D_ucy"} <= results.keys():
        layers["max_velocity"] = mesh.velocity
    bands = [Band((layer,), partial(_OnTerrain, mesh, values), derived=True) for layer, values in layers.items()]
    return GridFile(name, bands, is_computed=True)


def _check_fit(mesh: Mesh, warn: Warn) -> None:
    """Check that the terrain lies under the model's cells."""
    west, south, east, north = mesh.terrain.frame.bounds
    cells = mesh.outlines[~np.isnan(mesh.outlines).any(axis=1)]
    covered = (cells[:, WEST] < east) & (cells[:, EAST] > west) & (cells[:, SOUTH] < north) & (cells[:, NORTH] > south)
    if not covered.any():
        raise BadInput(_TERRAIN_ELSEWHERE.format(results=mesh.name), mesh.terrain.name)
    # Quadtree cells never overlap, and only those at the edge stick out.
    on_terrain = np.clip(cells, [west, south] * 2, [east, north] * 2)
    widths = on_terrain[:, EAST] - on_terrain[:, WEST]
    heights = on_terrain[:, NORTH] - on_terrain[:, SOUTH]
    if np.abs(widths * heights).sum() > 2 * (east - west) * (north - south):
        raise BadInput(_CELLS_OVERLAP, mesh.name)
    if not covered.all():
        warn(_CELLS_MISSED.format(terrain=mesh.terrain.name, cells=(~covered).sum(), results=mesh.name))


def _compare_with_model(mesh: Mesh, warn: Warn) -> None:
    """Warn of another terrain than the model's, such as a survey with holes where the buildings stand."""
    model_areas = mesh.of_wet_cells("Mesh2DFace_sumax")
    model_bottoms = mesh.of_wet_cells("Mesh2DFace_zcc")
    if np.isnan(model_areas).all() and np.isnan(model_bottoms).all():
        return
    areas, bottoms = _areas_and_bottoms(mesh)

    compared = (model_areas > 0) & ~np.isnan(mesh.outlines).any(axis=1)
    whole = model_areas[compared].sum()
    missing = whole - areas[compared].sum()
    if missing > _MISSING_SHARE * whole:
        warn(_HOLES_IN_TERRAIN.format(terrain=mesh.terrain.name, share=missing / whole, results=mesh.name))

    differences = (bottoms - model_bottoms)[(areas > 0) & (model_bottoms > LOWEST)]
    if not differences.size:
        return
    difference = float(np.median(differences))
    if abs(difference) > _OTHER_BOTTOM_M:
        warn(_OTHER_BOTTOMS.format(terrain=mesh.terrain.name, difference=difference, results=mesh.name))


def _areas_and_bottoms(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each cell, the m² that the terrain covers and its lowest ground level in m NAP."""
    frame = mesh.terrain.frame
    areas = np.zeros(len(mesh.outlines))
    bottoms = np.full(areas.size, np.inf, np.float32)
    for window in frame.blocks():
        _, cell, ground = mesh.pixels_in(window)
        areas += np.bincount(cell, minlength=areas.size) * frame.cell_area
        np.minimum.at(bottoms, cell, ground)
    return areas, bottoms


class _OnTerrain(Raster):
    """One layer of a mesh. `values_at` is the mesh's method for that layer."""

    def __init__(self, mesh: Mesh, values_at: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> None:
        super().__init__(mesh.name, mesh.terrain.frame)
        self._mesh = mesh
        self._values_at = values_at
        if values_at == mesh.rise_rate:
            self.time_step_h = mesh.time_step_h

    def read(self, window: Window) -> np.ndarray:
        modelled, cell, ground = self._mesh.pixels_in(window)
        values = np.full(modelled.shape, np.nan, np.float32)
        values[modelled] = self._values_at(cell, ground)
        return values
