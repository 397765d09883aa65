"""Eijgenraam's (2009) model of one ring part, at time t (years) and total heightening H (m)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def growth_integral(rate: float, years: ArrayLike) -> Array:
    """Return ∫ e^(rate·t) dt from 0 to `years`."""
    if abs(rate) < 1e-12:
        return np.asarray(years, dtype=float)
    return np.expm1(np.multiply(rate, years)) / rate


@dataclass(frozen=True)
class RingModel:
    """One part of a dike ring. All amounts are in million euro."""

    flood_probability: float  # P₀, per year
    mean_damage: float  # over all floods of today
    fixed_cost: float  # c
    cost_per_metre: float  # b
    cost_growth: float  # λ, in 1/m
    alpha: float  # α, the fall of ln P with height, in 1/m
    damage_growth: float  # ζ + ε, in 1/m
    level_rise: float  # η, in m/year
    economic_growth: float  # γ, per year
    discount_rate: float  # δ, per year
    horizon: float  # in years

    @property
    def theta(self) -> float:
        """θ = α − ζ − ε, the fall of the logarithm of the expected damage with height, in 1/m."""
        return self.alpha - self.damage_growth

    @property
    def risk_growth(self) -> float:
        """α·η + γ, the growth of the expected damage per year while the dike stays as it is."""
        return self.alpha * self.level_rise + self.economic_growth

    def probability(self, t: ArrayLike, height: ArrayLike) -> Array:
        """Return the flood probability per year: P₀·e^(α(ηt − H))."""
        return self.flood_probability * np.exp(self.alpha * (np.multiply(self.level_rise, t) - height))

    def damage(self, t: ArrayLike, height: ArrayLike) -> Array:
        """Return the mean damage of a flood: equation 2.6, with economic growth."""
        return self.mean_damage * np.exp(np.multiply(self.economic_growth, t) + np.multiply(self.damage_growth, height))

    def expected_damage(self, t: ArrayLike, height: ArrayLike) -> Array:
        """Return probability × damage, per year: equation 2.7."""
        growth = np.multiply(self.risk_growth, t) - np.multiply(self.theta, height)
        return self.flood_probability * self.mean_damage * np.exp(growth)

    def investment(self, before: ArrayLike, after: ArrayLike) -> Array:
        """Return the cost of raising by u metres to a total of H: (c + b·u)·e^(λH)."""
        price = self.fixed_cost + self.cost_per_metre * np.subtract(after, before)
        return price * np.exp(np.multiply(self.cost_growth, after))

    def discount(self, t: ArrayLike) -> Array:
        """Return e^(−δt), the present value of an amount of 1 after t years."""
        return np.exp(np.multiply(-self.discount_rate, t))

    def risk_between(self, start: ArrayLike, end: ArrayLike, height: ArrayLike) -> Array:
        """Return the present value of the expected damage between two years, at one height."""
        net_growth = self.risk_growth - self.discount_rate
        at_start = self.expected_damage(start, height) * self.discount(start)
        return at_start * growth_integral(net_growth, np.subtract(end, start))

    def risk_from(self, start: ArrayLike, height: ArrayLike) -> Array:
        """Return the present value of all expected damage to come. After the horizon it stays as it is."""
        after = self.expected_damage(self.horizon, height) * self.discount(self.horizon) / self.discount_rate
        return self.risk_between(start, self.horizon, height) + after

    def first_middle_damage(self, heightening: float) -> float:
        """Return the middle expected damage of the first period: δ·π/θ, equation 3.3.

        π is the cost per metre of the first heightening.
        """
        return self.discount_rate * float(self.investment(0, heightening)) / heightening / self.theta

    def mean_expected_damage(self, start: float, end: float, height: float) -> float:
        """Return the mean over the period between two heightenings, which is its middle by section 3.1."""
        if end <= start:
            return float(self.expected_damage(start, height))
        growth = growth_integral(self.risk_growth, end - start) / (end - start)
        return float(self.expected_damage(start, height) * growth)
