"""Say where an answer rests on how a survey shows a berm.

A survey misses a berm's corners. The berm comes out narrower, so that it may fall within a quarter of the wave length
and count, and the corners come out as gentle slopes. Both lower the discharge.
"""

import numpy as np

from plugins.mechanisms.overtopping.design_load.discharge import discharge_l_s_m
from plugins.mechanisms.overtopping.formulas.taw import X
from plugins.mechanisms.overtopping.inputs import ModelFactors
from plugins.mechanisms.overtopping.loads import SMALLEST_DISCHARGE_L_S_M
from plugins.mechanisms.overtopping.outputs import DesignResult, WaveLoad
from plugins.mechanisms.overtopping.parameters.defaults import design_factors
from plugins.mechanisms.overtopping.profile.slope import Slope
from plugins.sdk import Context, Message, text

_WIDEST_CORNER = 2.5  # m; two steps of a coarse survey, with the shift from levelling the berm
_MISSED_WIDTH = 1.5  # m of berm that simplifying a survey can add to the slopes on either side
_NOTABLY_MORE = 2.0

_MORE_AT_DESIGN_LOAD = text(
    "The survey may have narrowed a berm or cut its corners. The discharge at the design load is then "
    "{discharge:.3g} l/s/m. Draw the slope with the berm's true corners.",
    "De meting kan een berm hebben versmald of de hoeken ervan hebben afgesneden. Het debiet bij de ontwerpbelasting "
    "is dan {discharge:.3g} l/s/m. Teken het talud met de werkelijke hoeken van de berm.",
)
_MORE_IN_DESIGN_POINT = Message(
    "The survey may have narrowed a berm or cut its corners. The discharge in the design point is then more "
    "than twice as large, and the probability too small. Draw the slope with the berm's true corners.",
    "De meting kan een berm hebben versmald of de hoeken ervan hebben afgesneden. Het debiet in het ontwerppunt is "
    "dan meer dan twee keer zo groot, en de kans te klein. Teken het talud met de werkelijke hoeken van de berm.",
)


def warn_at_design_load(slope: Slope, design: DesignResult, context: Context) -> None:
    """Warn of a cautious reading of the berms that turns the verdict. Without a limit, it must double the discharge."""
    cautious = _cautious_discharge(slope, design, design.model_factors)
    threshold = design.allowable_discharge_l_s_m
    if threshold is None:
        threshold = max(_NOTABLY_MORE * design.discharge_l_s_m, SMALLEST_DISCHARGE_L_S_M)
    if design.discharge_l_s_m <= threshold < cautious:
        context.warn(_MORE_AT_DESIGN_LOAD, discharge=cautious)


def warn_in_design_point(slope: Slope, load: WaveLoad, model_factors: ModelFactors, context: Context) -> None:
    """Warn if the discharge under the likeliest load at failure may be much larger."""
    customary_factors = design_factors(model_factors)[0]
    as_surveyed = discharge_l_s_m(slope, load, customary_factors)
    if _cautious_discharge(slope, load, customary_factors) > _NOTABLY_MORE * as_surveyed:
        context.warn(_MORE_IN_DESIGN_POINT)


def _cautious_discharge(slope: Slope, load: WaveLoad, factors: dict[str, float]) -> float:
    """Return the larger discharge of two readings, in l/s/m: a wider berm helps until it is too wide to count."""
    readings = [_with_sharp_berms(slope, more_width) for more_width in (0.0, _MISSED_WIDTH)]
    return max(discharge_l_s_m(reading, load, factors) for reading in readings)


def _with_sharp_berms(slope: Slope, more_width: float) -> Slope:
    """Return the slope with each berm `more_width` m wider, and a short stretch beside it as steep as the next one.

    Where another berm lies beyond that stretch, it is taken for a bump, and the two count as one in width.
    """
    surveyed = slope.widths
    rises = slope.rises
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
    points[1:, X] = points[0, X] + np.cumsum(widths)
    return Slope(points)
