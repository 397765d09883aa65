"""Checks on the rise rate. A rate that is misplaced, missing or too low understates mortality in deep water."""

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.raster import (
    DEEP_WATER_M,
    DRY_BELOW_M,
    FAST_RISE_M_PER_H,
    NOTABLE_SHARE,
    RISE_FROM_M,
    RISE_TO_M,
    SLOW_RISE_M_PER_H,
    Raster,
)
from plugins.readers.grids.checks.depth_check import TELLING_CELLS
from plugins.sdk import Message, text

# A shift is the number of rows down and columns to the right at which the depth is looked up.
_IN_PLACE = (0, 0)
_SHIFTS = {
    (-1, 0): Message("row too far south", "rij te ver naar het zuiden"),
    (1, 0): Message("row too far north", "rij te ver naar het noorden"),
    (0, -1): Message("column too far east", "kolom te ver naar het oosten"),
    (0, 1): Message("column too far west", "kolom te ver naar het westen"),
}
# At this rate the first 1.5 m takes six days. In m/s it is 36 m/h, which only cells near a breach reach.
_CREEPING_M_PER_H = 0.01

NO_RISE_RATE = Message(
    "There is no rise rate, so the water is taken to rise slowly. In deep polders that can understate mortality a "
    "hundredfold; add a rise-rate grid or an incremental file.",
    "Er is geen stijgsnelheid, dus er is aangenomen dat het water langzaam stijgt. In diepe polders kan dat de "
    "mortaliteit een factor honderd onderschatten; voeg een stijgsnelheidsraster of een incrementeel bestand toe.",
)
_SHIFTED = text(
    "{name}: the rise rate appears to sit one {shift}: {share:.0%} of its cells lie on water under 1.5 m, and next to "
    "none after a shift. It is used as delivered, which can understate mortality; ask for a corrected export.",
    "{name}: de stijgsnelheid lijkt één {shift} te liggen: {share:.0%} van de cellen ligt op water ondieper dan "
    "1,5 m, en na verschuiven vrijwel geen. Het raster is gebruikt zoals aangeleverd, wat de mortaliteit kan "
    "onderschatten; vraag om een verbeterde export.",
)
_RISES_WHERE_DRY = text(
    "{name}: {share:.0%} of the cells with a rise rate are dry in the depth grid; check that both come from the same "
    "simulation.",
    "{name}: {share:.0%} van de cellen met een stijgsnelheid is droog in het waterdiepteraster; controleer of beide "
    "uit dezelfde simulatie komen.",
)
_MISSING = text(
    "{name} has no rise rate for {share:.0%} of the cells deeper than 2.1 m. They count as rising slowly, which "
    "understates mortality unless they are permanent water.",
    "{name} heeft geen stijgsnelheid voor {share:.0%} van de cellen dieper dan 2,1 m. Die tellen als langzaam "
    "stijgend, wat de mortaliteit onderschat, tenzij het permanent water is.",
)
_CREEPING = text(
    "{name}: deep water rises by {fastest:.2g} m/h at most; check that this is not in m/s.",
    "{name}: diep water stijgt met hoogstens {fastest:.2g} m/u; controleer of dit niet in m/s is.",
)
_STEPS_TOO_LONG = text(
    "{name}: {share:.0%} of the cells deeper than 2.1 m fill within one time step of {step:.3g} h. They may rise "
    "faster than the file shows, which understates mortality; give a rise-rate grid, or shorter steps.",
    "{name}: {share:.0%} van de cellen dieper dan 2,1 m loopt binnen één tijdstap van {step:.3g} uur vol. Het water "
    "kan sneller stijgen dan het bestand toont, wat de mortaliteit onderschat; geef een raster met stijgsnelheden, of "
    "kortere stappen.",
)


class AlignmentCheck:
    """Finds a rise rate that does not lie on its depth grid. A rate exists only where the water passes 1.5 m."""

    _SAMPLED_CELLS = 20_000

    def __init__(self, raster: Raster) -> None:
        self._name = raster.name
        self._seen_cells = 0
        self._dry_cells = 0
        # For each shift, the cells that have a rise rate on water under 1.5 m.
        self._misfits = dict.fromkeys([_IN_PLACE, *_SHIFTS], 0)

    def see(self, depth: np.ndarray, rise_rate: np.ndarray) -> None:
        if self._seen_cells >= self._SAMPLED_CELLS:
            return
        height, width = depth.shape
        rising = np.flatnonzero(rise_rate > 0)
        sample = rising[:: 1 + rising.size // self._SAMPLED_CELLS]
        rows, columns = np.divmod(sample, width)
        inner = (rows > 0) & (rows < height - 1) & (columns > 0) & (columns < width - 1)
        rows = rows[inner]
        columns = columns[inner]
        self._seen_cells += rows.size
        # The comparisons are negated so that no data counts as dry.
        self._dry_cells += int(np.count_nonzero(~(depth[rows, columns] >= DRY_BELOW_M)))
        for down, right in self._misfits:
            self._misfits[down, right] += int(np.count_nonzero(~(depth[rows + down, columns + right] >= RISE_TO_M)))

    def conclude(self, warn: Warn) -> None:
        misfits = self._misfits[_IN_PLACE]
        best_shift = min(self._misfits, key=self._misfits.__getitem__)
        if misfits >= 10 and self._misfits[best_shift] < misfits / 10:
            warn(_SHIFTED.format(name=self._name, shift=_SHIFTS[best_shift], share=misfits / self._seen_cells))
        elif self._seen_cells >= TELLING_CELLS and self._dry_cells > self._seen_cells / 4:
            warn(_RISES_WHERE_DRY.format(name=self._name, share=self._dry_cells / self._seen_cells))


class SlowRiseCheck:
    """Finds deep water that counts as rising slowly only because its rise rate is missing or poorly resolved."""

    _SAMPLED_CELLS = 50_000

    def __init__(self, raster: Raster) -> None:
        self._name = raster.name
        self._step_h = raster.time_step_h
        self._fastest = 0.0
        # Counts of the sampled cells of deep water.
        self._deep = 0
        self._missing = 0
        self._creeping = 0
        self._rapid = 0
        self._unresolved = 0

    def see(self, depth: np.ndarray, rise_rate: np.ndarray) -> None:
        rows = slice(None, None, 1 + depth.size // self._SAMPLED_CELLS)
        rates = rise_rate[rows][depth[rows] >= np.float32(DEEP_WATER_M)]
        self._deep += rates.size
        self._missing += int(np.count_nonzero(~(rates > 0)))
        self._creeping += int(np.count_nonzero((rates > 0) & (rates < _CREEPING_M_PER_H)))
        self._rapid += int(np.count_nonzero(rates > SLOW_RISE_M_PER_H))
        self._fastest = float(np.fmax.reduce(rates, initial=self._fastest))
        if self._step_h:
            within_a_step = rates >= 0.999 * (RISE_TO_M - RISE_FROM_M) / self._step_h
            self._unresolved += int(np.count_nonzero(within_a_step & (rates < FAST_RISE_M_PER_H)))

    def conclude(self, warn: Warn) -> None:
        if self._missing > self._deep / 10:
            warn(_MISSING.format(name=self._name, share=self._missing / self._deep))
        rising = self._deep - self._missing
        if self._creeping > rising / 2 and self._rapid <= rising / 100:
            warn(_CREEPING.format(name=self._name, fastest=self._fastest))
        if self._unresolved > self._deep * NOTABLE_SHARE:
            warn(_STEPS_TOO_LONG.format(name=self._name, share=self._unresolved / self._deep, step=self._step_h))
