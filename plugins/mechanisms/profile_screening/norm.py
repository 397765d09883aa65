"""The class that a section must meet, and the water level of each class."""

import math

from plugins.mechanisms.inputs import ReturnLevel
from plugins.mechanisms.profile_screening.inputs import ProfileScreeningInput
from plugins.sdk import Context, text
from plugins.standards.ipo import RETURN_PERIOD, IpoClass

_STRICTEST: IpoClass = "V"
_SAME_LEVEL = 0.02  # m: the Hunze pilot rounds its levels

_LEVEL_RAISED = text(
    "The design level is that of class {stated}, and is raised for class {required}.",
    "Het toetspeil is dat van klasse {stated}, en is verhoogd voor klasse {required}.",
)
_BEYOND_ALL_CLASSES = text(
    "No class is as strict as a return period of {period:g} years. Class V takes that design level.",
    "Geen klasse is zo streng als een terugkeertijd van {period:g} jaar. Klasse V krijgt dat toetspeil.",
)
_BETWEEN_CLASSES = text(
    "No class has a return period of {period:g} years, so class {required} is required. Give ipo_class.",
    "Geen enkele klasse heeft een terugkeertijd van {period:g} jaar, dus klasse {required} is vereist. "
    "Geef ipo_class op.",
)
_PERIOD_GOVERNS = text(
    "The design level's return period asks for class {required}, which is stricter than class {stated} and governs. "
    "If the milder class is the norm, give its own design level.",
    "De terugkeertijd van het toetspeil vraagt om klasse {required}; die is strenger dan klasse {stated} en is "
    "maatgevend. Is de lagere klasse de norm, geef dan het toetspeil van die klasse op.",
)
_LOWER_LEVEL = text(
    "The water level of class {required} under classes is lower than the {level:.2f} m NAP that follows from "
    "design_level. The lower one is used; check both.",
    "De waterstand van klasse {required} onder classes is lager dan de {level:.2f} m NAP die uit design_level volgt. "
    "De laagste is gebruikt; controleer beide.",
)


def required_class(given: ProfileScreeningInput, context: Context) -> IpoClass:
    """Return the stricter of `ipo_class` and the class that the design level's return period asks for."""
    if not isinstance(given.design_level, ReturnLevel):
        assert given.ipo_class
        stated = stated_class(given, given.ipo_class)
        if stated != given.ipo_class:
            context.warn(_LEVEL_RAISED, stated=stated, required=given.ipo_class)
        return given.ipo_class

    period = given.design_level.return_period
    by_period = _class_for_period(period)
    if period > RETURN_PERIOD[_STRICTEST]:
        context.warn(_BEYOND_ALL_CLASSES, period=period)
    elif given.ipo_class is None and RETURN_PERIOD[by_period] != period:
        context.warn(_BETWEEN_CLASSES, period=period, required=by_period)
    if given.ipo_class is None:
        return by_period
    if RETURN_PERIOD[given.ipo_class] >= RETURN_PERIOD[by_period]:
        return given.ipo_class
    context.warn(_PERIOD_GOVERNS, required=by_period, stated=given.ipo_class)
    return by_period


def _class_for_period(years: float) -> IpoClass:
    """Return the mildest class with at least this return period, or else the strictest."""
    for name, period in RETURN_PERIOD.items():
        if period >= years:
            return name
    return _STRICTEST


def stated_class(given: ProfileScreeningInput, required: IpoClass) -> IpoClass:
    """Return the mildest class that the input states: the one for which an earlier assessment is taken to be made."""
    classes = [given.ipo_class or required]
    if given.design_level_class and not isinstance(given.design_level, ReturnLevel):
        classes.append(given.design_level_class)
    return min(classes, key=lambda name: RETURN_PERIOD[name])


def design_level(given: ProfileScreeningInput) -> ReturnLevel:
    """Return the design level with its return period, which a bare level takes from its class."""
    if isinstance(given.design_level, ReturnLevel):
        return given.design_level
    assert given.ipo_class
    return ReturnLevel(level=given.design_level, return_period=RETURN_PERIOD[stated_class(given, given.ipo_class)])


def water_level(given: ProfileScreeningInput, name: IpoClass) -> float:
    """Return a class's water level in m NAP: its own, or else the one that follows from the design level."""
    for row in given.classes:
        if row.name == name and row.water_level is not None:
            return row.water_level
    return _from_design_level(given, name)


def _from_design_level(given: ProfileScreeningInput, name: IpoClass) -> float:
    """Return h = h_design + decimation height·log₁₀(T/T_design), in m NAP."""
    design = design_level(given)
    level = design.level + given.decimation_height * math.log10(RETURN_PERIOD[name] / design.return_period)
    if name == _STRICTEST:
        # A design level that is rarer than any class must not be lowered.
        return max(level, design.level)
    return level


def warn_of_lower_level(given: ProfileScreeningInput, required: IpoClass, context: Context) -> None:
    """Warn where `classes` sets the required class a lower water level than the design level does."""
    derived = _from_design_level(given, required)
    if water_level(given, required) < derived - _SAME_LEVEL:
        context.warn(_LOWER_LEVEL, required=required, level=derived)
