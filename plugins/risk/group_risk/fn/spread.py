"""The spread of the number of fatalities N around a flood's expected total (Deltares 2011, 2.5.3, 4.3.7 and H)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc, ndtr

# Totals that differ by less than this part are the same total: 0.1 + 0.7 must reach 0.8.
SAME = 1e-11


@dataclass(frozen=True)
class Spread:
    """Every kind keeps the mean. `shape` is k for gamma, ξ for Pareto, and the σ of ln N for lognormal."""

    kind: str = "exponential"
    shape: float = 0.0

    @property
    def is_step(self) -> bool:
        return self.kind == "none"

    @property
    def variation(self) -> float:
        """Standard deviation over mean."""
        match self.kind:
            case "gamma":
                return 1 / math.sqrt(self.shape)
            case "generalised_pareto":
                return 1 / math.sqrt(1 - 2 * self.shape)
            case "lognormal":
                return math.sqrt(math.expm1(self.shape**2))
        return 0.0 if self.is_step else 1.0

    def survival(self, ratio: np.ndarray) -> np.ndarray:
        """P(N ≥ ratio · mean)."""
        shape = self.shape
        if self.is_step:
            return (ratio <= 1 + SAME).astype(float)
        if self.kind == "gamma":
            return gammaincc(shape, shape * ratio)
        if self.kind == "lognormal":
            return ndtr(-np.log(ratio) / shape - shape / 2)
        if self.kind == "generalised_pareto" and abs(shape) > 1e-9:
            return np.maximum(1 + shape * ratio / (1 - shape), 0) ** (-1 / shape)
        # Underflow is slow, and e^-600 is as good as nothing.
        return np.exp(-np.minimum(ratio, 600)) * (ratio < 600)

    def exceedance(self, totals: np.ndarray, mass: np.ndarray, n: np.ndarray, power: int = 1) -> np.ndarray:
        """Σ mass · P(N ≥ n | total)^power over rising, positive totals, which are the last axis of `mass`."""
        if self.is_step:
            from_top = np.cumsum(mass[..., ::-1], axis=-1)[..., ::-1]
            padded = np.concatenate([from_top, np.zeros((*mass.shape[:-1], 1))], axis=-1)
            return padded[..., np.searchsorted(totals, n * (1 - SAME))]
        survival = self.survival(np.outer(1 / totals, n))
        return mass @ (survival if power == 1 else survival**power)
