"""A subsystem as the methods see it, and what they find."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from plugins.risk.group_risk.fn.spread import Spread

# Called between pieces of work, so that a job can be cancelled.
Tick = Callable[[], None]


def reliability_index(probability: np.ndarray) -> np.ndarray:
    """β = −Φ⁻¹(p), kept finite where p is 0 or 1."""
    return np.clip(-ndtri(probability), -8.5, 38.0)


@dataclass(frozen=True)
class Groups:
    """One correlation within a group and one between groups. `member_of` numbers each area's group."""

    within: float
    between: float
    member_of: np.ndarray

    @property
    def matrix(self) -> np.ndarray:
        matrix = np.where(self.member_of[:, None] == self.member_of, self.within, self.between).astype(float)
        np.fill_diagonal(matrix, 1.0)
        return matrix


@dataclass(frozen=True)
class FullMatrix:
    matrix: np.ndarray


@dataclass(frozen=True)
class Relief:
    """Rules in their listed order; `flooded` and `relieved` are positions in the subsystem."""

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
        return np.outer(self.breach_fatalities, self.staying).ravel() + self.cascade

    @property
    def weights(self) -> np.ndarray:
        return np.outer(self.breach_probability, self.staying_probability).ravel()


@dataclass(frozen=True)
class Subsystem:
    """`positions` are those of its areas in the input. Without `dependence`, floods exclude each other."""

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
        return self.spread.exceedance(self.values, self.mass, n)

    def variance(self, n: np.ndarray) -> np.ndarray:
        if self.squares is None or self.samples is None:
            return np.zeros(len(n))
        second_moment = self.spread.exceedance(self.values, self.squares, n, power=2)
        return np.maximum(second_moment - self.exceedance(n) ** 2, 0) / self.samples


class TooLarge(Exception):
    """The exact method would take too long or too much memory, so the subsystem is sampled."""
