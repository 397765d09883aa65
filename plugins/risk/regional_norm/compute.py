"""From the class and the checks on loss of life to the criterion that governs."""

from plugins.risk.regional_norm import comparisons, indices, life, norms
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.risk.regional_norm.outputs import Assessed, CriterionName, DesignNorm, RegionalNormOutput
from plugins.risk.regional_norm.remarks import warn_of_unused_input
from plugins.sdk import Context, Message
from plugins.standards.ipo import RETURN_PERIOD, ROUNDING, SAME_NORM, IpoClass, norm_frequency

Allowed = dict[CriterionName, float | None]
"""The flood probability per year that each criterion allows, or None where it could not be applied."""

_NO_DAMAGE = Message(
    "the class by damage needs direct_damage_eur", "voor de klasse op grond van de schade is direct_damage_eur nodig"
)
_NO_LIR = Message(
    "the LIR check needs max_mortality or max_lir", "voor de toets van het LIR is max_mortality of max_lir nodig"
)
_NO_GROUP_RISK = Message(
    "the group-risk check needs events or fatalities",
    "voor de toets van het groepsrisico is events of fatalities nodig",
)
_NO_DESIGN_NORM = Message(
    "the design norm needs economic or optimal_probability",
    "voor de ontwerpnorm is economic of optimal_probability nodig",
)
_NO_CLASS_IS_ENOUGH = Message(
    "Class V, the strictest, does not meet all criteria.", "Klasse V, de strengste, voldoet niet aan alle criteria."
)
_EVENTS_OF_THIS_LEVEE = Message(
    "The events lie above the line and may be those of the levee as assessed, so it does not meet.",
    "De gebeurtenissen liggen boven de lijn en kunnen bij de beoordeelde kering horen, dus die voldoet niet.",
)
_EVENTS_SCALED = Message(
    "The events lie above the line. The assessed levee meets only if they fall with its flood probability.",
    "De gebeurtenissen liggen boven de lijn. De beoordeelde kering voldoet alleen als ze met haar overstromingskans "
    "meedalen.",
)


def compute(given: RegionalNormInput, context: Context) -> RegionalNormOutput:
    """Return the polder's class, and the flood probability per year that all criteria together require."""
    fraction = given.allowable_fraction
    classification = norms.classify(given, context)
    class_frequency = norms.class_frequency(given, classification)
    allowable = fraction * class_frequency

    frequency_in_force = norms.frequency_in_force(given, classification, context)
    probability_in_force = fraction * frequency_in_force
    lir = life.check_lir(probability_in_force, given, context)
    group_risk = life.check_group_risk(probability_in_force, given, context)

    by_norms: Allowed = {"damage": None, "in_force": norms.allowed_in_force(given, class_frequency, context)}
    if classification.damage_eur is not None:
        by_norms["damage"] = allowable
    _, rejection_limit = _strictest(by_norms)
    allowed: Allowed = {
        **by_norms,
        "lir": lir.allowable_flood_probability,
        "group_risk": group_risk.allowable_flood_probability,
    }
    governing, required = _strictest(allowed)
    design = comparisons.design_norm(given, classification.damage_eur, rejection_limit, required)

    result = RegionalNormOutput(
        ipo_class=classification.name,
        class_basis=classification.basis,
        direct_damage_eur=classification.damage_eur,
        governing_scenario=classification.scenario,
        norm_frequency=class_frequency,
        allowable_flood_probability=allowable,
        target_beta=indices.beta(allowable),
        exceedance_frequency=frequency_in_force,
        flood_probability=probability_in_force,
        in_force_allowable_flood_probability=allowed["in_force"],
        lir=lir.lir,
        lir_met=lir.met,
        mortality=lir.mortality,
        lir_allowable_flood_probability=lir.allowable_flood_probability,
        lir_allowable_exceedance_frequency=lir.allowable_frequency,
        group_risk_margin=group_risk.margin,
        group_risk_met=group_risk.met,
        group_risk_allowable_flood_probability=group_risk.allowable_flood_probability,
        governing=governing,
        required_flood_probability=required,
        required_beta=indices.beta(required),
        required_class=_mildest_sufficient_class(allowed, fraction, context),
        design_norm=design,
        assessed=_assessed(given, required, lir, group_risk, context),
        classes=comparisons.classes(fraction),
        eurocode=comparisons.eurocode(allowable, context),
        left_out=_left_out(allowed, design),
    )
    warn_of_unused_input(given, result, context)
    return result


def _strictest(allowed: Allowed) -> tuple[CriterionName, float]:
    """Return the criterion that allows the least, with its probability. Of two that are equal, the first governs."""
    applied = [(name, probability) for name, probability in allowed.items() if probability is not None]
    return min(applied, key=lambda criterion: criterion[1])


def _mildest_sufficient_class(allowed: Allowed, fraction: float, context: Context) -> IpoClass | None:
    """Return the mildest class that meets all criteria, or None if not even class V does."""
    allowed = dict(allowed)
    if in_force := allowed["in_force"]:
        # A norm in force may be a class's frequency, rounded down.
        allowed["in_force"] = in_force * (1 + SAME_NORM)
    _, required = _strictest(allowed)
    required_frequency = required / fraction
    for name in RETURN_PERIOD:
        if norm_frequency(name) <= required_frequency * ROUNDING:
            return name
    context.warn(_NO_CLASS_IS_ENOUGH)
    return None


def _assessed(
    given: RegionalNormInput, required: float, lir: life.LirCheck, group_risk: life.GroupRiskCheck, context: Context
) -> Assessed | None:
    """Test the assessed flood probability, if there is one, against the required one."""
    probability = given.assessed_flood_probability
    if probability is None:
        return None
    met = probability <= required * ROUNDING and given.other_lir <= given.lir_limit
    if met and given.events and not group_risk.met:
        met = _events_may_be_scaled(given, probability, context)
    return Assessed(
        flood_probability=probability,
        beta=indices.beta(probability),
        met=met,
        lir=life.lir_at(probability, lir.mortality, given),
    )


def _events_may_be_scaled(given: RegionalNormInput, probability: float, context: Context) -> bool:
    """Tell whether events that lie above the line may be scaled down to the assessed flood probability.

    Events that come no more often than the assessed levee fails may be its own, and then nothing is left to scale.
    """
    most_frequent = max(event.frequency for event in given.events if event.fatalities > 0)
    if most_frequent <= probability * (1 + SAME_NORM):
        context.warn(_EVENTS_OF_THIS_LEVEE)
        return False
    context.warn(_EVENTS_SCALED)
    return True


def _left_out(allowed: Allowed, design: DesignNorm | None) -> list[str]:
    left_out: list[str] = []
    if allowed["damage"] is None:
        left_out.append(_NO_DAMAGE)
    if allowed["lir"] is None:
        left_out.append(_NO_LIR)
    if allowed["group_risk"] is None:
        left_out.append(_NO_GROUP_RISK)
    if design is None:
        left_out.append(_NO_DESIGN_NORM)
    return left_out
