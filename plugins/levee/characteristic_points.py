"""The landmarks that a survey or a user gives, and whether they can be used."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from plugins.levee.landmarks import Point
from plugins.levee.terrain import Terrain
from plugins.readers.core.metres import Distance, Level
from plugins.readers.core.problems import Warn
from plugins.readers.levees.point_names import WATER_TO_POLDER
from plugins.sdk import BadInput, field, text

CharacteristicPoints = dict[str, tuple[Distance, Level]]

MAIN_POINTS = ("outer_toe", "outer_crest", "inner_crest", "inner_toe")
# DAM lists these as well, and they are no landmarks.
_OTHER_POINTS = ("channel_toe", "channel_top", "traffic_load_outer", "traffic_load_inner")
_OFF_SURFACE = 0.25  # m
_SAME_PLACE = 0.01  # m

_UNKNOWN = text(
    "The characteristic point {name!r} is unknown and is not used. Check its name.",
    "Het karakteristieke punt {name!r} is onbekend en is niet gebruikt. Controleer de naam.",
)
_NOT_ON_SURFACE = text(
    "The characteristic points are not used, since {name} lies off the surface line.",
    "De karakteristieke punten zijn niet gebruikt, omdat {name} niet op de maaiveldlijn ligt.",
)
_OUT_OF_ORDER = text(
    "The characteristic points are not used, since {inner} lies before {outer}.",
    "De karakteristieke punten zijn niet gebruikt, omdat {inner} vóór {outer} ligt.",
)
_REVERSED = text(
    "{outer} must lie left of {inner}; put the water on the left",
    "{outer} moet links van {inner} liggen; leg het water links",
)


def characteristic_points_field() -> Any:
    """Declare the input field `characteristic_points: CharacteristicPoints`."""
    return field(
        "Characteristic points",
        "Karakteristieke punten",
        {},
        max_length=50,
        description="By name, as [x, z]: outer_toe, outer_crest, inner_crest, inner_toe, and those of berm and ditch. "
        "What is left out follows from the water and the shape.",
        description_nl="Per naam, als [x, z]: outer_toe, outer_crest, inner_crest, inner_toe, en die van berm en "
        "sloot. Wat ontbreekt volgt uit het water en de vorm.",
        default_from="section:inputs.characteristic_points",
    )


def usable_points(given: Mapping[str, Sequence[float]], terrain: Terrain, warn: Warn) -> dict[str, Point]:
    """Return the given landmarks that lie on this surface, from the water to the polder.

    In the portal the points may be those of another surface line, so one toe or crest line off it discredits them all.
    """
    known = (*WATER_TO_POLDER, *_OTHER_POINTS)
    for name in given:
        if name not in known:
            warn(_UNKNOWN.format(name=name[:80]))
    points = {name: Point(*given[name]) for name in WATER_TO_POLDER if name in given}
    off_surface = [name for name, point in points.items() if not _lies_on(terrain, point)]
    for name in off_surface:
        if name in MAIN_POINTS:
            warn(_NOT_ON_SURFACE.format(name=name))
            return {}
    if not _are_in_order(points, warn):
        return {}
    return {name: point for name, point in points.items() if name not in off_surface}


def _lies_on(terrain: Terrain, point: Point) -> bool:
    if not terrain.x[0] - _OFF_SURFACE <= point.x <= terrain.x[-1] + _OFF_SURFACE:
        return False
    nearby = terrain.between(point.x - _OFF_SURFACE, point.x + _OFF_SURFACE).z
    return bool(nearby.min() - _OFF_SURFACE <= point.z <= nearby.max() + _OFF_SURFACE)


def _are_in_order(points: dict[str, Point], warn: Warn) -> bool:
    """Tell whether toes and crest lines follow each other. Refuse them if they put the polder on the left."""
    names = [name for name in MAIN_POINTS if name in points]
    if len(names) > 1 and points[names[-1]].x < points[names[0]].x - _SAME_PLACE:
        raise BadInput(_REVERSED.format(outer=names[0], inner=names[-1]), "characteristic_points")
    if "outer_toe" in points and "inner_toe" in points and points["inner_toe"].x <= points["outer_toe"].x:
        raise BadInput(_REVERSED.format(outer="outer_toe", inner="inner_toe"), "characteristic_points")
    for outer, inner in pairwise(names):
        if points[inner].x < points[outer].x - _SAME_PLACE:
            warn(_OUT_OF_ORDER.format(inner=inner, outer=outer))
            return False
    return True
