"""How many independent elements a result stands for (Veiligheidsbenadering regionale keringen, 2024)."""

from plugins.risk.assembly.combination import element_count
from plugins.risk.assembly.inputs import AssemblyInput, Result, Section
from plugins.risk.assembly.remarks import Remarks
from plugins.sdk import BadInput
from plugins.standards.mechanisms import ELEMENT_LENGTH_M, HEIGHT

LENGTH_TOLERANCE_M = 0.5  # a length measured along a line is seldom a whole number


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
            remarks.add(
                "The probability holds for the whole section, so its negligible length was not used", result.label
            )
        if result.element_length_m not in (None, ELEMENT_LENGTH_M.get(result.mechanism)):
            remarks.add("The probability holds for the whole section, so its element length was not used", result.label)
        return _stretches(result, length)
    if all_negligible(length, negligible):
        if not result.probability:
            return 0.0
        remarks.add("The whole length is marked as negligible, yet has a probability, which counts once", result.label)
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
    remarks.add("The result's length differs from the section's, and the longer was used", result.label)
    return max(result.length_m, section.length_m)


def _negligible_length(result: Result, section: Section, length: float | None, remarks: Remarks) -> float:
    """Return the negligible length in m. Of two that disagree the shorter counts."""
    both = (result.negligible_length_m, section.negligible_length_m.get(result.mechanism))
    stated = [one for one in both if one is not None]
    if not any(stated):
        return 0.0
    if length is None:
        raise BadInput(f"{result.label} has a negligible length but no length_m; give both", "negligible_length_m")
    negligible = min(stated)
    if negligible > length + LENGTH_TOLERANCE_M:
        message = f"{negligible:g} m is more than the {length:g} m of {result.label}; mend one of them"
        raise BadInput(message, "negligible_length_m")
    if max(stated) - negligible > LENGTH_TOLERANCE_M:
        remarks.add("The result's negligible length differs from the section's, and the shorter was used", result.label)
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
        remarks.add("The assembly's element length replaces a shorter one, which lowers the probability", result.label)
    return chosen


def _remark_on_no_length_effect(result: Result, element: float | None, negligible: float, remarks: Remarks) -> None:
    if element:
        remarks.add(
            "No length effect was applied for lack of a length; give length_m, or set whole_section", result.label
        )
    elif result.mechanism != HEIGHT:
        remarks.add("No length effect was applied, as the mechanism has no element length", result.label)
    elif negligible:
        remarks.add("Height has no length effect, so its negligible length was not used", result.label)
