"""A subsystem as the methods see it, and what they find."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from plugins.risk.group_risk.fn.spread import Spread

# Called between pieces of work, so that a job can be cancelled.
Tick = Callable[[], None]

# Beyond these, Φ(−β) is 1 or 0 in floating point.
LOWEST_BETA = -8.5
HIGHEST_BETA = 38.0


def reliability_index(probability: np.ndarray) -> np.ndarray:
    """Return β = −Φ⁻¹(p), kept finite where p is 0 or 1. An area floods when its standard normal u exceeds its β."""
    return np.clip(-ndtri(probability), LOWEST_BETA, HIGHEST_BETA)


@dataclass(frozen=True)
class Groups:
    """One correlation within a group and one between groups. `member_of` numbers each area's group."""

    within: float
    between: float
    member_of: np.ndarray

    @property
    def matrix(self) -> np.ndarray:
        """The correlation between every two areas."""
        in_one_group = self.member_of[:, None] == self.member_of
        matrix = np.where(in_one_group, self.within, self.between).astype(float)
        np.fill_diagonal(matrix, 1.0)
        return matrix


@dataclass(frozen=True)
class FullMatrix:
    """A correlation of its own for every two areas."""

    matrix: np.ndarray


@dataclass(frozen=True)
class Relief:
    """Rules by which a flood in one area spares another, in their listed order.

    `flooded` and `relieved` are indices of areas in the subsystem.
    """

    flooded: np.ndarray
    relieved: np.ndarray
    probability: np.ndarray
    first_to_fail: bool


@dataclass(frozen=True)
class Outcomes:
    """An area's fatalities in a flood: those of a breach, times the part that stays behind, plus cascades."""

    breach_fatalities: np.ndarray
    breach_probability: np.ndarray
    staying: np.ndarray
    staying_probability: np.ndarray
    cascade: float = 0.0

    @property
    def values(self) -> np.ndarray:
        """The fatalities for each pair of a breach and an evacuation."""
        return np.outer(self.breach_fatalities, self.staying).ravel() + self.cascade

    @property
    def weights(self) -> np.ndarray:
        """The probability of each of `values`, given a flood."""
        return np.outer(self.breach_probability, self.staying_probability).ravel()


@dataclass(frozen=True)
class Subsystem:
    """Areas that may flood together. Without `dependence`, their floods exclude each other.

    Each array has an entry for each area: its position in the input, its annual flood probability, and its expected
    fatalities in a flood. `outcomes` is there if any area has breach or evacuation scenarios.
    """

    name: str
    positions: np.ndarray
    probability: np.ndarray
    fatalities: np.ndarray
    dependence: Groups | FullMatrix | None
    spread: Spread
    relief: Relief | None = None
    outcomes: tuple[Outcomes, ...] | None = None
    shared_evacuation: bool = True

    def reduced(self, factors: np.ndarray | float) -> "Subsystem":
        """Return the subsystem with its flood probabilities divided by these factors."""
        return replace(self, probability=self.probability / factors)


@dataclass(frozen=True)
class Totals:
    """The annual probability `mass` of each expected total in `values`, which are positive and rise.

    Row i of `contributions` is `mass` less what it would be if area i never flooded. After sampling, `squares` holds
    the mean squared weight at each total, from which standard errors follow.
    """

    values: np.ndarray
    mass: np.ndarray
    spread: Spread
    area_probability: np.ndarray
    area_pll: np.ndarray
    contributions: np.ndarray | None = None
    samples: int | None = None
    squares: np.ndarray | None = None
    pll_variance: float = 0.0

    def exceedance(self, n: np.ndarray) -> np.ndarray:
        """Return the FN curve, P(N ≥ n) a year, at each n."""
        return self.spread.exceedance(self.values, self.mass, n)

    def variance(self, n: np.ndarray) -> np.ndarray:
        """Return the squared standard error of the curve at each n, which is 0 for the exact method."""
        if self.squares is None or self.samples is None:
            return np.zeros(len(n))
        second_moment = self.spread.exceedance(self.values, self.squares, n, power=2)
        return np.maximum(second_moment - self.exceedance(n) ** 2, 0) / self.samples


class TooLarge(Exception):
    """The exact method would take too long or too much memory, so the subsystem is sampled."""
