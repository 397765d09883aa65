"""The semi-probabilistic check at the design level, after WBI 2017."""

import math
from collections.abc import Sequence

import numpy as np

from plugins.mechanisms.piping import physics
from plugins.mechanisms.piping.design_values import DesignValues, utilisation
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.limit_states import MEMBERS, LimitStates
from plugins.mechanisms.piping.outputs import Bligh, Design, DesignValue, Member, MemberCheck, MemberValues
from plugins.mechanisms.piping.physics import Number
from plugins.mechanisms.piping.subsoil import Subsoil
from plugins.reliability import beta_of
from plugins.sdk import Context, Message, text

DESIGN_HEAVE_GRADIENT = 0.3
# The constants a, b and c of `_calibrated_beta`.
_CALIBRATION: dict[Member, tuple[float, float, float]] = {
    "uplift": (0.46, 0.48, 0.27),
    "heave": (0.48, 0.37, 0.30),
    "backward_erosion": (0.37, 1.04, 0.43),
}
_MOST_ROUNDS = 10
_LENGTH_TOLERANCE = 1e-6  # m
_NO_COVER = 1e-6  # m
_NO_LOAD = 1e-9  # m

_PRIMARY_CALIBRATION = Message(
    "The indicative β's follow a calibration for primary defences. None exists for regional levees.",
    "De indicatieve β's volgen een kalibratie voor primaire keringen. Voor regionale keringen bestaat er geen.",
)
_DEFAULT_CREEP_FACTOR = text(
    "Bligh's creep factor of {factor:g}, chosen by d70",
    "de creepfactor van Bligh van {factor:g}, gekozen op grond van d70",
)


def design_values(subsoil: Subsoil, given: PipingInput) -> DesignValues:
    """Return the ranges from which the design check takes its values."""
    if given.critical_heave_gradient is None:
        return DesignValues(subsoil, {"critical_heave_gradient": DESIGN_HEAVE_GRADIENT})
    return DesignValues(subsoil, {})


def design_check(subsoil: Subsoil, level: float, given: PipingInput, context: Context) -> Design:
    """Check one subsoil at a water level in m NAP. Each sub-mechanism takes the values that are worst for it."""
    values = design_values(subsoil, given)
    states = {name: LimitStates(values.weakest(name, level), subsoil.sealed_canal) for name in MEMBERS}
    members = [_member_check(name, states[name], level, given, context) for name in MEMBERS]
    # Piping needs all three, so the strongest decides. Of two that are equal, the later one does.
    strongest = max(reversed(members), key=lambda member: factor_or_infinity(member.safety_factor))
    passes = factor_or_infinity(strongest.safety_factor) >= given.required_safety_factor

    erosion = states["backward_erosion"]
    heave = states["heave"]
    required_length = _required_length(erosion, values, level, given.required_safety_factor)
    extra_length = 0.0
    if not passes:
        extra_length = max(required_length - erosion.seepage_length, 0.0)
    creep_factor = given.creep_factor or physics.creep_factor(erosion.soil["d70"])
    return Design(
        water_level=level,
        scenario=subsoil.name,
        safety_factor=strongest.safety_factor,
        passes=passes,
        governing=strongest.name,
        seepage_length=erosion.seepage_length,
        entry_length=erosion.entry_length,
        required_seepage_length=required_length,
        required_length_scenario=subsoil.name,
        extra_seepage_length=extra_length,
        critical_head=erosion.resistance("backward_erosion"),
        reduced_head=erosion.load("backward_erosion", level),
        response_factor=heave.response_factor,
        aquifer_head=heave.aquifer_head(level),
        exit_gradient=_exit_gradient(heave, level),
        sub_mechanisms=members,
        bligh=_bligh(values, level, creep_factor),
        values=[DesignValue(name=name, value=value) for name, value in states[strongest.name].soil.items()],
        sub_mechanism_values=[_member_values(name, states) for name in values.ranges],
    )


def warn_of_default_creep_factor(design: Design, given: PipingInput, context: Context) -> None:
    """Say that Bligh's rule rests on an unverified creep factor, unless the input gives one."""
    if given.creep_factor is None:
        context.warn_unverified(_DEFAULT_CREEP_FACTOR.format(factor=design.bligh.creep_factor))


def governing_design(designs: Sequence[Design], required_safety_factor: float) -> Design:
    """Return the check with the lowest safety factor, with required lengths that serve every scenario.

    A scenario whose cover holds needs no length.
    """
    lowest = min(designs, key=lambda design: factor_or_infinity(design.safety_factor))
    served = [lowest, *(design for design in designs if not cover_holds(design, required_safety_factor))]
    longest = max(served, key=lambda design: _comparable_length(design, lowest))
    by_bligh = max(_comparable_length(design.bligh, lowest.bligh) for design in served)
    return lowest.model_copy(
        update={
            "required_seepage_length": _comparable_length(longest, lowest),
            "required_length_scenario": longest.scenario,
            "extra_seepage_length": max(design.extra_seepage_length or 0.0 for design in designs),
            "bligh": lowest.bligh.model_copy(update={"required_seepage_length": by_bligh}),
        }
    )


