"""One side of a ridge: its crest line, berm, toe and ditch.

A surface is read as level ground with banks in it. That description is local, so neither a hinterland that falls
slowly nor terrain further on moves a landmark. Everything here looks to the right; the outer side is mirrored first.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from plugins.levee.landmarks import Berm, Ditch, Point
from plugins.levee.terrain import Terrain, falls

# Ground that is steeper is a bank. Berms and hinterlands drain at 1:20 or flatter, and levee slopes are seldom
# flatter than 1:8. The second gradient is for the few that are.
_STEEP = 1 / 12
GENTLE = 1 / 30
_ROUGHNESS = 0.1  # m, of a surveyed surface: a bank runs on through smaller bumps
_LEAST_BANK = 0.2  # m
LEAST_RIDGE = 0.25  # m, above the ground on either side
LEAST_LEVEE = 0.75  # m, from crest to inner toe: land beside a ditch falls less
_CREST_CAMBER = 0.3  # m, by which a crest line may lie under the top
WIDEST_DITCH = 20.0  # m, between its tops
_WIDEST_BERM = 15.0  # m
_BERM_RATIO = 15.0  # a berm that is wider than this many times its height is hinterland
NEAR_TOE = 25.0  # m behind the toe, within which a step down bears on the levee
NEAR_DITCH = 10.0  # m behind the toe, within which a ditch is the levee's own
_WIDEST_CREST = 60.0  # m, between a small bank on top and the main slope


class Bank(NamedTuple):
    """A stretch that is steeper than the level ground around it."""

    start: Point
    end: Point

    @property
    def fall(self) -> float:
        """In m; negative for a bank that rises."""
        return self.start.z - self.end.z


@dataclass(frozen=True)
class Flank:
    """One side of a ridge. `foot` is the end of the last descent that bears on the ridge, at or past the toe."""

    crest: Point
    toe: Point
    foot: Point
    berm: Berm | None = None
    ditch: Ditch | None = None

    def mirrored(self) -> "Flank":
        """Return the flank with −x for x. An outer side has no ditch."""
        berm = None
        if self.berm:
            berm = Berm(_mirrored(self.berm.start), _mirrored(self.berm.edge))
        return Flank(_mirrored(self.crest), _mirrored(self.toe), _mirrored(self.foot), berm)


def _mirrored(point: Point) -> Point:
    # Adding 0 turns −0 into 0.
    return Point(-point.x + 0.0, point.z)


def outer_flank(terrain: Terrain, top_x: float) -> Flank | None:
    """Return the side that descends to the left of a ridge's top, if one does."""
    flank = inner_flank(terrain.mirrored(), -top_x)
    if flank is None:
        return None
    return flank.mirrored()


def inner_flank(terrain: Terrain, top_x: float, water_level: float | None = None) -> Flank | None:
    """Return the side that descends to the right of a ridge's top, if one does.

    A slope that has not yet come down to the outside `water_level` goes on past a wide crest.
    """
    side = terrain.onwards_from(top_x)
    steep = _flank(side, _STEEP, water_level)
    if steep and steep.crest.z > side.z[0] - _CREST_CAMBER:
        return steep
    gentle = _flank(side, GENTLE, water_level)
    if gentle and (steep is None or gentle.crest.z > steep.crest.z + _CREST_CAMBER):
        return gentle
    return steep


def _flank(side: Terrain, gradient: float, water_level: float | None) -> Flank | None:
    """Return the flank as the banks steeper than this gradient show it, if any of them descends."""
    descents, ditches = _descents_and_ditches(side, _banks(side, gradient))
    if not descents:
        return None
    first, *later = descents
    flank = Flank(first.start, first.end, first.end)
    for bank in later:
        flank = _with_lower_bank(flank, bank, water_level, ends_line=bank.end.x == side.x[-1])
    for ditch in ditches:
        if flank.toe.x <= ditch.top_levee_side.x <= flank.toe.x + NEAR_DITCH:
            return replace(flank, ditch=ditch, foot=max(flank.foot, ditch.bottom_levee_side))
    return flank


def falling_banks(side: Terrain, gradient: float) -> list[Bank]:
    """Return each stretch that falls by more than the gradient, from left to right."""
    return [bank for bank in _banks(side, gradient) if bank.fall > 0]


