"""Direct damage from land use and a damage table, block by block, and what could not be valued."""

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.readers.damage.damage_table import DamageTable
from plugins.readers.grids.base.frame import Frame
from plugins.readers.grids.base.raster import Raster
from plugins.readers.grids.base.resampling import pieces_under
from plugins.risk.consequences.outputs import LandUseDamage
from plugins.risk.consequences.overlay import AREA, DAMAGE, add_damage, curves_of, overlay
from plugins.sdk import BadInput, Message, text
from plugins.sdk.messages import number

_CODES_NAMED = 8
_M2_PER_HA = 1e4
# A smaller share of the flood without land use comes from rounding in the overlay.
_ROUNDING = 1e-4

_OTHER_CODES = text(
    "its codes ({codes}) are not in {table}; give a land-use grid of this area, with the table's codes",
    "de codes ({codes}) staan niet in {table}; geef een landgebruiksraster van dit gebied, met de codes van de tabel",
)
_NO_LAND_USE = Message(
    "it has no data under the flood; give a land-use grid of this area, with the table's codes",
    "het heeft geen gegevens onder de overstroming; geef een landgebruiksraster van dit gebied, met de codes van de "
    "tabel",
)
_UNLISTED = text(
    "{table} lacks land use such as {codes}, on {hectares:,.2f} ha ({share:.1%} of the flood). It counts as no damage.",
    "In {table} ontbreekt landgebruik zoals {codes}, op {hectares:,.2f} ha ({share:.1%} van de overstroming). Daar is "
    "geen schade gerekend.",
)
_BLANK = text(
    "{name} has no data on {hectares:,.2f} ha ({share:.1%} of the flood): no damage there.",
    "{name} heeft geen gegevens op {hectares:,.2f} ha ({share:.1%} van de overstroming): daar is geen schade gerekend.",
)
_SHORT_CURVES = text(
    "{table}: the curves of land use {codes} still rise where they end, and the flood is up to {deepest:.1f} m deep. "
    "Water beyond a curve's end does no more damage.",
    "{table}: de curves van landgebruik {codes} stijgen nog waar ze eindigen, en de overstroming is tot {deepest:.1f} "
    "m diep. Water voorbij het einde van een curve geeft geen extra schade.",
)


class LandUseValuation:
    """Values the blocks of one flood, and keeps the sums by land use."""

    def __init__(self, land_use: Raster, table: DamageTable, table_name: str) -> None:
        self._land_use = land_use
        self._table_name = table_name
        self._table_rows = [table[code] for code in sorted(table)]
        self._curves = curves_of(table)
        # The last row is for the codes that the table lacks.
        self._sums = np.zeros((len(table) + 1, 2))
        self._unlisted_codes = np.full(_CODES_NAMED, np.nan)

    def damage(self, frame: Frame, depth: np.ndarray) -> np.ndarray:
        """Return the damage in euro in each cell of a block, which has this frame and these depths in m."""
        damage = np.zeros(depth.shape)
        for piece, codes in pieces_under(self._land_use, frame):
            rows, columns = overlay(frame, piece)
            add_damage(depth, codes, rows, columns, self._curves, damage, self._sums, self._unlisted_codes)
        return damage

    def conclude(self, flooded_m2: float, deepest: float, warn: Warn) -> list[LandUseDamage]:
        """Check the sums after the last block, and return a row for each flooded land use. `deepest` is in m."""
        self._check_unvalued_land(flooded_m2, warn)
        self._warn_of_short_curves(deepest, warn)
        return [
            LandUseDamage(code=curve.code, name=curve.name, flooded_area_m2=sums[AREA], damage=sums[DAMAGE])
            for curve, sums in zip(self._table_rows, self._sums[:-1].tolist(), strict=True)
            if sums[AREA]
        ]

    def _check_unvalued_land(self, flooded_m2: float, warn: Warn) -> None:
        """Warn of flooded land without a curve or without a code, and refuse a flood that has no other."""
        name = self._land_use.name
        table = self._table_name
        valued_m2 = self._sums[:-1, AREA].sum()
        unlisted_m2 = self._sums[-1, AREA]
        blank_m2 = flooded_m2 - valued_m2 - unlisted_m2
        unlisted_codes = np.sort(self._unlisted_codes[~np.isnan(self._unlisted_codes)])
        codes = some(map(number, unlisted_codes))
        if flooded_m2 and not valued_m2:
            if unlisted_codes.size:
                raise BadInput(_OTHER_CODES.format(codes=codes, table=table), name)
            raise BadInput(_NO_LAND_USE, name)
        if unlisted_m2:
            hectares = unlisted_m2 / _M2_PER_HA
            warn(_UNLISTED.format(table=table, codes=codes, hectares=hectares, share=unlisted_m2 / flooded_m2))
        if blank_m2 > flooded_m2 * _ROUNDING:
            warn(_BLANK.format(name=name, hectares=blank_m2 / _M2_PER_HA, share=blank_m2 / flooded_m2))

    def _warn_of_short_curves(self, deepest: float, warn: Warn) -> None:
        """Warn of flooded land uses whose curve is cut off below the flood, on its way up to the maximum damage."""
        short = [
            curve.code
            for curve, area in zip(self._table_rows, self._sums[:-1, AREA], strict=True)
            if area and curve.depths[-1] < deepest and curve.factors[-2] < curve.factors[-1] < 1
        ]
        if short:
            warn(_SHORT_CURVES.format(table=self._table_name, codes=some(short), deepest=deepest))
