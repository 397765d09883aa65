"""The three limit states, as in GeoProb-Pipe.

Each is linear in the water level h, so each has a critical level h_c, and Z = h_c − h.
"""

from functools import cached_property
from typing import Literal

import numpy as np

from plugins.mechanisms.piping import physics
from plugins.mechanisms.piping.outputs import Member
from plugins.mechanisms.piping.physics import Number
from plugins.reliability import Array, Values

MEMBERS: tuple[Member, ...] = ("uplift", "heave", "backward_erosion")
"""The sub-mechanisms: the members of a parallel system, which fails only if all three do."""

# The critical level divides by the response factor.
_LEAST_RESPONSE = 1e-6


class LimitStates:
    """The loads and resistances of one soil, or of many at once. Lengths and heads are in m, and levels in m NAP."""

    def __init__(self, soil: Values, sealed_canal: bool = False, exit_at: str | None = None) -> None:
        """Take the value of each quantity by its name.

        The water comes out at the higher of the exit and the polder level, unless `exit_at` names one of the two.
        """
        self.soil = soil
        self.sealed_canal = sealed_canal
        self.polder_level: Number = soil["exit_level"]
        if "polder_level" in soil:
            self.polder_level = soil["polder_level"]
        if exit_at:
            self.exit_level: Number = soil[exit_at]
        else:
            self.exit_level = np.maximum(soil["exit_level"], self.polder_level)

    def leakage_length(self, side: Literal["foreland", "hinterland"]) -> Number:
        soil = self.soil
        return physics.leakage_length(soil["permeability"], soil["aquifer_thickness"], soil[f"{side}.resistance_days"])

    @cached_property
    def entry_length(self) -> Number:
        """The length that the entry resistance of a foreland adds to the seepage path."""
        if "foreland.length" not in self.soil:
            return 0.0
        return physics.effective_length(self.soil["foreland.length"], self.leakage_length("foreland"))

    @cached_property
    def seepage_length(self) -> Number:
        """The whole path, with the entry resistance and any extra length that is being tried."""
        added = self.entry_length + self.soil.get("extra_seepage_length", 0.0)
        return self.soil["seepage_length"] + added

    @cached_property
    def response_factor(self) -> Number:
        """The given one, or else the one that follows from the foreland and the hinterland."""
        soil = self.soil
        if "response_factor" in soil:
            return soil["response_factor"]
        entry = self.entry_length
        if self.sealed_canal:
            entry = physics.sealed_effective_length(soil["foreland.length"], self.leakage_length("foreland"))
        response = physics.response_factor(
            entry=entry,
            base=soil["hinterland.base_width"],
            hinterland=soil["hinterland.length"],
            leakage=self.leakage_length("hinterland"),
            distance=soil["hinterland.exit_distance"],
        )
        return np.maximum(response, _LEAST_RESPONSE)

    def resistance(self, member: Member) -> Number:
        """Return the critical head of a sub-mechanism, with its model factor."""
        soil = self.soil
        if member == "uplift":
            # Only a cover of no thickness may lack a unit weight.
            unit_weight = soil.get("cover_unit_weight", physics.WATER)
            return soil["uplift_model_factor"] * physics.uplift_head(soil["cover_thickness"], unit_weight)
        if member == "heave":
            return soil["critical_heave_gradient"] * soil["cover_thickness"]
        head = physics.critical_head(self.seepage_length, soil["aquifer_thickness"], soil["permeability"], soil["d70"])
        return soil["erosion_model_factor"] * head

    def aquifer_head(self, level: Number) -> Number:
        """Return the head under the cover at the exit, for a water level h: φ = h_p + r·(h − h_p)."""
        return self.polder_level + self.response_factor * (level - self.polder_level)

    def load(self, member: Member, level: Number) -> Number:
        """Return the acting head at a water level h: h − h_e − 0.3·d for backward erosion, and else φ − h_e."""
        if member == "backward_erosion":
            return level - self.exit_level - physics.COVER_RESISTANCE * self.soil["cover_thickness"]
        return self.aquifer_head(level) - self.exit_level

    def critical_level(self, member: Member) -> Number:
        """Return the water level at which the load equals the resistance."""
        if member == "backward_erosion":
            return self.resistance(member) - self.load(member, 0.0)
        critical_aquifer_head = self.exit_level + self.resistance(member)
        return self.polder_level + (critical_aquifer_head - self.polder_level) / self.response_factor


def erosion_level_with_derivatives(soil: Values, exit_at: str = "exit_level") -> tuple[Array, Values]:
    """Return the critical level of backward erosion in m NAP, and its derivative to each quantity.

    With these, FORM needs no finite differences.
    """
    states = LimitStates(soil, exit_at=exit_at)
    head = states.resistance("backward_erosion")
    length = states.seepage_length
    # Sellmeijer's critical head goes with L^(2/3)·k^(−1/3)·d70^0.4·F_geo(D/L).
    geometry = physics.geometry_elasticity(length, soil["aquifer_thickness"])
    per_metre = head * (2 / 3 - geometry) / length
    derivatives = {
        exit_at: 1.0,
        "cover_thickness": physics.COVER_RESISTANCE,
        "seepage_length": per_metre,
        "erosion_model_factor": head / soil["erosion_model_factor"],
        "d70": 0.4 * head / soil["d70"],
        "permeability": head / (-3 * soil["permeability"]),
        "aquifer_thickness": head * geometry / soil["aquifer_thickness"],
    }
    if "foreland.length" in soil:
        # The entry length is W = λ·tanh(L₁/λ), so ∂W/∂L₁ = 1 − (W/λ)² and λ·∂W/∂λ = W − L₁·∂W/∂L₁.
        entry_per_metre = 1 - (states.entry_length / states.leakage_length("foreland")) ** 2
        derivatives["foreland.length"] = per_metre * entry_per_metre
        # λ goes with the square root of each of these three.
        through_leakage = per_metre * (states.entry_length - soil["foreland.length"] * entry_per_metre) / 2
        for name in ("permeability", "aquifer_thickness", "foreland.resistance_days"):
            derivatives[name] = derivatives.get(name, 0.0) + through_leakage / np.maximum(soil[name], 1e-300)
    return head - states.load("backward_erosion", 0.0), derivatives
