"""The deep part of a flooded place, which a median hides when a shallow fringe is the larger part.

No publication defines it. It is shown beside the LIR of Deltares (2011), and never takes its place.
"""

import numpy as np
from numpy.typing import ArrayLike

from plugins.readers.grids.base.raster import DEEP_WATER_M

# A ditch or a pit is no deep part: it starts from the deepest 50 × 50 m, or the deepest tenth if that is less.
_CORE_M2 = 2_500
_CORE_SHARE = 0.1
_SHARE_OF_CORE_DEPTH = 0.75
# A deep part is named from this many times the median's LIR. The mortality function itself is no more certain
# (Deltares 2011, table 3.4).
_TELLING_RATIO = 2


def core_area(flooded_m2: ArrayLike) -> np.ndarray:
    """Return the area, in m², of the deepest ground that sets the depth of the deep part."""
    return np.asarray(np.minimum(_CORE_M2, _CORE_SHARE * np.asarray(flooded_m2)))


def least_depth(core_depth: ArrayLike) -> np.ndarray:
    """Return the depth at which the deep part starts, from the depth that all of its core reaches. Both in m."""
    core = np.asarray(core_depth, float)
    # From 2.1 m, fast-rising water kills far more (Deltares 2011, section 2.3.2), so it is never mixed with less.
    floor = np.where(core >= DEEP_WATER_M, DEEP_WATER_M, 0)
    return np.asarray(np.maximum(_SHARE_OF_CORE_DEPTH * core, floor))


def is_far_worse(in_deep_part: ArrayLike, at_median: ArrayLike) -> np.ndarray:
    """Tell whether a deep part's risk is so much higher than the median's that the result must name it."""
    return np.asarray(np.asarray(in_deep_part) > _TELLING_RATIO * np.asarray(at_median))
