"""From damage to a class, and from there to the criterion that governs."""

import math
from dataclasses import dataclass
from typing import Literal

from plugins.risk.acceptable_risk.from_area import cover_the_design_load, warn_of_no_damage, worst_scenario
from plugins.risk.regional_norm import comparisons, indices, life
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.risk.regional_norm.outputs import Assessed, CriterionName, RegionalNormOutput
from plugins.risk.regional_norm.remarks import remark_on
from plugins.sdk import BadInput, Context, one_in
from plugins.standards import ipo
from plugins.standards.ipo import SAME_NORM

ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class _Class:
    name: ipo.IpoClass | None
    basis: Literal["damage", "scenario", "in_force"] | None
    damage: float | None = None
    scenario: str | None = None


def compute(given: RegionalNormInput, context: Context) -> RegionalNormOutput:
    found = _class_of(given, context)
    fraction = given.allowable_fraction
    norm, in_force = _frequencies(given, found, context)
    allowable = fraction * norm
    at_norm = fraction * in_force
    mortality = life.mortality_of(given, context)
    lir = life.lir_at(at_norm, mortality, given)
    by_lir = life.allowed_by_lir(mortality, given, context)
    points = life.fn_points(given, at_norm)
    margin = life.group_risk_margin(points, given, context)
    by_group = (1.0 if margin is None else min(margin * at_norm, 1.0)) if points else None
    by_damage = None if found.damage is None else allowable
    by_force = _allowed_in_force(given, norm, context)
    by_norms: dict[CriterionName, float | None] = {"damage": by_damage, "in_force": by_force}
    _, rejection_limit = _strictest(by_norms)
    by_criteria: dict[CriterionName, float | None] = {**by_norms, "lir": by_lir, "group_risk": by_group}
    governing, required = _strictest(by_criteria)
    design = comparisons.design_norm(given, found.damage, rejection_limit, required)
    needs = {
        "the class by damage needs direct_damage_eur": found.damage,
        "the LIR check needs max_mortality or max_lir": by_lir,
        "the group-risk check needs events or fatalities": by_group,
        "the design norm needs economic or optimal_probability": design,
    }
    result = RegionalNormOutput(
        ipo_class=found.name,
        class_basis=found.basis,
        direct_damage_eur=found.damage,
        governing_scenario=found.scenario,
        norm_frequency=norm,
        allowable_flood_probability=allowable,
        target_beta=indices.beta(allowable),
        exceedance_frequency=in_force,
        flood_probability=at_norm,
        in_force_allowable_flood_probability=by_force,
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
        required_beta=indices.beta(required),
        required_class=_lowest_class(by_criteria, fraction, context),
        design_norm=design,
        assessed=_assessed(given, required, mortality, margin, context),
        classes=comparisons.classes(fraction),
        eurocode=comparisons.eurocode(allowable, context),
        left_out=[need for need, value in needs.items() if value is None],
    )
    remark_on(given, result, context)
    return result


def _class_of(given: RegionalNormInput, context: Context) -> _Class:
    if (damage := given.direct_damage_eur) is not None:
        if 0 < damage < 10_000:
            context.warn(f"A damage of {damage:g} euro looks like a number of millions; give it in euro.")
        return _Class(ipo.class_for_damage(damage), "damage", damage)
    if from_scenarios := _class_of_scenarios(given, context):
        context.warn(
            "The IPO damage classes assume a polder filled to equilibrium. A simulation that stops earlier, "
            "or closes the breach, can give too low a class."
        )
        return from_scenarios
    warn_of_no_damage(given.scenarios, context)
    return _Class(given.ipo_class, "in_force" if given.ipo_class else None)


def _class_of_scenarios(given: RegionalNormInput, context: Context) -> _Class | None:
    """Return the class of the worst scenario.

    While some at design load have no damage, the known ones set a least class. That counts only if it is stricter
    than the norm in force, since it shows nothing otherwise.
    """
    worst = worst_scenario(given.scenarios, context)
    if worst is None or worst.damage_eur is None:
        return None
    name = ipo.class_for_damage(worst.damage_eur)
    if not cover_the_design_load(given.scenarios):
        in_force = _strictest_in_force(given)
        if in_force is None or in_force <= 1 / ipo.RETURN_PERIOD[name]:
            return None
        context.warn(f"The damage at design load is not known for every scenario, so class {name} is a lower limit.")
    return _Class(name, "scenario", worst.damage_eur, worst.name)


