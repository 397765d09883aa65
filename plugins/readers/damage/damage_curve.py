"""The direct damage to one kind of land use, as a function of water depth."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plugins.sdk import Message

CODE_STANDS_TWICE = Message(
    "this land-use code stands twice; keep one", "deze landgebruikscode staat er twee keer in; houd er één over"
)


@dataclass(frozen=True)
class DamageCurve:
    """`max_damage` is in euro per m², the damage at factor 1. `depths` are in metres and rise."""

    code: int
    name: str
    max_damage: float
    depths: tuple[float, ...]
    factors: tuple[float, ...]

    def damage(self, depth: ArrayLike) -> NDArray[np.float64]:
        """Return the damage in euro per m² at a water `depth` in m.

        The factor is linear between the points and level beyond the last. Dry land has no damage.
        """
        depth = np.asarray(depth, dtype=float)
        factor = np.interp(depth, self.depths, self.factors)
        return np.where(depth > 0, self.max_damage * factor, 0.0)


DamageTable = dict[int, DamageCurve]
"""The curves by land-use code."""
