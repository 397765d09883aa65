"""An invented polder: its outline, neighbourhoods, and what a breach does to it. No real place is described."""

import json
from pathlib import Path

import numpy as np
import rasterio
import shapely
from numpy.typing import NDArray
from rasterio.transform import from_origin
from shapely.geometry import mapping

# In the open water of the Markermeer, so that nobody takes it for a real polder. RD metres.
WEST = 140_000
SOUTH = 500_000
WIDTH = 6000
HEIGHT = 4000
CELL = 25
_CORNERS = [(300, 500), (2600, 100), (5400, 400), (5900, 2100), (5200, 3700), (2400, 3900), (500, 3300), (100, 1800)]
CORNERS = [(WEST + x, SOUTH + y) for x, y in _CORNERS]
OUTLINE = shapely.Polygon(CORNERS)
_DEEPEST = (WEST + 3900, SOUTH + 1700)
_NODATA = -9999


def neighbourhoods_geojson() -> bytes:
    """Return a file of 24 neighbourhoods that fill the polder. The seed is fixed, so it is always the same."""
    random = np.random.default_rng(7)
    centres = np.array([(WEST + 700 + 920 * i, SOUTH + 750 + 850 * j) for j in range(4) for i in range(6)], float)
    centres += random.uniform(-230, 230, centres.shape)
    cells = shapely.voronoi_polygons(shapely.MultiPoint(centres), extend_to=OUTLINE, ordered=True)
    inhabitants = random.lognormal(5.6, 0.9, len(centres))
    features = []
    for number, (cell, people) in enumerate(zip(cells.geoms, inhabitants, strict=True), start=1):
        properties = {"code": f"DEMO{number:02}", "name": f"Invented {number}", "inhabitants": int(people)}
        geometry = mapping(shapely.set_precision(cell & OUTLINE, 0.01))
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::28992"}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}).encode()


def _layers(breach: tuple[float, float], level: float) -> dict[str, NDArray[np.float64]]:
    """Return the grids of a bowl that fills to `level` (m NAP). The formulas are invented, and model nothing.

    Near the breach the water stands higher, and flows and rises faster.
    """
    column_centres = WEST + CELL * (np.arange(WIDTH // CELL) + 0.5)
    row_centres = SOUTH + HEIGHT - CELL * (np.arange(HEIGHT // CELL) + 0.5)
    x, y = np.meshgrid(column_centres, row_centres)
    bowl = np.exp(-(((x - _DEEPEST[0]) / 1900) ** 2) - ((y - _DEEPEST[1]) / 1500) ** 2)
    ground = -1.9 - 3.4 * bowl + 0.12 * np.sin(x / 310) * np.cos(y / 270)
    nearness = np.exp(-np.hypot(x - breach[0], y - breach[1]) / 1100)
    depth = np.maximum(level + 0.9 * nearness - ground, 0)
    layers = {
        "max_depth": depth,  # m
        "max_velocity": 0.05 + 1.7 * nearness**2,  # m/s
        "rise_rate": 0.15 + 2.4 * nearness + 1.5 * bowl,  # m/h
        "damage": CELL**2 * 9.0 * np.minimum(depth / 2.5, 1),  # euro a cell
    }
    inside = shapely.contains_xy(OUTLINE, x, y)
    return {name: np.where(inside, np.where(depth > 0, grid, 0), _NODATA) for name, grid in layers.items()}


def write_simulation(path: Path, breach: tuple[float, float], level: float) -> None:
    """Write one GeoTIFF with a band for each layer, for a breach at (x, y) in RD and a water level in m NAP."""
    layers = _layers(breach, level)
    frame = {
        "width": WIDTH // CELL,
        "height": HEIGHT // CELL,
        "transform": from_origin(WEST, SOUTH + HEIGHT, CELL, CELL),
    }
    form = {"driver": "GTiff", "dtype": "float32", "crs": "EPSG:28992", "nodata": _NODATA, "compress": "deflate"}
    with rasterio.open(path, "w", count=len(layers), **frame, **form) as grid:
        grid.write(np.round(np.stack(list(layers.values())), 3).astype("float32"))
        grid.descriptions = tuple(layers)
