"""The formula for direct damage, over the exact overlay of a grid of depths and a grid of land use.

    damage = Σ A · D · f(h)

The sum is over the rectangles that lie in one cell of each grid. A is a rectangle's area in m², D the maximum damage
of its land use in euro/m², and f that land use's damage factor at the depth h in m. D and f are the user's table.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from plugins.readers.damage.damage_table import DamageTable
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.base.raster import DRY_BELOW_M

# The columns of the sums by land use: the flooded m², and the damage in euro.
AREA, DAMAGE = range(2)


class Curves(NamedTuple):
    """A damage table as arrays, in the order of its codes.

    The points of curve k are those from `starts[k]` up to `starts[k + 1]`. Each has a depth in m, and D·f there.
    """

    codes: np.ndarray
    starts: np.ndarray
    depths: np.ndarray
    euro_per_m2: np.ndarray


class Stretches(NamedTuple):
    """Along one axis, the stretches that lie in one cell of each grid: both cells' numbers, and the length in m."""

    in_depth: np.ndarray
    in_land_use: np.ndarray
    length: np.ndarray


def curves_of(table: DamageTable) -> Curves:
    """Return a damage table in the form that compiled code can read."""
    codes = sorted(table)
    curves = [table[code] for code in codes]
    return Curves(
        codes=np.array(codes, np.float64),
        starts=np.cumsum([0, *(len(curve.depths) for curve in curves)]),
        depths=np.array([depth for curve in curves for depth in curve.depths], np.float64),
        euro_per_m2=np.array([factor * curve.max_damage for curve in curves for factor in curve.factors], np.float64),
    )


def overlay(depth: Frame, land_use: Frame) -> tuple[Stretches, Stretches]:
    """Return the stretches from north to south, and those from west to east. Each pair of them is a rectangle."""
    rows = _stretches(
        depth.dy * np.arange(depth.rows + 1),
        depth.north - land_use.north + land_use.dy * np.arange(land_use.rows + 1),
    )
    columns = _stretches(
        depth.dx * np.arange(depth.columns + 1),
        land_use.west - depth.west + land_use.dx * np.arange(land_use.columns + 1),
    )
    return rows, columns


def _stretches(depth_edges: np.ndarray, land_use_edges: np.ndarray) -> Stretches:
    """Cut an axis at the edges of both grids' cells, which are in m from the depth's first edge."""
    start = max(0, land_use_edges[0])
    end = min(depth_edges[-1], land_use_edges[-1])
    # Rounding to a micrometre joins the edges that the two grids share.
    edges = np.unique(np.clip(np.round([*depth_edges, *land_use_edges], 6), start, end))
    middles = (edges[1:] + edges[:-1]) / 2
    return Stretches(
        in_depth=np.searchsorted(depth_edges[1:-1], middles),
        in_land_use=np.searchsorted(land_use_edges[1:-1], middles),
        length=np.diff(edges),
    )


@njit(cache=True, nogil=True)
def add_damage(
    depth: np.ndarray,
    land_use: np.ndarray,
    rows: Stretches,
    columns: Stretches,
    curves: Curves,
    damage: np.ndarray,
    sums: np.ndarray,
    unlisted: np.ndarray,
) -> None:
    """Add each wet rectangle's damage in euro to its cell in `damage`, and to its land use in `sums`.

    `sums` has a row for each curve, and a last one for the codes that the table lacks. The first of those codes
    take the places in `unlisted` that are still NaN.
    """
    last_code = np.nan
    curve = 0
    for i in range(rows.length.size):
        row = rows.in_depth[i]
        for j in range(columns.length.size):
            column = columns.in_depth[j]
            water_depth = depth[row, column]
            code = land_use[rows.in_land_use[i], columns.in_land_use[j]]
            if water_depth >= DRY_BELOW_M and not np.isnan(code):
                # Neighbouring cells mostly have the same land use, which saves the search.
                if code != last_code:
                    last_code = code
                    curve = _curve_of(code, curves.codes, unlisted)
                area = rows.length[i] * columns.length[j]
                euro = 0.0
                if curve < curves.codes.size:
                    first = curves.starts[curve]
                    last = curves.starts[curve + 1] - 1
                    euro = area * _euro_per_m2(water_depth, curves.depths, curves.euro_per_m2, first, last)
                damage[row, column] += euro
                sums[curve, AREA] += area
                sums[curve, DAMAGE] += euro


@njit(cache=True, nogil=True)
def _curve_of(code: float, codes: np.ndarray, unlisted: np.ndarray) -> int:
    """Return the number of a code's curve. For a code without one, note it, and return one past the last."""
    curve = int(np.searchsorted(codes, code))
    if curve < codes.size and codes[curve] == code:
        return curve
    for slot in range(unlisted.size):
        if unlisted[slot] == code or np.isnan(unlisted[slot]):
            unlisted[slot] = code
            break
    return codes.size


@njit(cache=True, nogil=True, inline="always")
def _euro_per_m2(depth: float, depths: np.ndarray, values: np.ndarray, low: int, high: int) -> float:
    """Return D·f(h) at a depth in m: linear between the curve's points `low` to `high`, and level beyond them."""
    if depth <= depths[low]:
        return values[low]
    if depth >= depths[high]:
        return values[high]
    while high - low > 1:
        middle = (low + high) // 2
        if depths[middle] <= depth:
            low = middle
        else:
            high = middle
    share = (depth - depths[low]) / (depths[high] - depths[low])
    return values[low] + share * (values[high] - values[low])
