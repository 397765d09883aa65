"""A bulk delivery of flood simulations: the national sheet, with a row per scenario, and its zip."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from plugins.readers.core import limits
from plugins.readers.core.problems import Problems, Warn, some, some_numbers
from plugins.readers.deliveries.delivery_files import DeliveredFiles
from plugins.readers.deliveries.delivery_rows import DeliveryRow, RowReader
from plugins.readers.deliveries.delivery_sheet import active_rows, read_sheet
from plugins.sdk import BadInput, File, Message, Problem, text

__all__ = ["Delivery", "DeliveryRow", "read_delivery"]

# The only layers that the scenarios of one model can share.
_OF_THE_MODEL = ("terrain", "grid_administration")
# Conditional probabilities may miss a sum of 1 by this much, since they are rounded.
_ROUNDING = 0.005

_TOO_MANY_SCENARIOS = text(
    "it has more than {limit:,} scenarios; split the delivery",
    "het aanleverformulier heeft meer dan {limit:,} scenario's; splits de levering",
)
_NO_SCENARIO = Message(
    "there is no scenario; fill in a row for each, with an x under Actief",
    "er is geen scenario; vul voor elk scenario een rij in, met een x onder Actief",
)
_SHARED_SIMULATION = text(
    "Several scenarios have the same simulation: {files}. Was a row copied?",
    "Meerdere scenario's hebben dezelfde simulatie: {files}. Is er een rij gekopieerd?",
)
_SEVERAL_RETURN_PERIODS = text(
    "The scenarios of {area} have return periods of {periods} years, yet count as design load unless their files say "
    "otherwise; add a column Belasting.",
    "De scenario's van {area} hebben terugkeertijden van {periods} jaar, maar tellen als ontwerpbelasting tenzij hun "
    "bestanden anders aangeven; voeg een kolom Belasting toe.",
)
_SUM_IS_NOT_ONE = text(
    "The conditional probabilities of {area} add up to {total:.4g}, not to 1.",
    "De conditionele kansen van {area} tellen op tot {total:.4g}, niet tot 1.",
)
_THIS_DELIVERY = Message("this delivery", "deze levering")


@dataclass(frozen=True)
class Delivery:
    """The active rows of the sheet, and all that is wrong with them."""

    rows: list[DeliveryRow]
    problems: list[Problem]


def read_delivery(sheet: File, archive: File, folder: Path, warn: Warn) -> Delivery:
    """Read the sheet, and unpack the files that it names under `folder`.

    Only a sheet or a zip that cannot be read at all raises `BadInput`. Other faults are in `Delivery.problems`.
    """
    problems = Problems()
    table_and_lists = problems.attempt(read_sheet, sheet, warn)
    files = problems.attempt(DeliveredFiles, archive, folder)
    if table_and_lists is None or files is None:
        raise BadInput(problems.listed())
    table, code_lists = table_and_lists

    active = active_rows(table, warn, problems)
    if len(active) > limits.MAX_SCENARIOS:
        raise BadInput(_TOO_MANY_SCENARIOS.format(limit=limits.MAX_SCENARIOS), table.place)
    if not active:
        problems.add(table.place, _NO_SCENARIO)
    reader = RowReader(active, code_lists, files, warn, problems)
    rows = [reader.read(row) for row in active]

    files.add_from_beside([row.layers for row in rows], warn, problems)
    files.report_unused(warn)
    _warn_of_shared_files(rows, warn)
    _warn_of_design_loads(rows, warn)
    return Delivery(rows, problems.listed())


def _warn_of_shared_files(rows: list[DeliveryRow], warn: Warn) -> None:
    rows_by_file = defaultdict(list)
    for row in rows:
        own_files = {file.name for layer, file in row.layers.items() if layer not in _OF_THE_MODEL}
        for name in sorted(own_files):
            rows_by_file[name].append(row.number)
    shared = [
        Message("{file} in rows {rows}", "{file} in de rijen {rows}", file=name, rows=some(numbers))
        for name, numbers in rows_by_file.items()
        if len(numbers) > 1
    ]
    if shared:
        warn(_SHARED_SIMULATION.format(files=some(shared, 8, "; ")))


def _warn_of_design_loads(rows: list[DeliveryRow], warn: Warn) -> None:
    """Warn where an area's scenarios at design load do not look like one set: by their return periods or their sum."""
    rows_by_area = defaultdict(list)
    for row in rows:
        if row.load in (None, "design"):
            rows_by_area[row.area].append(row)
    for area, group in rows_by_area.items():
        area_name = area or _THIS_DELIVERY
        periods = sorted({row.return_period for row in group if row.return_period})
        if len(periods) > 1 and any(row.load is None for row in group):
            warn(_SEVERAL_RETURN_PERIODS.format(area=area_name, periods=some_numbers(periods, ".10g")))
        shares = [row.conditional_probability for row in group if row.conditional_probability is not None]
        if shares and abs(sum(shares) - 1) > _ROUNDING:
            warn(_SUM_IS_NOT_ONE.format(area=area_name, total=sum(shares)))
