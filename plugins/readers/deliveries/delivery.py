"""A bulk delivery of flood simulations: the national sheet, with a row per scenario, and its zip."""

import datetime
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from plugins.readers.core import limits
from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row, check_widths, simplified
from plugins.readers.deliveries.delivery_files import DeliveredFiles
from plugins.readers.deliveries.delivery_sheet import CodeLists, active_rows, read_sheet
from plugins.readers.grids.formats import tags
from plugins.readers.vector.breaches import rd_point
from plugins.sdk import BadInput, File, Problem

_LOADS = {
    **dict.fromkeys(("design", "ontwerp", "maatgevend", "toetspeil"), "design"),
    **dict.fromkeys(("abovedesign", "bovenmaatgevend"), "above_design"),
    **dict.fromkeys(("belowdesign", "benedenmaatgevend", "ondermaatgevend"), "below_design"),
}
_LONGEST_STRETCH_KM = 200
# The only layers that the scenarios of one model can share.
_OF_THE_MODEL = ("terrain", "grid_administration")


@dataclass(frozen=True)
class DeliveryRow:
    """None is what the sheet does not tell. `area` is a code or a name, and `breach` is (x, y) in RD New.

    `layers` is keyed by the fields of `SimulationFiles`. A row that `has_problems` is there to be checked further,
    never to be stored.
    """

    number: int
    place: str
    code: str
    name: str
    area: str | None
    breach: tuple[float, float] | None
    breach_name: str | None
    return_period: float | None
    load: str | None
    length_km: float | None
    conditional_probability: float | None
    evacuation_fraction: float | None
    metadata: dict[str, str]
    layers: dict[str, File]
    report: File | None
    has_problems: bool


@dataclass(frozen=True)
class Delivery:
    rows: list[DeliveryRow]
    problems: list[Problem]


def read_delivery(sheet: File, archive: File, folder: Path, warn: Warn) -> Delivery:
    """Unpack the named files under `folder`. Only a sheet or zip that cannot be read at all raises `BadInput`."""
    problems = Problems()
    read, files = problems.attempt(read_sheet, sheet, warn), problems.attempt(DeliveredFiles, archive, folder)
    if read is None or files is None:
        raise BadInput(problems.listed())
    table, lists = read
    active = active_rows(table, warn, problems)
    if len(active) > limits.MAX_SCENARIOS:
        raise BadInput(f"it has more than {limits.MAX_SCENARIOS:,} scenarios; split the delivery", table.place)
    if not active:
        problems.add(table.place, "there is no scenario; fill in a row for each, with an x under Actief")
    reader = _RowReader(active, lists, files, warn, problems)
    rows = [reader.read(row) for row in active]
    files.add_from_beside([row.layers for row in rows], warn, problems)
    files.report_unused(warn)
    _report_doubts(rows, warn)
    return Delivery(rows, problems.listed())


class _RowReader:
    def __init__(
        self, rows: list[Row], lists: CodeLists, files: DeliveredFiles, warn: Warn, problems: Problems
    ) -> None:
        self._lists, self._files, self._problems = lists, files, problems
        self._stretch_per_km = _stretch_unit(rows, warn)
        self._first_with_code: dict[str, int] = {}

    def read(self, row: Row) -> DeliveryRow:
        problems, attempt = self._problems, self._problems.attempt
        before = problems.count
        check_widths([row], problems)
        code = attempt(self._code, row) or ""
        name = row["name"].text or code
        return DeliveryRow(
            number=row.number,
            place=row.place,
            code=code,
            name=name,
            area=attempt(self._area, row),
            breach=None if _unknown(row["x"]) and _unknown(row["y"]) else attempt(rd_point, row["x"], row["y"]),
            breach_name=row["breach_name"].text or None,
            return_period=attempt(_return_period, row["return_period"]),
            load=attempt(_load, row["load"], name),
            length_km=attempt(self._length_km, row),
            conditional_probability=attempt(_fraction, row["conditional_probability"]),
            evacuation_fraction=attempt(_fraction, row["evacuation_fraction"]),
            metadata=self._metadata(row),
            layers=self._files.layers_of(row, problems),
            report=None if row["report"].is_empty else attempt(self._files.named_in, row["report"]),
            has_problems=problems.count > before,
        )

    def _code(self, row: Row) -> str:
        """Never the row number, so that the same scenario keeps its code in a sheet that was sorted or added to."""
        cell = row["code"] if row["code"].text or "name" not in row.table.columns else row["name"]
        code = cell.code()
        if (first := self._first_with_code.setdefault(code, row.number)) != row.number:
            raise cell.refuse(f"{code[:60]!r} also stands in row {first}; give each its own Scenario Identificatie")
        return code

    def _area(self, row: Row) -> str | None:
        if not _unknown(row["area_code"]):
            return row["area_code"].code()
        if _unknown(cell := row["area"]):
            return None
        column = row.table.header[row.table.columns["area"]]
        if simplified(column) != "gebiedsnaam" or not cell.text.isdecimal():
            return cell.code()
        # Here a number is a place in the code list, which beyond the first dozen is not the dike ring's number.
        if name := self._lists.name_for(column, cell):
            return name
        raise cell.refuse(f"no code list has the area {cell.text}; write its name, or its code under Gebiedscode")

    def _length_km(self, row: Row) -> float | None:
        for column, per_km in (("length_km", 1), ("length_m", 1000), ("stretch", self._stretch_per_km)):
            if not _unknown(row[column]):
                return row[column].number(0.001 * per_km, _LONGEST_STRETCH_KM * per_km) / per_km
        return None

    def _metadata(self, row: Row) -> dict[str, str]:
        cells = row.others()
        return tags.clean({name: self._lists.name_for(name, cell) or _shown(cell) for name, cell in cells.items()})


