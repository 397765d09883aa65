"""Compiled handling of sampled years: relief (Deltares 2011, 2.5.2 and appendix F), and counting totals on a grid.

An area is threatened in a year if its margin u − β is 0 or more. It then floods, unless a flood elsewhere relieves it.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from plugins.risk.group_risk.fn.model import Relief
from plugins.risk.group_risk.fn.spread import SAME
from plugins.risk.group_risk.methods.convolution import upper_share

# The fate of an area in one year.
DRY, THREATENED, FLOODED = range(3)
NO_AREA = -1
NO_DRAW = -1
_MOST_FOR_INSERTION_SORT = 40


class ReliefRules(NamedTuple):
    """The rules of relief in a form that compiled code can read. The first four arrays have an entry for each rule."""

    flooded: np.ndarray
    relieved: np.ndarray
    probability: np.ndarray
    draw_column: np.ndarray
    """The column of random draws that decides whether the rule works in a year, or NO_DRAW if it always does."""
    by_area: np.ndarray
    first_of_area: np.ndarray
    """The rules by which area a relieves others are `by_area[first_of_area[a] : first_of_area[a + 1]]`."""
    first_to_fail: bool


class Tally(NamedTuple):
    """Sums of the weights of sampled years."""

    mass: np.ndarray
    """By total on the grid."""
    squares: np.ndarray
    """Of the squared weights, by total on the grid."""
    contributions: np.ndarray
    """By area and total. It has no rows unless contributions are wanted."""
    area_probability: np.ndarray
    area_pll: np.ndarray
    pll_squares: np.ndarray
    """Its one entry is Σ(weight · total)²."""


def empty_tally(areas: int, totals: int, contributions: bool) -> Tally:
    """Return a tally of no years, for so many areas and totals on the grid."""
    contribution_rows = 0
    if contributions:
        contribution_rows = areas
    return Tally(
        mass=np.zeros(totals),
        squares=np.zeros(totals),
        contributions=np.zeros((contribution_rows, totals)),
        area_probability=np.zeros(areas),
        area_pll=np.zeros(areas),
        pll_squares=np.zeros(1),
    )


def relief_rules(relief: Relief | None, areas: int) -> ReliefRules:
    """Return the relief among so many areas for `count_years`. Without relief there are no rules."""
    if relief is None:
        no_areas = np.zeros(0, dtype=int)
        relief = Relief(flooded=no_areas, relieved=no_areas, probability=np.zeros(0), first_to_fail=False)
    is_uncertain = relief.probability < 1
    by_area = np.argsort(relief.flooded, kind="stable")
    return ReliefRules(
        flooded=relief.flooded,
        relieved=relief.relieved,
        probability=relief.probability,
        draw_column=np.where(is_uncertain, np.cumsum(is_uncertain) - 1, NO_DRAW),
        by_area=by_area,
        first_of_area=np.searchsorted(relief.flooded[by_area], np.arange(areas + 1)),
        first_to_fail=relief.first_to_fail,
    )


@njit(cache=True, nogil=True, inline="always")
def _list_threatened(margins: np.ndarray, listed: np.ndarray, largest_first: bool) -> int:
    """Put the threatened areas at the start of `listed`, by falling margin if that is asked, and count them."""
    count = 0
    for area in range(len(margins)):
        if margins[area] >= 0:
            listed[count] = area
            count += 1
    if largest_first and count > _MOST_FOR_INSERTION_SORT:
        listed[:count] = listed[:count][np.argsort(-margins[listed[:count]])]
    elif largest_first:
        # Most years threaten a few areas, and an insertion sort needs no new arrays.
        for unsorted in range(1, count):
            area = listed[unsorted]
            place = unsorted
            while place > 0 and margins[listed[place - 1]] < margins[area]:
                listed[place] = listed[place - 1]
                place -= 1
            listed[place] = area
    return count


@njit(cache=True, nogil=True, inline="always")
def _relieve(threatened: np.ndarray, holding: int, rules: ReliefRules, draws: np.ndarray, fate: np.ndarray) -> None:
    """Set the `fate` of the threatened areas, had the area `holding` not flooded. A spared area relieves nobody."""
    for area in threatened:
        if area == holding:
            fate[area] = DRY
        elif rules.first_to_fail:
            fate[area] = THREATENED
        else:
            fate[area] = FLOODED

    if not rules.first_to_fail:
        # Appendix F: all flood, and then each rule in its turn takes a flood back.
        for rule in range(len(rules.flooded)):
            if fate[rules.flooded[rule]] == FLOODED:
                column = rules.draw_column[rule]
                if column == NO_DRAW or draws[column] < rules.probability[rule]:
                    fate[rules.relieved[rule]] = DRY
        return

    # The area with the largest margin floods first, and can spare only those that have not flooded yet.
    for area in threatened:
        if fate[area] != THREATENED:
            continue
        fate[area] = FLOODED
        for place in range(rules.first_of_area[area], rules.first_of_area[area + 1]):
            rule = rules.by_area[place]
            if fate[rules.relieved[rule]] == THREATENED:
                column = rules.draw_column[rule]
                if column == NO_DRAW or draws[column] < rules.probability[rule]:
                    fate[rules.relieved[rule]] = DRY


@njit(cache=True, nogil=True, inline="always")
def _total_fatalities(threatened: np.ndarray, fate: np.ndarray, fatalities: np.ndarray, left_out: int) -> float:
    total = 0.0
    for area in threatened:
        if fate[area] == FLOODED and area != left_out:
            total += fatalities[area]
    return total


@njit(cache=True, nogil=True, inline="always")
def _place_on_grid(grid: np.ndarray, total: float, round_down: bool) -> tuple[int, float]:
    """Return the last row at or below a total, and the share that goes to the row above it."""
    row = int(np.searchsorted(grid, total * (1 + SAME), side="right")) - 1
    share = 0.0
    if not round_down:
        share = upper_share(grid, row, total)
    return row, share


@njit(cache=True, nogil=True, inline="always")
def _add_at(sums: np.ndarray, place: tuple[int, float], weight: float) -> None:
    row, share = place
    sums[row] += (1 - share) * weight
    if share > 0:
        sums[row + 1] += share * weight


@njit(cache=True, nogil=True)
def count_years(
    margins: np.ndarray,
    weights: np.ndarray,
    fatalities: np.ndarray,
    relief_draws: np.ndarray,
    rules: ReliefRules,
    grid: np.ndarray,
    round_down: bool,
    tally: Tally,
) -> None:
    """Add sampled years to `tally`.

    `margins` and the uniform `relief_draws` have a row for each year. `fatalities` has that too, or one row for all.
    """
    areas = margins.shape[1]
    listed = np.empty(areas, np.int64)
    fate = np.full(areas, DRY, np.int8)
    fate_had_it_held = np.full(areas, DRY, np.int8)
    for year in range(len(weights)):
        weight = weights[year]
        area_fatalities = fatalities[year % len(fatalities)]
        threatened = listed[: _list_threatened(margins[year], listed, rules.first_to_fail)]
        _relieve(threatened, NO_AREA, rules, relief_draws[year], fate)

        total = _total_fatalities(threatened, fate, area_fatalities, NO_AREA)
        place = _place_on_grid(grid, total, round_down)
        _add_at(tally.mass, place, weight)
        _add_at(tally.squares, place, weight**2)
        tally.pll_squares[0] += (weight * total) ** 2

        for area in threatened:
            flooded = fate[area] == FLOODED
            if flooded:
                tally.area_probability[area] += weight
                tally.area_pll[area] += weight * area_fatalities[area]
            # In the listed order, an area can relieve another before it is spared itself.
            if len(tally.contributions) and (flooded or not rules.first_to_fail):
                relieves_others = rules.first_of_area[area] < rules.first_of_area[area + 1]
                if relieves_others:
                    _relieve(threatened, area, rules, relief_draws[year], fate_had_it_held)
                    total_without = _total_fatalities(threatened, fate_had_it_held, area_fatalities, NO_AREA)
                else:
                    total_without = _total_fatalities(threatened, fate, area_fatalities, area)
                if total_without != total:
                    _add_at(tally.contributions[area], place, weight)
                    _add_at(tally.contributions[area], _place_on_grid(grid, total_without, round_down), -weight)

        for area in threatened:
            fate[area] = DRY
            fate_had_it_held[area] = DRY
