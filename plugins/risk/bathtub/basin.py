"""How much a polder holds, and where the water comes to rest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq


@dataclass(frozen=True)
class Basin:
    """The area at or below each level: none under the first, linear between them, and all above the last."""

    levels: NDArray[np.float64]
    areas: NDArray[np.float64]

    @property
    def bottom(self) -> float:
        return float(self.levels[max(int(np.count_nonzero(self.areas == 0)) - 1, 0)])

    def area(self, level: float) -> float:
        return float(np.interp(level, self.levels, self.areas)) if level > self.bottom else 0.0

    def volume(self, level: float) -> float:
        levels = np.append(self.levels[self.levels < level], level)
        return float(np.trapezoid(np.interp(levels, self.levels, self.areas), levels))

    def median_ground(self, level: float = np.inf) -> float:
        """Of the ground under water."""
        half = self.area(level) / 2
        above = int(np.searchsorted(self.areas, half))
        around = slice(max(above - 1, 0), above + 1)
        return float(np.interp(half, self.areas[around], self.levels[around]))


def equilibrium_level(basin: Basin, boezem_level: float, boezem_area: float, drains_to: float) -> float:
    """The polder holds what the boezem loses. The boezem falls no further than `drains_to`: its bed, or the sill."""

    def surplus(level: float) -> float:
        return basin.volume(level) - boezem_area * (boezem_level - max(level, drains_to))

    return float(brentq(surplus, basin.bottom, boezem_level, xtol=1e-12))


def weir_discharge(coefficient: float, width: float, head: float) -> float:
    """Free flow, in m³/s: c·B·H^1.5."""
    return float(coefficient * width * head**1.5)
