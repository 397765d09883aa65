"""Invented floods of any size: a cone of water on rolling ground, with neighbourhoods as Voronoi cells."""

import json
from pathlib import Path

import numpy as np
import rasterio
import shapely
from rasterio.transform import Affine

WEST, NORTH, SIDE_M = 100_000, 460_000, 20_000
NODATA = -9999


def write_neighbourhoods(path: Path, count: int) -> Path:
    random, extent = np.random.default_rng(0), shapely.box(WEST, NORTH - SIDE_M, WEST + SIDE_M, NORTH)
    seeds = shapely.multipoints(random.uniform(extent.bounds[:2], extent.bounds[2:], (count, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=extent)) if count > 1 else [extent]
    features = [
        {"type": "Feature", "properties": {"code": f"N{k}", "inhabitants": 1000}, "geometry": shape.__geo_interface__}
        for k, shape in enumerate(shapely.intersection(cells, extent))
    ]
    crs = {"type": "name", "properties": {"name": "EPSG:28992"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return path


def write_simulation(folder: Path, number: int, cells: int) -> dict[str, str]:
    """Depth and rise rate in tiled, deflated GeoTIFFs, to the millimetre. About two thirds of the cells flood."""
    random, size = np.random.default_rng(number), SIDE_M / cells
    axis = np.linspace(0, 1, cells, dtype=np.float32)
    breach_x, breach_y = random.uniform(0.3, 0.7, 2).tolist()
    paths = {layer: str(folder / f"{layer}_{cells}_{number}.tif") for layer in ("max_depth", "rise_rate")}
    profile = {"width": cells, "height": cells, "count": 1, "dtype": "float32", "nodata": NODATA, "crs": "EPSG:28992"}
    profile |= {"transform": Affine(size, 0, WEST, 0, -size, NORTH), "tiled": True, "compress": "deflate", "zlevel": 1}
    with (
        rasterio.open(paths["max_depth"], "w", "GTiff", **profile) as depths,
        rasterio.open(paths["rise_rate"], "w", "GTiff", **profile) as rates,
    ):
        for top in range(0, cells, 256):
            y = axis[top : top + 256, None]
            ground = 0.4 * np.sin(40 * axis) * np.cos(31 * y) + 0.05 * random.random((y.size, cells), np.float32)
            depth = (4.5 - 9.5 * np.sqrt((axis - breach_x) ** 2 + (y - breach_y) ** 2) - ground).round(3)
            for dataset, values in ((depths, depth), (rates, (1.5 * np.maximum(depth - 1.5, 0)).round(3))):
                dataset.write(np.where(depth >= 0.02, values, NODATA), 1, window=((top, top + y.size), (0, cells)))
    return paths
