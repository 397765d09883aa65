"""From cross-sections to one probability, or a gap, for each section and mechanism."""

from collections import defaultdict
from dataclasses import dataclass, replace

from plugins.risk.assembly.combination import independent, with_length_effect
from plugins.risk.assembly.inputs import AssemblyInput, Result, Section
from plugins.risk.assembly.length_effect import all_negligible, elements_of
from plugins.risk.assembly.outputs import Status
from plugins.risk.assembly.remarks import Remarks
from plugins.risk.assembly.sections import (
    mechanisms_needed_by_default,
    remark_on_borrowed_lengths,
    remark_on_short_lengths,
    stated_lengths,
)
from plugins.sdk import BadInput
from plugins.standards.mechanisms import HEIGHT, STANDARD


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
        return f"{self.section} ({self.mechanism})"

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
    found = _candidates(given, sections, remarks)
    needed_by_default = mechanisms_needed_by_default(given)
    cells = []
    for code, section in sections.items():
        needed = needed_by_default if section.mechanisms is None else section.mechanisms
        for mechanism in sorted({*needed, *found[code]}, key=usual_order):
            candidates = found[code].get(mechanism) or [_without_result(section, mechanism)]
            if section.mechanisms is not None and mechanism not in needed:
                candidates = _with_a_probability(candidates, remarks)
            if candidates:
                cells.append(_governing(candidates, remarks))
    return cells


def _with_a_probability(candidates: list[Cell], remarks: Remarks) -> list[Cell]:
    for cell in candidates:
        if cell.gap:
            remarks.add("Left out, as there is no probability and the section needs none", cell.label)
    return [cell for cell in candidates if not cell.gap]


def _candidates(
    given: AssemblyInput, sections: dict[str, Section], remarks: Remarks
) -> dict[str, dict[str, list[Cell]]]:
    """Return each result with its length effect, by section and then by mechanism."""
    found: dict[str, dict[str, list[Cell]]] = defaultdict(lambda: defaultdict(list))
    lengths = stated_lengths(given.results)
    if mechanisms_needed_by_default(given):
        # Only where the mechanisms share one division is a code the same stretch for all of them.
        remark_on_short_lengths(lengths, sections, remarks)
    else:
        remark_on_borrowed_lengths(given.results, lengths, remarks)
    for number, result in enumerate(given.results):
        section = sections[result.section]
        if section.length_m is None:
            section = section.model_copy(update={"length_m": lengths.get((result.section, result.mechanism))})
        try:
            cell = _scaled(result, section, given, remarks)
        except BadInput as error:
            raise error.within(f"results[{number}]") from None
        found[result.section][result.mechanism].append(cell)
    return found


def usual_order(mechanism: str) -> tuple[int, str]:
    return (STANDARD.index(mechanism) if mechanism in STANDARD else len(STANDARD), mechanism)


def _without_result(section: Section, mechanism: str) -> Cell:
    if all_negligible(section.length_m, section.negligible_length_m.get(mechanism, 0.0)):
        return Cell(section.code, mechanism, "negligible", 0.0, elements=0.0)
    return Cell(section.code, mechanism, "no_result")


def _scaled(result: Result, section: Section, given: AssemblyInput, remarks: Remarks) -> Cell:
    elements = elements_of(result, section, given, remarks)
    if result.probability is not None:
        probability: float | None = with_length_effect(result.probability, elements)
    else:
        probability = None if elements else 0.0
    status: Status = "no_probability" if probability is None else "assessed" if probability else "negligible"
    group = _load_group(result, section, remarks)
    return Cell(
        result.section, result.mechanism, status, probability, result.probability, elements, result.cross_section, group
    )


def _load_group(result: Result, section: Section, remarks: Remarks) -> str | None:
    if result.mechanism != HEIGHT:
        if result.load_group:
            remarks.add("Load groups apply to height only, so these are combined as independent", result.label)
        return None
    of_section = (section.load_group or "").strip() or None
    if result.load_group and of_section and result.load_group != of_section:
        remarks.add("The result's load group, which was used, differs from the section's", result.label)
    return result.load_group or of_section


def _governing(candidates: list[Cell], remarks: Remarks) -> Cell:
    """The weakest. A named cross-section that has no probability might be weaker, and so leaves a gap."""
    known = [cell for cell in candidates if not cell.gap]
    answered = {None, *(cell.cross_section for cell in known)}
    unanswered = [cell for cell in candidates if cell.gap and (not known or cell.cross_section not in answered)]
    per_load = _weakest_per_load(known)
    if unanswered:
        return replace(unanswered[0], per_load=per_load)
    weakest = max(known, key=lambda cell: cell.probability or 0.0)
    if len(known) < len(candidates):
        remarks.add("A result without a probability was passed over, as another one gives it", weakest.label)
    if len(known) > len(per_load):
        remarks.add("The weakest of several results governs; parts that must add up need their own code", weakest.label)
    if len(per_load) == 1:
        return weakest
    # A storm and a high boezem are separate events: the weaker result does not cover the other.
    remarks.add("The results differ in load group, so each counts in its own", weakest.label)
    probability = independent(cell.probability or 0.0 for cell in per_load)
    return replace(weakest, probability=probability, per_load=per_load)


def _weakest_per_load(known: list[Cell]) -> tuple[Cell, ...]:
    weakest: dict[str | None, Cell] = {}
    for cell in sorted(known, key=lambda cell: cell.probability or 0.0, reverse=True):
        weakest.setdefault(cell.load_group, cell)
    return tuple(weakest.values())