def _banks(side: Terrain, gradient: float) -> list[Bank]:
    """Return the stretches that fall or rise by more than the gradient, from left to right."""
    distance = side.x - side.x[0]
    # Tilted back by the gradient, only steeper ground still falls.
    falling = falls(side.z + gradient * distance, _ROUGHNESS)
    rising = falls(gradient * distance - side.z, _ROUGHNESS)
    banks = [Bank(side.point(start), side.point(end)) for start, end in sorted(falling + rising)]
    return [bank for bank in banks if abs(bank.fall) >= _LEAST_BANK]


def _descents_and_ditches(side: Terrain, banks: list[Bank]) -> tuple[list[Bank], list[Ditch]]:
    """Return the descents that last, with their ditches filled in, up to where the ground rises for good."""
    descents: list[Bank] = []
    ditches: list[Ditch] = []
    for bank in banks:
        if bank.fall > 0:
            descents.append(bank)
            continue
        ditch = _ditch(side, descents, bank)
        if ditch is None and -bank.fall < LEAST_RIDGE:
            # So low a rise starts no ridge of its own, which leaves the descents behind it to this one.
            continue
        if ditch is None:
            break
        ditches.append(ditch)
        descents = _above(descents, ditch.top_levee_side)
    return descents, ditches


def _ditch(side: Terrain, descents: list[Bank], rise: Bank) -> Ditch | None:
    """Return the ditch whose far side is `rise`, or None if that is an embankment, a hill or the bank of a canal."""
    if not descents:
        return None
    down = descents[-1]
    rim = rise.end.z
    first = descents[0]
    if rim > first.start.z and first.start.z - down.start.z < LEAST_LEVEE:
        # Between a small bank on the crest and higher ground lies the main slope.
        return None
    if len(descents) > 1 and down.start.z < rim + _LEAST_BANK:
        # Level ground lies between the slope and the ditch.
        near_top = down.start
    elif rim < (first.start.z + down.end.z) / 2:
        # The slope runs straight into the ditch, which starts at the level of the land behind it.
        near_top = side.onwards_from(down.start.x).first_at_or_below(rim)
    else:
        return None
    far_top = rise.end
    if rim > near_top.z + _LEAST_BANK:
        far_side = side.between(rise.start.x, rise.end.x)
        far_top = side.at(float(np.interp(near_top.z, np.maximum.accumulate(far_side.z), far_side.x)))
    if far_top.x - near_top.x > WIDEST_DITCH:
        return None
    return Ditch(near_top, down.end, max(rise.start, down.end), far_top)


def _above(descents: list[Bank], ditch_top: Point) -> list[Bank]:
    """Return the descents without the part of the last one that is the side of a ditch."""
    *kept, last = descents
    rest = Bank(last.start, ditch_top)
    if rest.fall >= _LEAST_BANK:
        kept.append(rest)
    return kept


def _with_lower_bank(flank: Flank, bank: Bank, water_level: float | None, *, ends_line: bool) -> Flank:
    """Return the flank with a later descent as the end of a berm, as a step close by, or not at all."""
    width = bank.start.x - flank.toe.x
    is_main_slope = bank.fall > flank.crest.z - flank.toe.z and width <= _WIDEST_CREST
    # A survey often stops in a ditch, whose side then looks like the edge of a wide berm.
    ratio = _BERM_RATIO
    if ends_line:
        ratio = _BERM_RATIO / 2
    is_berm = width <= min(_WIDEST_BERM, ratio * (flank.toe.z - bank.end.z))
    is_still_above_water = water_level is not None and flank.toe.z >= water_level > bank.end.z
    if is_berm or (is_main_slope and is_still_above_water):
        berm = Berm(flank.toe, bank.start)
        if flank.berm and flank.berm.edge.x - flank.berm.start.x > width:
            berm = flank.berm
        return replace(flank, toe=bank.end, foot=bank.end, berm=berm)
    is_whole_slope = flank.crest.z - flank.toe.z >= LEAST_LEVEE
    has_held_water = is_whole_slope and water_level is not None and flank.toe.z < water_level
    if width <= NEAR_TOE or (is_main_slope and not has_held_water):
        return replace(flank, foot=bank.end)
    return flank