def _shown(cell: Cell) -> str:
    if isinstance(cell.value, datetime.timedelta):
        hours, minutes = divmod(round(cell.value.total_seconds() / 60), 60)
        return f"{hours // 24} d {hours % 24:02}:{minutes:02}"
    return cell.text


def _unknown(cell: Cell) -> bool:
    return cell.is_empty or cell.text in ("-999", "-9999")


def _stretch_unit(rows: list[Row], warn: Warn) -> int:
    """How many of the unit of "Lengte dijkringdeel" go into a kilometre: the national sheet does not say."""
    lengths = [n for row in rows if not _unknown(row["stretch"]) and (n := Problems().attempt(row["stretch"].number))]
    if not lengths:
        return 1
    unit, per_km = ("metres", 1000) if min(lengths) > 50 else ("kilometres", 1)
    warn(f"Lengte dijkringdeel has no unit and was read as {unit}; add (km) or (m) to the column's name to be sure.")
    return per_km


def _return_period(cell: Cell) -> float | None:
    """The column is called a frequency, and holds x of 1/x."""
    if _unknown(cell):
        return None
    if isinstance(cell.value, str):
        period = re.sub(r"^(1\s*[/:]|T\s*=?)\s*|\s*(per )?(jaar|jr)$", "", cell.text, flags=re.IGNORECASE)
        # Nobody gives a return period to three decimals.
        cell = Cell(period, cell.place, lambda: "," if "." in period else ".")
    value = cell.number(1e-9, 1e9, "give the return period in years, such as 1250")
    return value if value >= 1 else float(f"{1 / value:.12g}")


def _load(cell: Cell, scenario_name: str) -> str | None:
    if cell.is_empty:
        return tags.load_in(scenario_name)
    # "> ontwerp" is not the design load, though its letters are.
    word = "" if re.search(r"[<>+]|-$|\d", cell.text) else simplified(cell.text)
    if load := _LOADS.get(word) or tags.load_in(cell.text):
        return load
    raise cell.refuse(f"{cell.text[:40]!r} is not a load; write design, above_design or below_design, or TP or TP+1D")


def _fraction(cell: Cell) -> float | None:
    return None if _unknown(cell) else cell.fraction(1, "write a share as 0.25 or as 25%")


def _report_doubts(rows: list[DeliveryRow], warn: Warn) -> None:
    at_design_load, by_file = defaultdict(list), defaultdict(list)
    for row in rows:
        if row.load in (None, "design"):
            at_design_load[row.area].append(row)
        for name in sorted({file.name for layer, file in row.layers.items() if layer not in _OF_THE_MODEL}):
            by_file[name].append(row.number)
    if shared := [f"{name} in rows {some(numbers)}" for name, numbers in by_file.items() if len(numbers) > 1]:
        warn(f"Several scenarios have the same simulation: {some(shared, 8, '; ')}. Was a row copied?")
    for area, group in at_design_load.items():
        periods = sorted({row.return_period for row in group if row.return_period})
        if len(periods) > 1 and any(row.load is None for row in group):
            years = some(f"{period:.10g}" for period in periods)
            warn(
                f"The scenarios of {area or 'this delivery'} have return periods of {years} years, yet count as "
                "design load unless their files say otherwise; add a column Belasting."
            )
        shares = [row.conditional_probability for row in group if row.conditional_probability is not None]
        if shares and abs(sum(shares) - 1) > 0.005:
            warn(f"The conditional probabilities of {area or 'this delivery'} add up to {sum(shares):.4g}, not to 1.")
