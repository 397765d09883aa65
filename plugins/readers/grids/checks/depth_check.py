"""Whether a grid holds depths in metres, judged from all its blocks."""

import numpy as np
from numba import njit

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.raster import DRY_BELOW_M, Raster
from plugins.sdk import BadInput, text

_UNUSUAL_DEPTH_M = np.float32(20)
_IMPOSSIBLE_DEPTH_M = 100
_SHALLOW_M = np.float32(1)
_NEGATIVE_M = np.float32(-0.05)
# A grid that is called "cm" and stays under this after conversion held metres all along, or next to no flood.
_PUDDLE_M = 0.1
# Whole numbers that reach this are more likely classes or decimetres than metres.
_CLASSES_FROM = 8
# Fewer wet cells than this say nothing about a grid's kind.
TELLING_CELLS = 100

_NOT_FLOODED = text(
    "{name} has no flooded cell; check that it is the maximum depth.",
    "{name} heeft geen enkele overstroomde cel; controleer of dit de maximale waterdiepte is.",
)
_VERY_DEEP = text(
    "{unusual:,} of {wet:,} wet cells are deeper than {limit:g} m, up to {deepest:g}",
    "{unusual:,} van de {wet:,} natte cellen zijn dieper dan {limit:g} m, tot {deepest:g}",
)
_NO_METRES = text(
    "{found}: these look like centimetres, water levels or an undeclared nodata value; give depths in metres above "
    "the ground, or declare the unit or the nodata value in the file",
    "{found}: dit lijken centimeters, waterstanden of een niet-opgegeven nodata-waarde; geef waterdiepten in meters "
    "boven maaiveld, of vermeld de eenheid of de nodata-waarde in het bestand",
)
_MAYBE_CENTIMETRES = text(
    "{name}: {found}. Unless these are pits or channels, they may be centimetres.",
    "{name}: {found}. Als dit geen putten of geulen zijn, kunnen het centimeters zijn.",
)
_METRES_AFTER_ALL = text(
    "in the unit that its name gives, no water is {depth:g} m deep, so the values look like metres; declare the unit "
    "in the file, or take it out of the name",
    "in de eenheid die de naam noemt is het water nergens {depth:g} m diep, dus de waarden lijken meters; vermeld de "
    "eenheid in het bestand, of haal die uit de naam",
)
_WHOLE_NUMBERS = text(
    "every depth is a whole number, up to {deepest:g}, so these look like classes or decimetres",
    "elke waterdiepte is een geheel getal, tot {deepest:g}, dus dit lijken klassen of decimeters",
)
_CLASSES = text(
    "{found}; give depths in metres, stored as floating-point numbers",
    "{found}; geef waterdiepten in meters, opgeslagen als kommagetallen",
)
_MAYBE_CLASSES = text("{name}: {found}. They are read as metres.", "{name}: {found}. Ze zijn gelezen als meters.")
_MARK_OF_DRY = text(
    "{name} holds {value:g} in {cells:,} cells; they are read as dry.",
    "{name} bevat {value:g} in {cells:,} cellen; die zijn gelezen als droog.",
)
_LEVELS = text(
    "{cells:,} cells are negative, so these look like water levels or ground levels in m NAP; give the depth above "
    "the ground, with 0 or nodata where it is dry",
    "{cells:,} cellen zijn negatief, dus dit lijken waterstanden of maaiveldhoogten in m NAP; geef de waterdiepte "
    "boven maaiveld, met 0 of nodata waar het droog is",
)
_NEGATIVE_DEPTHS = text(
    "{name} has {cells:,} negative depths; they are read as dry.",
    "{name} heeft {cells:,} negatieve waterdiepten; die zijn gelezen als droog.",
)
_NO_EDGE = text(
    "{name} has no wet cell under {depth:g} m, as a flood's edge has; it may hold water levels.",
    "{name} heeft geen natte cel ondieper dan {depth:g} m, zoals aan de rand van een overstroming; mogelijk bevat het "
    "waterstanden.",
)


