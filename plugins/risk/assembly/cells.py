"""From cross-sections to one probability, or a gap, for each section and mechanism."""

from collections import defaultdict
from dataclasses import dataclass, replace

from plugins.risk.assembly.combination import independent, with_length_effect
from plugins.risk.assembly.inputs import AssemblyInput, Result, Section
from plugins.risk.assembly.length_effect import all_negligible, elements_of
from plugins.risk.assembly.outputs import Status
from plugins.risk.assembly.remarks import Place, Remarks
from plugins.risk.assembly.sections import (
    mechanisms_needed_by_default,
    remark_on_borrowed_lengths,
    remark_on_short_lengths,
    stated_lengths,
)
from plugins.sdk import BadInput, Message
from plugins.standards.mechanisms import HEIGHT, STANDARD

_NOT_NEEDED = Message(
    "Left out, as there is no probability and the section needs none",
    "Weggelaten, omdat er geen kans is en het dijkvak er geen nodig heeft",
)
_LOAD_GROUP_UNUSED = Message(
    "Load groups apply to height only, so these are combined as independent",
    "Belastinggroepen gelden alleen voor hoogte, dus deze zijn als onafhankelijk gecombineerd",
)
_LOAD_GROUP_DIFFERS = Message(
    "The result's load group, which was used, differs from the section's",
    "De gebruikte belastinggroep van het resultaat wijkt af van die van het dijkvak",
)
_PASSED_OVER = Message(
    "A result without a probability was passed over, as another one gives it",
    "Een resultaat zonder kans is overgeslagen, omdat een ander resultaat die geeft",
)
_WEAKEST_GOVERNS = Message(
    "The weakest of several results governs; parts that must add up need their own code",
    "Van meerdere resultaten is het zwakste maatgevend; delen die moeten optellen, hebben een eigen code nodig",
)
_SEVERAL_LOAD_GROUPS = Message(
    "The results differ in load group, so each counts in its own",
    "De resultaten verschillen in belastinggroep, dus elk telt in de eigen groep",
)


@dataclass(frozen=True)
class Cell:
    """One section and mechanism. `probability` is per year and includes the length effect.

    `per_load` holds the weakest known result of each load group, where the cell itself is not that one result:
    if there are several groups, or if another cross-section leaves a gap.
    """

    section: str
    mechanism: str
    status: Status
    probability: float | None = None
    given_probability: float | None = None
    elements: float | None = None
    cross_section: str | None = None
    load_group: str | None = None
    per_load: tuple["Cell", ...] = ()

    @property
    def label(self) -> str:
        """The key of the cell's row in the output."""
        return f"{self.section} ({self.mechanism})"

    @property
    def place(self) -> Place:
        return Place(self.section, self.mechanism)

    @property
    def gap(self) -> bool:
        return self.probability is None

    @property
    def parts(self) -> tuple["Cell", ...]:
        """What is known of the cell, as parts that each lie in at most one load group."""
        if self.per_load or self.gap:
            return self.per_load
        return (self,)

    @property
    def known_probability(self) -> float:
        """The probability per year of what was assessed, also where there is a gap."""
        if self.probability is not None:
            return self.probability
        return independent(part.probability or 0.0 for part in self.per_load)


def cells_of(given: AssemblyInput, sections: dict[str, Section], remarks: Remarks) -> list[Cell]:
    """Return a cell for each mechanism that a section needs or has a result for."""
    by_section = _candidates(given, sections, remarks)
    needed_by_default = mechanisms_needed_by_default(given)
    cells = []
    for code, section in sections.items():
        needed = section.mechanisms
        if needed is None:
            needed = needed_by_default
        by_mechanism = by_section[code]
        for mechanism in sorted({*needed, *by_mechanism}, key=usual_order):
            candidates = by_mechanism.get(mechanism) or [_without_result(section, mechanism)]
            if section.mechanisms is not None and mechanism not in needed:
                candidates = _with_a_probability(candidates, remarks)
            if candidates:
                cells.append(_governing(candidates, remarks))
    return cells


def usual_order(mechanism: str) -> tuple[int, str]:
    """Return a sort key that gives height, macrostability and piping, and then the others by name."""
    if mechanism in STANDARD:
        return STANDARD.index(mechanism), mechanism
    return len(STANDARD), mechanism


