"""From sections to mechanisms to the whole trajectory."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from plugins.risk.assembly.cells import Cell, cells_of, usual_order
from plugins.risk.assembly.combination import independent
from plugins.risk.assembly.inputs import AssemblyInput, Section
from plugins.risk.assembly.norm import Norm, norm_of, verdict
from plugins.risk.assembly.outputs import AssemblyOutput, LoadGroup, MechanismTotal, SectionMechanism, SectionTotal
from plugins.risk.assembly.remarks import Remarks
from plugins.risk.assembly.sections import all_sections
from plugins.sdk import Context
from plugins.standards.mechanisms import STANDARD


@dataclass(frozen=True)
class _Counted:
    """The probability with which each cell enters the total. Of a load group, only the weakest does."""

    of_cell: dict[Cell, float]
    total: float

    def probability(self, cell: Cell) -> float:
        return independent(self.of_cell.get(part, 0.0) for part in cell.parts)

    def share(self, cells: Iterable[Cell]) -> float | None:
        counted = [self.of_cell.get(part, 0.0) for cell in cells for part in cell.parts]
        return min(1.0, math.fsum(counted) / (self.total or 1.0)) if counted else None


def compute(given: AssemblyInput, context: Context) -> AssemblyOutput:
    remarks = Remarks()
    sections = all_sections(given, remarks)
    cells = cells_of(given, sections, remarks)
    norm = norm_of(given, context)
    context.progress(0.5, "Combining sections")
    parts = [part for cell in cells for part in cell.parts]
    groups = _grouped((part for part in parts if part.load_group), lambda part: part.load_group or "")
    counted = _counted(parts, groups)
    mechanisms = _mechanisms(given, cells, counted, norm)
    known = [mechanism.probability for mechanism in mechanisms if mechanism.probability is not None]
    lower, upper = (max(known), independent(known)) if known else (None, None)
    # Where nothing needs a result and nothing has one, nothing is known either.
    gaps = sum(mechanism.gaps for mechanism in mechanisms) or int(not known)
    _remark_on_coverage(given, cells, mechanisms, remarks, context)
    _remark_on_budgets(mechanisms, norm, upper, remarks)
    by_section = _grouped(cells, lambda cell: cell.section)
    return AssemblyOutput(
        flood_probability=None if gaps else upper,
        upper_bound=upper,
        lower_bound=lower,
        verdict=verdict(lower, upper, gaps, norm.allowable()),
        verdict_on_norm_frequency=verdict(lower, upper, gaps, norm.frequency),
        ipo_class=norm.ipo_class,
        norm_frequency=norm.frequency,
        allowable_probability=norm.allowable(),
        gaps=gaps,
        mechanisms=mechanisms,
        load_groups=[_load_group(name, members) for name, members in groups.items()],
        sections=[_section(section, by_section[code], counted, norm) for code, section in sections.items()],
        section_mechanisms=[_section_mechanism(cell, counted) for cell in cells],
        warnings=list(remarks),
    )


def _grouped(cells: Iterable[Cell], key: Callable[[Cell], str]) -> dict[str, list[Cell]]:
    groups = defaultdict(list)
    for cell in cells:
        groups[key(cell)].append(cell)
    return groups


def _weakest(cells: Iterable[Cell]) -> Cell | None:
    return max((cell for cell in cells if cell.parts), key=_probability, default=None)


def _probability(cell: Cell) -> float:
    return cell.known_probability


def _counted(cells: list[Cell], groups: dict[str, list[Cell]]) -> _Counted:
    counting = [cell for cell in cells if not cell.load_group]
    counting += [max(members, key=_probability) for members in groups.values()]
    of_cell = {cell: _probability(cell) for cell in counting}
    return _Counted(of_cell, math.fsum(of_cell.values()))


def _section_mechanism(cell: Cell, counted: _Counted) -> SectionMechanism:
    return SectionMechanism(
        label=cell.label,
        section=cell.section,
        mechanism=cell.mechanism,
        probability=cell.probability,
        share=counted.share([cell]),
        gap=cell.gap,
        status=cell.status,
        cross_section=cell.cross_section,
        given_probability=cell.given_probability,
        elements=cell.elements,
        load_group=cell.load_group,
    )


def _load_group(name: str, members: list[Cell]) -> LoadGroup:
    weakest = max(members, key=_probability)
    return LoadGroup(
        name=name, probability=_probability(weakest), governing_section=weakest.section, sections=len(members)
    )


def _mechanisms(given: AssemblyInput, cells: list[Cell], counted: _Counted, norm: Norm) -> list[MechanismTotal]:
    by_mechanism = _grouped(cells, lambda cell: cell.mechanism)
    # Without a list of sections, a mechanism may have no cell at all.
    names = {*by_mechanism, *(() if given.sections else given.mechanisms)}
    totals = []
    for name in sorted(names, key=usual_order):
        own, allowable = by_mechanism[name], norm.allowable()
        weakest = _weakest(own)
        probability = independent(map(counted.probability, own)) if weakest else None
        budget = allowable * given.budget[name] if allowable and name in given.budget else None
        gaps = sum(cell.gap for cell in own) if own else 1
        totals.append(
            MechanismTotal(
                name=name,
                probability=probability,
                weakest_section_probability=weakest.known_probability if weakest else None,
                share=counted.share(own),
                governing_section=weakest.section if weakest and probability else None,
                allowable_probability=budget,
                verdict=verdict(probability, probability, gaps, budget),
                gaps=gaps,
            )
        )
    return totals


def _section(section: Section, cells: list[Cell], counted: _Counted, norm: Norm) -> SectionTotal:
    weakest, gaps = _weakest(cells), sum(cell.gap for cell in cells)
    probability = None if gaps and not weakest else independent(map(_probability, cells))
    allowable = norm.allowable_for_section(section.ipo_class)
    return SectionTotal(
        code=section.code,
        probability=probability,
        share=counted.share(cells),
        verdict=verdict(weakest.known_probability if weakest else None, probability, gaps, allowable),
        allowable_probability=allowable,
        governing_mechanism=weakest.mechanism if weakest and probability else None,
        gaps=gaps,
    )


def _remark_on_coverage(
    given: AssemblyInput, cells: list[Cell], mechanisms: list[MechanismTotal], remarks: Remarks, context: Context
) -> None:
    present = {cell.mechanism for cell in cells}
    missing = [cell.label for cell in cells if cell.gap] + [one.name for one in mechanisms if one.name not in present]
    for place in missing or ([] if cells else ["every section"]):
        remarks.add("There is no flood probability, and the bounds are too low, as long as these are gaps", place)
    if not given.sections:
        context.warn("Without a list of sections, a section that has no result goes unnoticed.")
    needed = {*STANDARD, *given.mechanisms, *(name for section in given.sections for name in section.mechanisms or ())}
    for name in sorted(present - needed):
        remarks.add("These count as mechanisms of their own, only for the sections that have a result", name)
    for name in sorted({*given.element_length_m, *given.budget} - present - set(STANDARD)):
        remarks.add("An element length or budget is given for a mechanism without results", name)
    assessed = {cell.section for cell in cells}
    for section in given.sections:
        if section.code not in assessed:
            remarks.add("These sections need no result and have none, so they count as safe", section.code)
        for name in sorted(set(section.negligible_length_m) - present - set(STANDARD)):
            remarks.add("A negligible length is given for a mechanism without results", f"{section.code} ({name})")


def _remark_on_budgets(mechanisms: list[MechanismTotal], norm: Norm, upper: float | None, remarks: Remarks) -> None:
    """Name a mechanism that exceeds its budget while the total is within the norm, which the budget only divides."""
    if verdict(upper, upper, 0, norm.allowable()) != "meets":
        return
    for mechanism in mechanisms:
        if mechanism.verdict == "fails":
            remarks.add("The total is within the norm, but these mechanisms exceed their budget", mechanism.name)
