"""The fragility curves of one subsoil: those of the sub-mechanisms, and of their parallel system."""

from functools import partial, reduce

import numpy as np

from plugins.mechanisms.piping.limit_states import MEMBERS, LimitStates, erosion_level_with_derivatives
from plugins.mechanisms.piping.member_curve import FARTHEST_LEVEL, CriticalLevel, MemberCurve, member_curve, stronger_of
from plugins.mechanisms.piping.outputs import Member
from plugins.mechanisms.piping.subsoil import LEVELS, Subsoil
from plugins.reliability import Array, Curve, Reliability, Values, Variables, parallel, quantile
from plugins.reliability.systems import parallel_beta
from plugins.sdk import Context, Message, text

# The tail of an exit or polder level beyond this probability does not decide which of the two is higher.
_RARE = 1e-4

_IN_WORDS: dict[Member, Message] = {
    "uplift": Message("uplift", "opbarsten"),
    "heave": Message("heave", "heave"),
    "backward_erosion": Message("backward erosion", "terugschrijdende erosie"),
}
_IN_SCENARIO = text("{member} in scenario {scenario}", "{member} in scenario {scenario}")


class SubsoilCurves:
    """The curves of one subsoil. `members` follows the order of `MEMBERS`, and `system` is that of piping itself."""

    def __init__(self, subsoil: Subsoil, correlations: list[tuple[str, str, float]], context: Context) -> None:
        self.subsoil = subsoil
        self.variables = Variables(subsoil.quantities, correlations)
        self.members = [self._member_curve(name, context) for name in MEMBERS]
        levels = self._system_levels()
        self.system = Curve(levels, parallel_beta([member.at(levels) for member in self.members]))

    def system_at(self, level: float) -> Reliability:
        """Return the reliability of the parallel system at one water level in m NAP."""
        return parallel([member.at(np.array([level])) for member in self.members])

    def _member_curve(self, name: Member, context: Context) -> MemberCurve:
        """Return the curve of one sub-mechanism.

        FORM cannot settle on the kink in the higher of exit and polder level, so it takes each by itself. Either one
        alone is on the safe side, and so is the stronger of their two curves.
        """
        critical_levels = [_critical_level(name, self.subsoil, exit_at) for exit_at in _possible_exits(self.subsoil)]
        curves = [member_curve(self.variables, critical, context) for critical in critical_levels]
        return reduce(stronger_of, curves)

    def _system_levels(self) -> Array:
        """Return the levels of the strongest member at each aimed β, which the system follows, and all curves' ends."""
        strongest = np.max([member.aimed_levels for member in self.members], axis=0)
        within_reach = strongest[np.abs(strongest) < FARTHEST_LEVEL]
        ends = [member.curve.levels[[0, -1]] for member in self.members]
        return np.unique(np.concatenate([within_reach, *ends]))


def _critical_level(member: Member, subsoil: Subsoil, exit_at: str) -> CriticalLevel:
    def value(soil: Values) -> Array:
        return LimitStates(soil, subsoil.sealed_canal, exit_at).critical_level(member)

    name = _IN_WORDS[member]
    if subsoil.name:
        name = _IN_SCENARIO.format(member=name, scenario=subsoil.name)
    if member == "backward_erosion":
        return CriticalLevel(name, value, partial(erosion_level_with_derivatives, exit_at=exit_at))
    return CriticalLevel(name, value)


def _possible_exits(subsoil: Subsoil) -> list[str]:
    """Return those of the exit and the polder level that can be the higher one."""
    given = {name: subsoil.quantities[name] for name in LEVELS if name in subsoil.quantities}
    surely_reached = max(quantile(level, _RARE) for level in given.values())
    return [name for name, level in given.items() if quantile(level, 1 - _RARE) >= surely_reached]
