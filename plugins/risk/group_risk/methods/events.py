"""Compiled handling of sampled years: relief (Deltares 2011, 2.5.2 and appendix F), and counting totals on a grid."""

from typing import NamedTuple

import numpy as np
from numba import njit

from plugins.risk.group_risk.fn.model import Relief
from plugins.risk.group_risk.fn.spread import SAME
from plugins.risk.group_risk.methods.convolution import upper_share

DRY, THREATENED, FLOODED = 0, 1, 2


class Rules(NamedTuple):
    """`by_area[first[a]:first[a + 1]]` are the rules of area a. A rule's `coin` is its column of draws, or −1."""

    flooded: np.ndarray
    relieved: np.ndarray
    probability: np.ndarray
    coin: np.ndarray
    by_area: np.ndarray
    first: np.ndarray
    first_to_fail: bool


class Tally(NamedTuple):
    """Sums of weights. `by_area` has no rows unless contributions are wanted."""

    mass: np.ndarray
    squares: np.ndarray
    by_area: np.ndarray
    area_probability: np.ndarray
    area_pll: np.ndarray
    pll_squares: np.ndarray


def rules_of(relief: Relief | None, areas: int) -> Rules:
    relief = relief or Relief(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0), False)
    uncertain = relief.probability < 1
    by_area = np.argsort(relief.flooded, kind="stable")
    first = np.searchsorted(relief.flooded[by_area], np.arange(areas + 1))
    coin = np.where(uncertain, np.cumsum(uncertain) - 1, -1)
    return Rules(relief.flooded, relief.relieved, relief.probability, coin, by_area, first, relief.first_to_fail)


@njit(cache=True, nogil=True, inline="always")
def _threatened(margins: np.ndarray, order: np.ndarray, ranked: bool) -> int:
    """Put the areas above their threshold in `order`, the largest margin first if `ranked`, and count them."""
    count = 0
    for area in range(len(margins)):
        if margins[area] >= 0:
            order[count] = area
            count += 1
    if ranked and count > 40:
        order[:count] = order[:count][np.argsort(-margins[order[:count]])]
    elif ranked:
        for done in range(1, count):
            area, place = order[done], done
            while place > 0 and margins[order[place - 1]] < margins[area]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = area
    return count


@njit(cache=True, nogil=True, inline="always")
def _relieve(order: np.ndarray, without: int, rules: Rules, coins: np.ndarray, fate: np.ndarray) -> None:
    """Set the `fate` of the threatened areas in `order`, had area `without` held."""
    for area in order:
        fate[area] = DRY if area == without else THREATENED if rules.first_to_fail else FLOODED
    if not rules.first_to_fail:
        for rule in range(len(rules.flooded)):
            applies = fate[rules.flooded[rule]] == FLOODED
            if applies and (rules.coin[rule] < 0 or coins[rules.coin[rule]] < rules.probability[rule]):
                fate[rules.relieved[rule]] = DRY
        return
    for area in order:
        if fate[area] == THREATENED:
            fate[area] = FLOODED
            for place in range(rules.first[area], rules.first[area + 1]):
                rule = rules.by_area[place]
                applies = fate[rules.relieved[rule]] == THREATENED
                if applies and (rules.coin[rule] < 0 or coins[rules.coin[rule]] < rules.probability[rule]):
                    fate[rules.relieved[rule]] = DRY


@njit(cache=True, nogil=True, inline="always")
def _total(order: np.ndarray, fate: np.ndarray, fatalities: np.ndarray, without: int) -> float:
    total = 0.0
    for area in order:
        if fate[area] == FLOODED and area != without:
            total += fatalities[area]
    return total


@njit(cache=True, nogil=True, inline="always")
def _locate(grid: np.ndarray, total: float, round_down: bool) -> tuple[int, float]:
    row = int(np.searchsorted(grid, total * (1 + SAME), side="right")) - 1
    return row, 0.0 if round_down else upper_share(grid, row, total)


@njit(cache=True, nogil=True, inline="always")
def _put(sums: np.ndarray, place: tuple[int, float], weight: float) -> None:
    row, share = place
    sums[row] += (1 - share) * weight
    if share > 0:
        sums[row + 1] += share * weight


@njit(cache=True, nogil=True)
def count_years(
    margins: np.ndarray,
    weights: np.ndarray,
    fatalities: np.ndarray,
    coins: np.ndarray,
    rules: Rules,
    grid: np.ndarray,
    round_down: bool,
    tally: Tally,
) -> None:
    """Add sampled years to `tally`. `fatalities` has a row for each year, or one for all."""
    areas = margins.shape[1]
    room = np.empty(areas, np.int64)
    fate, other_fate = np.zeros(areas, np.int8), np.zeros(areas, np.int8)
    for year in range(len(weights)):
        order = room[: _threatened(margins[year], room, rules.first_to_fail)]
        weight, deaths = weights[year], fatalities[year % len(fatalities)]
        _relieve(order, -1, rules, coins[year], fate)
        total = _total(order, fate, deaths, -1)
        place = _locate(grid, total, round_down)
        _put(tally.mass, place, weight)
        _put(tally.squares, place, weight**2)
        tally.pll_squares[0] += (weight * total) ** 2
        for area in order:
            flooded = fate[area] == FLOODED
            if flooded:
                tally.area_probability[area] += weight
                tally.area_pll[area] += weight * deaths[area]
            if len(tally.by_area) and (flooded or not rules.first_to_fail):
                if rules.first[area] < rules.first[area + 1]:
                    _relieve(order, area, rules, coins[year], other_fate)
                    rest = _total(order, other_fate, deaths, -1)
                else:
                    rest = _total(order, fate, deaths, area)
                if rest != total:
                    _put(tally.by_area[area], place, weight)
                    _put(tally.by_area[area], _locate(grid, rest, round_down), -weight)
        for area in order:
            fate[area] = other_fate[area] = DRY
