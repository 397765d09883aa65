"""The sections of an assembly, listed or not, and the mechanisms for which each needs a result."""

from collections import defaultdict

from plugins.risk.assembly.inputs import AssemblyInput, Result, Section
from plugins.risk.assembly.length_effect import LENGTH_TOLERANCE_M
from plugins.risk.assembly.remarks import Place, Remarks
from plugins.sdk import Message
from plugins.standards.mechanisms import HEIGHT

_NOT_LISTED = Message(
    "These sections have results, which count, but are not in the list of sections",
    "Deze dijkvakken hebben resultaten, die meetellen, maar staan niet in de lijst van dijkvakken",
)
_SHORTER_THAN_ANOTHER = Message(
    "Another mechanism gives the section a greater length, and the rest of it is not counted",
    "Een ander faalmechanisme geeft het dijkvak een grotere lengte, en de rest ervan telt niet mee",
)
_BORROWED_LENGTH = Message(
    "These take the length of another mechanism's section with the same code; "
    "if that is another stretch, give length_m or set whole_section",
    "Deze nemen de lengte over van het dijkvak met dezelfde code van een ander faalmechanisme; geef length_m op of "
    "zet whole_section aan als dat een andere strekking is",
)


def all_sections(given: AssemblyInput, remarks: Remarks) -> dict[str, Section]:
    """Return the listed sections by their codes, followed by those that only a result names."""
    sections = {section.code: section for section in given.sections}
    for code in dict.fromkeys(result.section for result in given.results if result.section not in sections):
        sections[code] = Section(code=code)
        if given.sections:
            remarks.add(_NOT_LISTED, code)
    return sections


def stated_lengths(results: list[Result]) -> dict[tuple[str, str], float]:
    """Return the length in m that the results give to each section, by section and mechanism.

    The longest that the mechanism's own results state counts. If they state none, the longest of the others does.
    """
    own: dict[tuple[str, str], float] = defaultdict(float)
    of_section: dict[str, float] = defaultdict(float)
    for result in results:
        key = (result.section, result.mechanism)
        own[key] = max(own[key], result.length_m or 0.0)
        of_section[result.section] = max(of_section[result.section], own[key])
    lengths = {}
    for (code, mechanism), length in own.items():
        if of_section[code]:
            lengths[code, mechanism] = length or of_section[code]
    return lengths


def remark_on_short_lengths(
    lengths: dict[tuple[str, str], float], sections: dict[str, Section], remarks: Remarks
) -> None:
    """Name each mechanism that covers less of a section than another does, where the section has no length itself."""
    longest: dict[str, float] = defaultdict(float)
    for (code, _), length in lengths.items():
        longest[code] = max(longest[code], length)
    for (code, mechanism), length in lengths.items():
        is_short = length < longest[code] - LENGTH_TOLERANCE_M
        if is_short and mechanism != HEIGHT and sections[code].length_m is None:
            remarks.add(_SHORTER_THAN_ANOTHER, Place(code, mechanism))


def remark_on_borrowed_lengths(results: list[Result], lengths: dict[tuple[str, str], float], remarks: Remarks) -> None:
    """Name each cross-section's result that takes its length from another mechanism with the same section code."""
    with_own_length = {(result.section, result.mechanism) for result in results if result.length_m}
    borrowed = lengths.keys() - with_own_length
    for result in results:
        needs_length = result.probability and result.mechanism != HEIGHT and not result.whole_section
        if needs_length and (result.section, result.mechanism) in borrowed:
            remarks.add(_BORROWED_LENGTH, result.place)


def mechanisms_needed_by_default(given: AssemblyInput) -> list[str]:
    """Return the mechanisms that need a result in every section that has no list of its own.

    Without a list of sections, each mechanism may divide the levee in its own way, as in the source's worked polder.
    One section with a result for every mechanism shows that they share one division, and then all sections need them.
    """
    if given.sections:
        return given.mechanisms
    assessed: dict[str, set[str]] = defaultdict(set)
    for result in given.results:
        assessed[result.section].add(result.mechanism)
    if any(mechanisms.issuperset(given.mechanisms) for mechanisms in assessed.values()):
        return given.mechanisms
    return []
