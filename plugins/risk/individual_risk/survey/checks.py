"""What in one simulation has no part in any median, and so is missing from the LIR."""

import numpy as np

from plugins.readers.core.problems import Warn
from plugins.readers.grids.base.raster import DEEP_WATER_M
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.exposure.walk import Exposure
from plugins.risk.exposure.water import SUSPECT_SHARE, WATER_HAS_NO_EFFECT, WATER_TAKES_MOST
from plugins.sdk import Message, text

# Less than this comes from coarse cells on the outer border of the neighbourhoods.
_TELLING_SHARE_OF_FATALITIES = 0.02

_BREACH_ZONE = Message(
    "The breach zone, where the current takes buildings, counts in the fatalities but not in the LIR.",
    "De breszone, waar de stroming gebouwen meeneemt, telt mee in de slachtoffers maar niet in het LIR.",
)
_DEEP_WITHOUT_RISE_RATE = text(
    "Some neighbourhoods flood deeply, but most of their water has no rise rate. That understates their LIR unless it "
    "is permanent water: {codes}.",
    "Sommige buurten overstromen diep, maar het meeste water heeft er geen stijgsnelheid. Dat onderschat hun LIR, "
    "tenzij het permanent water is: {codes}.",
)
_FATALITIES_WITHOUT_LIR = text(
    "{share:.0%} of the fatalities fall outside the neighbourhoods on land, where no LIR is computed. Check whether a "
    "neighbourhood is missing.",
    "{share:.0%} van de slachtoffers valt buiten de buurten op het land, waar geen LIR wordt berekend. Ga na of er "
    "een buurt ontbreekt.",
)


def warn_of_understated_lir(
    exposure: Exposure, surroundings: Surroundings, median_depth: np.ndarray, median_rise_rate: np.ndarray, warn: Warn
) -> None:
    """Run all checks after the last block. The medians are per neighbourhood, in m and m/h."""
    if surroundings.given.excluded_water:
        _check_excluded_water(exposure, warn)
    if exposure.breach_cells:
        warn(_BREACH_ZONE)
    # Water that gets this deep has risen, so a median of 0 means that most of it has no rise rate.
    without_rate = (median_depth >= DEEP_WATER_M) & (median_rise_rate == 0) & ~surroundings.is_water
    if without_rate.any() and "rise_rate" in exposure.rasters:
        warn(_DEEP_WITHOUT_RISE_RATE.format(codes=surroundings.codes_of(without_rate)))
    _check_fatalities_outside(exposure, surroundings, warn)


def _check_excluded_water(exposure: Exposure, warn: Warn) -> None:
    """Warn if the permanent water takes most of the flood, or changes nothing."""
    if not exposure.flooded.total:
        return
    share = exposure.excluded_cells / (exposure.excluded_cells + exposure.flooded.total)
    if share > SUSPECT_SHARE:
        warn(WATER_TAKES_MOST.format(share=share))
    elif not share and not exposure.has_permanent_water.any():
        warn(WATER_HAS_NO_EFFECT)


def _check_fatalities_outside(exposure: Exposure, surroundings: Surroundings, warn: Warn) -> None:
    if not exposure.people or not surroundings.neighbourhoods:
        return
    fatalities = exposure.people.fatalities()
    if not fatalities.total:
        return
    share_outside = 1 - np.nansum(fatalities.by_zone[~surroundings.is_water]) / fatalities.total
    if share_outside > _TELLING_SHARE_OF_FATALITIES:
        warn(_FATALITIES_WITHOUT_LIR.format(share=share_outside))
