"""A result's grid as a picture of the view, in Web Mercator."""

import io
from functools import lru_cache

from assessments.reports.figures import layers
from assessments.reports.figures.classes import Classes
from assessments.web.maps.viewport import Viewport

_MOST_PIXELS = 2048
_METRES_PER_PIXEL_AT_ZOOM_0 = 156_543


@lru_cache(maxsize=1024)
def bounds(sha256: str, name: str) -> layers.Bounds:
    """In RD New."""
    with layers.opened_grid(sha256, name) as grid:
        return tuple(grid.bounds)


def png(sha256: str, name: str, classes: Classes, view: Viewport) -> bytes:
    import numpy as np
    from matplotlib.colors import to_rgba_array
    from matplotlib.image import imsave
    from rasterio.transform import from_bounds
    from rasterio.warp import reproject, transform_bounds

    west, south, east, north = view.degrees
    mercator = transform_bounds("EPSG:4326", "EPSG:3857", max(west, -180), south, min(east, 180), north)
    sides = (
        np.array([mercator[2] - mercator[0], mercator[3] - mercator[1]]) * 2**view.zoom / _METRES_PER_PIXEL_AT_ZOOM_0
    )
    width, height = np.clip(sides, 1, _MOST_PIXELS).astype(int)
    picture = np.zeros((height, width), "uint8")
    with layers.opened_grid(sha256, name) as grid:
        if found := layers.classified(grid, classes, max(width, height), view.rd_bounds):
            target = {"dst_transform": from_bounds(*mercator, width, height), "dst_crs": "EPSG:3857"}
            reproject(found[0], picture, src_transform=found[1], src_crs="EPSG:28992", **target)
    palette = (255 * to_rgba_array(["#00000000", *classes.colours])).round().astype("uint8")
    written = io.BytesIO()
    imsave(written, palette[picture], format="png", pil_kwargs={"compress_level": 3})
    return written.getvalue()
