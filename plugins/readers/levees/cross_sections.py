"""From surveyed points in space to a cross-section with the water on the left."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from plugins.readers.core.coordinates import in_rd
from plugins.readers.levees.point_names import WATER_TO_POLDER
from plugins.sdk import BadInput, Message

Point = tuple[float, float]
Points = NDArray[np.float64]
"""A point's x, y and z in m, or rows of those."""
# The columns of `Points`. PLAN selects x and y together.
X = 0
Y = 1
Z = 2
PLAN = slice(X, Y + 1)

_STEP = 0.001  # m, by which a vertical face is tilted, so that the level is a function of x
_OVERHANG = 0.1  # m, up to which a step back is taken for survey noise
_OFF_SURFACE = 0.1  # m, by which a characteristic point may miss the surface line
# A point may lie this far beside the line between the ends: a share of its length, but at least a metre.
_OFF_AXIS_SHARE = 0.05
_OFF_AXIS_LEAST = 1.0  # m
_SHORTEST = 0.1  # m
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
    """Say whether a line starts in the polder, as its outermost characteristic points show. None if they cannot."""
    ordered = [named[name] for name in WATER_TO_POLDER if name in named]
    if len(ordered) < 2:
        return None
    towards_polder = (ordered[-1] - ordered[0])[PLAN]
    along_line = (points[-1] - points[0])[PLAN]
    alignment = towards_polder @ along_line
    if alignment == 0:
        return None
    return bool(alignment < 0)


def cross_section(code: str, points: Points, named: dict[str, Points], turn: bool, place: str) -> CrossSection:
    """Project a surface line and its `named` characteristic points on the line between its ends.

    With `turn` the points are listed from the polder to the water. A line that is not straight is refused at `place`.
    """
    if turn:
        points = points[::-1]
    start = points[0, PLAN]
    axis = _axis(points, place)
    is_in_rd = in_rd(*start)

    if is_in_rd:
        origin = 0.0
        crest = named.get("outer_crest", points[points[:, Z].argmax()])
        location = (float(crest[X]), float(crest[Y]))
    else:
        # Local coordinates keep their range of x, so that users recognise their numbers.
        origin = min(points[0, X], points[-1, X])
        location = None

    mirrored = turn
    if not is_in_rd and abs(axis[X]) > abs(axis[Y]):
        mirrored = bool(axis[X] < 0)

    def along_axis(point: Points) -> Points:
        return np.round(origin + (point[..., PLAN] - start) @ axis, 4)

    return CrossSection(
        code=code,
        surface_line=_with_rising_x(along_axis(points), points[:, Z], place),
        characteristic_points={name: (float(along_axis(point)), float(point[Z])) for name, point in named.items()},
        location=location,
        turned=turn,
        mirrored=mirrored,
    )


def _axis(points: Points, place: str) -> Points:
    """Return the unit vector, in plan, from the first point to the last."""
    span = points[-1, PLAN] - points[0, PLAN]
    length = float(np.hypot(*span))
    if not _SHORTEST <= length <= _LONGEST:
        message = Message(
            "its ends lie {length:.4g} m apart; give at least two points, in metres",
            "de uiteinden liggen {length:.4g} m uit elkaar; geef ten minste twee punten, in meters",
            length=length,
        )
        raise BadInput(message, place)
    axis = span / length
    normal = [-axis[Y], axis[X]]
    furthest_aside = np.abs((points[:, PLAN] - points[0, PLAN]) @ normal).max()
    if furthest_aside > max(_OFF_AXIS_SHARE * length, _OFF_AXIS_LEAST):
        message = Message(
            "a point lies {distance:.3g} m beside the line between its ends; give a straight section",
            "een punt ligt {distance:.3g} m naast de lijn tussen de uiteinden; geef een recht dwarsprofiel",
            distance=furthest_aside,
        )
        raise BadInput(message, place)
    return axis


def _with_rising_x(distances: Points, levels: Points, place: str) -> tuple[Point, ...]:
    """Return the line with its vertical faces and small overhangs tilted, and without repeated points."""
    line: list[Point] = []
    for number, (x, z) in enumerate(zip(distances.tolist(), levels.tolist(), strict=True), start=1):
        if line and x <= line[-1][X]:
            last_x, last_z = line[-1]
            if last_x - x > _OVERHANG:
                message = Message(
                    "point {number} from the water goes {distance:.3g} m back; put the points in order",
                    "punt {number} vanaf het water gaat {distance:.3g} m terug; zet de punten op volgorde",
                    number=number,
                    distance=last_x - x,
                )
                raise BadInput(message, place)
            if z == last_z:
                continue
            x = round(last_x + _STEP, 4)
        line.append((x, z))
    return tuple(line)


def doubts_about(section: CrossSection) -> list[Message]:
    """Return what is odd about the characteristic points: that one is off the surface, or out of order."""
    named = section.characteristic_points
    line_x, line_z = np.array(section.surface_line).T
    doubts = []
    for name, point in named.items():
        if not _is_on_surface(point, line_x, line_z):
            doubts.append(Message("{name} lies off the surface line", "{name} ligt niet op de maaiveldlijn", name=name))
    ordered = [name for name in WATER_TO_POLDER if name in named]
    for outer, inner in pairwise(ordered):
        if named[inner][X] < named[outer][X] - _STEP:
            doubts.append(Message("{inner} lies before {outer}", "{inner} ligt vóór {outer}", inner=inner, outer=outer))
    return doubts


def _is_on_surface(point: Point, line_x: Points, line_z: Points) -> bool:
    x, z = point
    if not line_x[0] - _OFF_SURFACE <= x <= line_x[-1] + _OFF_SURFACE:
        return False
    # On a steep face a small slip in x is a large one in z, so the levels just beside the point count too.
    nearby = np.interp([x - _OFF_SURFACE, x, x + _OFF_SURFACE], line_x, line_z)
    return bool(nearby.min() - _OFF_SURFACE <= z <= nearby.max() + _OFF_SURFACE)
