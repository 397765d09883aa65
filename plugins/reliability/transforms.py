"""Between a quantity x and its standard normal value u: x = F⁻¹(Φ(u)), accurate far into both tails."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from plugins.reliability.standard import Array, density, interpolate
from plugins.sdk import BadInput, Distribution, Gumbel, Lognormal, Normal, Tabulated, Uniform, Weibull, text, typical

Quantity = float | Distribution
_FARTHEST = 37.0  # Φ(−u) underflows beyond this
_SLOPE_STEP = 1e-5  # in u
_LEAST_KEPT_PROBABILITY = 1e-12  # between the bounds of a truncated distribution

_NOTHING_LEFT = text(
    "the bounds leave nothing of this {kind} distribution; check lower and upper",
    "de grenzen laten niets over van deze verdeling ({kind}); controleer lower en upper",
)


def is_random(quantity: Quantity) -> bool:
    """Tell whether a quantity has any spread. A distribution with a standard deviation of 0 has none."""
    return isinstance(quantity, Distribution) and getattr(quantity, "sd", None) != 0


def log_moments(x: Lognormal) -> tuple[float, float]:
    """Return μ and σ of ln(x − shift): σ² = ln(1 + sd²/(mean − shift)²), and μ = ln(mean − shift) − σ²/2."""
    variance = math.log1p((x.sd / (x.mean - x.shift)) ** 2)
    return math.log(x.mean - x.shift) - variance / 2, math.sqrt(variance)


def from_standard(quantity: Quantity, u: ArrayLike) -> Array:
    """Return the value x = F⁻¹(Φ(u)) of a quantity, at standard normal values `u`."""
    standard = np.asarray(u, dtype=float)
    if not isinstance(quantity, Distribution) or not is_random(quantity):
        return np.full(standard.shape, typical(quantity))
    if not is_truncated(quantity):
        return _untruncated_value(quantity, standard)
    low, high, mass = _kept_part(quantity)
    # The probabilities on either side in the distribution before truncation. The smaller one has the more digits.
    below = ndtr(low) + mass * ndtr(standard)
    above = ndtr(-high) + mass * ndtr(-standard)
    inner = np.clip(_from_nearer_tail(below, above), -_FARTHEST, _FARTHEST)
    return np.clip(_untruncated_value(quantity, inner), quantity.lower, quantity.upper)


def to_standard(quantity: Quantity, x: ArrayLike) -> Array:
    """Return the standard normal value u = Φ⁻¹(F(x)), which is infinite outside what the quantity can take."""
    values = np.asarray(x, dtype=float)
    if not isinstance(quantity, Distribution) or not is_random(quantity):
        return np.where(values < typical(quantity), -np.inf, np.inf)
    u = _untruncated_standard(quantity, values)
    if not is_truncated(quantity):
        return u
    low, high, mass = _kept_part(quantity)
    u = np.clip(u, low, high)
    below = _between(low, u) / mass
    above = _between(u, high) / mass
    return _from_nearer_tail(below, above)


class Transform(NamedTuple):
    """A quantity as a function of its standard normal value u."""

    value: Callable[[Array], Array]
    slope: Callable[[Array, Array], Array | float]
    """dx/du, from u and the value there."""


def prepared(quantity: Quantity) -> Transform:
    """Return `from_standard` for repeated use, with short cuts for the two commonest distributions."""
    if isinstance(quantity, Normal) and not is_truncated(quantity):
        centre = quantity.mean
        sd = quantity.sd
        return Transform(lambda u: centre + sd * u, lambda u, x: sd)
    if isinstance(quantity, Lognormal) and not is_truncated(quantity) and not quantity.shift:
        mu, sigma = log_moments(quantity)
        return Transform(lambda u: np.exp(mu + sigma * u), lambda u, x: sigma * x)
    value = partial(from_standard, quantity)
    return Transform(value, lambda u, x: (value(u + _SLOPE_STEP) - x) / _SLOPE_STEP)


def quantile(quantity: Quantity, probability: float) -> float:
    """Return the value that is not exceeded with this probability."""
    return float(from_standard(quantity, ndtri(probability)))


def exceedance(quantity: Quantity, x: ArrayLike) -> Array:
    """Return the probability that the quantity exceeds `x`."""
    return ndtr(-to_standard(quantity, x))


def mean(quantity: Quantity) -> float:
    """Return the expected value. That of a table or a truncated distribution is found by integration."""
    if isinstance(quantity, Distribution) and (is_truncated(quantity) or isinstance(quantity, Tabulated)):
        u = np.linspace(-8, 8, 3201)
        return float(np.average(from_standard(quantity, u), weights=density(u)))
    return typical(quantity)


def is_truncated(x: Distribution) -> bool:
    """Tell whether bounds cut the distribution off. Those of a uniform distribution are its parameters."""
    return not isinstance(x, Uniform) and (x.lower is not None or x.upper is not None)


def _from_nearer_tail(below: Array, above: Array) -> Array:
    """Return the u that has these probabilities below and above it."""
    return np.where(below < above, ndtri(below), -ndtri(above))


def _between(low: ArrayLike, high: ArrayLike) -> Array:
    """Return Φ(high) − Φ(low), taken in the nearer tail."""
    in_upper_tail = ndtr(np.negative(low)) - ndtr(np.negative(high))
    in_lower_tail = ndtr(high) - ndtr(low)
    return np.where(np.greater(low, 0), in_upper_tail, in_lower_tail)


def _kept_part(x: Distribution) -> tuple[float, float, float]:
    """Return the u of both bounds in the distribution before truncation, and the probability between them."""
    low = -math.inf
    if x.lower is not None:
        low = float(_untruncated_standard(x, np.asarray(x.lower)))
    high = math.inf
    if x.upper is not None:
        high = float(_untruncated_standard(x, np.asarray(x.upper)))
    mass = float(_between(low, high))
    if not mass > _LEAST_KEPT_PROBABILITY:
        raise BadInput(_NOTHING_LEFT.format(kind=x.distribution))
    return low, high, mass


def _table(x: Tabulated) -> tuple[Array, Array]:
    """Return the rising values of a table, and the probability that each is exceeded."""
    values, exceeded = np.array([(point.value, point.exceedance_probability) for point in x.rising]).T
    return values, exceeded


def _untruncated_value(x: Distribution, u: Array) -> Array:
    """Return F⁻¹(Φ(u)). The logarithm of Φ keeps the digits that Φ itself loses in a tail."""
    match x:
        case Normal():
            return x.mean + x.sd * u
        case Lognormal():
            mu, sigma = log_moments(x)
            return x.shift + np.exp(mu + sigma * u)
        case Gumbel():
            return x.location - x.scale * np.log(-log_ndtr(np.minimum(u, _FARTHEST)))
        case Weibull():
            return x.location + x.scale * (-log_ndtr(-u)) ** (1 / x.shape)
        case Uniform():
            return x.lower + (x.upper - x.lower) * ndtr(u)
        case Tabulated():
            values, exceeded = _table(x)
            if x.interpolation == "linear":
                return np.interp(ndtr(-u), exceeded[::-1], values[::-1])
            return interpolate(-log_ndtr(-u), -np.log(exceeded), values)
    raise TypeError(x)


@np.errstate(divide="ignore", over="ignore")
def _untruncated_standard(x: Distribution, value: Array) -> Array:
    """Return Φ⁻¹(F(value)). `ndtri_exp` is Φ⁻¹ from the logarithm of a probability."""
    match x:
        case Normal():
            return (value - x.mean) / x.sd
        case Lognormal():
            mu, sigma = log_moments(x)
            return (np.log(np.maximum(value - x.shift, 0)) - mu) / sigma
        case Gumbel():
            # F(x) = exp(−exp(−(x − location)/scale))
            return ndtri_exp(-np.exp(-(value - x.location) / x.scale))
        case Weibull():
            # 1 − F(x) = exp(−((x − location)/scale)^shape)
            return -ndtri_exp(-((np.maximum(value - x.location, 0) / x.scale) ** x.shape))
        case Uniform():
            return ndtri(np.clip((value - x.lower) / (x.upper - x.lower), 0, 1))
        case Tabulated():
            values, exceeded = _table(x)
            if x.interpolation == "linear":
                return -ndtri(np.interp(value, values, exceeded))
            return -ndtri_exp(np.minimum(interpolate(value, values, np.log(exceeded)), 0))
    raise TypeError(x)
