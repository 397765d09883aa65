"""The soil parameters of a model: by name for the reliability methods, and as a vector of values for the slices."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.option_inputs import MaterialFactors
from plugins.reliability import Values, quantile
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput

CHARACTERISTIC = 0.05
"""The probability that a strength is below its characteristic value."""
Pair = tuple[str, str, float]
"""Two names and their correlation."""


class Parameters:
    """The quantities of a model, each a number or a distribution.

    A name is its owner's, a dot, and its kind, as in `peat.cohesion` or `peat.above_water.cohesion`.
    """

    def __init__(self) -> None:
        self.quantities: dict[str, Quantity] = {}
        self._groups: list[set[str]] = []

    def add(self, name: str, quantity: Quantity) -> int:
        """Add a parameter, and return its position in a vector of values. A known name keeps its quantity."""
        self.quantities.setdefault(name, quantity)
        return 1 + list(self.quantities).index(name)

    def correlate_fully(self, names: list[str]) -> None:
        """Put these names in one group, together with all that any of them was grouped with."""
        merged = set(names).union(*(group for group in self._groups if group & set(names)))
        self._groups = [group for group in self._groups if not group & merged] + [merged]

    def group_of(self, name: str) -> set[str]:
        """Return the names that are fully correlated with this one, itself included."""
        return next((group for group in self._groups if name in group), {name})

    def correlations(self, random: list[str], given: Sequence[Pair] = ()) -> list[Pair]:
        """Return the `given` correlations, and then those among the `random` names that follow from sharing a soil.

        What is given for one pair holds for all pairs of the same two groups, also within a group.
        """
        between_groups: dict[frozenset[str], float] = {}
        for first, second, correlation in given:
            between_groups.setdefault(self._groups_of(first, second), correlation)
        stated = {frozenset((first, second)) for first, second, _ in given}
        shared = sorted({name for name in random if len(self.group_of(name)) > 1})
        named = sorted({name for pair in stated for name in pair if name in random} - set(shared))
        pairs = list(given)
        for first, second in combinations(shared + named, 2):
            usual = float(second in self.group_of(first))
            correlation = between_groups.get(self._groups_of(first, second), usual)
            if correlation and frozenset((first, second)) not in stated:
                pairs.append((first, second, correlation))
        return pairs

    def _groups_of(self, *names: str) -> frozenset[str]:
        """Return a key for the groups of these names, in which each stands by its first member."""
        return frozenset(min(self.group_of(name)) for name in names)

    def vectors(self, values: Values, count: int) -> Array:
        """Return `count` vectors of values as rows, from that many values by name. The first column is 0."""
        table = np.zeros((count, 1 + len(self.quantities)))
        for position, name in enumerate(self.quantities, start=1):
            table[:, position] = values[name]
        return table

    def design_values(self, factors: MaterialFactors | None = None) -> Array:
        """Return the vector of design values. Without `factors`, these are the characteristic values."""
        factors = factors or MaterialFactors()
        values = {name: _design_value(name, quantity, factors) for name, quantity in self.quantities.items()}
        return self.vectors(values, 1)[0]


def _design_value(name: str, quantity: Quantity, factors: MaterialFactors) -> float:
    """Return the characteristic value over its material factor γm. For an angle, γm divides the tangent."""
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
            tangent = math.tan(math.radians(characteristic)) / factors.friction
            return math.degrees(math.atan(tangent))
    return characteristic
