"""The class that the damage asks for, and the norms that are already in force."""

from dataclasses import dataclass
from typing import Literal

from plugins.risk.acceptable_risk.from_area import cover_the_design_load, warn_of_no_damage, worst_scenario
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.sdk import BadInput, Context, Message, one_in, text
from plugins.standards import ipo

# In euro. Less than this was probably typed in millions.
_LEAST_PLAUSIBLE_DAMAGE = 10_000

_DAMAGE_IN_MILLIONS = text(
    "A damage of {damage:g} euro looks like a number of millions; give it in euro.",
    "Een schade van {damage:g} euro lijkt een bedrag in miljoenen; geef de schade in euro's.",
)
_FILLED_TO_EQUILIBRIUM = Message(
    "The IPO damage classes assume a polder filled to equilibrium. A simulation that stops earlier, "
    "or closes the breach, can give too low a class.",
    "De IPO-schadeklassen gaan uit van een polder die tot evenwicht is volgelopen. Een simulatie die eerder stopt, "
    "of de bres sluit, kan een te lage klasse geven.",
)
_LOWER_LIMIT = text(
    "The damage at design load is not known for every scenario, so class {ipo_class} is a lower limit.",
    "De schade bij ontwerpbelasting is niet voor elk scenario bekend, dus klasse {ipo_class} is een ondergrens.",
)
_NO_NORM = Message(
    "give it, or an ipo_class or exceedance_frequency in force",
    "geef deze op, of een geldende ipo_class of exceedance_frequency",
)
_MORE_LENIENT = text(
    "The norm in force, {frequency}, is more lenient than class {ipo_class}, which the damage gives.",
    "De geldende norm, {frequency}, is soepeler dan klasse {ipo_class}, die uit de schade volgt.",
)
_STRICTER = text(
    "The norm in force, {frequency}, is stricter than class {ipo_class}, which the damage gives.",
    "De geldende norm, {frequency}, is strenger dan klasse {ipo_class}, die uit de schade volgt.",
)
_STRICTER_ASSEMBLY = text(
    "The assembly has a stricter norm, {frequency}, which counts. A section's class may set it.",
    "De assemblage heeft een strengere norm, {frequency}, en die geldt. De klasse van een dijkvak kan die bepalen.",
)


@dataclass(frozen=True)
class Classification:
    """A polder's IPO class and what it follows from. Without a damage or a class in force, there is none."""

    name: ipo.IpoClass | None = None
    basis: Literal["damage", "scenario", "in_force"] | None = None
    damage_eur: float | None = None
    scenario: str | None = None


def classify(given: RegionalNormInput, context: Context) -> Classification:
    """Return the class of the given damage, or else that of the worst scenario, or else the class in force."""
    damage = given.direct_damage_eur
    if damage is not None:
        if 0 < damage < _LEAST_PLAUSIBLE_DAMAGE:
            context.warn(_DAMAGE_IN_MILLIONS, damage=damage)
        return Classification(ipo.class_for_damage(damage), "damage", damage)
    if from_scenarios := _class_of_scenarios(given, context):
        context.warn(_FILLED_TO_EQUILIBRIUM)
        return from_scenarios
    warn_of_no_damage(given.scenarios, context)
    if given.ipo_class:
        return Classification(given.ipo_class, "in_force")
    return Classification()


def _class_of_scenarios(given: RegionalNormInput, context: Context) -> Classification | None:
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
        if in_force is None or in_force <= ipo.norm_frequency(name):
            return None
        context.warn(_LOWER_LIMIT, ipo_class=name)
    return Classification(name, "scenario", worst.damage_eur, worst.name)


def class_frequency(given: RegionalNormInput, classification: Classification) -> float:
    """Return the norm frequency per year of the polder's class, or without a class the one in force."""
    if classification.name:
        return ipo.norm_frequency(classification.name)
    in_force = _strictest_in_force(given)
    if in_force is None:
        raise BadInput(_NO_NORM, "direct_damage_eur")
    return in_force


def frequency_in_force(given: RegionalNormInput, classification: Classification, context: Context) -> float:
    """Return the norm frequency per year at which loss of life is checked, and warn of norms that disagree."""
    of_class = class_frequency(given, classification)
    strictest = _strictest_in_force(given)
    in_force = given.exceedance_frequency or strictest or of_class
    if given.ipo_class and not ipo.is_same_norm(in_force, ipo.norm_frequency(given.ipo_class)):
        context.warn(ipo.CLASS_AND_FREQUENCY_DIFFER, ipo_class=given.ipo_class, frequency=one_in(in_force))
    if classification.damage_eur is not None and strictest and not ipo.is_same_norm(strictest, of_class):
        if strictest > of_class:
            context.warn(_MORE_LENIENT, frequency=one_in(strictest), ipo_class=classification.name)
        else:
            context.warn(_STRICTER, frequency=one_in(strictest), ipo_class=classification.name)
    return in_force


def allowed_in_force(given: RegionalNormInput, of_class: float, context: Context) -> float | None:
    """Return the flood probability per year that the norms in force allow. `of_class` is from `class_frequency`."""
    frequency = _strictest_in_force(given)
    of_polder = min(of_class, frequency or of_class)
    of_assembly = given.assembly_norm_frequency
    if of_assembly and of_assembly * ipo.ROUNDING < of_polder:
        context.warn(_STRICTER_ASSEMBLY, frequency=one_in(of_assembly))
        frequency = of_assembly
    if frequency is None:
        return None
    return given.allowable_fraction * frequency


def _strictest_in_force(given: RegionalNormInput) -> float | None:
    """Return the lower of the norm frequency in force and that of the class in force, per year."""
    frequencies = [given.exceedance_frequency]
    if given.ipo_class:
        frequencies.append(ipo.norm_frequency(given.ipo_class))
    return min(filter(None, frequencies), default=None)
