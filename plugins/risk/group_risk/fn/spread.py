"""The spread of the number of fatalities N around a flood's expected total (Deltares 2011, 2.5.3, 4.3.7 and H).

Each formula gives P(N ≥ n) from `ratio`, which is n over the expected total. Its scale is the one that keeps the mean.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc, ndtr

# Totals that differ by less than this part are the same total: 0.1 + 0.7 must reach 0.8.
SAME = 1e-11
# Underflow is slow, and e^−600 is as good as nothing.
_LARGEST_EXPONENT = 600


@dataclass(frozen=True)
class Spread:
    """A distribution of N with a mean of 1. `shape` is k for gamma, ξ for Pareto, and the σ of ln N for lognormal."""

    kind: str = "exponential"
    shape: float = 0.0

    @property
    def is_step(self) -> bool:
        """Whether N is exactly the expected total, so that the curve falls in steps."""
        return self.kind == "none"

    @property
    def variation(self) -> float:
        """The standard deviation of N over its mean."""
        match self.kind:
            case "none":
                return 0.0
            case "gamma":
                return 1 / math.sqrt(self.shape)
            case "generalised_pareto":
                return 1 / math.sqrt(1 - 2 * self.shape)
            case "lognormal":
                return math.sqrt(math.expm1(self.shape**2))
        return 1.0

    def survival(self, ratio: np.ndarray) -> np.ndarray:
        """Return P(N ≥ ratio · mean)."""
        if self.is_step:
            return (ratio <= 1 + SAME).astype(float)
        if self.kind == "gamma":
            return _gamma(ratio, self.shape)
        if self.kind == "lognormal":
            return _lognormal(ratio, self.shape)
        # At ξ = 0 the generalised Pareto distribution is the exponential one.
        if self.kind == "generalised_pareto" and abs(self.shape) > 1e-9:
            return _generalised_pareto(ratio, self.shape)
        return _exponential(ratio)

    def exceedance(self, totals: np.ndarray, mass: np.ndarray, n: np.ndarray, power: int = 1) -> np.ndarray:
        """Return Σ mass · P(N ≥ n | total)^power at each n. `totals` are positive and rise along `mass`'s last axis."""
        if self.is_step:
            at_or_above = np.cumsum(mass[..., ::-1], axis=-1)[..., ::-1]
            beyond_last_total = np.zeros((*mass.shape[:-1], 1))
            padded = np.concatenate([at_or_above, beyond_last_total], axis=-1)
            return padded[..., np.searchsorted(totals, n * (1 - SAME))]
        survival = self.survival(np.outer(1 / totals, n))
        if power != 1:
            survival = survival**power
        return mass @ survival


def _exponential(ratio: np.ndarray) -> np.ndarray:
    """Return exp(−n/σ), where σ is the mean (appendix H)."""
    return np.exp(-np.minimum(ratio, _LARGEST_EXPONENT)) * (ratio < _LARGEST_EXPONENT)


def _generalised_pareto(ratio: np.ndarray, xi: float) -> np.ndarray:
    """Return (1 + ξ·n/σ)^(−1/ξ), where σ is (1 − ξ) times the mean (appendix H). A negative ξ bounds N."""
    return np.maximum(1 + xi * ratio / (1 - xi), 0) ** (-1 / xi)


def _gamma(ratio: np.ndarray, k: float) -> np.ndarray:
    """Return the regularised upper incomplete gamma function Q(k, k·n/mean)."""
    return gammaincc(k, k * ratio)


def _lognormal(ratio: np.ndarray, sigma: float) -> np.ndarray:
    """Return Φ(−ln(n/mean)/σ − σ/2)."""
    return ndtr(-np.log(ratio) / sigma - sigma / 2)
