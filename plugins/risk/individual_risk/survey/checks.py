"""Whether excluded_water is plausible for a flood. What it leaves out has no part in any median."""

from plugins.readers.core.problems import Warn
from plugins.risk.exposure.walk import Exposure

# A mask that takes more than this share of a flood may be the wrong way round.
_MOST = 0.5


def check_excluded_water(exposure: Exposure, warn: Warn) -> None:
    """Warn if it takes most of the flood, or changes nothing. Call this after the last block."""
    if not exposure.flooded.total:
        return
    share = exposure.excluded_cells / (exposure.excluded_cells + exposure.flooded.total)
    takes_land = (exposure.land_cells < exposure.zones.cells + exposure.zones.cells_beyond).any()
    if share > _MOST:
        warn(f"excluded_water leaves out {share:.0%} of the wet cells; check that it marks water, not land.")
    elif not share and not takes_land:
        warn("excluded_water has no effect: it marks no wet cell.")
