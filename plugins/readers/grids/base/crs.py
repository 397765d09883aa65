"""Coordinate systems: every grid ends up in RD New."""

import math

import numpy as np
from rasterio import warp
from rasterio.crs import CRS
from rasterio.enums import Resampling
from rasterio.errors import CRSError
from rasterio.transform import Affine

from plugins.readers.core.coordinates import crs_from_wkt
from plugins.readers.core.problems import Warn
from plugins.readers.grids.base import limits
from plugins.readers.grids.base.frame import Bounds, Frame, Window, check_size, shape_of
from plugins.readers.grids.base.raster import RD, Raster
from plugins.sdk import BadInput

# RD New's own range with some 50 km around it, since models reach into the sea and over the border.
_RD_RANGE = (-60_000, 250_000, 350_000, 680_000)
_REMEDY = "save it as a GeoTIFF in RD New (EPSG:28992)"


def epsg_of(crs: CRS | None, name: str) -> int | None:
    """Only the code is kept, since a file's own definition can name other files for PROJ to open."""
    if not crs or not (crs.is_projected or crs.is_geographic):
        return None
    if crs.to_wkt().endswith(f'AUTHORITY["EPSG","{RD}"]]') or _is_rd(crs.to_dict()):
        return RD
    if code := crs.to_epsg():
        return code
    raise BadInput(f"its coordinate system has no EPSG code; {_REMEDY}", name)


def epsg_of_wkt(wkt: str, name: str) -> int | None:
    try:
        return epsg_of(CRS.from_wkt(crs_from_wkt(wkt, name).to_wkt()), name)
    except CRSError:
        raise BadInput(f"its coordinate system cannot be read; {_REMEDY}", name) from None


def _is_rd(parameters: dict) -> bool:
    """Programs spell RD New in many ways, with and without NAP."""
    wanted = {"lat_0": 52.15616, "lon_0": 5.38764, "x_0": 155_000, "y_0": 463_000}
    same_origin = all(abs(parameters.get(key, 0) - value) < 1e-4 for key, value in wanted.items())
    return same_origin or parameters.get("init") == f"epsg:{RD}"


def transform_of(frame: Frame) -> Affine:
    return Affine(frame.dx, 0, frame.west, 0, -frame.dy, frame.north)


def fits_rd(bounds: Bounds) -> bool:
    west, south, east, north = _RD_RANGE
    return west <= bounds[0] <= bounds[2] <= east and south <= bounds[1] <= bounds[3] <= north


def in_rd(raster: Raster, file_name: str, warn: Warn, *, amounts: bool) -> Raster:
    """`amounts` marks a layer whose cells add up, such as people or euros."""
    if raster.epsg not in (None, RD):
        warn(f"{file_name} is in EPSG:{raster.epsg} and was resampled to RD New.")
        raster = _Reprojected(raster, amounts)
    elif not fits_rd(raster.frame.bounds):
        said = "it claims to be in RD New" if raster.epsg else "it names no coordinate system"
        raise BadInput(
            f"{said}, but its corner ({raster.frame.west:.8g}, {raster.frame.north:.8g}) or extent does not fit the "
            f"Netherlands in RD New; assign its true coordinate system, or {_REMEDY}",
            file_name,
        )
    elif raster.epsg is None:
        warn(f"{file_name} names no coordinate system; RD New is assumed, since its coordinates fit.")
    _check_cell_size(raster.frame, file_name)
    return raster


def _check_cell_size(frame: Frame, name: str) -> None:
    if not all(limits.SMALLEST_CELL_M <= size <= limits.LARGEST_CELL_M for size in (frame.dx, frame.dy)):
        raise BadInput(
            f"cells of {frame.dx:g} × {frame.dy:g} m lie outside the limits of {limits.SMALLEST_CELL_M:g} to "
            f"{limits.LARGEST_CELL_M:,.0f} m; check the cell size and its unit",
            name,
        )


class _Reprojected(Raster):
    def __init__(self, source: Raster, amounts: bool) -> None:
        self._source = source
        self._resampling = Resampling.sum if amounts else Resampling.nearest
        self.stored_as_integers = source.stored_as_integers
        try:
            self._from, self._to = CRS.from_epsg(source.epsg), CRS.from_epsg(RD)
            bounds = warp.transform_bounds(self._from, self._to, *source.frame.bounds)
        except Exception:  # GDAL's errors have no public base class.
            raise BadInput(f"EPSG:{source.epsg} cannot be converted to RD New; {_REMEDY}", source.name) from None
        if not fits_rd(bounds):
            raise BadInput(
                f"in EPSG:{source.epsg} it reaches outside the Netherlands; assign its true coordinate system, or "
                "clip it to the area",
                source.name,
            )
        super().__init__(source.name, self._frame_around(bounds))

    def _frame_around(self, bounds: Bounds) -> Frame:
        """Square cells as fine as the source's shorter side."""
        source = self._source.frame
        x, y = source.west + source.columns * source.dx / 2, source.north - source.rows * source.dy / 2
        xs, ys = warp.transform(self._from, self._to, [x, x + source.dx, x], [y, y, y + source.dy])
        size = float(f"{min(math.hypot(xs[i] - xs[0], ys[i] - ys[0]) for i in (1, 2)):.3g}")
        _check_cell_size(Frame(0, 0, size, size, 1, 1), self._source.name)
        west, north = math.floor(bounds[0] / size) * size, math.ceil(bounds[3] / size) * size
        rows, columns = math.ceil((north - bounds[1]) / size), math.ceil((bounds[2] - west) / size)
        check_size(self._source.name, rows, columns)
        return Frame(west, north, size, size, rows, columns)

    def read(self, window: Window) -> np.ndarray:
        target, source = self.frame.part(window), self._source.frame
        values = np.full(shape_of(window), np.nan, np.float32)
        west, south, east, north = warp.transform_bounds(self._to, self._from, *target.bounds)
        needed = source.window_around((west - source.dx, south - source.dy, east + source.dx, north + source.dy))
        if needed:
            warp.reproject(
                self._source.read(needed),
                values,
                src_transform=transform_of(source.part(needed)),
                src_crs=self._from,
                src_nodata=np.nan,
                dst_transform=transform_of(target),
                dst_crs=self._to,
                dst_nodata=np.nan,
                resampling=self._resampling,
            )
        return values
