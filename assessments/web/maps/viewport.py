"""The part of the map that the browser shows."""

import math
from dataclasses import dataclass
from typing import Any

import shapely
from django.db.models import F, Func, TextField

from assessments.register.geometry import to_rd, to_stored
from plugins.sdk import BadInput

# West, south, east, north. Far from the Netherlands RD New has no meaning.
_REGION = (1.0, 49.0, 10.0, 56.0)
_METRES_PER_PIXEL_AT_ZOOM_0 = 156_543 * math.cos(math.radians(52.2))
_METRES_PER_DEGREE = 111_000
MOST_ZOOM = 19
_SPECK_PIXELS = 3
_SHAPE = """CASE WHEN ST_Dimension(@) > 0 AND ST_Length(ST_BoundingDiagonal(@)) < {speck}
    THEN ST_AsGeoJSON(ST_Transform(ST_Multi(ST_SnapToGrid(ST_Centroid(@), {speck})), 4326), {decimals})
    ELSE ST_AsGeoJSON(ST_Transform(ST_Simplify(@, {tolerance}, true), 4326), {decimals})
END"""


@dataclass(frozen=True)
class Viewport:
    degrees: tuple[float, ...]
    zoom: int

    @classmethod
    def of(cls, request: Any) -> "Viewport":
        try:
            west, south, east, north = map(float, request.GET["bbox"].split(","))
            zoom = int(request.GET["zoom"])
            valid = 0 <= zoom <= MOST_ZOOM and -1e4 < west < east < 1e4 and -85.1 <= south < north <= 85.1
        except (KeyError, ValueError):
            valid = False
        if not valid:
            raise BadInput(f"give bbox=west,south,east,north in degrees, and a zoom from 0 to {MOST_ZOOM}")
        return cls((west, south, east, north), zoom)

    @property
    def rd_bounds(self) -> tuple[float, float, float, float]:
        west, east = (min(max(x, _REGION[0]), _REGION[2]) for x in self.degrees[::2])
        south, north = (min(max(y, _REGION[1]), _REGION[3]) for y in self.degrees[1::2])
        corners = [(x, y) for x in (west, (west + east) / 2, east) for y in (south, north)]
        return to_rd(shapely.MultiPoint(corners)).bounds

    def cut(self, rows: Any) -> Any:
        """The rows in view, each with its `shape` as GeoJSON text that is true to a pixel.

        A line or polygon too small to draw becomes a speck: a MultiPoint on a grid, which its neighbours may share.
        """
        pixel = _METRES_PER_PIXEL_AT_ZOOM_0 / 2**self.zoom
        decimals = math.ceil(math.log10(2 * _METRES_PER_DEGREE / pixel))
        template = _SHAPE.format(speck=_SPECK_PIXELS * pixel, tolerance=pixel / 2, decimals=decimals)
        shape = Func(F("geometry"), template=template.replace("@", "%(expressions)s"), output_field=TextField())
        return rows.filter(geometry__bboverlaps=to_stored(shapely.box(*self.rd_bounds))).annotate(shape=shape)
