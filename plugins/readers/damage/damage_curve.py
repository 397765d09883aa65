"""The direct damage to one kind of land use, as a function of water depth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class DamageCurve:
    """`max_damage` is in euro per m², the damage at factor 1. `depths` are in metres and rise."""

    code: int
    name: str
    max_damage: float
    depths: tuple[float, ...]
    factors: tuple[float, ...]

    def damage(self, depth: ArrayLike) -> NDArray[np.float64]:
        """Euro per m²: linear between the points, level beyond the last, and nothing where it is dry."""
        depth = np.asarray(depth, dtype=float)
        return np.where(depth > 0, self.max_damage * np.interp(depth, self.depths, self.factors), 0.0)


DamageTable = dict[int, DamageCurve]
"""By land-use code."""
