"""The semi-probabilistic check at the design level, with the characteristic values of WBI 2017."""

import math

from plugins.mechanisms.piping import physics
from plugins.mechanisms.piping.inputs import PipingInput
from plugins.mechanisms.piping.limit_states import MEMBERS, State
from plugins.mechanisms.piping.outputs import Bligh, Design, DesignValue, Member, MemberCheck
from plugins.mechanisms.piping.subsoil import Subsoil
from plugins.reliability import beta_of, mean, quantile
from plugins.sdk import Context

DESIGN_HEAVE_GRADIENT = 0.3
UNFAVOURABLE_WHEN_HIGH = (
    "aquifer_thickness",
    "permeability",
    "response_factor",
    "hinterland.length",
    "hinterland.resistance_days",
)
# β = (ln(F/b) + c·β_norm)/a
_CALIBRATION: dict[Member, tuple[float, float, float]] = {
    "uplift": (0.46, 0.48, 0.27),
    "heave": (0.48, 0.37, 0.30),
    "backward_erosion": (0.37, 1.04, 0.43),
}


def characteristic_values(subsoil: Subsoil, given: PipingInput) -> dict[str, float]:
    """The 5% or 95% value, whichever is unfavourable. Model factors take their mean."""
    values = {
        name: mean(x)
        if name.endswith("model_factor")
        else quantile(x, 0.95 if name in UNFAVOURABLE_WHEN_HIGH else 0.05)
        for name, x in subsoil.quantities.items()
    }
    return values if given.critical_heave_gradient else values | {"critical_heave_gradient": DESIGN_HEAVE_GRADIENT}


def design_check(subsoil: Subsoil, level: float, given: PipingInput, context: Context) -> Design:
    x = characteristic_values(subsoil, given)
    soil = State(x, subsoil.sealed_canal)
    excess, reduced = soil.load("heave", level), soil.load("backward_erosion", level)
    members = [_member(name, max(soil.resistance(name), 0), soil.load(name, level), given, context) for name in MEMBERS]
    strongest = max(reversed(members), key=lambda member: margin(member.safety_factor))
    needed = reduced * given.required_safety_factor / x["erosion_model_factor"]
    return Design(
        water_level=level,
        scenario=subsoil.name,
        safety_factor=strongest.safety_factor,
        passes=margin(strongest.safety_factor) >= given.required_safety_factor,
        governing=strongest.name,
        seepage_length=soil.seepage_length,
        entry_length=soil.entry_length,
        required_seepage_length=physics.required_seepage_length(
            needed, x["aquifer_thickness"], x["permeability"], x["d70"]
        ),
        critical_head=soil.resistance("backward_erosion"),
        reduced_head=reduced,
        response_factor=soil.response,
        aquifer_head=soil.aquifer_head(level),
        exit_gradient=excess / x["cover_thickness"] if x["cover_thickness"] > 1e-6 else None,
        sub_mechanisms=members,
        bligh=_bligh(soil, reduced, given.creep_factor or _default_creep_factor(x["d70"], context)),
        values=[DesignValue(name=name, value=value) for name, value in x.items()],
    )


def margin(safety_factor: float | None) -> float:
    """Without a load, the safety factor is infinite."""
    return math.inf if safety_factor is None else safety_factor


def _safety_factor(resistance: float, load: float) -> float | None:
    return resistance / load if load > 1e-9 else None


def _member(name: Member, resistance: float, load: float, given: PipingInput, context: Context) -> MemberCheck:
    factor, beta = _safety_factor(resistance, load), None
    if given.calibration_norm and factor:
        a, b, c = _CALIBRATION[name]
        beta = (math.log(factor / b) + c * float(beta_of(given.calibration_norm))) / a
        context.warn("The indicative β's follow a calibration for primary defences. None exists for regional levees.")
    return MemberCheck(name=name, resistance=resistance, load=load, safety_factor=factor, indicative_beta=beta)


def _default_creep_factor(d70: float, context: Context) -> float:
    factor = physics.creep_factor(d70)
    context.warn_unverified(f"Bligh's creep factor of {factor:g}, chosen by d70")
    return factor


def _bligh(soil: State, reduced_head: float, creep_factor: float) -> Bligh:
    """The creep factor holds its own margin, so the required length takes no safety factor."""
    critical = soil.seepage_length / creep_factor
    return Bligh(
        creep_factor=creep_factor,
        critical_head=critical,
        safety_factor=_safety_factor(critical, reduced_head),
        required_seepage_length=max(reduced_head, 0) * creep_factor,
    )
