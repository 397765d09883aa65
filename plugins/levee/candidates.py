"""The ridges that can be the levee for a check on height, where one without a clear inner slope counts too.

`possible_levees` knows a ridge by its inner slope. A levee whose land falls slowly, or whose survey stops on the crest,
has none. The far bank or an embankment in the polder would then lend it its height.
"""

from collections.abc import Mapping, Sequence

from plugins.levee.characteristic_points import MAIN_POINTS
from plugins.levee.finding import possible_levees
from plugins.levee.flanks import LEAST_RIDGE
from plugins.levee.landmarks import Landmarks
from plugins.levee.ridges import Water, describe_ridge, find_ridges
from plugins.levee.shape import DROWNED
from plugins.levee.terrain import Polyline, Terrain, falls, without_slivers
from plugins.readers.core.problems import Warn
from plugins.sdk import Message, text

_LEAST_HEIGHT = 0.75  # m, of a levee's outer slope

_SEEMS_REVERSED = Message(
    "The levee has a ditch and the lower land on the side that is taken for the water, so the line may be reversed. "
    "Check which side the water is on, and give outer_toe and inner_toe in characteristic_points.",
    "De kering heeft een sloot en het lagere land aan de kant die als buitenwater geldt, dus de lijn is mogelijk "
    "omgekeerd. Controleer aan welke kant het water ligt, en geef outer_toe en inner_toe op in characteristic_points.",
)
_BANK_CHECKED_TOO = text(
    "The bank at x = {x:.1f} m has no clear inner slope, but it can be the levee and is checked too. If it is not the "
    "levee, give outer_toe and inner_toe in characteristic_points.",
    "De oever bij x = {x:.1f} m heeft geen duidelijk binnentalud, maar kan de kering zijn en is ook getoetst. Is dit "
    "niet de kering, geef dan outer_toe en inner_toe op in characteristic_points.",
)
_TAKEN_FOR_FORELAND = text(
    "The land behind the bank at x = {x:.1f} m is taken for a foreland that may flood. If that bank is the levee, give "
    "outer_toe and inner_toe in characteristic_points.",
    "Het land achter de oever bij x = {x:.1f} m geldt als voorland dat kan overstromen. Is die oever de kering, geef "
    "dan outer_toe en inner_toe op in characteristic_points.",
)


def candidate_levees(
    line: Polyline,
    warn: Warn,
    water_level: float | None,
    characteristic_points: Mapping[str, Sequence[float]],
) -> list[Landmarks]:
    """Return the landmarks of each ridge that can be the levee, from left to right. `water_level` is a high water."""
    levees = possible_levees(line, warn, water_level=water_level, characteristic_points=characteristic_points)
    if levees[0].given & set(MAIN_POINTS):
        return levees
    terrain = Terrain.of(without_slivers(line))
    if _seems_reversed(terrain, levees[0]):
        warn(_SEEMS_REVERSED)
    other = _passed_over(terrain, levees, Water(water_level))
    if other is None:
        _warn_of_foreland(terrain, levees[0], Water(water_level), warn)
        return levees
    if _is_drowned(other, water_level):
        return levees
    warn(_BANK_CHECKED_TOO.format(x=other.outer_crest.x))
    return sorted([*levees, other], key=lambda levee: levee.top.x)


def _is_drowned(bank: Landmarks, water_level: float | None) -> bool:
    return water_level is not None and bank.crest_level < water_level - DROWNED


def _warn_of_foreland(terrain: Terrain, levee: Landmarks, water: Water, warn: Warn) -> None:
    """Warn of land before a levee that has no lower land behind it.

    A flood plain before a levee has the same shape as a low levee with high land, before an embankment or a hill.
    """
    if not levee.has_outer_slope or levee.inner_toe.z <= levee.outer_toe.z - LEAST_RIDGE:
        return
    bank = _first_bank(terrain.between(float(terrain.x[0]), levee.outer_toe.x), water)
    if bank is None or _is_drowned(bank, water.level):
        return
    warn(_TAKEN_FOR_FORELAND.format(x=bank.outer_crest.x))


def _passed_over(terrain: Terrain, levees: list[Landmarks], water: Water) -> Landmarks | None:
    """Return the first bank that faces the water, if none of these ridges has it for its outer slope."""
    facing = [levee for levee in levees if levee.has_outer_slope]
    if not facing:
        # The line opens with a slope, which may be the far bank.
        opening = levees[-1]
        bank = _first_bank(terrain.onwards_from(opening.inner_toe.x), water)
        if bank and bank.crest_level >= opening.inner_toe.z + _LEAST_HEIGHT:
            return bank
        return None
    before = terrain.between(float(terrain.x[0]), facing[0].outer_toe.x)
    if any(ridge.has_outer_slope for ridge in find_ridges(before, water)):
        return None
    bank = _first_bank(before, water)
    # Behind the edge of a foreland the ground does not fall.
    if bank and bank.crest_level - before.onwards_from(bank.top.x).z.min() >= LEAST_RIDGE:
        return bank
    return None


def _first_bank(terrain: Terrain, water: Water) -> Landmarks | None:
    """Return the first rise that is as high and as steep as a levee's outer slope."""
    for low, high in falls(-terrain.z, LEAST_RIDGE):
        top = terrain.point(high)
        if top.z - terrain.z[low] < _LEAST_HEIGHT:
            continue
        bank = describe_ridge(terrain, top, top, water)
        if bank.has_outer_slope:
            return bank
    return None


def _seems_reversed(terrain: Terrain, levee: Landmarks) -> bool:
    """Tell whether the left side looks more like a polder than the right: it has the ditch, and it lies lower."""
    if levee.ditch or not levee.has_outer_slope:
        return False
    mirrored = terrain.mirrored()
    top = mirrored.at(-levee.top.x)
    ditch = describe_ridge(mirrored, top, top, Water()).ditch
    return ditch is not None and ditch.top_polder_side.z < levee.inner_toe.z - LEAST_RIDGE
