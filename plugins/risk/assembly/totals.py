"""The rows of the output: what each cell, load group, section and mechanism adds to the flood probability."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self

from plugins.risk.assembly.cells import Cell, usual_order
from plugins.risk.assembly.combination import independent
from plugins.risk.assembly.inputs import AssemblyInput, Section
from plugins.risk.assembly.norm import Norm, verdict
from plugins.risk.assembly.outputs import LoadGroup, MechanismTotal, SectionMechanism, SectionTotal
from plugins.sdk import Message
from plugins.standards.mechanisms import mechanism_label


@dataclass(frozen=True)
class Contributions:
    """The probability per year with which each cell enters the total. Of a load group, only the weakest does."""

    of_part: dict[Cell, float]
    total: float

    @classmethod
    def of(cls, parts: list[Cell], load_groups: dict[str, list[Cell]]) -> Self:
        counting = [part for part in parts if not part.load_group]
        counting += [max(members, key=_known_probability) for members in load_groups.values()]
        of_part = {part: part.known_probability for part in counting}
        return cls(of_part, math.fsum(of_part.values()))

    def probability(self, cell: Cell) -> float:
        return independent(self.of_part.get(part, 0.0) for part in cell.parts)

    def share(self, cells: Iterable[Cell]) -> float | None:
        """Return the part of the total that these cells give, or None if nothing is known of them."""
        probabilities = [self.of_part.get(part, 0.0) for cell in cells for part in cell.parts]
        if not probabilities:
            return None
        return min(1.0, math.fsum(probabilities) / (self.total or 1.0))


def grouped(cells: Iterable[Cell], key: Callable[[Cell], str | None]) -> dict[str, list[Cell]]:
    """Return the cells by their key, leaving out those that have none. An unknown key gives an empty list."""
    groups = defaultdict(list)
    for cell in cells:
        if name := key(cell):
            groups[name].append(cell)
    return groups


def cell_row(cell: Cell, contributions: Contributions) -> SectionMechanism:
    return SectionMechanism(
        label=Message.verbatim(cell.label, f"{cell.section} ({mechanism_label(cell.mechanism).nl})"),
        section=cell.section,
        mechanism=cell.mechanism,
        probability=cell.probability,
        share=contributions.share([cell]),
        gap=cell.gap,
        status=cell.status,
        cross_section=cell.cross_section,
        given_probability=cell.given_probability,
        elements=cell.elements,
        load_group=cell.load_group,
    )


def load_group_total(name: str, members: list[Cell]) -> LoadGroup:
    """Return a load group as its weakest section, since one event loads all of them together."""
    weakest = max(members, key=_known_probability)
    return LoadGroup(
        name=name, probability=weakest.known_probability, governing_section=weakest.section, sections=len(members)
    )


def mechanism_totals(
    given: AssemblyInput, cells: list[Cell], contributions: Contributions, norm: Norm
) -> list[MechanismTotal]:
    """Return each mechanism's probability over all sections, with the verdict on its budget."""
    by_mechanism = grouped(cells, lambda cell: cell.mechanism)
    names = set(by_mechanism)
    if not given.sections:
        # Without a list of sections, a needed mechanism may have no cell at all.
        names.update(given.mechanisms)
    allowable = norm.allowable()
    totals = []
    for name in sorted(names, key=usual_order):
        budget = None
        if allowable and name in given.budget:
            budget = allowable * given.budget[name]
        totals.append(_mechanism_total(name, by_mechanism[name], contributions, budget))
    return totals


def _mechanism_total(
    name: str, cells: list[Cell], contributions: Contributions, budget: float | None
) -> MechanismTotal:
    probability = None
    weakest_probability = None
    governing_section = None
    if weakest := _weakest(cells):
        probability = independent(map(contributions.probability, cells))
        weakest_probability = weakest.known_probability
        if probability:
            governing_section = weakest.section
    gaps = sum(cell.gap for cell in cells)
    if not cells:
        gaps = 1
    return MechanismTotal(
        name=name,
        probability=probability,
        weakest_section_probability=weakest_probability,
        share=contributions.share(cells),
        governing_section=governing_section,
        allowable_probability=budget,
        verdict=verdict(probability, probability, gaps, budget),
        gaps=gaps,
    )


def section_total(section: Section, cells: list[Cell], contributions: Contributions, norm: Norm) -> SectionTotal:
    """Return a section's probability over its mechanisms, with the verdict on that section alone."""
    weakest = _weakest(cells)
    gaps = sum(cell.gap for cell in cells)
    # A section that needs no result has no gaps, and a probability of 0.
    probability = None
    if weakest or not gaps:
        probability = independent(map(_known_probability, cells))
    lower_bound = None
    governing_mechanism = None
    if weakest:
        lower_bound = weakest.known_probability
        if probability:
            governing_mechanism = weakest.mechanism
    allowable = norm.allowable_for_section(section.ipo_class)
    return SectionTotal(
        code=section.code,
        probability=probability,
        share=contributions.share(cells),
        verdict=verdict(lower_bound, probability, gaps, allowable),
        allowable_probability=allowable,
        governing_mechanism=governing_mechanism,
        gaps=gaps,
    )


def _weakest(cells: Iterable[Cell]) -> Cell | None:
    """Return the cell with the largest known probability, or None if nothing is known of any."""
    return max((cell for cell in cells if cell.parts), key=_known_probability, default=None)


def _known_probability(cell: Cell) -> float:
    return cell.known_probability
