"""The values with which distributions enter the design check: for each test, the least favourable from 5% to 95%.

WBI 2017 fixes one tail for each quantity. That is the wrong one where a quantity acts in two ways: a thicker or more
permeable aquifer also lengthens the entry resistance, and a higher polder level also raises the head under the cover.
"""

import math
from collections.abc import Callable

import numpy as np

from plugins.mechanisms.piping.limit_states import LimitStates
from plugins.mechanisms.piping.outputs import Member
from plugins.mechanisms.piping.physics import Number
from plugins.mechanisms.piping.subsoil import LEVELS, Subsoil, least_value
from plugins.reliability import Array, Values, is_random, mean, quantile
from plugins.reliability.transforms import Quantity, is_truncated, log_moments
from plugins.sdk import Lognormal

# The customary tails, of WBI 2017 (Riskeer). They stand wherever the choice makes no difference.
UNFAVOURABLE_WHEN_HIGH = (
    "aquifer_thickness",
    "permeability",
    "response_factor",
    "hinterland.length",
    "hinterland.resistance_days",
)
AQUIFER = ("aquifer_thickness", "permeability")
# Φ⁻¹(0.95)
_UPPER_TAIL = 1.6448536269514722
# With entry resistance, the worst aquifer can lie between the tails.
_AQUIFER_STEPS = 25
_MOST_SWEEPS = 6
_NO_RESISTANCE = 1e-9  # m


class DesignValues:
    """The range of each quantity of a subsoil. `customary` holds the values that WBI 2017 would take."""

    def __init__(self, subsoil: Subsoil, fixed: dict[str, float]) -> None:
        """Take the ranges from the subsoil's distributions, except for the quantities that `fixed` gives a value."""
        self._sealed_canal = subsoil.sealed_canal
        self.ranges: dict[str, tuple[float, float]] = {}
        self.customary: dict[str, float] = {}
        for name, quantity in subsoil.quantities.items():
            if name in fixed:
                self.customary[name] = fixed[name]
            elif name.endswith("model_factor") or not is_random(quantity):
                self.customary[name] = mean(quantity)
            else:
                self._add_range(name, subsoil)

    def _add_range(self, name: str, subsoil: Subsoil) -> None:
        if name in subsoil.uncut:
            # The tails of a distribution that was cut off at zero would be too favourable.
            low, high = _tails(subsoil.uncut[name])
            low = max(low, least_value(name))
            high = max(high, low)
        else:
            low, high = _tails(subsoil.quantities[name])
        self.ranges[name] = (low, high)
        if name in UNFAVOURABLE_WHEN_HIGH:
            self.customary[name] = high
        else:
            self.customary[name] = low

    def weakest(self, member: Member, level: float) -> dict[str, float]:
        """Return the values that give a sub-mechanism its lowest safety factor at this water level."""
        return self.worst(lambda states: utilisation(states.load(member, level), states.resistance(member)))

    def worst(self, severity: Callable[[LimitStates], Number]) -> dict[str, float]:
        """Return the values at which `severity` is largest. Quantities that act on each other are varied together."""
        values = dict(self.customary)
        largest = float(severity(LimitStates(values, self._sealed_canal)))
        trials = self._trials()
        for _ in range(_MOST_SWEEPS):
            before = largest
            for trial in trials:
                severities = np.atleast_1d(severity(LimitStates(values | trial, self._sealed_canal)))
                index = int(severities.argmax())
                if severities[index] > largest + 1e-12 * abs(largest):
                    largest = float(severities[index])
                    values |= {name: float(column[index]) for name, column in trial.items()}
            if largest == before:
                break
        return values

    def _trials(self) -> list[Values]:
        """Return, for each group of uncertain quantities, every combination of the values to try."""
        groups = [AQUIFER, LEVELS, *((name,) for name in self.ranges if name not in (*AQUIFER, *LEVELS))]
        trials = []
        for group in groups:
            if names := [name for name in group if name in self.ranges]:
                grids = np.meshgrid(*map(self._candidates, names))
                trials.append({name: grid.ravel() for name, grid in zip(names, grids, strict=True)})
        return trials

    def _candidates(self, name: str) -> Array:
        low, high = self.ranges[name]
        if name in AQUIFER:
            return np.geomspace(low, high, _AQUIFER_STEPS)
        if name == "polder_level":
            # The head under the cover is at its highest above the exit when the polder's water just reaches it.
            return np.array([low, high, np.clip(self.customary["exit_level"], low, high)])
        return np.array([low, high])


def utilisation(load: Number, resistance: Number) -> Number:
    """Return the inverse of the safety factor. Without a load it is negative, and rises as failure comes nearer."""
    return np.where(load > 0, load / np.maximum(resistance, _NO_RESISTANCE), load - np.maximum(resistance, 0))


def _tails(quantity: Quantity) -> tuple[float, float]:
    """Return the 5% and the 95% value."""
    low = quantile(quantity, 0.05)
    high = quantile(quantity, 0.95)
    if not isinstance(quantity, Lognormal) or is_truncated(quantity):
        return low, high
    _, log_sd = log_moments(quantity)
    if log_sd > _UPPER_TAIL:
        # At one mean, the 95% value peaks where σ of the logarithm is 1.645. A still wider spread is no credit.
        high = quantity.shift + (quantity.mean - quantity.shift) * math.exp(_UPPER_TAIL**2 / 2)
    return low, high
