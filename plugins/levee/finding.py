"""Find the levee on a surface line: from its characteristic points, and otherwise from the water and the shape."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from plugins.levee.characteristic_points import MAIN_POINTS, usable_points
from plugins.levee.flanks import NEAR_DITCH
from plugins.levee.landmarks import Berm, Ditch, Landmarks, Point
from plugins.levee.ridges import Water, describe_ridge, find_ridges, likely_levees, only_ridge, with_foot
from plugins.levee.shape import LOWEST_LEVEE
from plugins.levee.terrain import Polyline, Terrain, with_ground_at_walls, without_slivers
from plugins.readers.core.problems import Warn
from plugins.sdk import Message, joined, text
from plugins.sdk.messages import number

_MOST_LEVEES = 4
_AT_END = 0.1  # m, between a given toe and the end of the line
_NEAR_GIVEN = 1  # m, by which a ridge's own crest line may miss the one given point that singles it out

_AMBIGUOUS = text(
    "Neither the water nor the shape tells which ridge is the levee: those at x = {places} m can be. Give outer_toe "
    "and inner_toe in characteristic_points.",
    "Uit het water en de vorm volgt niet welke rug de kering is: die bij x = {places} m kunnen het zijn. Geef "
    "outer_toe en inner_toe op in characteristic_points.",
)
# Dutch numbers have a decimal comma, so a semicolon parts them.
_BETWEEN_NUMBERS = Message(", ", "; ")
_ONE_OF_SEVERAL = text(
    "The surface line has more than one ridge, and the one at x = {x:.1f} m is taken for the levee. If that is wrong, "
    "give outer_toe and inner_toe in characteristic_points.",
    "De maaiveldlijn heeft meer dan één rug; die bij x = {x:.1f} m is als de kering genomen. Geef outer_toe en "
    "inner_toe op in characteristic_points als dat niet klopt.",
)


def possible_levees(
    surface_line: Polyline,
    warn: Warn,
    *,
    water_level: float | None = None,
    phreatic_line: Polyline | None = None,
    characteristic_points: Mapping[str, Sequence[float]] | None = None,
    flood_level: float | None = None,
) -> list[Landmarks]:
    """Return the landmarks of each ridge that can be the levee, from left to right: usually one, and never none.

    Where there are more, a caller assesses each and keeps the least safe. Lines are points [x, z] from the water to
    the polder. `water_level` is a high outside level in m NAP, such as the design level. A `phreatic_line` tells more.
    `flood_level` is the highest water that is assessed beside that line, which may be one of daily water.
    """
    points = characteristic_points or {}
    line = with_ground_at_walls(
        surface_line,
        at_start=_lies_at(points.get("outer_toe"), surface_line[0]),
        at_end=_lies_at(points.get("inner_toe"), surface_line[-1]),
        width=_AT_END,
    )
    terrain = Terrain.of(without_slivers(line))
    water = Water(water_level)
    if phreatic_line is not None:
        water = Water(water_level, Terrain.of(phreatic_line))
    given = usable_points(points, terrain, warn)
    ridges = find_ridges(terrain, water)
    if given.keys() & MAIN_POINTS:
        pointed_at = _pointed_at(ridges, given, terrain, water)
        return [_with_given(with_foot(pointed_at, terrain, water), given, terrain)]
    levees = likely_levees(ridges, terrain, water)[:_MOST_LEVEES] or [only_ridge(terrain, water)]
    levees = [*levees, *_behind_summer_dike(levees, ridges, flood_level)]
    if len(levees) > 1:
        places = joined((number(levee.top.x, ".1f") for levee in levees), _BETWEEN_NUMBERS)
        warn(_AMBIGUOUS.format(places=places))
    elif any(_could_be_mistaken(ridge, levees[0]) for ridge in ridges):
        warn(_ONE_OF_SEVERAL.format(x=levees[0].top.x))
    return [_with_given(with_foot(levee, terrain, water), given, terrain) for levee in levees]


def find_landmarks(
    surface_line: Polyline,
    warn: Warn,
    *,
    water_level: float | None = None,
    phreatic_line: Polyline | None = None,
    characteristic_points: Mapping[str, Sequence[float]] | None = None,
) -> Landmarks:
    """Return the landmarks of the levee. Of several ridges that can be it, this is the lowest, as it overflows first.

    The parameters are those of `possible_levees`.
    """
    levees = possible_levees(
        surface_line,
        warn,
        water_level=water_level,
        phreatic_line=phreatic_line,
        characteristic_points=characteristic_points,
    )
    return min(levees, key=lambda levee: levee.crest_level)


def _behind_summer_dike(levees: list[Landmarks], ridges: list[Landmarks], flood_level: float | None) -> list[Landmarks]:
    """Return each higher ridge that a flood comes up against once it tops the levees, up to the one that holds it."""
    if flood_level is None:
        return []
    crest = max(levee.crest_level for levee in levees)
    reached = []
    for ridge in ridges:
        if ridge.top.x > levees[-1].top.x and crest < min(flood_level, ridge.crest_level):
            reached.append(ridge)
            crest = ridge.crest_level
    return reached


def _lies_at(toe: Sequence[float] | None, end: Sequence[float]) -> bool:
    return toe is not None and math.dist(toe, end) <= _AT_END


def _could_be_mistaken(ridge: Landmarks, levee: Landmarks) -> bool:
    """Tell whether another ridge is more than a bump on the bed or the land.

    It reaches above half the levee's height, or lies in front of the levee and is as high as a small one.
    """
    if ridge.top == levee.top:
        return False
    if ridge.top.x < levee.top.x and ridge.crest_level - ridge.inner_toe.z >= LOWEST_LEVEE:
        return True
    return ridge.crest_level > (levee.crest_level + levee.inner_toe.z) / 2


def _pointed_at(ridges: list[Landmarks], given: dict[str, Point], terrain: Terrain, water: Water) -> Landmarks:
    """Return the ridge that the given toes and crest lines point at, as its shape describes it."""
    outer = given.get("outer_crest") or given.get("outer_toe")
    inner = given.get("inner_crest") or given.get("inner_toe")
    if outer and inner:
        top = terrain.between(min(outer.x, inner.x), inner.x).highest()
        first = given.get("outer_crest", top)
        last = given.get("inner_crest", top)
        for ridge in ridges:
            if ridge.outer_crest.x <= top.x <= ridge.inner_crest.x and ridge.inner_crest.x <= inner.x:
                return replace(ridge, top=top)
        return replace(describe_ridge(terrain, min(first, top), max(last, top), water), top=top)
    if outer:
        for ridge in ridges:
            if ridge.inner_toe.x > outer.x and ridge.inner_crest.x >= outer.x - _NEAR_GIVEN:
                return ridge
        return only_ridge(terrain.onwards_from(outer.x), water)
    assert inner
    for ridge in reversed(ridges):
        if ridge.outer_crest.x <= inner.x and ridge.crest_level > inner.z - _NEAR_GIVEN:
            return ridge
    return only_ridge(terrain.between(float(terrain.x[0]), inner.x), water)


def _with_given(found: Landmarks, given: dict[str, Point], terrain: Terrain) -> Landmarks:
    """Return the landmarks with the given points in place of those found. What was found makes way for them."""
    if not given:
        return found
    on_surface = {name: terrain.at(point.x) for name, point in given.items()}
    outer_toe, outer_crest, inner_crest, inner_toe = (
        _in_order(name, getattr(found, name), on_surface) for name in MAIN_POINTS
    )
    ditch = _given_ditch(on_surface)
    if ditch is None and found.ditch and abs(found.ditch.top_levee_side.x - inner_toe.x) <= NEAR_DITCH:
        ditch = found.ditch
    # A toe that is given short of the ground's lowest part must not hide that part from a search for slides.
    foot = max(inner_toe, found.inner_foot)
    if ditch:
        foot = max(foot, ditch.bottom_levee_side)
    return Landmarks(
        outer_toe=outer_toe,
        outer_crest=outer_crest,
        top=terrain.between(outer_crest.x, max(inner_crest.x, outer_crest.x)).highest(),
        inner_crest=inner_crest,
        inner_toe=inner_toe,
        inner_foot=foot,
        outer_berm=_berm("outer", on_surface, found.outer_berm, outer_toe, outer_crest),
        inner_berm=_berm("inner", on_surface, found.inner_berm, inner_crest, inner_toe),
        ditch=ditch,
        given=frozenset(given),
    )


def _in_order(name: str, found: Point, given: dict[str, Point]) -> Point:
    """Return a toe or crest line: the given one, or else the one found, kept between its given neighbours."""
    if name in given:
        return given[name]
    position = MAIN_POINTS.index(name)
    before = [given[other] for other in MAIN_POINTS[:position] if other in given]
    after = [given[other] for other in MAIN_POINTS[position + 1 :] if other in given]
    return min([max([found, *before]), *after])


def _berm(side: str, given: dict[str, Point], found: Berm | None, left: Point, right: Point) -> Berm | None:
    """Return the given berm, or else the one found if it lies on the slope from `left` to `right`."""
    start = given.get(f"{side}_berm_start")
    edge = given.get(f"{side}_berm_edge")
    if start and edge:
        return Berm(start, edge)
    if found and all(left.x < point.x < right.x for point in found):
        return found
    return None


def _given_ditch(given: dict[str, Point]) -> Ditch | None:
    """Return the ditch if all four of its corners are given."""
    names = [f"ditch_{corner}" for corner in Ditch._fields]
    if not all(name in given for name in names):
        return None
    return Ditch(*(given[name] for name in names))
