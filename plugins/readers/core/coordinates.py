"""From a vector file's coordinate system to RD New."""

import re

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from plugins.readers.core.problems import Warn
from plugins.sdk import BadInput

RD_NEW = 28992
WGS84 = 4326
_RD_WITH_NAP = 7415
Bounds = tuple[float, float, float, float]
# The country with a margin for the dike rings that cross the border. x stays below y, so that a swap shows.
RD_BOUNDS: Bounds = (-30_000, 289_000, 300_000, 650_000)
_NEAR_RD: Bounds = (-150_000, 150_000, 450_000, 800_000)
_DEGREES: Bounds = (2.0, 50.0, 8.0, 54.5)
_NAMES_A_FILE = re.compile(r"EXTENSION|PARAMETERFILE|PROJ-based|PROJ4|\+proj|\+init|grids\s*=", re.IGNORECASE)


def in_rd(x: float, y: float) -> bool:
    return _within((x, y, x, y), RD_BOUNDS)


def _within(inner: Bounds, outer: Bounds) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def crs_from_name(name: str, place: str) -> pyproj.CRS:
    """Only the code is taken from a name such as urn:ogc:def:crs:EPSG::28992, so that no name is ever opened."""
    if name.upper().endswith("CRS84"):
        return pyproj.CRS.from_epsg(WGS84)
    if code := re.search(r"EPSG(?:[:/][0-9.]*)?[:/]([0-9]{4,6})\b", name[:200], re.IGNORECASE):
        try:
            return pyproj.CRS.from_epsg(int(code[1]))
        except pyproj.exceptions.CRSError:
            pass
    raise BadInput(f"the coordinate system {name[:80]!r} is unknown; save the file in RD New (EPSG:28992)", place)


def crs_from_wkt(wkt: str, place: str) -> pyproj.CRS:
    if code := re.search(r'(?:AUTHORITY|ID)\["EPSG", ?"?([0-9]{4,6})"?\]\s*\]\Z', wkt.strip()):
        return crs_from_name(f"EPSG:{code[1]}", place)
    remedy = "save the file in RD New (EPSG:28992)"
    if _NAMES_A_FILE.search(wkt):
        raise BadInput(f"the coordinate system refers to other files, which are never opened; {remedy}", place)
    try:
        crs = pyproj.CRS.from_wkt(wkt.strip())
    except pyproj.exceptions.CRSError:
        raise BadInput(f"the coordinate system cannot be read; {remedy}", place) from None
    known = ((crs.source_crs if crs.is_bound else None) or crs).to_epsg()
    return pyproj.CRS.from_epsg(known) if known else crs


def to_rd(
    geometries: NDArray[np.object_], crs: pyproj.CRS | None, place: str, warn: Warn, *, degrees_by_default: bool = False
) -> NDArray[np.object_]:
    """Flat geometries in RD New. Without a `crs`, one is assumed only where the coordinates fit it."""
    geometries = shapely.force_2d(geometries)
    points = shapely.get_coordinates(geometries)
    if not len(points):
        return geometries
    if not (np.abs(points) < 1e9).all():
        raise BadInput("some coordinates are missing or absurdly large; mend the geometry in a GIS", place)
    bounds = _bounds(points)
    extent = "x {0:.7g} to {2:.7g}, y {1:.7g} to {3:.7g}".format(*bounds)
    crs = crs or _assumed(bounds, extent, place, warn, degrees_by_default)
    if crs.to_epsg() in (RD_NEW, _RD_WITH_NAP):
        if _within(bounds, _DEGREES):
            raise BadInput(f"it claims RD New, but its coordinates ({extent}) are degrees; set it to EPSG:4326", place)
        if not _within(bounds, _NEAR_RD):
            warn(f"{place} claims RD New, but its coordinates ({extent}) reach far outside the Netherlands.")
        return geometries
    moved = _transformed(points, crs, place)
    if not _within(_bounds(moved), _NEAR_RD):
        hint = "they look like RD New (EPSG:28992)" if _within(bounds, RD_BOUNDS) else "are x and y swapped?"
        raise BadInput(f"in {crs.name} its coordinates ({extent}) lie outside the Netherlands; {hint}", place)
    return shapely.set_coordinates(geometries, moved)


def _bounds(points: NDArray[np.float64]) -> Bounds:
    return points[:, 0].min(), points[:, 1].min(), points[:, 0].max(), points[:, 1].max()


def _assumed(bounds: Bounds, extent: str, place: str, warn: Warn, degrees_by_default: bool) -> pyproj.CRS:
    if _within(bounds, RD_BOUNDS):
        warn(f"{place} names no coordinate system; RD New (EPSG:28992) is assumed, since the coordinates fit it.")
        return pyproj.CRS.from_epsg(RD_NEW)
    if _within(bounds, _DEGREES):
        if not degrees_by_default:
            warn(f"{place} names no coordinate system; WGS 84 (EPSG:4326) is assumed, since the coordinates fit it.")
        return pyproj.CRS.from_epsg(WGS84)
    raise BadInput(
        f"it names no coordinate system, and its coordinates ({extent}) fit the Netherlands neither in RD New nor as "
        "longitude and latitude; save it with its coordinate system, and check that x and y are not swapped",
        place,
    )


def _transformed(points: NDArray[np.float64], crs: pyproj.CRS, place: str) -> NDArray[np.float64]:
    try:
        transformer = pyproj.Transformer.from_crs(crs, RD_NEW, always_xy=True)
        return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    except pyproj.exceptions.ProjError:
        raise BadInput(f"{crs.name} cannot be converted; save the file in RD New (EPSG:28992)", place) from None