def _with_a_probability(candidates: list[Cell], remarks: Remarks) -> list[Cell]:
    for cell in candidates:
        if cell.gap:
            remarks.add(_NOT_NEEDED, cell.place)
    return [cell for cell in candidates if not cell.gap]


def _candidates(
    given: AssemblyInput, sections: dict[str, Section], remarks: Remarks
) -> dict[str, dict[str, list[Cell]]]:
    """Return each result with its length effect, by section and then by mechanism."""
    lengths = stated_lengths(given.results)
    if mechanisms_needed_by_default(given):
        # Only where the mechanisms share one division is a code the same stretch for all of them.
        remark_on_short_lengths(lengths, sections, remarks)
    else:
        remark_on_borrowed_lengths(given.results, lengths, remarks)
    candidates: dict[str, dict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    for index, result in enumerate(given.results):
        section = sections[result.section]
        if section.length_m is None:
            section = section.model_copy(update={"length_m": lengths.get((result.section, result.mechanism))})
        try:
            cell = _scaled_to_section(result, section, given, remarks)
        except BadInput as error:
            raise error.within(f"results[{index}]") from None
        candidates[result.section][result.mechanism].append(cell)
    return candidates


def _without_result(section: Section, mechanism: str) -> Cell:
    if all_negligible(section.length_m, section.negligible_length_m.get(mechanism, 0.0)):
        return Cell(section.code, mechanism, "negligible", probability=0.0, elements=0.0)
    return Cell(section.code, mechanism, "no_result")


def _scaled_to_section(result: Result, section: Section, given: AssemblyInput, remarks: Remarks) -> Cell:
    elements = elements_of(result, section, given, remarks)
    probability = None
    if result.probability is not None:
        probability = with_length_effect(result.probability, elements)
    elif elements == 0:
        # The whole length is negligible, so no probability is missing.
        probability = 0.0
    return Cell(
        section=result.section,
        mechanism=result.mechanism,
        status=_status(probability),
        probability=probability,
        given_probability=result.probability,
        elements=elements,
        cross_section=result.cross_section,
        load_group=_load_group(result, section, remarks),
    )


def _status(probability: float | None) -> Status:
    if probability is None:
        return "no_probability"
    if probability == 0:
        return "negligible"
    return "assessed"


def _load_group(result: Result, section: Section, remarks: Remarks) -> str | None:
    """Return the result's load group, or else the section's. Only height has one."""
    if result.mechanism != HEIGHT:
        if result.load_group:
            remarks.add(_LOAD_GROUP_UNUSED, result.place)
        return None
    of_section = (section.load_group or "").strip() or None
    if result.load_group and of_section and result.load_group != of_section:
        remarks.add(_LOAD_GROUP_DIFFERS, result.place)
    return result.load_group or of_section


def _governing(candidates: list[Cell], remarks: Remarks) -> Cell:
    """Return the weakest of the results for one section and mechanism.

    A named cross-section that has no probability might be weaker, and so leaves a gap.
    """
    known = [cell for cell in candidates if not cell.gap]
    # Any known result answers for one that names no cross-section.
    answered = {None, *(cell.cross_section for cell in known)}
    unanswered = [cell for cell in candidates if cell.gap and (not known or cell.cross_section not in answered)]
    per_load = _weakest_per_load(known)
    if unanswered:
        return replace(unanswered[0], per_load=per_load)

    weakest = max(known, key=lambda cell: cell.probability or 0.0)
    if len(known) < len(candidates):
        remarks.add(_PASSED_OVER, weakest.place)
    if len(known) > len(per_load):
        remarks.add(_WEAKEST_GOVERNS, weakest.place)
    if len(per_load) == 1:
        return weakest

    # A storm and a high boezem are separate events: the weaker result does not cover the other.
    remarks.add(_SEVERAL_LOAD_GROUPS, weakest.place)
    probability = independent(cell.probability or 0.0 for cell in per_load)
    return replace(weakest, probability=probability, per_load=per_load)


def _weakest_per_load(known: list[Cell]) -> tuple[Cell, ...]:
    weakest: dict[str | None, Cell] = {}
    for cell in sorted(known, key=lambda cell: cell.probability or 0.0, reverse=True):
        weakest.setdefault(cell.load_group, cell)
    return tuple(weakest.values())
