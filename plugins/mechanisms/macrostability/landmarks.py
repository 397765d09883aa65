"""Where the inner slope is."""

from dataclasses import dataclass

import numpy as np

from plugins.mechanisms.macrostability.ground import Stage
from plugins.mechanisms.macrostability.lines import Array
from plugins.sdk import BadInput

_NEARLY = 0.05  # of the slope's height


@dataclass(frozen=True)
class Landmarks:
    """`top_x` is the highest point and `crest_x` the crest's inner edge. At `toe_x` the ground is nearly lowest."""

    top_x: float
    crest_x: float
    toe_x: float
    crest_level: float
    toe_level: float

    @property
    def height(self) -> float:
        return self.crest_level - self.toe_level


def find_landmarks(stage: Stage) -> Landmarks:
    """From the greatest descent to the right, leaving out a bank on the far side of the water."""
    x, z = stage.surface.x, stage.surface.z
    if _descents(z).max() < 0.01:
        raise BadInput("the surface does not descend to the right; put the polder on the right", "surface_line")
    water = stage.water.phreatic_level(x)
    outside = np.flatnonzero((water > z) & (water > water.max() - 0.05))
    if outside.size and _descents(z[outside[0] :]).max() > _descents(z).max() / 3:
        x, z = x[outside[0] :], z[outside[0] :]
    low = int(_descents(z).argmax())
    top = int(z[:low].argmax())
    margin = _NEARLY * (z[top] - z[low])
    crest = top + int(np.flatnonzero(z[top:low] >= z[top] - margin)[-1])
    toe = crest + int(np.flatnonzero(z[crest:] <= z[low] + margin)[0])
    return Landmarks(float(x[top]), float(x[crest]), float(x[toe]), float(z[top]), float(z[low]))


def _descents(z: Array) -> Array:
    return np.maximum.accumulate(z) - z
