"""Fragility curves: the reliability index given the water level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr

from plugins.reliability.standard import LARGEST_BETA, Array, beta_of
from plugins.sdk import Message

_NO_CURVE = Message(
    "a curve needs rising levels and finite reliability indices",
    "een curve heeft oplopende waterstanden en eindige betrouwbaarheidsindices nodig",
)


class Fragility(Protocol):
    """Any fragility curve. Levels are in m NAP."""

    @property
    def levels(self) -> Array:
        """The rising levels at which the curve was computed. It is smooth between them."""

    def beta_at(self, levels: ArrayLike) -> Array:
        """Return β at each water level."""


class Curve:
    """A curve through points. β is linear in the level between them, and also beyond the ends.

    An end at which β rises with the level runs on flat. `slope_above`, in β per metre, holds above the last level if it
    falls faster than the last stretch.
    """

    def __init__(self, levels: ArrayLike, betas: ArrayLike, *, slope_above: float = 0.0) -> None:
        self.levels = np.asarray(levels, dtype=float)
        self.betas = np.asarray(betas, dtype=float)
        if not (np.isfinite(self.betas).all() and (np.diff(self.levels) > 0).all()):
            raise ValueError(_NO_CURVE)
        slopes = np.diff(self.betas) / np.maximum(np.diff(self.levels), 1e-12)
        first_slope = 0.0
        last_slope = 0.0
        if slopes.size:
            first_slope, last_slope = np.minimum(slopes[[0, -1]], 0)
        self._slope_below = first_slope
        self._slope_above = min(last_slope, slope_above)

    def beta_at(self, levels: ArrayLike) -> Array:
        level = np.asarray(levels, dtype=float)
        below = np.minimum(level - self.levels[0], 0)
        above = np.maximum(level - self.levels[-1], 0)
        beta = np.interp(level, self.levels, self.betas) + self._slope_below * below + self._slope_above * above
        return np.clip(beta, -LARGEST_BETA, LARGEST_BETA)


@dataclass(frozen=True)
class Mixture:
    """Scenarios that exclude each other: P = Σ wᵢ·Pᵢ, with weights that sum to 1."""

    curves: Sequence[Fragility]
    weights: Sequence[float]

    @property
    def levels(self) -> Array:
        return np.unique(np.concatenate([curve.levels for curve in self.curves]))

    def beta_at(self, levels: ArrayLike) -> Array:
        betas = np.array([curve.beta_at(levels) for curve in self.curves])
        failure = np.tensordot(self.weights, ndtr(-betas), 1)
        survival = np.tensordot(self.weights, ndtr(betas), 1)
        return beta_of(failure, survival)


@dataclass(frozen=True)
class Lowered:
    """A curve whose β is lower by `shift` at every level."""

    curve: Fragility
    shift: float

    @property
    def levels(self) -> Array:
        return self.curve.levels

    def beta_at(self, levels: ArrayLike) -> Array:
        return np.maximum(self.curve.beta_at(levels) - self.shift, -LARGEST_BETA)


@dataclass(frozen=True)
class Proven:
    """The curve once level h* was survived: p′(h) = max(0, p(h) − p(h*)) / (1 − p(h*)).

    The source is Fiolet (2024), Bewezen sterkte, in Veiligheidsbenadering regionale keringen.
    """

    prior: Fragility
    survived_level: float
    survived_beta: float | None = None
    """The index of the survived situation, if it is not that of `prior` at the survived level."""
    level_independent_beta: float = math.inf
    """The index of the part of the probability that has another cause than the level. That part stays."""

    @property
    def levels(self) -> Array:
        return np.union1d(self.prior.levels, [self.survived_level])

    def beta_at(self, levels: ArrayLike) -> Array:
        # In the form 1 − p′(h) = (1 − p(h)) / (1 − p(h*)), and in logarithms, it keeps its digits at both ends.
        log_prior_survival = log_ndtr(self.prior.beta_at(levels))
        log_survival = np.minimum(log_prior_survival - log_ndtr(self._survived_beta()), 0)
        # The other cause strikes independently. Survival is never bad news, so the prior is the limit.
        log_survival = np.maximum(log_survival + log_ndtr(self.level_independent_beta), log_prior_survival)
        return beta_of(-np.expm1(log_survival), np.exp(log_survival))

    def _survived_beta(self) -> float:
        if self.survived_beta is None:
            return float(self.prior.beta_at(self.survived_level))
        return self.survived_beta
