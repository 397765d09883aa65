"""How much a polder holds, and where the water comes to rest."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq


@dataclass(frozen=True)
class Basin:
    """The area in m² at or below each level in m NAP: none under the first, linear between them, all above the last."""

    levels: NDArray[np.float64]
    areas: NDArray[np.float64]

    @property
    def bottom(self) -> float:
        """The lowest ground, in m NAP."""
        levels_without_area = int(np.count_nonzero(self.areas == 0))
        return float(self.levels[max(levels_without_area - 1, 0)])

    def area(self, level: float) -> float:
        """Return the area under water at this level, in m²."""
        if level > self.bottom:
            return float(np.interp(level, self.levels, self.areas))
        return 0.0

    def volume(self, level: float) -> float:
        return float(self.volumes(np.array([level]))[0])

    def volumes(self, water_levels: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return the water, in m³, that the polder holds at each of these levels."""
        layers = np.diff(self.levels) * (self.areas[:-1] + self.areas[1:]) / 2
        at_given_levels = np.append(0, np.cumsum(layers))
        water_levels = np.maximum(water_levels, self.levels[0])
        below = np.searchsorted(self.levels, water_levels, side="right") - 1
        mean_area = (self.areas[below] + np.interp(water_levels, self.levels, self.areas)) / 2
        return np.asarray(at_given_levels[below] + (water_levels - self.levels[below]) * mean_area)

    def median_ground(self, level: float) -> float:
        """Return the median level of the ground that is under water at this level, in m NAP."""
        half = self.area(level) / 2
        above = int(np.searchsorted(self.areas, half))
        around = slice(max(above - 1, 0), above + 1)
        return float(np.interp(half, self.areas[around], self.levels[around]))


def equilibrium_level(basin: Basin, boezem_level: float, boezem_area: float, drains_to: float) -> float:
    """Return the level in m NAP at which the polder holds what the boezem has lost.

    The boezem falls no further than `drains_to`, which is its bed or the sill of the breach.
    """

    def surplus(level: float) -> float:
        return basin.volume(level) - boezem_area * (boezem_level - max(level, drains_to))

    return float(brentq(surplus, basin.bottom, boezem_level, xtol=1e-12))


def weir_discharge(coefficient: float, width: float, head: float) -> float:
    """Return the free flow over a weir in m³/s: c·B·H^1.5, with the width B and the head H in m."""
    return float(coefficient * width * head**1.5)