def cover_holds(design: Design, required_safety_factor: float) -> bool:
    """Say whether uplift or heave alone has the required safety factor."""
    cover = [member for member in design.sub_mechanisms if member.name != "backward_erosion"]
    return any(factor_or_infinity(member.safety_factor) >= required_safety_factor for member in cover)


def factor_or_infinity(safety_factor: float | None) -> float:
    """Return a safety factor as a number to compare. It is None where there is no load, which counts as infinite."""
    if safety_factor is None:
        return math.inf
    return safety_factor


def _comparable_length(own: Design | Bligh, shown: Design | Bligh) -> float:
    """Return a scenario's required length in m, to compare with a length that holds the entry resistance of `shown`."""
    if own.required_seepage_length <= own.entry_length:
        return own.required_seepage_length
    return own.required_seepage_length + max(shown.entry_length - own.entry_length, 0.0)


def _required_length(erosion: LimitStates, values: DesignValues, level: float, safety_factor: float) -> float:
    """Return the length in m, with the entry resistance of `erosion`, that gives backward erosion this safety factor.

    Which aquifer is the worst depends on the length, so it is sought again at each length that is found.
    """
    weakest = erosion
    from_outer_toe = -math.inf
    for _ in range(_MOST_ROUNDS):
        soil = weakest.soil
        head = weakest.load("backward_erosion", level) * safety_factor / soil["erosion_model_factor"]
        total = physics.required_seepage_length(head, soil["aquifer_thickness"], soil["permeability"], soil["d70"])
        if total == 0:
            return 0.0
        if total - weakest.entry_length <= from_outer_toe + _LENGTH_TOLERANCE:
            break
        from_outer_toe = total - weakest.entry_length
        weakest = _weakest_at_length(max(from_outer_toe, physics.SHORTEST_PATH), values, level)
    return float(max(from_outer_toe + erosion.entry_length, 0.0))


def _weakest_at_length(length: float, values: DesignValues, level: float) -> LimitStates:
    """Return the soil that is worst for backward erosion, if the path from the outer toe had this length in m."""

    def severity(states: LimitStates) -> Number:
        at_length = LimitStates(states.soil | {"seepage_length": length})
        return utilisation(at_length.load("backward_erosion", level), at_length.resistance("backward_erosion"))

    return LimitStates(values.worst(severity))


def _exit_gradient(states: LimitStates, level: float) -> float | None:
    """Return the gradient over the cover, i = (φ − h_e)/d, or None without a cover."""
    cover = states.soil["cover_thickness"]
    if cover <= _NO_COVER:
        return None
    return float(states.load("heave", level) / cover)


def _safety_factor(resistance: float, load: float) -> float | None:
    if load > _NO_LOAD:
        return resistance / load
    return None


def _member_check(name: Member, states: LimitStates, level: float, given: PipingInput, context: Context) -> MemberCheck:
    # A cover that is lighter than water has no resistance, rather than a negative one.
    resistance = max(states.resistance(name), 0)
    load = states.load(name, level)
    factor = _safety_factor(resistance, load)
    beta = None
    if given.calibration_norm and factor:
        beta = _calibrated_beta(name, factor, given.calibration_norm)
        context.warn(_PRIMARY_CALIBRATION)
    return MemberCheck(name=name, resistance=resistance, load=load, safety_factor=factor, indicative_beta=beta)


def _calibrated_beta(member: Member, safety_factor: float, norm: float) -> float:
    """Return β = (ln(F/b) + c·β_norm)/a, the calibration of WBI 2017 as in Riskeer. `norm` is per year."""
    a, b, c = _CALIBRATION[member]
    return (math.log(safety_factor / b) + c * float(beta_of(norm))) / a


def _member_values(name: str, states: dict[Member, LimitStates]) -> MemberValues:
    return MemberValues(
        name=name,
        uplift=states["uplift"].soil[name],
        heave=states["heave"].soil[name],
        backward_erosion=states["backward_erosion"].soil[name],
    )


def _bligh(values: DesignValues, level: float, creep_factor: float) -> Bligh:
    """Check by Bligh's rule, ΔH_c = L/C. The creep factor C holds its own margin, so the length takes no other.

    The aquifer acts only through the entry resistance here, so a thin and tight one is the worst.
    """

    def severity(states: LimitStates) -> Number:
        return utilisation(states.load("backward_erosion", level), states.seepage_length)

    weakest = LimitStates(values.worst(severity))
    reduced_head = weakest.load("backward_erosion", level)
    critical_head = weakest.seepage_length / creep_factor
    return Bligh(
        creep_factor=creep_factor,
        critical_head=critical_head,
        safety_factor=_safety_factor(critical_head, reduced_head),
        required_seepage_length=np.maximum(reduced_head, 0) * creep_factor,
        entry_length=weakest.entry_length,
    )
