"""From damage to a class, and from there to the criterion that governs."""

from dataclasses import dataclass
from typing import Literal

from plugins.risk.acceptable_risk.from_area import worst_scenario
from plugins.risk.regional_norm import comparisons, ipo, life
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.risk.regional_norm.outputs import Assessed, CriterionName, RegionalNormOutput
from plugins.sdk import BadInput, Context, one_in

ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class _Class:
    name: ipo.IpoClass | None
    basis: Literal["damage", "scenario", "in_force"] | None
    damage: float | None = None
    scenario: str | None = None


def compute(given: RegionalNormInput, context: Context) -> RegionalNormOutput:
    found, fraction = _class_of(given, context), given.allowable_fraction
    norm, in_force = _frequencies(given, found.name, context)
    allowable, at_norm = fraction * norm, fraction * in_force
    mortality = life.mortality_of(given)
    lir, by_lir = life.lir_at(at_norm, mortality, given), life.allowed_by_lir(mortality, given, context)
    points = life.fn_points(given, at_norm)
    margin = life.group_risk_margin(points, given, context)
    by_group = (1.0 if margin is None else min(margin * at_norm, 1.0)) if points else None
    governing, required = _strictest({"damage": allowable, "lir": by_lir, "group_risk": by_group})
    design = comparisons.design_norm(given, found.damage, allowable, required)
    needs = {
        "the class by damage needs direct_damage_eur": found.damage,
        "the LIR check needs max_mortality or max_lir": by_lir,
        "the group-risk check needs events or fatalities": by_group,
        "the design norm needs economic or optimal_probability": design,
    }
    return RegionalNormOutput(
        ipo_class=found.name,
        class_basis=found.basis,
        direct_damage_eur=found.damage,
        governing_scenario=found.scenario,
        norm_frequency=norm,
        allowable_flood_probability=allowable,
        target_beta=ipo.beta(allowable),
        exceedance_frequency=in_force,
        flood_probability=at_norm,
        lir=lir,
        lir_met=None if lir is None else lir <= given.lir_limit * ROUNDING,
        mortality=mortality,
        lir_allowable_flood_probability=by_lir,
        lir_allowable_exceedance_frequency=by_lir and min(by_lir / fraction, 1.0),
        group_risk_margin=margin,
        group_risk_met=(margin is None or margin * ROUNDING >= 1) if points else None,
        group_risk_allowable_flood_probability=by_group,
        governing=governing,
        required_flood_probability=required,
        required_class=_lowest_class(required / fraction, context),
        design_norm=design,
        assessed=_assessed(given, required, mortality),
        classes=comparisons.classes(fraction),
        eurocode=comparisons.eurocode(allowable, context),
        left_out=[need for need, value in needs.items() if value is None],
    )


def _class_of(given: RegionalNormInput, context: Context) -> _Class:
    if (damage := given.direct_damage_eur) is not None:
        if 0 < damage < 10_000:
            context.warn(f"A damage of {damage:g} euro looks like a number of millions; give it in euro.")
        return _Class(ipo.class_for_damage(damage), "damage", damage)
    if (worst := worst_scenario(given.scenarios, context)) and worst.damage_eur is not None:
        context.warn(
            "The IPO damage classes assume a polder filled to equilibrium. A simulation that stops earlier, "
            "or closes the breach, can give too low a class."
        )
        return _Class(ipo.class_for_damage(worst.damage_eur), "scenario", worst.damage_eur, worst.name)
    return _Class(given.ipo_class, "in_force" if given.ipo_class else None)


def _frequencies(given: RegionalNormInput, name: ipo.IpoClass | None, context: Context) -> tuple[float, float]:
    """The norm frequency of the class found, and the one in force."""
    of_class_in_force = given.ipo_class and 1 / ipo.RETURN_PERIOD[given.ipo_class]
    norm = 1 / ipo.RETURN_PERIOD[name] if name else given.exceedance_frequency
    if norm is None:
        raise BadInput("give it, or an ipo_class or exceedance_frequency in force", "direct_damage_eur")
    in_force = given.exceedance_frequency or of_class_in_force or norm
    if of_class_in_force and abs(in_force / of_class_in_force - 1) > 0.01:
        context.warn(f"The norm in force is taken as {one_in(in_force)}, which is not that of class {given.ipo_class}.")
    elif abs(in_force / norm - 1) > 0.01:
        relation = "more lenient" if in_force > norm else "stricter"
        context.warn(f"The norm in force, {one_in(in_force)}, is {relation} than class {name}, which the damage gives.")
    return norm, in_force


def _strictest(allowed: dict[CriterionName, float | None]) -> tuple[CriterionName, float]:
    return min(((name, value) for name, value in allowed.items() if value is not None), key=lambda pair: pair[1])


def _lowest_class(frequency: float, context: Context) -> ipo.IpoClass | None:
    enough = [name for name, period in ipo.RETURN_PERIOD.items() if 1 / period <= frequency * ROUNDING]
    if not enough:
        context.warn("Class V, the strictest, does not meet all criteria.")
    return enough[0] if enough else None


def _assessed(given: RegionalNormInput, required: float, mortality: float | None) -> Assessed | None:
    if (probability := given.assessed_flood_probability) is None:
        return None
    return Assessed(
        flood_probability=probability,
        beta=ipo.beta(probability),
        met=probability <= required * ROUNDING,
        lir=life.lir_at(probability, mortality, given),
    )
