"""Result grids as cloud-optimised GeoTIFF."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.io import DatasetWriter

from plugins.readers.grids.base.crs import transform_of
from plugins.readers.grids.base.frame import TILE, Frame, Window
from plugins.readers.grids.base.raster import RD

NODATA = -9999.0

BlockWriter = Callable[[Window, np.ndarray], None]
"""Takes a block's window and its values, with NaN for no data."""


@contextmanager
def writing_cog(path: Path, frame: Frame, name: str, unit: str) -> Iterator[BlockWriter]:
    """Yield a function that writes the blocks of one layer. `path` appears only if all went well."""
    # GDAL can make this format only as a copy of a finished grid.
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "draft.tif")
        with _open_draft(draft, frame) as dataset:
            dataset.descriptions = (name,)
            dataset.units = (unit,)

            def write(window: Window, values: np.ndarray) -> None:
                filled = np.where(np.isnan(values), np.float32(NODATA), values.astype(np.float32, copy=False))
                dataset.write(filled, 1, window=tuple((side.start, side.stop) for side in window))

            yield write
        packing = {"compress": "deflate", "level": 1, "blocksize": TILE, "bigtiff": "IF_SAFER"}
        # Packing the overviews' own draft would take longer than all the rest.
        with rasterio.Env(COG_TMP_COMPRESSION="NONE"):
            rasterio.shutil.copy(draft, path, "COG", resampling="nearest", **packing)


def _open_draft(path: Path, frame: Frame) -> DatasetWriter:
    layout = {"width": frame.columns, "height": frame.rows, "count": 1, "dtype": "float32", "nodata": NODATA}
    tiles = {"tiled": True, "blockxsize": TILE, "blockysize": TILE, "sparse_ok": True, "bigtiff": "IF_SAFER"}
    position = {"crs": f"EPSG:{RD}", "transform": transform_of(frame)}
    return rasterio.open(path, "w", "GTiff", compress="zstd", zstd_level=1, **layout, **tiles, **position)
