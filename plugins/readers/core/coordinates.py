"""From a vector file's coordinate system to RD New."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from plugins.readers.core.problems import Warn
from plugins.sdk import BadInput, Message, text

# EPSG codes.
RD_NEW = 28992
WGS84 = 4326
_RD_WITH_NAP = 7415


class Bounds(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def lie_within(self, outer: "Bounds") -> bool:
        fits_in_x = outer.west <= self.west and self.east <= outer.east
        return fits_in_x and outer.south <= self.south and self.north <= outer.north


# In m. The country with a margin for the dike rings that cross the border. x stays below y, so that a swap shows.
RD_BOUNDS = Bounds(-30_000, 289_000, 300_000, 650_000)
_NEAR_RD = Bounds(-150_000, 150_000, 450_000, 800_000)
_DEGREES = Bounds(2.0, 50.0, 8.0, 54.5)
_NAMES_A_FILE = re.compile(r"EXTENSION|PARAMETERFILE|PROJ-based|PROJ4|\+proj|\+init|grids\s*=", re.IGNORECASE)

_SAVE_IN_RD = Message("save the file in RD New (EPSG:28992)", "sla het bestand op in RD New (EPSG:28992)")
_ASSUMED = text(
    "{place} names no coordinate system; {system} is assumed, since the coordinates fit it.",
    "{place} noemt geen coördinatenstelsel; {system} is aangenomen, omdat de coördinaten daarbij passen.",
)


def in_rd(x: float, y: float) -> bool:
    """Say whether a point, read as RD New, lies in or just around the Netherlands."""
    return RD_BOUNDS.west <= x <= RD_BOUNDS.east and RD_BOUNDS.south <= y <= RD_BOUNDS.north


def crs_from_name(name: str, place: str) -> pyproj.CRS:
    """Return the system with a name such as urn:ogc:def:crs:EPSG::28992.

    Only the code is taken from the name, so that a name is never opened as a file or a URL.
    """
    if name.upper().endswith("CRS84"):
        return pyproj.CRS.from_epsg(WGS84)
    if code := re.search(r"EPSG(?:[:/][0-9.]*)?[:/]([0-9]{4,6})\b", name[:200], re.IGNORECASE):
        with suppress(pyproj.exceptions.CRSError):
            return pyproj.CRS.from_epsg(int(code[1]))
    message = Message(
        "the coordinate system {name!r} is unknown; {remedy}",
        "het coördinatenstelsel {name!r} is onbekend; {remedy}",
        name=name[:80],
        remedy=_SAVE_IN_RD,
    )
    raise BadInput(message, place)


def crs_from_wkt(wkt: str, place: str) -> pyproj.CRS:
    """Return the system that a WKT definition describes, as EPSG defines it if it is one of theirs."""
    if code := re.search(r'(?:AUTHORITY|ID)\["EPSG", ?"?([0-9]{4,6})"?\]\s*\]\Z', wkt.strip()):
        return crs_from_name(f"EPSG:{code[1]}", place)
    if _NAMES_A_FILE.search(wkt):
        message = Message(
            "the coordinate system refers to other files, which are never opened; {remedy}",
            "het coördinatenstelsel verwijst naar andere bestanden, die nooit worden geopend; {remedy}",
            remedy=_SAVE_IN_RD,
        )
        raise BadInput(message, place)
    try:
        crs = pyproj.CRS.from_wkt(wkt.strip())
    except pyproj.exceptions.CRSError:
        message = Message(
            "the coordinate system cannot be read; {remedy}",
            "het coördinatenstelsel is niet te lezen; {remedy}",
            remedy=_SAVE_IN_RD,
        )
        raise BadInput(message, place) from None
    # A bound system carries its own shift to WGS 84, which hides the code of the system itself.
    unbound = crs
    if crs.is_bound and crs.source_crs:
        unbound = crs.source_crs
    if known_code := unbound.to_epsg():
        return pyproj.CRS.from_epsg(known_code)
    return crs


def to_rd(
    geometries: NDArray[np.object_], crs: pyproj.CRS | None, place: str, warn: Warn, *, degrees_by_default: bool = False
) -> NDArray[np.object_]:
    """Return the geometries in RD New, without heights.

    Without a `crs`, one is assumed only where the coordinates fit it. `degrees_by_default` is for a format whose
    standard prescribes WGS 84, so that assuming it needs no warning.
    """
    geometries = shapely.force_2d(geometries)
    points = shapely.get_coordinates(geometries)
    if not len(points):
        return geometries
    if not (np.abs(points) < 1e9).all():
        message = Message(
            "some coordinates are missing or absurdly large; mend the geometry in a GIS",
            "sommige coördinaten ontbreken of zijn onzinnig groot; herstel de geometrie in een GIS",
        )
        raise BadInput(message, place)
    bounds = _bounds_of(points)
    if not crs:
        crs = _assume_crs(bounds, place, warn, degrees_by_default)
    if crs.to_epsg() in (RD_NEW, _RD_WITH_NAP):
        _check_claim_of_rd(bounds, place, warn)
        return geometries
    moved = _transform(points, crs, place)
    if not _bounds_of(moved).lie_within(_NEAR_RD):
        raise _refuse_as_abroad(bounds, crs, place)
    return shapely.set_coordinates(geometries, moved)


def _bounds_of(points: NDArray[np.float64]) -> Bounds:
    x, y = points.T
    return Bounds(x.min(), y.min(), x.max(), y.max())


def _extent(bounds: Bounds) -> Message:
    return Message(
        "x {west:.7g} to {east:.7g}, y {south:.7g} to {north:.7g}",
        "x {west:.7g} tot {east:.7g}; y {south:.7g} tot {north:.7g}",
        **bounds._asdict(),
    )


def _assume_crs(bounds: Bounds, place: str, warn: Warn, degrees_by_default: bool) -> pyproj.CRS:
    if bounds.lie_within(RD_BOUNDS):
        warn(_ASSUMED.format(place=place, system="RD New (EPSG:28992)"))
        return pyproj.CRS.from_epsg(RD_NEW)
    if bounds.lie_within(_DEGREES):
        if not degrees_by_default:
            warn(_ASSUMED.format(place=place, system="WGS 84 (EPSG:4326)"))
        return pyproj.CRS.from_epsg(WGS84)
    message = Message(
        "it names no coordinate system, and its coordinates ({extent}) fit the Netherlands neither in RD New nor as "
        "longitude and latitude; save it with its coordinate system, and check that x and y are not swapped",
        "het bestand noemt geen coördinatenstelsel, en de coördinaten ({extent}) passen noch in RD New noch als "
        "lengte- en breedtegraad bij Nederland; sla het op met het coördinatenstelsel, en controleer of x en y niet "
        "zijn verwisseld",
        extent=_extent(bounds),
    )
    raise BadInput(message, place)


def _check_claim_of_rd(bounds: Bounds, place: str, warn: Warn) -> None:
    if bounds.lie_within(_DEGREES):
        message = Message(
            "it claims RD New, but its coordinates ({extent}) are degrees; set it to EPSG:4326",
            "het bestand noemt RD New, maar de coördinaten ({extent}) zijn graden; stel het in op EPSG:4326",
            extent=_extent(bounds),
        )
        raise BadInput(message, place)
    if not bounds.lie_within(_NEAR_RD):
        warn(
            Message(
                "{place} claims RD New, but its coordinates ({extent}) reach far outside the Netherlands.",
                "{place} noemt RD New, maar de coördinaten ({extent}) reiken tot ver buiten Nederland.",
                place=place,
                extent=_extent(bounds),
            )
        )


def _refuse_as_abroad(bounds: Bounds, crs: pyproj.CRS, place: str) -> BadInput:
    if bounds.lie_within(RD_BOUNDS):
        hint = Message("they look like RD New (EPSG:28992)", "ze lijken op RD New (EPSG:28992)")
    else:
        hint = Message("are x and y swapped?", "zijn x en y verwisseld?")
    message = Message(
        "in {system} its coordinates ({extent}) lie outside the Netherlands; {hint}",
        "in {system} liggen de coördinaten ({extent}) buiten Nederland; {hint}",
        system=crs.name,
        extent=_extent(bounds),
        hint=hint,
    )
    return BadInput(message, place)


def _transform(points: NDArray[np.float64], crs: pyproj.CRS, place: str) -> NDArray[np.float64]:
    try:
        transformer = pyproj.Transformer.from_crs(crs, RD_NEW, always_xy=True)
        return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    except pyproj.exceptions.ProjError:
        message = Message(
            "{system} cannot be converted; {remedy}",
            "{system} kan niet worden omgerekend; {remedy}",
            system=crs.name,
            remedy=_SAVE_IN_RD,
        )
        raise BadInput(message, place) from None
