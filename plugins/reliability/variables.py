"""Named quantities, seen from the space of independent standard normal variables."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from plugins.reliability.standard import Array, Indices
from plugins.reliability.transforms import Quantity, is_random, prepared
from plugins.sdk import BadInput, Message, text, typical
from plugins.sdk.validation import nearest_name

Values = dict[str, Any]
"""By name: an array with one value per point, or a float for a fixed quantity."""
LimitState = Callable[[Values, Indices], Array]
"""Z at many points at once; failure is Z < 0. The second argument holds the case that each point belongs to."""
WithDerivatives = Callable[[Values, Indices], tuple[Array, Values]]
"""Like a limit state, but it also gives ∂Z/∂x by name. A quantity that it leaves out has no influence."""

_FIXED = text(
    "{name} is a fixed number; give it a distribution, or drop this pair",
    "{name} is een vast getal; geef er een verdeling voor, of laat dit paar weg",
)
_UNKNOWN = text("there is no uncertain quantity {name}{hint}", "er is geen onzekere grootheid {name}{hint}")
_PAIR_TWICE = Message(
    "name two different quantities, and each pair once", "noem twee verschillende grootheden, en elk paar één keer"
)
_CONTRADICTORY = Message(
    "these correlations contradict each other; weaken them, or add missing pairs",
    "deze correlaties spreken elkaar tegen; maak ze zwakker, of voeg ontbrekende paren toe",
)


class Variables:
    """The quantities of a limit state, each a number or a distribution.

    `names` lists the random ones, in the order of the rows of u. `correlations` holds two names and a coefficient,
    which is the correlation between their standard normal values.
    """

    def __init__(self, quantities: Mapping[str, Quantity], correlations: Iterable[tuple[str, str, float]] = ()) -> None:
        self.quantities = dict(quantities)
        self.names = [name for name, quantity in quantities.items() if is_random(quantity)]
        self._fixed = {name: typical(quantity) for name, quantity in quantities.items() if name not in self.names}
        self.correlations = list(correlations)
        self._mixing: Array | None = None
        if self.correlations:
            self._mixing = _square_root(self._correlation_matrix(self.correlations))
        self._transforms = {name: prepared(quantities[name]) for name in self.names}
        # Bounds that leave nothing of a distribution show at its first use, and here its name is known.
        for name, transform in self._transforms.items():
            try:
                transform.value(np.zeros(1))
            except BadInput as error:
                raise error.within(name) from None

    @property
    def dimension(self) -> int:
        """The number of random quantities."""
        return len(self.names)

    def values(self, u: Array) -> Values:
        """Return the quantities at independent standard normal points `u`, of shape (dimension, points)."""
        rows = zip(self.names, self._mixed(u), strict=True)
        return self._fixed | {name: self._transforms[name].value(row) for name, row in rows}

    def evaluate(self, limit_state: LimitState, u: Array, cases: Indices) -> Array:
        """Return Z at the points `u`. Far from the mean a formula may overflow, so Z need not be finite."""
        with np.errstate(all="ignore"):
            return np.broadcast_to(np.asarray(limit_state(self.values(u), cases), dtype=float), cases.shape)

    @np.errstate(all="ignore")
    def linearise_exactly(self, limit_state: WithDerivatives, u: Array, cases: Indices) -> tuple[Array, Array]:
        """Return Z and its gradient in u, by the chain rule: ∂Z/∂u = ∂Z/∂x · dx/du."""
        x = self.values(u)
        z, derivatives = limit_state(x, cases)
        gradient = np.empty_like(u)
        for name, standard, gradient_row in zip(self.names, self._mixed(u), gradient, strict=True):
            dx_du = self._transforms[name].slope(standard, x[name])
            np.multiply(derivatives.get(name, 0.0), dx_du, out=gradient_row)
        # The mixing matrix is symmetric, so it also takes the gradient back to the independent variables.
        return z, self._mixed(gradient)

    def _mixed(self, rows: Array) -> Array:
        """Return independent standard normal values as correlated ones."""
        if self._mixing is None:
            return rows
        return self._mixing @ rows

    def _correlation_matrix(self, pairs: list[tuple[str, str, float]]) -> Array:
        matrix = np.eye(self.dimension)
        seen = set()
        for index, (first, second, correlation) in enumerate(pairs):
            place = f"correlations[{index}]"
            i = self._row_of(first, place)
            j = self._row_of(second, place)
            pair = frozenset((first, second))
            if first == second or pair in seen:
                raise BadInput(_PAIR_TWICE, place)
            seen.add(pair)
            matrix[i, j] = correlation
            matrix[j, i] = correlation
        return matrix

    def _row_of(self, name: str, place: str) -> int:
        if name in self._fixed:
            raise BadInput(_FIXED.format(name=name), place)
        if name not in self.names:
            raise BadInput(_UNKNOWN.format(name=name, hint=nearest_name(name, self.names)), place)
        return self.names.index(name)


def _square_root(matrix: Array) -> Array:
    """Return the symmetric root. Unlike Cholesky's, it allows full correlation, and α does not depend on the order."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    if eigenvalues[0] < -1e-9:
        raise BadInput(_CONTRADICTORY, "correlations")
    return (vectors * np.sqrt(np.maximum(eigenvalues, 0))) @ vectors.T
