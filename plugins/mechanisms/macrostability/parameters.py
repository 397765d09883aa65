"""The soil parameters of a model: by name for the reliability methods, and as a vector for the slices."""

import math
from itertools import combinations

import numpy as np

from plugins.mechanisms.macrostability.lines import Array
from plugins.mechanisms.macrostability.option_inputs import MaterialFactors
from plugins.reliability import Values, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput

CHARACTERISTIC = 0.05


class Parameters:
    """A name is its owner's, a dot, and its kind, as in `peat.cohesion`."""

    def __init__(self) -> None:
        self.quantities: dict[str, Quantity] = {}
        self._alike: list[set[str]] = []

    def add(self, name: str, quantity: Quantity) -> int:
        """Its position in the vector. A name that is known already keeps its quantity."""
        self.quantities.setdefault(name, quantity)
        return 1 + list(self.quantities).index(name)

    def correlate_fully(self, names: list[str]) -> None:
        joined = set(names).union(*(group for group in self._alike if group & set(names)))
        self._alike = [group for group in self._alike if not group & joined] + [joined]

    def correlations(self, random: list[str]) -> list[tuple[str, str, float]]:
        return [(*pair, 1.0) for group in self._alike for pair in combinations(sorted(group & set(random)), 2)]

    def vectors(self, values: Values, count: int) -> Array:
        table = np.zeros((count, 1 + len(self.quantities)))
        for position, name in enumerate(self.quantities, start=1):
            table[:, position] = values[name]
        return table

    def design_values(self, factors: MaterialFactors | None = None) -> Array:
        values = {
            name: _design_value(name, each, factors or MaterialFactors()) for name, each in self.quantities.items()
        }
        return self.vectors(values, 1)[0]


def _design_value(name: str, quantity: Quantity, factors: MaterialFactors) -> float:
    try:
        characteristic = max(quantile(quantity, CHARACTERISTIC), 0.0)
    except BadInput as error:
        raise error.within(name) from None
    match name.rpartition(".")[2]:
        case "cohesion":
            return characteristic / factors.cohesion
        case "shear_strength_ratio":
            return characteristic / factors.shear_strength_ratio
        case "friction_angle" | "dilatancy" if factors.friction != 1:
            return math.degrees(math.atan(math.tan(math.radians(characteristic)) / factors.friction))
    return characteristic
