"""Which IPO classes a slope meets: F ≥ γn·γd·γb, in every situation that comes as often as the class's norm."""

from collections.abc import Callable

from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.option_inputs import DamageFactors
from plugins.mechanisms.macrostability.outputs import ClassCheck, Design
from plugins.mechanisms.macrostability.schematisation.plausibility import faces_the_water
from plugins.sdk import Context, text
from plugins.standards.ipo import RETURN_PERIOD

# Of a norm. The probabilities of traffic and phreatic cases may each sum to 1.001, and are then scaled down.
_NEARLY_ALL = 0.998

_WITHDRAWN = text(
    "The model's own water and loads pass the check of class {classes}, but other situations fail it, and come as "
    "often as its norm. It is not met.",
    "Met het water en de belastingen van het model zelf voldoet de kering aan klasse {classes}, maar andere situaties "
    "voldoen niet en komen zo vaak voor als de norm. De klasse wordt niet gehaald.",
)


def class_checks(factor: float, model_factor: float, stage: Stage, given: SlopeInput) -> list[ClassCheck]:
    """Return the check F ≥ γn·γd·γb for each class, with the safety `factor` F and the `model_factor` γd.

    A dry or an outer slope can fail it, but says nothing of the inner slope.
    """
    checks = []
    for name, damage_factor in given.damage_factors or DamageFactors():
        required = damage_factor * model_factor * given.schematisation_factor
        meets: bool | None = factor >= required
        if meets and (is_dry(stage) or faces_the_water(stage)):
            meets = None
        checks.append(ClassCheck(name=name, damage_factor=damage_factor, required_safety_factor=required, meets=meets))
    return checks


def is_dry(stage: Stage) -> bool:
    """Tell whether all soil of the model lies above the phreatic line, or there is no such line."""
    line = stage.water.phreatic_line
    return line is None or bool(line.z.max() <= stage.bottom.z.min())


def with_verdict(design: Design, checks: list[ClassCheck]) -> Design:
    """Return the design with these checks, its own class's outcome, and the highest class met with all below it."""
    own = next((check for check in checks if check.name == design.ipo_class), None)
    highest = None
    for check in checks:
        if not check.meets:
            break
        highest = check.name
    update: dict[str, object] = {"classes": checks, "highest_class": highest}
    if own:
        update |= {"required_safety_factor": own.required_safety_factor, "meets": own.meets}
    return design.model_copy(update=update)


def with_other_situations(design: Design, frequency_below: Callable[[float], float], context: Context) -> Design:
    """Return the design without the classes that other situations fail, more often than the class's norm allows.

    `frequency_below` gives the annual probability of the situations whose safety factor is below a given one.
    """
    checks = []
    withdrawn = []
    for check in design.classes:
        if check.meets and frequency_below(check.required_safety_factor) >= _NEARLY_ALL / RETURN_PERIOD[check.name]:
            checks.append(check.model_copy(update={"meets": False}))
            withdrawn.append(check.name)
        else:
            checks.append(check)
    if withdrawn:
        context.warn(_WITHDRAWN, classes=", ".join(withdrawn))
    return with_verdict(design, checks)
