"""Coordinates are CRS84, or RD where the headers `Content-Crs` and `Accept-Crs` say so."""

import shapely
from django.contrib.gis.geos import GEOSGeometry
from django.http import HttpRequest
from drf_spectacular.utils import OpenApiParameter

from assessments.register import geometry
from assessments.register.geometry import CRS84, RD
from plugins.sdk import BadInput, Message

_SPELLINGS = {CRS84: CRS84, "OGC:CRS84": CRS84, RD: RD, "EPSG:28992": RD}
# Far from the Netherlands the RD projection folds over, so a box is cut to this first (degrees).
_REACH = (1.0, 49.0, 10.0, 55.0)

ACCEPT_CRS = OpenApiParameter(
    "Accept-Crs",
    str,
    OpenApiParameter.HEADER,
    enum=list(_SPELLINGS),
    description="The coordinates wanted in the answer; CRS84 by default.",
)
CONTENT_CRS = OpenApiParameter(
    "Content-Crs",
    str,
    OpenApiParameter.HEADER,
    enum=list(_SPELLINGS),
    description="The coordinates used in the body; CRS84 by default.",
)


def _named_by(request: HttpRequest, header: str) -> str:
    written = request.headers.get(header, CRS84).strip("<> ")
    if written not in _SPELLINGS:
        raise BadInput(Message("give {first} or {second}", "geef {first} of {second}", first=CRS84, second=RD), header)
    return _SPELLINGS[written]


def wanted(request: HttpRequest) -> str:
    return _named_by(request, "Accept-Crs")


def sent(request: HttpRequest) -> str:
    return _named_by(request, "Content-Crs")


def box(request: HttpRequest, written: str) -> GEOSGeometry:
    return box_in(wanted(request), written)


def box_in(crs: str, written: str) -> GEOSGeometry:
    """Return a `bbox` parameter as a polygon in RD."""
    try:
        west, south, east, north = (float(part) for part in written.split(","))
    except ValueError:
        raise BadInput(
            Message("give four numbers: west,south,east,north", "geef vier getallen: west,zuid,oost,noord"), "bbox"
        ) from None
    if crs == RD:
        limit = 1e8
        unit = Message("metres", "meters")
    else:
        limit = 180
        unit = Message("degrees", "graden")
    if not (-limit <= west <= east <= limit and -limit <= south <= north <= limit):
        raise BadInput(
            Message(
                "give west,south,east,north in that order, in {unit}",
                "geef west,zuid,oost,noord in die volgorde, in {unit}",
                unit=unit,
            ),
            "bbox",
        )
    if crs == CRS84:
        west, east = (min(max(x, _REACH[0]), _REACH[2]) for x in (west, east))
        south, north = (min(max(y, _REACH[1]), _REACH[3]) for y in (south, north))
    # A hull, since a box without width is a line or a point.
    shape = shapely.MultiPoint([(west, south), (east, south), (east, north), (west, north)]).convex_hull
    if crs == CRS84:
        # A side that is straight in degrees is curved in RD.
        shape = geometry.to_rd(shapely.segmentize(shape, 0.05))
    return geometry.to_stored(shape)