def _strictest_in_force(given: RegionalNormInput) -> float | None:
    """Return the lower of the norm frequency in force and that of the class in force, per year."""
    frequencies = [given.exceedance_frequency]
    if given.ipo_class:
        frequencies.append(1 / ipo.RETURN_PERIOD[given.ipo_class])
    return min(filter(None, frequencies), default=None)


def _allowed_in_force(given: RegionalNormInput, norm: float, context: Context) -> float | None:
    """Return the flood probability per year that the norms in force allow. `norm` is that of the class found."""
    frequency = _strictest_in_force(given)
    of_polder = min(norm, frequency or norm)
    of_assembly = given.assembly_norm_frequency
    if of_assembly and of_assembly * ROUNDING < of_polder:
        context.warn(
            f"The assembly has a stricter norm, {one_in(of_assembly)}, which counts. A section's class may set it."
        )
        frequency = of_assembly
    return frequency and given.allowable_fraction * frequency


def _frequencies(given: RegionalNormInput, found: _Class, context: Context) -> tuple[float, float]:
    """Return the norm frequency of the class found, and the one at which loss of life is checked."""
    strictest = _strictest_in_force(given)
    norm = 1 / ipo.RETURN_PERIOD[found.name] if found.name else strictest
    if norm is None:
        raise BadInput("give it, or an ipo_class or exceedance_frequency in force", "direct_damage_eur")
    in_force = given.exceedance_frequency or strictest or norm
    if given.ipo_class and _differ(in_force, 1 / ipo.RETURN_PERIOD[given.ipo_class]):
        context.warn(
            f"IPO class {given.ipo_class} and the norm frequency of {one_in(in_force)} differ; the stricter counts."
        )
    if found.damage is not None and strictest and _differ(strictest, norm):
        relation = "more lenient" if strictest > norm else "stricter"
        context.warn(
            f"The norm in force, {one_in(strictest)}, is {relation} than class {found.name}, which the damage gives."
        )
    return norm, in_force


def _differ(frequency: float, other: float) -> bool:
    return not math.isclose(frequency, other, rel_tol=SAME_NORM)


def _strictest(allowed: dict[CriterionName, float | None]) -> tuple[CriterionName, float]:
    return min(((name, value) for name, value in allowed.items() if value is not None), key=lambda pair: pair[1])


def _lowest_class(allowed: dict[CriterionName, float | None], fraction: float, context: Context) -> ipo.IpoClass | None:
    """Return the mildest class that meets all criteria. A norm in force may be a class's frequency, rounded down."""
    in_force = allowed["in_force"]
    _, required = _strictest({**allowed, "in_force": in_force and in_force * (1 + SAME_NORM)})
    frequency = required / fraction
    enough = [name for name, period in ipo.RETURN_PERIOD.items() if 1 / period <= frequency * ROUNDING]
    if not enough:
        context.warn("Class V, the strictest, does not meet all criteria.")
    return enough[0] if enough else None


def _assessed(
    given: RegionalNormInput, required: float, mortality: float | None, margin: float | None, context: Context
) -> Assessed | None:
    if (probability := given.assessed_flood_probability) is None:
        return None
    met = probability <= required * ROUNDING and given.other_lir <= given.lir_limit
    if met and given.events and margin is not None and margin * ROUNDING < 1:
        met = _events_may_be_scaled(given, probability, context)
    return Assessed(
        flood_probability=probability,
        beta=indices.beta(probability),
        met=met,
        lir=life.lir_at(probability, mortality, given),
    )


def _events_may_be_scaled(given: RegionalNormInput, probability: float, context: Context) -> bool:
    """Tell whether events that lie above the line may be scaled down to the assessed flood probability.

    Events that come no more often than the assessed levee fails may be its own, and then nothing is left to scale.
    """
    most_frequent = max(event.frequency for event in given.events if event.fatalities > 0)
    if most_frequent <= probability * (1 + SAME_NORM):
        context.warn("The events lie above the line and may be those of the levee as assessed, so it does not meet.")
        return False
    context.warn(
        "The events lie above the line. The assessed levee meets only if they fall with its flood probability."
    )
    return True
