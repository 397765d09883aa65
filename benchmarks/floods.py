"""Invented floods of any size: a cone of water on rolling ground, with neighbourhoods as Voronoi cells."""

import json
from pathlib import Path

import numpy as np
import rasterio
import shapely
from rasterio.transform import Affine

WEST = 100_000
NORTH = 460_000
SIDE_M = 20_000
NODATA = -9999
_ROWS_AT_ONCE = 256


def write_neighbourhoods(path: Path, count: int) -> Path:
    """Write this many neighbourhoods, which fill the square of the floods, as GeoJSON. Their codes are N0, N1, ..."""
    extent = shapely.box(WEST, NORTH - SIDE_M, WEST + SIDE_M, NORTH)
    shapes = [extent]
    if count > 1:
        random = np.random.default_rng(0)
        seeds = shapely.multipoints(random.uniform(extent.bounds[:2], extent.bounds[2:], (count, 2)))
        shapes = shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=extent))
    features = [
        {"type": "Feature", "properties": {"code": f"N{k}", "inhabitants": 1000}, "geometry": shape.__geo_interface__}
        for k, shape in enumerate(shapely.intersection(shapes, extent))
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:28992"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return path


def write_simulation(folder: Path, number: int, cells: int) -> dict[str, str]:
    """Write a depth and a rise rate of `cells` by `cells`, and return their paths by layer. `number` is the seed.

    They are tiled, deflated GeoTIFFs, to the millimetre. About two thirds of the cells flood.
    """
    random = np.random.default_rng(number)
    cell_size = SIDE_M / cells
    # Positions run from 0 to 1 across the square.
    x = np.linspace(0, 1, cells, dtype=np.float32)
    breach_x, breach_y = random.uniform(0.3, 0.7, 2).tolist()
    paths = {layer: str(folder / f"{layer}_{cells}_{number}.tif") for layer in ("max_depth", "rise_rate")}
    profile = {"width": cells, "height": cells, "count": 1, "dtype": "float32", "nodata": NODATA, "crs": "EPSG:28992"}
    profile |= {"transform": Affine(cell_size, 0, WEST, 0, -cell_size, NORTH)}
    profile |= {"tiled": True, "compress": "deflate", "zlevel": 1}
    with (
        rasterio.open(paths["max_depth"], "w", "GTiff", **profile) as depths,
        rasterio.open(paths["rise_rate"], "w", "GTiff", **profile) as rise_rates,
    ):
        for top in range(0, cells, _ROWS_AT_ONCE):
            y = x[top : top + _ROWS_AT_ONCE, None]
            ground = 0.4 * np.sin(40 * x) * np.cos(31 * y) + 0.05 * random.random((y.size, cells), np.float32)
            from_breach = np.sqrt((x - breach_x) ** 2 + (y - breach_y) ** 2)
            depth = (4.5 - 9.5 * from_breach - ground).round(3)
            rise_rate = (1.5 * np.maximum(depth - 1.5, 0)).round(3)
            wet = depth >= 0.02
            window = ((top, top + y.size), (0, cells))
            depths.write(np.where(wet, depth, NODATA), 1, window=window)
            rise_rates.write(np.where(wet, rise_rate, NODATA), 1, window=window)
    return paths
