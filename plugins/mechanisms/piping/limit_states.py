"""The three limit states. Each is linear in the water level h, so each has a critical level: Z = h_c − h."""

from dataclasses import dataclass

import numpy as np

from plugins.mechanisms.piping import physics
from plugins.mechanisms.piping.outputs import Member
from plugins.mechanisms.piping.physics import Number
from plugins.reliability import Array, Values

MEMBERS: tuple[Member, ...] = ("uplift", "heave", "backward_erosion")


@dataclass(frozen=True)
class State:
    """What follows from the soil alone. Heads are in m above `exit_level`."""

    exit_level: Number
    polder_level: Number
    response: Number
    entry_length: Number
    seepage_length: Number
    cover_loss: Number
    uplift_head: Number
    heave_head: Number
    erosion_head: Number

    def aquifer_head(self, level: Number) -> Number:
        """φ = h_p + r·(h − h_p), in m NAP."""
        return self.polder_level + self.response * (level - self.polder_level)

    def reduced_head(self, level: Number) -> Number:
        return level - self.exit_level - self.cover_loss

    def critical_levels(self) -> Array:
        """The water level at which each of `MEMBERS` fails."""

        def level_for(head: Number) -> Number:
            return self.polder_level + (self.exit_level + head - self.polder_level) / self.response

        erosion = self.exit_level + self.cover_loss + self.erosion_head
        return np.array(np.broadcast_arrays(level_for(self.uplift_head), level_for(self.heave_head), erosion))


def state(x: Values, sealed_canal: bool) -> State:
    polder = x.get("polder_level", x["exit_level"])
    cover = x["cover_thickness"]
    entry, head_loss = _entry_resistance(x, sealed_canal)
    length = x["seepage_length"] + entry + x.get("extra_seepage_length", 0.0)
    sellmeijer = physics.critical_head(length, x["aquifer_thickness"], x["permeability"], x["d70"])
    return State(
        exit_level=np.maximum(x["exit_level"], polder),
        polder_level=polder,
        response=x["response_factor"] if "response_factor" in x else _response(x, head_loss),
        entry_length=entry,
        seepage_length=length,
        cover_loss=physics.COVER_RESISTANCE * cover,
        uplift_head=x["uplift_model_factor"] * physics.uplift_head(cover, x.get("cover_unit_weight", physics.WATER)),
        heave_head=x["critical_heave_gradient"] * cover,
        erosion_head=x["erosion_model_factor"] * sellmeijer,
    )


def _leakage(x: Values, side: str) -> Number:
    return physics.leakage_length(x["permeability"], x["aquifer_thickness"], x[f"{side}.resistance_days"])


def _entry_resistance(x: Values, sealed_canal: bool) -> tuple[Number, Number]:
    """The length that the foreland adds to the pipe's path, and the length that stands for its loss of head."""
    if "foreland.length" not in x:
        return 0.0, 0.0
    length, leakage = x["foreland.length"], _leakage(x, "foreland")
    entry = physics.effective_length(length, leakage)
    return entry, physics.sealed_effective_length(length, leakage) if sealed_canal else entry


def _response(x: Values, entry: Number) -> Number:
    base, length, distance = (x[f"hinterland.{name}"] for name in ("base_width", "length", "exit_distance"))
    return np.maximum(physics.response_factor(entry, base, length, _leakage(x, "hinterland"), distance), 1e-6)
