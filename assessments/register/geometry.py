"""Geometry between GeoJSON, shapely and PostGIS. GeoDjango has its own GDAL, so only WKB crosses over."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any, overload

import numpy as np
import shapely
from django.contrib.gis.geos import GEOSGeometry
from pyproj import Transformer
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from assessments.register.models import RD_NEW, Kind
from plugins.sdk import BadInput

CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
RD = f"http://www.opengis.net/def/crs/EPSG/0/{RD_NEW}"
# The Netherlands with a margin for the dike rings that run on into Germany and Belgium, in RD metres.
RD_BOUNDS = (-30_000, 270_000, 330_000, 660_000)
SHAPES = {
    # Levee lines or a point stand for an area whose boundary is not known.
    Kind.AREA: ("Polygon", "MultiPolygon", "LineString", "MultiLineString", "Point"),
    Kind.SCENARIO: ("Point",),
    Kind.SECTION: ("LineString", "MultiLineString", "Point"),
}


@cache
def _transformer(source: str, target: str) -> Transformer:
    return Transformer.from_crs(source, target, always_xy=True)


def to_rd(geometry: BaseGeometry) -> BaseGeometry:
    return shapely.transform(geometry, _transformer("OGC:CRS84", f"EPSG:{RD_NEW}").transform, interleaved=False)


def to_crs84(geometry: BaseGeometry) -> BaseGeometry:
    return shapely.transform(geometry, _transformer(f"EPSG:{RD_NEW}", "OGC:CRS84").transform, interleaved=False)


@overload
def to_shapely(stored: None) -> None: ...
@overload
def to_shapely(stored: GEOSGeometry) -> BaseGeometry: ...
def to_shapely(stored: GEOSGeometry | None) -> BaseGeometry | None:
    return None if stored is None else shapely.from_wkb(bytes(stored.wkb))


@overload
def to_stored(geometry: None) -> None: ...
@overload
def to_stored(geometry: BaseGeometry) -> GEOSGeometry: ...
def to_stored(geometry: BaseGeometry | None) -> GEOSGeometry | None:
    return None if geometry is None else GEOSGeometry(memoryview(shapely.force_2d(geometry).wkb), srid=RD_NEW)


def from_geojson(given: Any, crs: str = CRS84) -> BaseGeometry | None:
    if given is None:
        return None
    try:
        geometry = shapely.force_2d(shape(given))
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, shapely.errors.ShapelyError):
        raise BadInput("this is not a GeoJSON geometry with a type and coordinates", "geometry") from None
    return geometry if crs == RD else to_rd(geometry)


def to_geojson(stored: GEOSGeometry | None, crs: str = CRS84) -> dict[str, Any] | None:
    geometry = to_shapely(stored)
    return None if geometry is None else mapping(geometry if crs == RD else to_crs84(geometry))


def all_to_geojson(stored: Sequence[bytes | None], crs: str = CRS84) -> list[dict[str, Any] | None]:
    """Return what `to_geojson` gives for each of many geometries in WKB, in a tenth of the time."""
    geometries: Any = shapely.from_wkb(np.array(stored, dtype=object))
    if crs != RD:
        geometries = to_crs84(geometries)
    return json.loads("[" + ",".join([text or "null" for text in shapely.to_geojson(geometries)]) + "]")


def check(kind: Kind, geometry: BaseGeometry) -> None:
    if geometry.geom_type not in SHAPES[kind] or geometry.is_empty:
        found = "an empty one" if geometry.is_empty else f"a {geometry.geom_type}"
        raise BadInput(f"give a {' or '.join(SHAPES[kind])}, not {found}", "geometry")
    points = shapely.get_coordinates(geometry)
    if not (np.all(points >= RD_BOUNDS[:2]) and np.all(points <= RD_BOUNDS[2:])):
        raise BadInput(
            f"it lies outside the Netherlands; give longitude before latitude, or RD with 'Content-Crs: {RD}'",
            "geometry",
        )
    if not geometry.is_valid:
        raise BadInput(f"it is not valid: {shapely.is_valid_reason(geometry)} (RD); mend it in a GIS", "geometry")
