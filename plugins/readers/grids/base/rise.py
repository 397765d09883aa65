"""The rise rate that follows from a time series of depths."""

import numpy as np

from plugins.readers.grids.base.raster import RISE_FROM_M, RISE_TO_M


def mean_rise_rate(hours: np.ndarray) -> np.ndarray:
    """Return the rise rate in m/h, from the hours that the water takes from a depth of 0.02 m to 1.5 m.

        w = (1.5 m − 0.02 m) / t

    Deltares (2011), section 2.3.2, takes the rate over the first 1.5 m. It is 0 where the water never gets that deep
    (t is NaN), and where it is that deep from the start (t is 0).
    """
    return np.divide(RISE_TO_M - RISE_FROM_M, hours, out=np.zeros_like(hours), where=hours > 0)
