"""Named quantities, seen from the space of independent standard normal variables."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from plugins.reliability.standard import Array, Indices
from plugins.reliability.transforms import Quantity, is_random, prepared
from plugins.sdk import BadInput, typical
from plugins.sdk.validation import nearest_name

Values = dict[str, Any]
"""By name: an array with one value per point, or a float for a fixed quantity."""
LimitState = Callable[[Values, Indices], Array]
"""Z at many points at once; failure is Z < 0. The second argument holds the case that each point belongs to."""
WithDerivatives = Callable[[Values, Indices], tuple[Array, Values]]
"""Like a limit state, but it also gives ∂Z/∂x by name. A quantity that it leaves out has no influence."""


class Variables:
    """`names` lists the random quantities. Correlations are those between their standard normal values."""

    def __init__(self, quantities: Mapping[str, Quantity], correlations: Iterable[tuple[str, str, float]] = ()) -> None:
        self.quantities = dict(quantities)
        self.names = [name for name, quantity in quantities.items() if is_random(quantity)]
        self._fixed = {name: typical(quantity) for name, quantity in quantities.items() if name not in self.names}
        self.correlations = list(correlations)
        self._mixing = _square_root(self._correlation_matrix(self.correlations)) if self.correlations else None
        self._transforms = {name: prepared(quantities[name]) for name in self.names}
        for name, transform in self._transforms.items():
            try:
                transform.value(np.zeros(1))
            except BadInput as error:
                raise error.within(name) from None

    @property
    def dimension(self) -> int:
        return len(self.names)

    def values(self, u: Array) -> Values:
        """The quantities at independent standard normal points `u`, of shape (dimension, points)."""
        rows = zip(self.names, self._mixed(u), strict=True)
        return self._fixed | {name: self._transforms[name].value(row) for name, row in rows}

    def evaluate(self, limit_state: LimitState, u: Array, cases: Indices) -> Array:
        """Z at the points `u`. Far from the mean a formula may overflow; the callers deal with what is not finite."""
        with np.errstate(all="ignore"):
            return np.broadcast_to(np.asarray(limit_state(self.values(u), cases), dtype=float), cases.shape)

    @np.errstate(all="ignore")
    def linearise_exactly(self, limit_state: WithDerivatives, u: Array, cases: Indices) -> tuple[Array, Array]:
        """Z and its gradient in u, by the chain rule."""
        x, gradient = self.values(u), np.empty_like(u)
        z, derivatives = limit_state(x, cases)
        for name, row, out in zip(self.names, self._mixed(u), gradient, strict=True):
            np.multiply(derivatives.get(name, 0.0), self._transforms[name].slope(row, x[name]), out=out)
        return z, self._mixed(gradient)

    def _mixed(self, rows: Array) -> Array:
        return rows if self._mixing is None else self._mixing @ rows

    def _correlation_matrix(self, pairs: list[tuple[str, str, float]]) -> Array:
        matrix, seen = np.eye(self.dimension), set()
        for index, (first, second, correlation) in enumerate(pairs):
            place = f"correlations[{index}]"
            for name in (first, second):
                if name in self._fixed:
                    raise BadInput(f"{name} is a fixed number; give it a distribution, or drop this pair", place)
                if name not in self.names:
                    raise BadInput(f"there is no uncertain quantity {name}{nearest_name(name, self.names)}", place)
            if first == second or frozenset((first, second)) in seen:
                raise BadInput("name two different quantities, and each pair once", place)
            seen.add(frozenset((first, second)))
            i, j = self.names.index(first), self.names.index(second)
            matrix[i, j] = matrix[j, i] = correlation
        return matrix


def _square_root(matrix: Array) -> Array:
    """The symmetric root. Unlike Cholesky's, it allows full correlation, and α does not depend on the order."""
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -1e-9:
        raise BadInput("these correlations contradict each other; weaken them, or add missing pairs", "correlations")
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
