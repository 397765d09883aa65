"""What every reliability method gives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plugins.reliability.standard import Array, probability_of


@dataclass(frozen=True)
class Reliability:
    """The result of a reliability method, with one entry per case. Where a method did not converge, `beta` is NaN."""

    beta: Array
    alpha: Array
    """Influence coefficients, of shape (dimension, cases); positive for a strength."""
    point: Array
    """The design point in standard normal space, of shape (dimension, cases)."""
    sampling_error: Array
    """The coefficient of variation of a sampled probability (of 1 − P where P > ½); 0 for FORM."""

    @classmethod
    def unknown(cls, dimension: int, cases: int) -> "Reliability":
        """Return a result in which no case has converged yet, for a method to fill in."""
        return cls(
            beta=np.full(cases, np.nan),
            alpha=np.zeros((dimension, cases)),
            point=np.zeros((dimension, cases)),
            sampling_error=np.zeros(cases),
        )

    @classmethod
    def of(cls, beta: Array, alpha: Array) -> "Reliability":
        """Return the result that has this β and α, and so its design point at u = −β·α."""
        return cls(beta=beta, alpha=alpha, point=-beta * alpha, sampling_error=np.zeros_like(beta))

    @property
    def converged(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.beta)

    @property
    def probability(self) -> Array:
        return probability_of(self.beta)
