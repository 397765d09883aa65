"""Which ridges can be the levee, by their shapes and the outside level alone."""

from plugins.levee.flanks import LEAST_LEVEE, LEAST_RIDGE
from plugins.levee.landmarks import Landmarks

_SAME_GROUND = 0.15  # m, between the toes of an embankment that stands in one polder
_UNEVEN_GROUND = 0.5  # m, between the fields on the two sides of a road or railway
DROWNED = 1.5  # m under the outside level, where a ridge can be a summer dike or a shoal
LOWEST_LEVEE = 0.5  # m high; a lower ridge under water is a bump on the bed
_FORELAND_WIDTH = 15.0  # m, from which a top under water is land
_WIDEST_CANAL = 30.0  # m, between the toes of the levees on its two sides
_FITS_WATER = 1.2  # m, within which the crest of a regional levee lies from its high water
_FAR_UNDER_WATER = 1  # m, from which a ridge that is much lower than the first is no rival
_MUCH_HIGHER = 1.5  # times the height of the first ridge
_CREST_WIDTHS = (1.0, 8.0)  # m, of the level top of a line that starts on a crest


def by_shape(ridges: list[Landmarks], level: float | None) -> list[Landmarks]:
    """Return the first ridge from the water that has two slopes, and each other one that may be the levee instead."""
    whole = [ridge for ridge in ridges if ridge.has_outer_slope]
    if not whole:
        return ridges[:1]
    while len(whole) > 1 and _is_part_of_bed(whole[0], whole[1:], level):
        whole = whole[1:]
    first = whole[0]
    levees = [first, *(ridge for ridge in whole[1:] if _is_rival(ridge, first, level))]
    if not ridges[0].has_outer_slope and _may_start_on_crest(ridges[0], first, level):
        levees.insert(0, ridges[0])
    return levees


def _is_part_of_bed(ridge: Landmarks, later: list[Landmarks], level: float | None) -> bool:
    """Tell whether a ridge is a bump, a shoal or a foreland.

    Depth alone does not tell: a sunken levee before an embankment looks like a summer dike before a levee.
    """
    higher = [other for other in later if other.crest_level > ridge.crest_level]
    if not higher or not _is_drowned(ridge, level) or _has_polder_behind(ridge):
        return False
    is_bump = ridge.crest_level - ridge.outer_toe.z < LOWEST_LEVEE
    hollow_width = higher[0].outer_toe.x - ridge.inner_toe.x
    is_foreland = hollow_width <= _FORELAND_WIDTH <= _crest_width(ridge)
    is_shoal = _stands_on_level_ground(ridge) and ridge.ditch is None and not _stands_on_level_ground(higher[0])
    return is_bump or is_foreland or is_shoal


def _is_drowned(ridge: Landmarks, level: float | None) -> bool:
    if level is None:
        return False
    return level - ridge.crest_level > min(DROWNED, _height(ridge))


def _is_rival(ridge: Landmarks, first: Landmarks, level: float | None) -> bool:
    """Tell whether a later ridge may be the levee, with the first as a summer dike or the levee across the canal."""
    is_much_lower = ridge.crest_level < first.crest_level - _height(first) / 2
    if is_much_lower and (level is None or ridge.crest_level < level - _FAR_UNDER_WATER):
        return False
    if level is None and _height(ridge) > _MUCH_HIGHER * _height(first):
        return True
    if ridge.crest_level > first.crest_level and _may_be_foreland(first, ridge, level):
        return True
    if _is_in_polder_of(ridge, first, level):
        return False
    return _stands_on_level_ground(first) or not _stands_on_level_ground(ridge) or _may_face(ridge, first, level)


def _is_in_polder_of(ridge: Landmarks, first: Landmarks, level: float | None) -> bool:
    """Tell whether a later ridge stands in uneven fields behind a first that holds the water back.

    The ground between them is no canal if it has the first one's ditch, or if the later one is far too low for it.
    """
    if level is None or first.crest_level < level or _stands_on_level_ground(first):
        return False
    is_same_polder = abs(ridge.inner_toe.z - first.inner_toe.z) <= _UNEVEN_GROUND
    return is_same_polder and (first.ditch is not None or ridge.crest_level < level - _FITS_WATER)


def _may_be_foreland(first: Landmarks, ridge: Landmarks, level: float | None) -> bool:
    """Tell whether the first ridge lies far under the water, or under it and right in front of a later one."""
    if level is None or first.crest_level > level:
        return False
    return _is_drowned(first, level) or ridge.outer_toe.x - first.inner_toe.x <= _FORELAND_WIDTH


def _may_face(ridge: Landmarks, first: Landmarks, level: float | None) -> bool:
    """Tell whether the ground between two ridges may be a canal, of which the later and lower one holds the water."""
    if level is None or first.ditch:
        return False
    is_close = ridge.outer_toe.x - first.inner_toe.x <= _WIDEST_CANAL
    return is_close and level - _FITS_WATER <= ridge.crest_level < first.crest_level


def _may_start_on_crest(opening: Landmarks, first: Landmarks, level: float | None) -> bool:
    """Tell whether the slope with which a line opens may be the levee's inner slope, and not the far bank."""
    if level is not None and _height(opening) >= LEAST_LEVEE:
        misfit = abs(first.crest_level - level)
        if misfit > max(_FITS_WATER, abs(opening.crest_level - level)):
            return True
    if not (opening.ditch or _stands_on_level_ground(first)):
        return False
    if level is None:
        return True
    narrowest, widest = _CREST_WIDTHS
    return narrowest <= _crest_width(opening) <= widest


def _height(ridge: Landmarks) -> float:
    return ridge.crest_level - ridge.inner_toe.z


def _crest_width(ridge: Landmarks) -> float:
    return ridge.inner_crest.x - ridge.outer_crest.x


def _has_polder_behind(ridge: Landmarks) -> bool:
    return ridge.inner_toe.z <= ridge.outer_toe.z - LEAST_RIDGE


def _stands_on_level_ground(ridge: Landmarks) -> bool:
    return abs(ridge.outer_toe.z - ridge.inner_toe.z) <= _SAME_GROUND
