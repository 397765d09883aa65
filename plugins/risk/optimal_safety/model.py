"""Eijgenraam's (2009) model of one ring part, at time t (years) and total heightening H (m)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def growth_integral(rate: float, years: ArrayLike) -> Array:
    """∫ e^(rate·t) dt from 0 to `years`."""
    return np.asarray(years, dtype=float) if abs(rate) < 1e-12 else np.expm1(np.multiply(rate, years)) / rate


@dataclass(frozen=True)
class RingModel:
    """`mean_damage` is over all floods of today, and `damage_growth` is ζ + ε."""

    flood_probability: float
    mean_damage: float
    fixed_cost: float
    cost_per_metre: float
    cost_growth: float
    alpha: float
    damage_growth: float
    level_rise: float
    economic_growth: float
    discount_rate: float
    horizon: float

    @property
    def theta(self) -> float:
        return self.alpha - self.damage_growth

    @property
    def risk_growth(self) -> float:
        return self.alpha * self.level_rise + self.economic_growth

    def probability(self, t: ArrayLike, height: ArrayLike) -> Array:
        """P₀·e^(α(ηt − H))"""
        return self.flood_probability * np.exp(self.alpha * (np.multiply(self.level_rise, t) - height))

    def damage(self, t: ArrayLike, height: ArrayLike) -> Array:
        """Equation 2.6, with economic growth."""
        return self.mean_damage * np.exp(np.multiply(self.economic_growth, t) + np.multiply(self.damage_growth, height))

    def expected_damage(self, t: ArrayLike, height: ArrayLike) -> Array:
        """Equation 2.7."""
        growth = np.multiply(self.risk_growth, t) - np.multiply(self.theta, height)
        return self.flood_probability * self.mean_damage * np.exp(growth)

    def investment(self, before: ArrayLike, after: ArrayLike) -> Array:
        """(c + b·u)·e^(λH)"""
        price = self.fixed_cost + self.cost_per_metre * np.subtract(after, before)
        return price * np.exp(np.multiply(self.cost_growth, after))

    def discount(self, t: ArrayLike) -> Array:
        return np.exp(np.multiply(-self.discount_rate, t))

    def risk_between(self, start: ArrayLike, end: ArrayLike, height: ArrayLike) -> Array:
        """The present value of the expected damage, at one height."""
        net_growth = self.risk_growth - self.discount_rate
        at_start = self.expected_damage(start, height) * self.discount(start)
        return at_start * growth_integral(net_growth, np.subtract(end, start))

    def risk_from(self, start: ArrayLike, height: ArrayLike) -> Array:
        """The same for all time to come. After the horizon the expected damage stays as it is."""
        after = self.expected_damage(self.horizon, height) * self.discount(self.horizon) / self.discount_rate
        return self.risk_between(start, self.horizon, height) + after

    def first_middle_damage(self, heightening: float) -> float:
        """Equation 3.3: δ·π/θ, with π the cost per metre of the first heightening."""
        return self.discount_rate * float(self.investment(0, heightening)) / heightening / self.theta

    def mean_expected_damage(self, start: float, end: float, height: float) -> float:
        """Over the period between two heightenings, which is its middle by section 3.1."""
        growth = growth_integral(self.risk_growth, end - start) / (end - start) if end > start else 1
        return float(self.expected_damage(start, height) * growth)
