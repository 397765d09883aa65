"""Direct damage: Σ area × maximum damage × depth factor, over the exact overlay of land use and depth."""

import numpy as np
from numba import njit

from plugins.readers.core.problems import Warn, some
from plugins.readers.damage.damage_table import DamageTable
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.base.raster import DRY_BELOW_M, Raster
from plugins.readers.grids.base.resampling import pieces_under
from plugins.risk.consequences.outputs import LandUseDamage
from plugins.sdk import BadInput

Overlay = tuple[np.ndarray, np.ndarray, np.ndarray]
_CODES_NAMED = 8


class LandUseValuation:
    def __init__(self, land_use: Raster, table: DamageTable, table_name: str) -> None:
        self._land_use, self._table_name = land_use, table_name
        self._curves = [table[code] for code in sorted(table)]
        self._codes = np.array(sorted(table), np.float64)
        self._starts = np.cumsum([0, *(len(curve.depths) for curve in self._curves)])
        self._points = np.array(
            [
                [depth for curve in self._curves for depth in curve.depths],
                [factor * curve.max_damage for curve in self._curves for factor in curve.factors],
            ],
            np.float64,
        )
        # Area and damage of each code; the last row is for the codes that the table lacks.
        self._sums = np.zeros((len(table) + 1, 2))
        self._unlisted = np.full(_CODES_NAMED, np.nan)

    def damage(self, frame: Frame, depth: np.ndarray) -> np.ndarray:
        """Euro in each cell of a block."""
        damage = np.zeros(depth.shape)
        for piece, codes in pieces_under(self._land_use, frame):
            rows = _overlay(-frame.north, frame.dy, frame.rows, -piece.north, piece.dy, piece.rows)
            columns = _overlay(frame.west, frame.dx, frame.columns, piece.west, piece.dx, piece.columns)
            curves = self._codes, self._starts, self._points
            _accumulate(depth, codes, rows, columns, curves, damage, self._sums, self._unlisted)
        return damage

    def conclude(self, flooded_m2: float, deepest: float, warn: Warn) -> list[LandUseDamage]:
        name, valued, unlisted = self._land_use.name, self._sums[:-1, 0].sum(), self._sums[-1, 0]
        codes = some(f"{code:g}" for code in np.sort(self._unlisted[~np.isnan(self._unlisted)]))
        if flooded_m2 and not valued:
            found = f"its codes ({codes}) are not in {self._table_name}" if codes else "it has no data under the flood"
            raise BadInput(f"{found}; give a land-use grid of this area, with the table's codes", name)
        if unlisted:
            warn(
                f"{self._table_name} lacks land use such as {codes}, on {unlisted / 1e4:,.2f} ha "
                f"({unlisted / flooded_m2:.1%} of the flood). It counts as no damage."
            )
        if (blank := flooded_m2 - valued - unlisted) > flooded_m2 * 1e-4:
            warn(
                f"{name} has no data on {blank / 1e4:,.2f} ha ({blank / flooded_m2:.1%} of the flood): no damage there."
            )
        self._report_short_curves(deepest, warn)
        return [
            LandUseDamage(code=curve.code, name=curve.name, flooded_area_m2=area, damage=damage)
            for curve, (area, damage) in zip(self._curves, self._sums.tolist(), strict=False)
            if area
        ]

    def _report_short_curves(self, deepest: float, warn: Warn) -> None:
        """Warn of flooded land uses whose curve is cut off below the flood, on its way up to the maximum damage."""
        short = [
            curve.code
            for curve, area in zip(self._curves, self._sums[:-1, 0], strict=True)
            if area and curve.depths[-1] < deepest and curve.factors[-2] < curve.factors[-1] < 1
        ]
        if short:
            warn(
                f"{self._table_name}: the curves of land use {some(short)} still rise where they end, and the flood "
                f"is up to {deepest:.1f} m deep. Water beyond a curve's end does no more damage."
            )


def _overlay(start: float, step: float, count: int, other_start: float, other_step: float, other_count: int) -> Overlay:
    """Along one axis, the stretches that lie in one cell of each grid: both cells' numbers, and the length."""
    own, other = step * np.arange(count + 1), other_start - start + other_step * np.arange(other_count + 1)
    edges = np.unique(np.clip(np.round([*own, *other], 6), max(0, other[0]), min(own[-1], other[-1])))
    middles = (edges[1:] + edges[:-1]) / 2
    return np.searchsorted(own[1:-1], middles), np.searchsorted(other[1:-1], middles), np.diff(edges)


@njit(cache=True, nogil=True)
def _accumulate(
    depth: np.ndarray,
    land_use: np.ndarray,
    rows: Overlay,
    columns: Overlay,
    curves: tuple[np.ndarray, np.ndarray, np.ndarray],
    damage: np.ndarray,
    sums: np.ndarray,
    unlisted: np.ndarray,
) -> None:
    codes, starts, points = curves
    last_code, kind = np.nan, 0
    for i in range(rows[0].size):
        for j in range(columns[0].size):
            h, code = depth[rows[0][i], columns[0][j]], land_use[rows[1][i], columns[1][j]]
            if h >= DRY_BELOW_M and not np.isnan(code):
                if code != last_code:
                    last_code, kind = code, _find(code, codes, unlisted)
                area = rows[2][i] * columns[2][j]
                euro = area * _per_m2(h, points, starts[kind], starts[kind + 1]) if kind < codes.size else 0.0
                damage[rows[0][i], columns[0][j]] += euro
                sums[kind, 0] += area
                sums[kind, 1] += euro


@njit(cache=True, nogil=True)
def _find(code: float, codes: np.ndarray, unlisted: np.ndarray) -> int:
    """The code's place, or one past the last. The first few unlisted codes are noted."""
    place = int(np.searchsorted(codes, code))
    if place < codes.size and codes[place] == code:
        return place
    for slot in range(unlisted.size):
        if unlisted[slot] == code or np.isnan(unlisted[slot]):
            unlisted[slot] = code
            break
    return codes.size


@njit(cache=True, nogil=True, inline="always")
def _per_m2(h: float, points: np.ndarray, first: int, end: int) -> float:
    """Linear between a curve's points, and level beyond them."""
    low, high = first, end - 1
    if h <= points[0, low] or h >= points[0, high]:
        return points[1, low if h <= points[0, low] else high]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if points[0, middle] <= h else (low, middle)
    share = (h - points[0, low]) / (points[0, high] - points[0, low])
    return points[1, low] + share * (points[1, high] - points[1, low])