class DepthCheck:
    """Tells depths in metres from centimetres, classes and water levels."""

    def __init__(self, raster: Raster) -> None:
        self._raster = raster
        self.deepest = 0.0
        self.wet_cells = 0
        self._shallow_cells = 0
        self._unusual_cells = 0
        self._fractional_cells = 0
        self._negative_cells = 0
        # Two are enough to know that the negative values are not one mark for dry land.
        self._negative_values: set[float] = set()

    def see(self, depth: np.ndarray) -> bool:
        """Count a block, and say whether any of its cells is wet."""
        wet, shallow, unusual, fractional, negative = _count_cells(depth.reshape(-1))
        self.wet_cells += wet
        self._shallow_cells += shallow
        self._unusual_cells += unusual
        self._fractional_cells += fractional
        self._negative_cells += negative
        if wet:
            self.deepest = max(self.deepest, float(np.fmax.reduce(depth, axis=None)))
        if negative and len(self._negative_values) < 2:
            below = depth[depth < _NEGATIVE_M]
            self._negative_values |= {float(below.min()), float(below.max())}
        return wet > 0

    def conclude(self, warn: Warn) -> None:
        self._check_unit(warn)
        self._check_for_classes(warn)
        self._check_for_levels(warn)
        if not self.wet_cells:
            warn(_NOT_FLOODED.format(name=self._raster.name))

    def _check_unit(self, warn: Warn) -> None:
        name = self._raster.name
        unusual = self._unusual_cells
        found = _VERY_DEEP.format(unusual=unusual, wet=self.wet_cells, limit=_UNUSUAL_DEPTH_M, deepest=self.deepest)
        if self.deepest > _IMPOSSIBLE_DEPTH_M or unusual > self.wet_cells / 4:
            raise BadInput(_NO_METRES.format(found=found), name)
        if self._raster.unit_from_name and self.deepest < _PUDDLE_M:
            raise BadInput(_METRES_AFTER_ALL.format(depth=_PUDDLE_M), name)
        if unusual:
            warn(_MAYBE_CENTIMETRES.format(name=name, found=found))

    def _check_for_classes(self, warn: Warn) -> None:
        if self._fractional_cells or not self.wet_cells:
            return
        signs = (self._raster.stored_as_integers, self.deepest >= _CLASSES_FROM, self.wet_cells >= TELLING_CELLS)
        found = _WHOLE_NUMBERS.format(deepest=self.deepest)
        if all(signs):
            raise BadInput(_CLASSES.format(found=found), self._raster.name)
        if any(signs):
            warn(_MAYBE_CLASSES.format(name=self._raster.name, found=found))

    def _check_for_levels(self, warn: Warn) -> None:
        name = self._raster.name
        negative = self._negative_cells
        if len(self._negative_values) == 1 and self.wet_cells:
            warn(_MARK_OF_DRY.format(name=name, value=min(self._negative_values), cells=negative))
        elif negative > self.wet_cells / 20:
            raise BadInput(_LEVELS.format(cells=negative), name)
        elif negative:
            warn(_NEGATIVE_DEPTHS.format(name=name, cells=negative))
        if self.wet_cells >= TELLING_CELLS and not self._shallow_cells:
            warn(_NO_EDGE.format(name=name, depth=_SHALLOW_M))


@njit(cache=True, nogil=True)
def _count_cells(depths: np.ndarray) -> tuple[int, int, int, int, int]:
    """Count the cells that are wet, shallow, unusually deep, not a whole number, and negative."""
    wet = shallow = unusual = fractional = negative = np.int32(0)
    for i in range(depths.size):
        depth = depths[i]
        is_wet = depth >= DRY_BELOW_M
        # The casts keep the counters narrow, which doubles the speed.
        wet = np.int32(wet + is_wet)
        shallow = np.int32(shallow + (is_wet & (depth < _SHALLOW_M)))
        unusual = np.int32(unusual + (depth > _UNUSUAL_DEPTH_M))
        fractional = np.int32(fractional + (is_wet & (depth != np.floor(depth))))
        negative = np.int32(negative + (depth < _NEGATIVE_M))
    return wet, shallow, unusual, fractional, negative  # type: ignore[return-value]
