"""The part of the map that the browser shows."""

import math
from dataclasses import dataclass
from typing import Any

import shapely
from django.db.models import F, Func, QuerySet, TextField
from django.http import HttpRequest

from assessments.register.geometry import to_rd, to_stored
from plugins.sdk import BadInput, Message

# In degrees. Far from the Netherlands RD New has no meaning.
_LONGITUDES = (1.0, 10.0)
_LATITUDES = (49.0, 56.0)
MERCATOR_PIXEL_AT_ZOOM_0 = 156_543
"""In m at the equator: its length over the 256 pixels of one tile."""
# On the ground, at the latitude of the Netherlands.
_METRES_PER_PIXEL_AT_ZOOM_0 = MERCATOR_PIXEL_AT_ZOOM_0 * math.cos(math.radians(52.2))
_METRES_PER_DEGREE = 111_000
MOST_ZOOM = 19
_SPECK_PIXELS = 3
_SHAPE = """CASE WHEN ST_Dimension(@) > 0 AND ST_Length(ST_BoundingDiagonal(@)) < {speck}
    THEN ST_AsGeoJSON(ST_Transform(ST_Multi(ST_SnapToGrid(ST_Centroid(@), {speck})), 4326), {decimals})
    ELSE ST_AsGeoJSON(ST_Transform(ST_Simplify(@, {tolerance}, true), 4326), {decimals})
END"""
_NO_VIEW = Message(
    "give bbox=west,south,east,north in degrees, and a zoom from 0 to {most}",
    "geef bbox=west,zuid,oost,noord in graden, en een zoom van 0 tot {most}",
    most=MOST_ZOOM,
)


@dataclass(frozen=True)
class Viewport:
    """`degrees` are west, south, east and north, and `zoom` is the level of the map's tiles."""

    degrees: tuple[float, float, float, float]
    zoom: int

    @classmethod
    def of(cls, request: HttpRequest) -> "Viewport":
        try:
            west, south, east, north = map(float, request.GET.get("bbox", "").split(","))
            zoom = int(request.GET.get("zoom", ""))
            valid = 0 <= zoom <= MOST_ZOOM and -1e4 < west < east < 1e4 and -85.1 <= south < north <= 85.1
        except ValueError:
            valid = False
        if not valid:
            raise BadInput(_NO_VIEW)
        return cls((west, south, east, north), zoom)

    @property
    def rd_bounds(self) -> tuple[float, float, float, float]:
        """The box in RD New around what is in view."""
        west, east = (_within(longitude, _LONGITUDES) for longitude in self.degrees[::2])
        south, north = (_within(latitude, _LATITUDES) for latitude in self.degrees[1::2])
        # A parallel is curved in RD New, so its middle may lie beyond its ends.
        corners = [(x, y) for x in (west, (west + east) / 2, east) for y in (south, north)]
        return to_rd(shapely.MultiPoint(corners)).bounds

    def cut(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        """Return the rows in view, each with its `shape` as GeoJSON text that is true to a pixel.

        A line or polygon too small to draw becomes a speck: a MultiPoint on a grid, which its neighbours may share.
        """
        pixel = _METRES_PER_PIXEL_AT_ZOOM_0 / 2**self.zoom
        decimals = math.ceil(math.log10(2 * _METRES_PER_DEGREE / pixel))
        template = _SHAPE.format(speck=_SPECK_PIXELS * pixel, tolerance=pixel / 2, decimals=decimals)
        shape = Func(F("geometry"), template=template.replace("@", "%(expressions)s"), output_field=TextField())
        return rows.filter(geometry__bboverlaps=to_stored(shapely.box(*self.rd_bounds))).annotate(shape=shape)


def _within(value: float, limits: tuple[float, float]) -> float:
    lowest, highest = limits
    return min(max(value, lowest), highest)
