"""The ridges of a surface line, and which of them can be the levee."""

from dataclasses import dataclass

from plugins.levee.flanks import LEAST_LEVEE, LEAST_RIDGE, WIDEST_DITCH, Bank, Flank, inner_flank, outer_flank
from plugins.levee.foot import with_descents_behind
from plugins.levee.groundwater import OPEN_WATER, by_groundwater
from plugins.levee.landmarks import Landmarks, Point
from plugins.levee.shape import LOWEST_LEVEE, by_shape
from plugins.levee.terrain import Terrain, falls

_DEEPEST_DIP = 1.0  # m, of a dry hollow in a crest, such as a road between two small banks
_LEAST_FALL = 0.01  # m, of the only slope on a line that hardly falls


@dataclass(frozen=True)
class Water:
    """What is known of the water: the outside level, a phreatic line, both or neither."""

    level: float | None = None
    phreatic_line: Terrain | None = None

    def level_at(self, x: float) -> float | None:
        """Return the level of the water that would stand against a slope at x."""
        if self.phreatic_line:
            return self.phreatic_line.at(x).z
        return self.level

    def stands_on(self, ground: Point) -> bool:
        """Tell whether the phreatic line shows open water above a point of the ground."""
        return self.phreatic_line is not None and self.phreatic_line.at(ground.x).z > ground.z + OPEN_WATER


def describe_ridge(terrain: Terrain, first_top: Point, last_top: Point, water: Water) -> Landmarks:
    """Return the landmarks of the ridge whose crest holds these two points."""
    outer = outer_flank(terrain, first_top.x) or _without_slope(terrain.point(0))
    inner = inner_flank(terrain, last_top.x, water.level_at(outer.toe.x)) or _without_slope(terrain.point(-1))
    return Landmarks(
        outer_toe=outer.toe,
        outer_crest=outer.crest,
        top=terrain.between(first_top.x, last_top.x).highest(),
        inner_crest=inner.crest,
        inner_toe=inner.toe,
        inner_foot=inner.foot,
        outer_berm=outer.berm,
        inner_berm=inner.berm,
        ditch=inner.ditch,
    )


def _without_slope(end: Point) -> Flank:
    """Return the side of a ridge on whose crest the line ends."""
    return Flank(crest=end, toe=end, foot=end)


def find_ridges(terrain: Terrain, water: Water) -> list[Landmarks]:
    """Return every ridge that has an inner slope, from left to right."""
    ridges = []
    first_top = None
    descents = [(terrain.point(top), terrain.point(low)) for top, low in falls(terrain.z, LEAST_RIDGE)]
    for number, (top, low) in enumerate(descents, start=1):
        first_top = first_top or top
        if number < len(descents) and _is_dip_in_crest(terrain, first_top, low, water):
            continue
        ridge = describe_ridge(terrain, first_top, top, water)
        if ridge.has_inner_slope and ridge.inner_crest.x < low.x:
            ridges.append(ridge)
        first_top = None
    if len(ridges) > 1 and _runs_on_through_canal(*ridges[:2]):
        far_bank = terrain.between(float(terrain.x[0]), ridges[1].outer_toe.x)
        ridges[0] = describe_ridge(far_bank, ridges[0].top, ridges[0].top, water)
    return ridges


def _runs_on_through_canal(opening: Landmarks, ridge: Landmarks) -> bool:
    """Tell whether a high far bank took a narrow canal for its ditch, and the ridge across it for its berm."""
    is_whole_ridge = ridge.has_outer_slope and ridge.crest_level - ridge.inner_toe.z >= LEAST_LEVEE
    return not opening.has_outer_slope and is_whole_ridge and opening.top.x < ridge.outer_toe.x < opening.inner_foot.x


def _is_dip_in_crest(terrain: Terrain, top: Point, low: Point, water: Water) -> bool:
    """Tell whether a hollow is small and lies above the outside water, so that it is neither canal nor land."""
    if top.z - low.z > _DEEPEST_DIP or water.stands_on(low):
        return False
    upside_down = Terrain(terrain.x, -terrain.z)
    far_side = upside_down.onwards_from(low.x).first_at_or_below(-low.z - LEAST_RIDGE)
    near_side = terrain.onwards_from(top.x).first_at_or_below(low.z + LEAST_RIDGE)
    if far_side.x - near_side.x > WIDEST_DITCH:
        return False
    outer = outer_flank(terrain, top.x)
    if outer is None or outer.toe.z > low.z - LEAST_RIDGE:
        return False
    outside = water.level_at(outer.toe.x)
    return outside is not None and low.z >= outside


def likely_levees(ridges: list[Landmarks], terrain: Terrain, water: Water) -> list[Landmarks]:
    """Return the ridges that can be the levee, from left to right. More than one means that nothing tells which."""
    if len(ridges) < 2:
        return ridges
    if water.phreatic_line is None:
        return _by_shape(ridges, terrain, water)
    # The groundwater does not fall under a small bank on a wide crest, but under the main slope behind it.
    whole_slopes = [_with_main_slope(ridge, terrain, water) for ridge in ridges]
    return by_groundwater(whole_slopes, terrain, water.phreatic_line) or _by_shape(ridges, terrain, water)


def _by_shape(ridges: list[Landmarks], terrain: Terrain, water: Water) -> list[Landmarks]:
    levees: list[Landmarks] = []
    for ridge in by_shape(ridges, water.level):
        if not any(_is_field_behind(ridge, levee, terrain) for levee in levees):
            levees.append(ridge)
    return levees


def _is_field_behind(ridge: Landmarks, levee: Landmarks, terrain: Terrain) -> bool:
    """Tell whether a ridge is only the land between two ditches: level with a levee's toe, and with the land beyond."""
    if not levee.has_outer_slope or ridge.crest_level >= levee.inner_toe.z + LOWEST_LEVEE:
        return False
    beyond = terrain.between(ridge.inner_toe.x, max(ridge.inner_toe.x, ridge.inner_crest.x + WIDEST_DITCH))
    return bool(beyond.z.max() >= max(ridge.crest_level - LOWEST_LEVEE, ridge.inner_toe.z + LEAST_RIDGE))


def with_foot(ridge: Landmarks, terrain: Terrain, water: Water) -> Landmarks:
    """Return the ridge with its foot past each descent behind it that bears on it."""
    return with_descents_behind(ridge, terrain, water.level_at(ridge.outer_toe.x))


def _with_main_slope(ridge: Landmarks, terrain: Terrain, water: Water) -> Landmarks:
    outside = water.level_at(ridge.outer_toe.x)
    if ridge.has_outer_slope and outside is not None and ridge.inner_toe.z >= outside:
        return with_foot(ridge, terrain, water)
    return ridge


def only_ridge(terrain: Terrain, water: Water) -> Landmarks:
    """Return the landmarks of a line without a clear inner slope: one that ends on high ground, or hardly falls."""
    top = terrain.highest()
    ridge = describe_ridge(terrain, top, top, water)
    descents = [Bank(terrain.point(high), terrain.point(low)) for high, low in falls(terrain.z, _LEAST_FALL)]
    if ridge.has_inner_slope or not descents or (ridge.has_outer_slope and len(descents) > 1):
        return ridge
    crest, toe = max(descents, key=lambda descent: descent.fall)
    if crest.x < top.x and ridge.has_outer_slope:
        return ridge
    return Landmarks(
        outer_toe=min(ridge.outer_toe, crest),
        outer_crest=min(ridge.outer_crest, crest),
        top=crest,
        inner_crest=crest,
        inner_toe=toe,
        inner_foot=toe,
    )
