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
from plugins.sdk import BadInput, Message, text

# RD New's own range with some 50 km around it, since models reach into the sea and over the border.
_RD_RANGE = (-60_000, 250_000, 350_000, 680_000)
# The origin of the projection, in Amersfoort, by PROJ's names.
_RD_ORIGIN = {"lat_0": 52.15616, "lon_0": 5.38764, "x_0": 155_000, "y_0": 463_000}

_REMEDY = Message("save it as a GeoTIFF in RD New (EPSG:28992)", "sla het op als GeoTIFF in RD New (EPSG:28992)")
_NO_CODE = text(
    "its coordinate system has no EPSG code; {remedy}", "het coördinatenstelsel heeft geen EPSG-code; {remedy}"
)
_UNREADABLE = text("its coordinate system cannot be read; {remedy}", "het coördinatenstelsel is onleesbaar; {remedy}")
_RESAMPLED = text(
    "{file} is in EPSG:{epsg} and was resampled to RD New.",
    "{file} staat in EPSG:{epsg} en is herbemonsterd naar RD New.",
)
_DOES_NOT_FIT = text(
    "{claim}, but its corner ({west:.8g}, {north:.8g}) or extent does not fit the Netherlands in RD New; assign its "
    "true coordinate system, or {remedy}",
    "{claim}, maar de hoek ({west:.8g}; {north:.8g}) of de omvang past niet bij Nederland in RD New; ken het juiste "
    "coördinatenstelsel toe, of {remedy}",
)
_RD_ASSUMED = text(
    "{file} names no coordinate system; RD New is assumed, since its coordinates fit.",
    "{file} noemt geen coördinatenstelsel; RD New is aangenomen, omdat de coördinaten daarbij passen.",
)
_CELL_SIZE = text(
    "cells of {dx:g} × {dy:g} m lie outside the limits of {smallest:g} to {largest:,.0f} m; check the cell size and "
    "its unit",
    "cellen van {dx:g} × {dy:g} m vallen buiten de grenzen van {smallest:g} tot {largest:,.0f} m; controleer de "
    "celgrootte en de eenheid ervan",
)
_NO_CONVERSION = text(
    "EPSG:{epsg} cannot be converted to RD New; {remedy}", "EPSG:{epsg} is niet om te rekenen naar RD New; {remedy}"
)
_ABROAD = text(
    "in EPSG:{epsg} it reaches outside the Netherlands; assign its true coordinate system, or clip it to the area",
    "in EPSG:{epsg} reikt het tot buiten Nederland; ken het juiste coördinatenstelsel toe, of knip het bij tot het "
    "gebied",
)


def epsg_of(crs: CRS | None, name: str) -> int | None:
    """Return the EPSG code of the file called `name`, or None if it names no coordinate system.

    Only the code is kept, since a file's own definition can name other files for PROJ to open.
    """
    if not crs or not (crs.is_projected or crs.is_geographic):
        return None
    if crs.to_wkt().endswith(f'AUTHORITY["EPSG","{RD}"]]') or _is_rd(crs.to_dict()):
        return RD
    if code := crs.to_epsg():
        return code
    raise BadInput(_NO_CODE.format(remedy=_REMEDY), name)


def epsg_of_wkt(wkt: str, name: str) -> int | None:
    """Return the EPSG code of a definition in well-known text, as a .prj file holds."""
    try:
        return epsg_of(CRS.from_wkt(crs_from_wkt(wkt, name).to_wkt()), name)
    except CRSError:
        raise BadInput(_UNREADABLE.format(remedy=_REMEDY), name) from None


def _is_rd(parameters: dict) -> bool:
    """Recognise RD New by its origin, since programs spell it in many ways, with and without NAP."""
    same_origin = all(abs(parameters.get(key, 0) - value) < 1e-4 for key, value in _RD_ORIGIN.items())
    return same_origin or parameters.get("init") == f"epsg:{RD}"


def transform_of(frame: Frame) -> Affine:
    """Return a frame's position as GDAL takes it."""
    return Affine(frame.dx, 0, frame.west, 0, -frame.dy, frame.north)


def fits_rd(bounds: Bounds) -> bool:
    """Say whether these bounds lie in or near the Netherlands, if they are read as metres in RD New."""
    west, south, east, north = bounds
    least_x, least_y, most_x, most_y = _RD_RANGE
    return least_x <= west <= east <= most_x and least_y <= south <= north <= most_y


