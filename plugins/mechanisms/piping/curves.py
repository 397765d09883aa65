"""The fragility curves of one subsoil: those of the sub-mechanisms, and of their parallel system."""

from functools import partial

import numpy as np

from plugins.mechanisms.piping.limit_states import MEMBERS, State, erosion_level_with_derivatives
from plugins.mechanisms.piping.member_curve import CriticalLevel, member_curve
from plugins.mechanisms.piping.outputs import Member
from plugins.mechanisms.piping.subsoil import LEVELS, Subsoil
from plugins.reliability import Array, Curve, Reliability, Values, Variables, parallel, quantile
from plugins.reliability.systems import parallel_beta
from plugins.sdk import Context


class SubsoilCurves:
    """`members` follows the order of `MEMBERS`."""

    def __init__(self, subsoil: Subsoil, correlations: list[tuple[str, str, float]], context: Context) -> None:
        self.subsoil = subsoil
        self.variables = Variables(subsoil.quantities, correlations)
        self.members = [member_curve(self.variables, _critical_level(name, subsoil), context) for name in MEMBERS]
        strongest = np.max([member.aimed_levels for member in self.members], axis=0)
        ends = [member.curve.levels[[0, -1]] for member in self.members]
        levels = np.unique(np.concatenate([strongest[np.abs(strongest) < 1e6], *ends]))
        self.system = Curve(levels, parallel_beta([member.at(levels) for member in self.members]))

    def system_at(self, level: float) -> Reliability:
        return parallel([member.at(np.array([level])) for member in self.members])


def _critical_level(member: Member, subsoil: Subsoil) -> CriticalLevel:
    exit_at = _exit_for_form(subsoil)

    def value(x: Values) -> Array:
        return State(x, subsoil.sealed_canal, exit_at).critical_level(member)

    name = member.replace("_", " ") + (f" in scenario {subsoil.name}" if subsoil.name else "")
    exact = partial(erosion_level_with_derivatives, exit_at=exit_at) if member == "backward_erosion" else None
    return CriticalLevel(name, value, exact)


def _exit_for_form(subsoil: Subsoil) -> str:
    """FORM cannot settle on the kink in the higher of two levels. Either one alone is on the safe side."""
    given = [name for name in LEVELS if name in subsoil.quantities]
    return max(given, key=lambda name: quantile(subsoil.quantities[name], 0.25))
