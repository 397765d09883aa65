"""Coordinates are CRS84, or RD where the headers `Content-Crs` and `Accept-Crs` say so."""

from typing import Any

import shapely
from drf_spectacular.utils import OpenApiParameter

from assessments.register import geometry
from assessments.register.geometry import CRS84, RD
from plugins.sdk import BadInput

_SPELLINGS = {CRS84: CRS84, "OGC:CRS84": CRS84, RD: RD, "EPSG:28992": RD}
# Far from the Netherlands the RD projection folds over, so a box is cut to this first (degrees).
_REACH = (1.0, 49.0, 10.0, 55.0)

ACCEPT_CRS, CONTENT_CRS = (
    OpenApiParameter(name, str, OpenApiParameter.HEADER, enum=list(_SPELLINGS), description=description)
    for name, description in [
        ("Accept-Crs", "The coordinates wanted in the answer; CRS84 by default."),
        ("Content-Crs", "The coordinates used in the body; CRS84 by default."),
    ]
)


def _named_by(request: Any, header: str) -> str:
    written = request.headers.get(header, CRS84).strip("<> ")
    if written not in _SPELLINGS:
        raise BadInput(f"give {CRS84} or {RD}", header)
    return _SPELLINGS[written]


def wanted(request: Any) -> str:
    return _named_by(request, "Accept-Crs")


def sent(request: Any) -> str:
    return _named_by(request, "Content-Crs")


def box(request: Any, written: str) -> Any:
    return box_in(wanted(request), written)


def box_in(crs: str, written: str) -> Any:
    """A `bbox` parameter as a polygon in RD."""
    try:
        west, south, east, north = (float(part) for part in written.split(","))
    except ValueError:
        raise BadInput("give four numbers: west,south,east,north", "bbox") from None
    limit = 1e8 if crs == RD else 180
    if not (-limit <= west <= east <= limit and -limit <= south <= north <= limit):
        raise BadInput(f"give west,south,east,north in that order, in {'metres' if crs == RD else 'degrees'}", "bbox")
    if crs == CRS84:
        west, east = (min(max(x, _REACH[0]), _REACH[2]) for x in (west, east))
        south, north = (min(max(y, _REACH[1]), _REACH[3]) for y in (south, north))
    shape = shapely.MultiPoint([(west, south), (east, south), (east, north), (west, north)]).convex_hull
    return geometry.to_stored(shape if crs == RD else geometry.to_rd(shapely.segmentize(shape, 0.05)))
