"""A result's grid as a picture of the view, in Web Mercator."""

import io
from functools import lru_cache

from assessments.reports.figures import layers
from assessments.reports.figures.classes import Classes
from assessments.web.maps.viewport import MERCATOR_PIXEL_AT_ZOOM_0, Viewport

_MOST_PIXELS = 2048
_TRANSPARENT = "#00000000"


@lru_cache(maxsize=1024)
def bounds(sha256: str, name: str) -> layers.Bounds:
    """Return the box of a stored grid, in RD New."""
    with layers.opened_grid(sha256, name) as grid:
        return tuple(grid.bounds)


def png(sha256: str, name: str, classes: Classes, view: Viewport) -> bytes:
    """Draw the part of a stored grid that lies in view, in the colours of its classes."""
    import numpy as np
    from matplotlib.colors import to_rgba_array
    from matplotlib.image import imsave
    from rasterio.transform import from_bounds
    from rasterio.warp import reproject, transform_bounds

    west, south, east, north = view.degrees
    left, bottom, right, top = transform_bounds("EPSG:4326", "EPSG:3857", max(west, -180), south, min(east, 180), north)
    sides_in_pixels = np.array([right - left, top - bottom]) * 2**view.zoom / MERCATOR_PIXEL_AT_ZOOM_0
    width, height = np.clip(sides_in_pixels, 1, _MOST_PIXELS).astype(int)
    picture = np.zeros((height, width), "uint8")
    with layers.opened_grid(sha256, name) as grid:
        if classified := layers.classified(grid, classes, max(width, height), view.rd_bounds):
            reproject(
                classified.cells,
                picture,
                src_transform=classified.transform,
                src_crs="EPSG:28992",
                dst_transform=from_bounds(left, bottom, right, top, width, height),
                dst_crs="EPSG:3857",
            )
    palette = (255 * to_rgba_array([_TRANSPARENT, *classes.colours])).round().astype("uint8")
    written = io.BytesIO()
    imsave(written, palette[picture], format="png", pil_kwargs={"compress_level": 3})
    return written.getvalue()
