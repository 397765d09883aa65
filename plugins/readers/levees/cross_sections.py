"""From surveyed points in space to a cross-section with the water on the left."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from plugins.readers.core.coordinates import in_rd
from plugins.sdk import BadInput

Point = tuple[float, float]
Points = NDArray[np.float64]
"""Rows of x, y and z."""

WATER_TO_POLDER = (
    *("outer_surface", "outer_toe", "outer_berm_edge", "outer_berm_start", "outer_crest"),
    *("inner_crest", "inner_berm_start", "inner_berm_edge", "inner_toe"),
    *("ditch_top_levee_side", "ditch_bottom_levee_side", "ditch_bottom_polder_side", "ditch_top_polder_side"),
    "inner_surface",
)
_STEP = 0.001  # m, by which a vertical face is tilted, so that the level is a function of x
_OVERHANG = 0.1  # m, up to which a step back is taken for survey noise
_OFF_SURFACE = 0.1  # m
_OFF_AXIS = 0.05  # of the length
_LONGEST = 5_000  # m


@dataclass(frozen=True)
class CrossSection:
    """(x, z) points with the water on the left and x strictly rising.

    `location` is the outer crest (or else the highest point) in RD New; None where the file has local coordinates.
    `turned` says that the file listed the polder side first. `mirrored` says that x runs against the file's own: a file
    in local coordinates may list its points by falling x, and then the two differ.
    """

    code: str
    surface_line: tuple[Point, ...]
    characteristic_points: dict[str, Point]
    location: Point | None
    turned: bool
    mirrored: bool = False


def polder_comes_first(points: Points, named: dict[str, Points]) -> bool | None:
    """As the outermost characteristic points show; None if there are too few."""
    ordered = [named[name] for name in WATER_TO_POLDER if name in named]
    if len(ordered) < 2:
        return None
    alignment = (ordered[-1] - ordered[0])[:2] @ (points[-1] - points[0])[:2]
    return bool(alignment < 0) if alignment else None


def cross_section(code: str, points: Points, named: dict[str, Points], turn: bool, place: str) -> CrossSection:
    points = points[::-1] if turn else points
    start, axis = points[0, :2], _axis(points, place)
    is_in_rd = in_rd(*start)
    # Local coordinates keep their range of x, so that users recognise their numbers.
    origin = 0.0 if is_in_rd else min(points[0, 0], points[-1, 0])

    def along(point: Points) -> Points:
        return np.round(origin + (point[..., :2] - start) @ axis, 4)

    mirrored = turn
    if not is_in_rd and abs(axis[0]) > abs(axis[1]):
        mirrored = bool(axis[0] < 0)
    crest = named.get("outer_crest", points[points[:, 2].argmax()])
    return CrossSection(
        code,
        _rising(along(points), points[:, 2], place),
        {name: (float(along(point)), float(point[2])) for name, point in named.items()},
        (float(crest[0]), float(crest[1])) if is_in_rd else None,
        turn,
        mirrored,
    )


def _axis(points: Points, place: str) -> Points:
    span = points[-1, :2] - points[0, :2]
    length = float(np.hypot(*span))
    if not 0.1 <= length <= _LONGEST:
        raise BadInput(f"its ends lie {length:.4g} m apart; give at least two points, in metres", place)
    axis = span / length
    aside = np.abs((points[:, :2] - points[0, :2]) @ [-axis[1], axis[0]]).max()
    if aside > max(_OFF_AXIS * length, 1.0):
        raise BadInput(f"a point lies {aside:.3g} m beside the line between its ends; give a straight section", place)
    return axis


def _rising(xs: Points, zs: Points, place: str) -> tuple[Point, ...]:
    line: list[Point] = []
    for number, (x, z) in enumerate(zip(xs.tolist(), zs.tolist(), strict=True), start=1):
        if line and x <= line[-1][0]:
            if line[-1][0] - x > _OVERHANG:
                message = f"point {number} from the water goes {line[-1][0] - x:.3g} m back; put the points in order"
                raise BadInput(message, place)
            if z == line[-1][1]:
                continue
            x = round(line[-1][0] + _STEP, 4)
        line.append((x, z))
    return tuple(line)


def doubts_about(section: CrossSection) -> list[str]:
    """What is odd about the characteristic points."""
    named = section.characteristic_points
    line = np.array(section.surface_line)
    doubts = [f"{name} lies off the surface line" for name, (x, z) in named.items() if not _is_on(line, x, z)]
    ordered = [name for name in WATER_TO_POLDER if name in named]
    return doubts + [f"{b} lies before {a}" for a, b in pairwise(ordered) if named[b][0] < named[a][0] - _STEP]


def _is_on(line: Points, x: float, z: float) -> bool:
    if not line[0, 0] - _OFF_SURFACE <= x <= line[-1, 0] + _OFF_SURFACE:
        return False
    nearby = np.interp([x - _OFF_SURFACE, x, x + _OFF_SURFACE], line[:, 0], line[:, 1])
    return bool(nearby.min() - _OFF_SURFACE <= z <= nearby.max() + _OFF_SURFACE)
