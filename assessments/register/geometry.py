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
from plugins.readers.vector.repair import describe_fault
from plugins.sdk import BadInput, Message, joined, text
from plugins.sdk.messages import dutch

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

_NOT_GEOJSON = Message(
    "this is not a GeoJSON geometry with a type and coordinates",
    "dit is geen GeoJSON-geometrie met een type en coördinaten",
)
_EMPTY = text("give a {allowed}, not an empty one", "geef een {allowed}, geen lege geometrie")
_OTHER_SHAPE = text("give a {allowed}, not a {found}", "geef een {allowed}, geen {found}")
_ABROAD = Message(
    "it lies outside the Netherlands; give longitude before latitude, or RD with 'Content-Crs: {rd}'",
    "de geometrie ligt buiten Nederland; geef de lengtegraad vóór de breedtegraad, of RD met 'Content-Crs: {rd}'",
    rd=RD,
)
_INVALID = text(
    "it is not valid: {reason} (RD); mend it in a GIS",
    "de geometrie is ongeldig: {reason}; herstel haar in een GIS",
)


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
    if stored is None:
        return None
    return shapely.from_wkb(bytes(stored.wkb))


@overload
def to_stored(geometry: None) -> None: ...
@overload
def to_stored(geometry: BaseGeometry) -> GEOSGeometry: ...
def to_stored(geometry: BaseGeometry | None) -> GEOSGeometry | None:
    if geometry is None:
        return None
    return GEOSGeometry(memoryview(shapely.force_2d(geometry).wkb), srid=RD_NEW)


def from_geojson(given: Any, crs: str = CRS84) -> BaseGeometry | None:
    """Return a GeoJSON geometry, which is in `crs`, in RD and without heights."""
    if given is None:
        return None
    try:
        geometry = shapely.force_2d(shape(given))
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, shapely.errors.ShapelyError):
        raise BadInput(_NOT_GEOJSON, "geometry") from None
    if crs == RD:
        return geometry
    return to_rd(geometry)


def to_geojson(stored: GEOSGeometry | None, crs: str = CRS84) -> dict[str, Any] | None:
    """Return a stored geometry as GeoJSON in `crs`."""
    if stored is None:
        return None
    geometry = to_shapely(stored)
    if crs != RD:
        geometry = to_crs84(geometry)
    return mapping(geometry)


def all_to_geojson(stored: Sequence[bytes | None], crs: str = CRS84) -> list[dict[str, Any] | None]:
    """Return what `to_geojson` gives for each of many geometries in WKB, in a tenth of the time."""
    geometries: Any = shapely.from_wkb(np.array(stored, dtype=object))
    if crs != RD:
        geometries = to_crs84(geometries)
    return json.loads("[" + ",".join([written or "null" for written in shapely.to_geojson(geometries)]) + "]")


def check(kind: Kind, geometry: BaseGeometry) -> None:
    """Refuse a geometry in RD that does not suit this kind of record, lies abroad, or is not valid."""
    if geometry.is_empty:
        raise BadInput(_EMPTY.format(allowed=_allowed_shapes(kind)), "geometry")
    if geometry.geom_type not in SHAPES[kind]:
        raise BadInput(_OTHER_SHAPE.format(allowed=_allowed_shapes(kind), found=geometry.geom_type), "geometry")
    points = shapely.get_coordinates(geometry)
    south_west = RD_BOUNDS[:2]
    north_east = RD_BOUNDS[2:]
    if not (np.all(points >= south_west) and np.all(points <= north_east)):
        raise BadInput(_ABROAD, "geometry")
    if not geometry.is_valid:
        reason = Message.verbatim(str(shapely.is_valid_reason(geometry)), dutch(describe_fault(geometry)))
        raise BadInput(_INVALID.format(reason=reason), "geometry")


def _allowed_shapes(kind: Kind) -> Message:
    return joined(SHAPES[kind], Message(" or ", " of "))
