"""Say where an answer rests on how a survey shows a berm.

A survey misses a berm's corners. The berm comes out narrower, so that it may fall within a quarter of the wave length
and count, and the corners come out as gentle slopes. Both lower the discharge.
"""

import numpy as np

from plugins.mechanisms.overtopping.design_load.check import LITRES
from plugins.mechanisms.overtopping.formulas import taw
from plugins.mechanisms.overtopping.inputs import ModelFactors
from plugins.mechanisms.overtopping.outputs import DesignResult, WaveLoad
from plugins.mechanisms.overtopping.parameters.defaults import design_factors
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.sdk import Context

_WIDEST_CORNER = 2.5  # m; two steps of a coarse survey, with the shift from levelling the berm
_MISSED_WIDTH = 1.5  # m of berm that simplifying a survey can add to the slopes on either side
_NOTABLY_MORE = 2.0
_SMALLEST_DISCHARGE = 0.01  # l/s/m; no limit can be lower


def warn_at_design_load(slope: Slope, design: DesignResult, context: Context) -> None:
    """Give the other discharge if it turns the verdict, or is much larger where there is no limit."""
    other = _cautious_discharge(slope, design, design.model_factors)
    notable = design.allowable_discharge_l_s_m or max(_NOTABLY_MORE * design.discharge_l_s_m, _SMALLEST_DISCHARGE)
    if design.discharge_l_s_m <= notable < other:
        context.warn(
            "The survey may have narrowed a berm or cut its corners. The discharge at the design load is then "
            f"{other:.3g} l/s/m. Draw the slope with the berm's true corners."
        )


def warn_in_design_point(slope: Slope, load: WaveLoad, model_factors: ModelFactors, context: Context) -> None:
    """Warn if the discharge under the likeliest load at failure may be much larger."""
    factors = design_factors(model_factors)[0]
    if _cautious_discharge(slope, load, factors) > _NOTABLY_MORE * _discharge(slope, load, factors):
        context.warn(
            "The survey may have narrowed a berm or cut its corners. The discharge in the design point is then more "
            "than twice as large, and the probability too small. Draw the slope with the berm's true corners."
        )


def _cautious_discharge(slope: Slope, load: WaveLoad, factors: dict[str, float]) -> float:
    """Return the larger discharge of two readings, in l/s/m: a wider berm helps until it is too wide to count."""
    return max(_discharge(_with_sharp_berms(slope, more), load, factors) for more in (0.0, _MISSED_WIDTH))


def _discharge(slope: Slope, load: WaveLoad, factors: dict[str, float]) -> float:
    waves = taw.Waves(load.wave_height, load.wave_period, load.wave_angle)
    ordered = taw.Factors(*(factors[name] for name in taw.Factors._fields))
    return LITRES * taw.discharge(slope.points, load.water_level, waves, ordered)


def _with_sharp_berms(slope: Slope, more_width: float) -> Slope:
    """Return the slope with each berm `more_width` m wider, and a short stretch beside it as steep as the next one.

    Where another berm lies beyond that stretch, it is taken for a bump, and the two count as one in width.
    """
    surveyed = np.diff(slope.points[:, taw.X])
    rises = np.diff(slope.points[:, taw.Z])
    gradients = rises / surveyed
    widths = surveyed.copy()
    for berm in np.flatnonzero(rises == 0):
        widths[berm] += more_width
        for side in (-1, 1):
            corner = berm + side
            beyond = corner + side
            if not 0 <= beyond < len(widths) or surveyed[corner] > _WIDEST_CORNER:
                continue
            if rises[beyond] == 0:
                widths[berm] += surveyed[beyond]
            elif gradients[beyond] > gradients[corner]:
                widths[corner] = rises[corner] / gradients[beyond]
                widths[berm] += surveyed[corner] - widths[corner]
    points = slope.points.copy()
    points[1:, taw.X] = points[0, taw.X] + np.cumsum(widths)
    return Slope(points)
