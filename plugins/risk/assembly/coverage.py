"""Remarks on what the assembly does not cover, and on input that found nothing to apply to."""

from plugins.risk.assembly.cells import Cell
from plugins.risk.assembly.inputs import AssemblyInput
from plugins.risk.assembly.outputs import MechanismTotal
from plugins.risk.assembly.remarks import Place, Remarks
from plugins.sdk import Context, Message
from plugins.standards.mechanisms import STANDARD, mechanism_in_words

_GAPS = Message(
    "There is no flood probability, and the bounds are too low, as long as these are gaps",
    "Er is geen overstromingskans, en de grenzen zijn te laag, zolang dit hiaten zijn",
)
_NO_SECTIONS = Message(
    "Without a list of sections, a section that has no result goes unnoticed.",
    "Zonder lijst van dijkvakken blijft een dijkvak zonder resultaat onopgemerkt.",
)
_OWN_MECHANISMS = Message(
    "These count as mechanisms of their own, only for the sections that have a result",
    "Deze tellen als eigen faalmechanismen, alleen voor de dijkvakken die een resultaat hebben",
)
_SETTING_WITHOUT_RESULTS = Message(
    "An element length or budget is given for a mechanism without results",
    "Er is een elementlengte of faalkansruimte opgegeven voor een faalmechanisme zonder resultaten",
)
_COUNT_AS_SAFE = Message(
    "These sections need no result and have none, so they count as safe",
    "Deze dijkvakken hebben geen resultaat nodig en hebben er ook geen, dus ze gelden als veilig",
)
_NEGLIGIBLE_WITHOUT_RESULTS = Message(
    "A negligible length is given for a mechanism without results",
    "Er is een verwaarloosbare lengte opgegeven voor een faalmechanisme zonder resultaten",
)


def remark_on_coverage(
    given: AssemblyInput, cells: list[Cell], mechanisms: list[MechanismTotal], remarks: Remarks, context: Context
) -> None:
    """Name the gaps, the sections that count as safe unseen, and mechanisms whose name may be misspelt."""
    present = {cell.mechanism for cell in cells}
    _remark_on_gaps(cells, [total.name for total in mechanisms if total.name not in present], remarks)
    if not given.sections:
        context.warn(_NO_SECTIONS)
    _remark_on_mechanisms(given, present, remarks)

    assessed = {cell.section for cell in cells}
    for section in given.sections:
        if section.code not in assessed:
            remarks.add(_COUNT_AS_SAFE, section.code)
        for name in sorted(set(section.negligible_length_m) - present - set(STANDARD)):
            remarks.add(_NEGLIGIBLE_WITHOUT_RESULTS, Place(section.code, name))


def _remark_on_gaps(cells: list[Cell], absent_mechanisms: list[str], remarks: Remarks) -> None:
    for cell in cells:
        if cell.gap:
            remarks.add(_GAPS, cell.place)
    for name in absent_mechanisms:
        remarks.add(_GAPS, mechanism_in_words(name))
    if not cells and not absent_mechanisms:
        remarks.add(_GAPS, Message("every section", "elk dijkvak"))


def _remark_on_mechanisms(given: AssemblyInput, present: set[str], remarks: Remarks) -> None:
    needed = {*STANDARD, *given.mechanisms}
    for section in given.sections:
        needed.update(section.mechanisms or ())
    for name in sorted(present - needed):
        remarks.add(_OWN_MECHANISMS, name)
    for name in sorted({*given.element_length_m, *given.budget} - present - set(STANDARD)):
        remarks.add(_SETTING_WITHOUT_RESULTS, name)
