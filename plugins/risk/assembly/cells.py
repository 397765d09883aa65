"""From cross-sections to one probability, or a gap, for each section and mechanism."""

from collections import defaultdict
from dataclasses import dataclass

from plugins.risk.assembly.combination import element_count, with_length_effect
from plugins.risk.assembly.inputs import AssemblyInput, Result, Section
from plugins.risk.assembly.mechanisms import ELEMENT_LENGTH_M, HEIGHT, STANDARD
from plugins.risk.assembly.outputs import Status
from plugins.risk.assembly.remarks import Remarks
from plugins.sdk import BadInput

LENGTH_TOLERANCE_M = 0.5  # a length measured along a line is seldom a whole number


@dataclass(frozen=True)
class Cell:
    section: str
    mechanism: str
    status: Status
    probability: float | None = None
    given_probability: float | None = None
    elements: float | None = None
    cross_section: str | None = None
    load_group: str | None = None

    @property
    def label(self) -> str:
        return f"{self.section} ({self.mechanism})"

    @property
    def gap(self) -> bool:
        return self.probability is None


def all_sections(given: AssemblyInput, remarks: Remarks) -> dict[str, Section]:
    """The listed sections, then those that only a result names."""
    sections = {section.code: section for section in given.sections}
    for code in dict.fromkeys(result.section for result in given.results if result.section not in sections):
        sections[code] = Section(code=code)
        if given.sections:
            remarks.add("These sections have results, which count, but are not in the list of sections", code)
    return sections


def cells_of(given: AssemblyInput, sections: dict[str, Section], remarks: Remarks) -> list[Cell]:
    found: dict[str, dict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for number, result in enumerate(given.results):
        try:
            cell = _scaled(result, sections[result.section], given, remarks)
        except BadInput as error:
            raise error.within(f"results[{number}]") from None
        found[result.section][result.mechanism].append(cell)
    cells = []
    listed = {section.code for section in given.sections}
    for code, section in sections.items():
        needed = section.mechanisms if section.mechanisms is not None else given.mechanisms if code in listed else []
        for mechanism in sorted({*needed, *found[code]}, key=usual_order):
            candidates = found[code].get(mechanism)
            cell = _governing(candidates, remarks) if candidates else _without_result(section, mechanism)
            if cell.gap and section.mechanisms is not None and mechanism not in needed:
                remarks.add("Left out, as there is no probability and the section needs none", cell.label)
            else:
                cells.append(cell)
    return cells


def usual_order(mechanism: str) -> tuple[int, str]:
    return (STANDARD.index(mechanism) if mechanism in STANDARD else len(STANDARD), mechanism)


def _without_result(section: Section, mechanism: str) -> Cell:
    if _all_negligible(section.length_m, section.negligible_length_m.get(mechanism, 0.0)):
        return Cell(section.code, mechanism, "negligible", 0.0, elements=0.0)
    return Cell(section.code, mechanism, "no_result")


def _all_negligible(length: float | None, negligible: float) -> bool:
    return length is not None and negligible > 0 and abs(length - negligible) <= LENGTH_TOLERANCE_M


def _scaled(result: Result, section: Section, given: AssemblyInput, remarks: Remarks) -> Cell:
    label = f"{result.section} ({result.mechanism})"
    elements = _elements(result, section, given, remarks, label)
    if result.probability is not None:
        probability: float | None = with_length_effect(result.probability, elements)
    else:
        probability = None if elements else 0.0
    status: Status = "no_probability" if probability is None else "assessed" if probability else "negligible"
    if elements == 0 and result.probability:
        remarks.add("The whole length is marked as negligible, so the given probability does not count", label)
    if result.load_group and result.mechanism != HEIGHT:
        remarks.add("Load groups apply to height only, so these are combined as independent", label)
    group = (result.load_group or section.load_group or None) if result.mechanism == HEIGHT else None
    return Cell(
        result.section, result.mechanism, status, probability, result.probability, elements, result.cross_section, group
    )


def _elements(result: Result, section: Section, given: AssemblyInput, remarks: Remarks, label: str) -> float:
    """How many times the cross-section counts."""
    length = result.length_m or section.length_m
    negligible = result.negligible_length_m
    if negligible is None:
        negligible = section.negligible_length_m.get(result.mechanism, 0.0)
    _check_lengths(length, negligible, label)
    if length and section.length_m and abs(length - section.length_m) > LENGTH_TOLERANCE_M:
        remarks.add("The result's length, which was used, differs from the section's", label)
    if result.whole_section:
        if negligible:
            remarks.add("The probability holds for the whole section, so its negligible length was not used", label)
        return 1.0
    if _all_negligible(length, negligible):
        return 0.0
    name = result.mechanism
    element = given.element_length_m.get(name) or result.element_length_m or ELEMENT_LENGTH_M.get(name)
    if element and length:
        return element_count(length - negligible, element)
    if element and result.probability:
        remarks.add("No length effect was applied for lack of a length; give length_m, or set whole_section", label)
    elif name != HEIGHT and result.probability:
        remarks.add("No length effect was applied, as the mechanism has no element length", label)
    return 1.0


def _check_lengths(length: float | None, negligible: float, label: str) -> None:
    if negligible and length is None:
        raise BadInput(f"{label} has a negligible length but no length_m; give both", "negligible_length_m")
    if length is not None and negligible > length + LENGTH_TOLERANCE_M:
        message = f"{negligible:g} m is more than the {length:g} m of {label}; mend one of them"
        raise BadInput(message, "negligible_length_m")


def _governing(candidates: list[Cell], remarks: Remarks) -> Cell:
    """The weakest. A named cross-section that has no probability might be weaker, and so leaves a gap."""
    known = [cell for cell in candidates if not cell.gap]
    answered = {None, *(cell.cross_section for cell in known)}
    unanswered = [cell for cell in candidates if cell.gap and (not known or cell.cross_section not in answered)]
    if unanswered:
        return unanswered[0]
    weakest = max(known, key=lambda cell: cell.probability or 0.0)
    if len(known) < len(candidates):
        remarks.add("A result without a probability was passed over, as another one gives it", weakest.label)
    if len(known) > 1:
        remarks.add("The weakest of several results governs; parts that must add up need their own code", weakest.label)
    if len({cell.load_group for cell in known}) > 1:
        remarks.add("The results differ in load group, and only the weakest counts; split the section", weakest.label)
    return weakest
