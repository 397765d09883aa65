"""What every reliability method gives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plugins.reliability.standard import Array, probability_of


@dataclass(frozen=True)
class Reliability:
    """One entry per case. Where a method did not converge, `beta` is NaN."""

    beta: Array
    alpha: Array
    """Influence coefficients, of shape (dimension, cases); positive for a strength."""
    point: Array
    """The design point in standard normal space, of shape (dimension, cases)."""
    sampling_error: Array
    """The coefficient of variation of a sampled probability (of 1 − P where P > ½); 0 for FORM."""

    @classmethod
    def unknown(cls, dimension: int, cases: int) -> "Reliability":
        return cls(np.full(cases, np.nan), np.zeros((dimension, cases)), np.zeros((dimension, cases)), np.zeros(cases))

    @classmethod
    def of(cls, beta: Array, alpha: Array) -> "Reliability":
        return cls(beta, alpha, -beta * alpha, np.zeros_like(beta))

    @property
    def converged(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.beta)

    @property
    def probability(self) -> Array:
        return probability_of(self.beta)
