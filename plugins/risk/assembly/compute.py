"""From sections to mechanisms to the whole polder."""

from plugins.risk.assembly import totals
from plugins.risk.assembly.cells import cells_of
from plugins.risk.assembly.combination import independent
from plugins.risk.assembly.coverage import remark_on_coverage
from plugins.risk.assembly.inputs import AssemblyInput
from plugins.risk.assembly.norm import Norm, norm_of, verdict
from plugins.risk.assembly.outputs import AssemblyOutput, MechanismTotal
from plugins.risk.assembly.remarks import Remarks
from plugins.risk.assembly.sections import all_sections
from plugins.sdk import Context, Message
from plugins.standards.mechanisms import mechanism_in_words

_OVER_BUDGET = Message(
    "The total is within the norm, but these mechanisms exceed their budget",
    "Het totaal blijft binnen de norm, maar deze faalmechanismen overschrijden hun faalkansruimte",
)


def compute(given: AssemblyInput, context: Context) -> AssemblyOutput:
    """Return the polder's flood probability per year, its verdict, and what each section and mechanism adds."""
    remarks = Remarks()
    sections = all_sections(given, remarks)
    cells = cells_of(given, sections, remarks)
    norm = norm_of(given, context)

    context.progress(0.5, Message("Combining sections", "Dijkvakken combineren"))
    parts = [part for cell in cells for part in cell.parts]
    load_groups = totals.grouped(parts, lambda part: part.load_group)
    contributions = totals.Contributions.of(parts, load_groups)
    mechanisms = totals.mechanism_totals(given, cells, contributions, norm)
    lower_bound, upper_bound = _bounds(mechanisms)

    gaps = sum(mechanism.gaps for mechanism in mechanisms)
    if upper_bound is None:
        # Where nothing needs a result and nothing has one, nothing is known either.
        gaps = max(gaps, 1)
    flood_probability = None
    if not gaps:
        flood_probability = upper_bound

    remark_on_coverage(given, cells, mechanisms, remarks, context)
    _remark_on_budgets(mechanisms, norm, upper_bound, remarks)
    by_section = totals.grouped(cells, lambda cell: cell.section)
    return AssemblyOutput(
        flood_probability=flood_probability,
        upper_bound=upper_bound,
        lower_bound=lower_bound,
        verdict=verdict(lower_bound, upper_bound, gaps, norm.allowable()),
        verdict_on_norm_frequency=verdict(lower_bound, upper_bound, gaps, norm.frequency),
        ipo_class=norm.ipo_class,
        norm_frequency=norm.frequency,
        allowable_probability=norm.allowable(),
        gaps=gaps,
        mechanisms=mechanisms,
        load_groups=[totals.load_group_total(name, members) for name, members in load_groups.items()],
        sections=[
            totals.section_total(section, by_section[code], contributions, norm) for code, section in sections.items()
        ],
        section_mechanisms=[totals.cell_row(cell, contributions) for cell in cells],
        warnings=list(remarks),
    )


def _bounds(mechanisms: list[MechanismTotal]) -> tuple[float | None, float | None]:
    """Return the probability with fully dependent and with independent mechanisms, as far as they are known."""
    known = [mechanism.probability for mechanism in mechanisms if mechanism.probability is not None]
    if not known:
        return None, None
    return max(known), independent(known)


def _remark_on_budgets(mechanisms: list[MechanismTotal], norm: Norm, total: float | None, remarks: Remarks) -> None:
    """Name a mechanism that exceeds its budget while the total is within the norm, which the budget only divides."""
    if verdict(total, total, gaps=0, allowable=norm.allowable()) != "meets":
        return
    for mechanism in mechanisms:
        if mechanism.verdict == "fails":
            remarks.add(_OVER_BUDGET, mechanism_in_words(mechanism.name))
