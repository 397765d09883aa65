"""The three limit states. Each is linear in the water level h, so each has a critical level: Z = h_c − h."""

from functools import cached_property

import numpy as np

from plugins.mechanisms.piping import physics
from plugins.mechanisms.piping.outputs import Member
from plugins.mechanisms.piping.physics import Number
from plugins.reliability import Array, Values

MEMBERS: tuple[Member, ...] = ("uplift", "heave", "backward_erosion")


class State:
    """What follows from the soil `x`. The exit is the higher of exit and polder level, unless `exit_at` names one."""

    def __init__(self, x: Values, sealed_canal: bool = False, exit_at: str | None = None) -> None:
        self.x, self.sealed_canal = x, sealed_canal
        self.polder_level: Number = x["polder_level" if "polder_level" in x else "exit_level"]
        self.exit_level = x[exit_at] if exit_at else np.maximum(x["exit_level"], self.polder_level)

    def leakage(self, side: str) -> Number:
        x = self.x
        return physics.leakage_length(x["permeability"], x["aquifer_thickness"], x[f"{side}.resistance_days"])

    @cached_property
    def entry_length(self) -> Number:
        if "foreland.length" not in self.x:
            return 0.0
        return physics.effective_length(self.x["foreland.length"], self.leakage("foreland"))

    @cached_property
    def seepage_length(self) -> Number:
        return self.x["seepage_length"] + (self.entry_length + self.x.get("extra_seepage_length", 0.0))

    @cached_property
    def response(self) -> Number:
        if "response_factor" in self.x:
            return self.x["response_factor"]
        entry = self.entry_length
        if self.sealed_canal:
            entry = physics.sealed_effective_length(self.x["foreland.length"], self.leakage("foreland"))
        base, length, distance = (self.x[f"hinterland.{name}"] for name in ("base_width", "length", "exit_distance"))
        return np.maximum(physics.response_factor(entry, base, length, self.leakage("hinterland"), distance), 1e-6)

    def resistance(self, member: Member) -> Number:
        """The critical head, in m, with its model factor."""
        x, cover = self.x, self.x["cover_thickness"]
        if member == "uplift":
            return x["uplift_model_factor"] * physics.uplift_head(cover, x.get("cover_unit_weight", physics.WATER))
        if member == "heave":
            return x["critical_heave_gradient"] * cover
        head = physics.critical_head(self.seepage_length, x["aquifer_thickness"], x["permeability"], x["d70"])
        return x["erosion_model_factor"] * head

    def aquifer_head(self, level: Number) -> Number:
        """φ = h_p + r·(h − h_p), in m NAP."""
        return self.polder_level + self.response * (level - self.polder_level)

    def load(self, member: Member, level: Number) -> Number:
        """The acting head, in m."""
        if member == "backward_erosion":
            return level - self.exit_level - physics.COVER_RESISTANCE * self.x["cover_thickness"]
        return self.aquifer_head(level) - self.exit_level

    def critical_level(self, member: Member) -> Number:
        """The water level at which the load equals the resistance."""
        if member == "backward_erosion":
            return self.resistance(member) - self.load(member, 0.0)
        return self.polder_level + (self.exit_level + self.resistance(member) - self.polder_level) / self.response


def erosion_level_with_derivatives(x: Values, exit_at: str = "exit_level") -> tuple[Array, Values]:
    """The critical level of backward erosion, and its derivative to each quantity. It saves FORM its differences."""
    soil = State(x, exit_at=exit_at)
    head, length = soil.resistance("backward_erosion"), soil.seepage_length
    geometry = physics.geometry_elasticity(length, x["aquifer_thickness"])
    per_metre = head * (2 / 3 - geometry) / length
    derivatives = {
        exit_at: 1.0,
        "cover_thickness": physics.COVER_RESISTANCE,
        "seepage_length": per_metre,
        "erosion_model_factor": head / x["erosion_model_factor"],
        "d70": 0.4 * head / x["d70"],
        "permeability": head / (-3 * x["permeability"]),
        "aquifer_thickness": head * geometry / x["aquifer_thickness"],
    }
    if "foreland.length" in x:
        slope = 1 - (soil.entry_length / soil.leakage("foreland")) ** 2
        derivatives["foreland.length"] = per_metre * slope
        # λ goes with the square root of each of these three.
        through_leakage = per_metre * (soil.entry_length - x["foreland.length"] * slope) / 2
        for name in ("permeability", "aquifer_thickness", "foreland.resistance_days"):
            derivatives[name] = derivatives.get(name, 0.0) + through_leakage / np.maximum(x[name], 1e-300)
    return head - soil.load("backward_erosion", 0.0), derivatives