def point_fits_rd(point: tuple[float, float]) -> bool:
    """Say whether an x and y lie in or near the Netherlands, if they are read as metres in RD New."""
    x, y = point
    return fits_rd((x, y, x, y))


def in_rd(raster: Raster, file_name: str, warn: Warn, *, amounts: bool) -> Raster:
    """Return a raster in RD New. `amounts` marks a layer whose cells add up, such as people or euros."""
    if raster.epsg not in (None, RD):
        warn(_RESAMPLED.format(file=file_name, epsg=raster.epsg))
        raster = _Reprojected(raster, amounts)
    elif not fits_rd(raster.frame.bounds):
        raise BadInput(_does_not_fit(raster), file_name)
    elif raster.epsg is None:
        warn(_RD_ASSUMED.format(file=file_name))
    _check_cell_size(raster.frame.dx, raster.frame.dy, file_name)
    return raster


def _does_not_fit(raster: Raster) -> Message:
    if raster.epsg:
        claim = Message("it claims to be in RD New", "het bestand noemt RD New")
    else:
        claim = Message("it names no coordinate system", "het bestand noemt geen coördinatenstelsel")
    return _DOES_NOT_FIT.format(claim=claim, west=raster.frame.west, north=raster.frame.north, remedy=_REMEDY)


def _check_cell_size(dx: float, dy: float, name: str) -> None:
    smallest = limits.SMALLEST_CELL_M
    largest = limits.LARGEST_CELL_M
    if not (smallest <= dx <= largest and smallest <= dy <= largest):
        raise BadInput(_CELL_SIZE.format(dx=dx, dy=dy, smallest=smallest, largest=largest), name)


class _Reprojected(Raster):
    """A raster in another coordinate system, on square cells in RD New."""

    def __init__(self, source: Raster, amounts: bool) -> None:
        self._source = source
        if amounts:
            self._resampling = Resampling.sum
        else:
            self._resampling = Resampling.nearest
        self.stored_as_integers = source.stored_as_integers
        try:
            self._source_crs = CRS.from_epsg(source.epsg)
            self._rd = CRS.from_epsg(RD)
            bounds = warp.transform_bounds(self._source_crs, self._rd, *source.frame.bounds)
        except Exception:  # GDAL's errors have no public base class.
            raise BadInput(_NO_CONVERSION.format(epsg=source.epsg, remedy=_REMEDY), source.name) from None
        if not fits_rd(bounds):
            raise BadInput(_ABROAD.format(epsg=source.epsg), source.name)
        super().__init__(source.name, self._frame_around(bounds))

    def _cell_size(self) -> float:
        """Return the shorter side of the source's middle cell, in m and to three digits."""
        source = self._source.frame
        x = source.west + source.columns * source.dx / 2
        y = source.north - source.rows * source.dy / 2
        xs, ys = warp.transform(self._source_crs, self._rd, [x, x + source.dx, x], [y, y, y + source.dy])
        width = math.hypot(xs[1] - xs[0], ys[1] - ys[0])
        height = math.hypot(xs[2] - xs[0], ys[2] - ys[0])
        return float(f"{min(width, height):.3g}")

    def _frame_around(self, bounds: Bounds) -> Frame:
        size = self._cell_size()
        _check_cell_size(size, size, self._source.name)
        west, south, east, north = bounds
        west = math.floor(west / size) * size
        north = math.ceil(north / size) * size
        rows = math.ceil((north - south) / size)
        columns = math.ceil((east - west) / size)
        check_size(self._source.name, rows, columns)
        return Frame(west, north, size, size, rows, columns)

    def read(self, window: Window) -> np.ndarray:
        target = self.frame.part(window)
        source = self._source.frame
        values = np.full(shape_of(window), np.nan, np.float32)
        west, south, east, north = warp.transform_bounds(self._rd, self._source_crs, *target.bounds)
        needed = source.window_around((west - source.dx, south - source.dy, east + source.dx, north + source.dy))
        if needed:
            warp.reproject(
                self._source.read(needed),
                values,
                src_transform=transform_of(source.part(needed)),
                src_crs=self._source_crs,
                src_nodata=np.nan,
                dst_transform=transform_of(target),
                dst_crs=self._rd,
                dst_nodata=np.nan,
                resampling=self._resampling,
            )
        return values
