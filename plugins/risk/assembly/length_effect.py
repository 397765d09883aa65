"""How many independent elements a result stands for (Veiligheidsbenadering regionale keringen, 2024)."""

from plugins.risk.assembly.combination import element_count
from plugins.risk.assembly.inputs import AssemblyInput, Result, Section
from plugins.risk.assembly.remarks import Remarks
from plugins.sdk import BadInput, Message, text
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, HEIGHT

LENGTH_TOLERANCE_M = 0.5  # a length measured along a line is seldom a whole number

_WHOLE_SECTION_WITH_NEGLIGIBLE = Message(
    "The probability holds for the whole section, so its negligible length was not used",
    "De kans geldt voor het hele dijkvak, dus de verwaarloosbare lengte is niet gebruikt",
)
_WHOLE_SECTION_WITH_ELEMENT = Message(
    "The probability holds for the whole section, so its element length was not used",
    "De kans geldt voor het hele dijkvak, dus de elementlengte is niet gebruikt",
)
_NEGLIGIBLE_WITH_PROBABILITY = Message(
    "The whole length is marked as negligible, yet has a probability, which counts once",
    "De hele lengte is als verwaarloosbaar aangemerkt, maar heeft toch een kans, die één keer meetelt",
)
_LENGTHS_DIFFER = Message(
    "The result's length differs from the section's, and the longer was used",
    "De langste lengte is gebruikt, want die van het resultaat wijkt af van die van het dijkvak",
)
_NEGLIGIBLE_LENGTHS_DIFFER = Message(
    "The result's negligible length differs from the section's, and the shorter was used",
    "De kortste verwaarloosbare lengte is gebruikt, want die van het resultaat wijkt af van die van het dijkvak",
)
_LONGER_ELEMENT = Message(
    "The assembly's element length replaces a shorter one, which lowers the probability",
    "De elementlengte van de assemblage vervangt een kortere, wat de kans verlaagt",
)
_NO_LENGTH = Message(
    "No length effect was applied for lack of a length; give length_m, or set whole_section",
    "Er is geen lengte-effect toegepast, omdat de lengte ontbreekt; geef length_m op, of zet whole_section aan",
)
_NO_ELEMENT_LENGTH = Message(
    "No length effect was applied, as the mechanism has no element length",
    "Er is geen lengte-effect toegepast, omdat het faalmechanisme geen elementlengte heeft",
)
_HEIGHT_WITH_NEGLIGIBLE = Message(
    "Height has no length effect, so its negligible length was not used",
    "Hoogte heeft geen lengte-effect, dus de verwaarloosbare lengte is niet gebruikt",
)
_NEGLIGIBLE_WITHOUT_LENGTH = text(
    "{place} has a negligible length but no length_m; give both",
    "{place} heeft een verwaarloosbare lengte maar geen length_m; geef beide op",
)
_NEGLIGIBLE_TOO_LONG = text(
    "{negligible:g} m is more than the {length:g} m of {place}; mend one of them",
    "{negligible:g} m is meer dan de {length:g} m van {place}; verbeter een van beide",
)


def all_negligible(length: float | None, negligible: float) -> bool:
    """Tell whether the negligible length covers the whole section. Both are in m."""
    return length is not None and negligible > 0 and abs(length - negligible) <= LENGTH_TOLERANCE_M


def elements_of(result: Result, section: Section, given: AssemblyInput, remarks: Remarks) -> float:
    """Return how many times the result's probability counts in its section.

    That is at least once, unless there is no probability to count and the whole section is negligible.
    """
    length = _length(result, section, remarks)
    negligible = _negligible_length(result, section, length, remarks)
    if result.whole_section:
        if negligible:
            remarks.add(_WHOLE_SECTION_WITH_NEGLIGIBLE, result.place)
        if result.element_length_m not in (None, ELEMENT_LENGTH_M.get(result.mechanism)):
            remarks.add(_WHOLE_SECTION_WITH_ELEMENT, result.place)
        return _stretches(result, length)
    if all_negligible(length, negligible):
        if not result.probability:
            return 0.0
        remarks.add(_NEGLIGIBLE_WITH_PROBABILITY, result.place)
        return 1.0
    element = _element_length(result, given, remarks)
    if element and length:
        return element_count(length - negligible, element)
    if result.probability:
        _remark_on_no_length_effect(result, element, negligible, remarks)
    return 1.0


def _length(result: Result, section: Section, remarks: Remarks) -> float | None:
    """Return the section's length in m. Of two that disagree the longer counts, so that no levee is left out."""
    if result.length_m is None or section.length_m is None:
        return result.length_m or section.length_m
    if abs(result.length_m - section.length_m) <= LENGTH_TOLERANCE_M:
        return result.length_m
    remarks.add(_LENGTHS_DIFFER, result.place)
    return max(result.length_m, section.length_m)


def _negligible_length(result: Result, section: Section, length: float | None, remarks: Remarks) -> float:
    """Return the negligible length in m. Of two that disagree the shorter counts."""
    both = (result.negligible_length_m, section.negligible_length_m.get(result.mechanism))
    stated = [one for one in both if one is not None]
    if not any(stated):
        return 0.0
    if length is None:
        raise BadInput(_NEGLIGIBLE_WITHOUT_LENGTH.format(place=result.place), "negligible_length_m")
    negligible = min(stated)
    if negligible > length + LENGTH_TOLERANCE_M:
        message = _NEGLIGIBLE_TOO_LONG.format(negligible=negligible, length=length, place=result.place)
        raise BadInput(message, "negligible_length_m")
    if max(stated) - negligible > LENGTH_TOLERANCE_M:
        remarks.add(_NEGLIGIBLE_LENGTHS_DIFFER, result.place)
    return negligible


def _stretches(result: Result, length: float | None) -> float:
    """Return how often the stretch for which a probability holds fits in the section. Height has no length effect."""
    if result.mechanism == HEIGHT or result.length_m is None or length is None:
        return 1.0
    return element_count(length, result.length_m)


def _element_length(result: Result, given: AssemblyInput, remarks: Remarks) -> float | None:
    """Return the length of an independent element in m: the assembly's, the result's, or else the method's."""
    own = result.element_length_m or ELEMENT_LENGTH_M.get(result.mechanism)
    chosen = given.element_length_m.get(result.mechanism, own)
    if own and chosen and chosen > own:
        remarks.add(_LONGER_ELEMENT, result.place)
    return chosen


def _remark_on_no_length_effect(result: Result, element: float | None, negligible: float, remarks: Remarks) -> None:
    if element:
        remarks.add(_NO_LENGTH, result.place)
    elif result.mechanism != HEIGHT:
        remarks.add(_NO_ELEMENT_LENGTH, result.place)
    elif negligible:
        remarks.add(_HEIGHT_WITH_NEGLIGIBLE, result.place)
