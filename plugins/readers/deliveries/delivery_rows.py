"""One row of the delivery sheet, read into what the portal stores of a scenario."""

import datetime
import re
from dataclasses import dataclass

from plugins.readers.core.cells import WRITE_A_SHARE, Cell
from plugins.readers.core.problems import Problems, Warn
from plugins.readers.core.tables import Row, check_widths, simplified
from plugins.readers.deliveries.delivery_files import DeliveredFiles
from plugins.readers.deliveries.delivery_sheet import CodeLists
from plugins.readers.grids.formats import tags
from plugins.readers.vector.breaches import rd_point
from plugins.sdk import File, Message, text

_LOADS = {
    **dict.fromkeys(("design", "ontwerp", "maatgevend", "toetspeil"), "design"),
    **dict.fromkeys(("abovedesign", "bovenmaatgevend"), "above_design"),
    **dict.fromkeys(("belowdesign", "benedenmaatgevend", "ondermaatgevend"), "below_design"),
}
# "> ontwerp" is not the design load, though its letters are.
_QUALIFIES_A_LOAD = re.compile(r"[<>+]|-$|\d")
# What stands around the years in "1/1250", "T=1250" and "1250 jaar".
_AROUND_A_PERIOD = re.compile(r"^(1\s*[/:]|T\s*=?)\s*|\s*(per )?(jaar|jr)$", re.IGNORECASE)
_SHORTEST_STRETCH_KM = 0.001
_LONGEST_STRETCH_KM = 200
_METRES_PER_KM = 1000
# Lengths without a unit that all exceed this are taken for metres.
_LONGEST_LIKELY_KM = 50

_GIVE_YEARS = Message("give the return period in years, such as 1250", "geef de terugkeertijd in jaren, zoals 1250")
_CODE_REPEATED = text(
    "{code!r} also stands in row {number}; give each its own Scenario Identificatie",
    "{code!r} staat ook in rij {number}; geef elk scenario een eigen Scenario Identificatie",
)
_AREA_NOT_LISTED = text(
    "no code list has the area {number}; write its name, or its code under Gebiedscode",
    "geen codelijst heeft het gebied {number}; schrijf de naam, of zet de code onder Gebiedscode",
)
_STRETCH_UNIT_ASSUMED = text(
    "Lengte dijkringdeel has no unit and was read as {unit}; add (km) or (m) to the column's name to be sure.",
    "Lengte dijkringdeel heeft geen eenheid en is gelezen in {unit}; zet voor de zekerheid (km) of (m) achter de "
    "kolomnaam.",
)
_NOT_A_LOAD = text(
    "{written!r} is not a load; write design, above_design or below_design, or TP or TP+1D",
    "{written!r} is geen belasting; schrijf maatgevend, bovenmaatgevend of benedenmaatgevend, of TP of TP+1D",
)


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


class RowReader:
    """Reads the active `rows` of one sheet, in their order, and notes their faults in `problems`."""

    def __init__(
        self, rows: list[Row], code_lists: CodeLists, files: DeliveredFiles, warn: Warn, problems: Problems
    ) -> None:
        self._code_lists = code_lists
        self._files = files
        self._problems = problems
        self._stretch_units_per_km = _stretch_units_per_km(rows, warn)
        self._first_with_code: dict[str, int] = {}

    def read(self, row: Row) -> DeliveryRow:
        problems = self._problems
        problems_before = problems.count
        check_widths([row], problems)
        code = problems.attempt(self._code, row) or ""
        name = row["name"].text or code
        return DeliveryRow(
            number=row.number,
            place=row.place,
            code=code,
            name=name,
            area=problems.attempt(self._area, row),
            breach=problems.attempt(_breach, row),
            breach_name=row["breach_name"].text or None,
            return_period=problems.attempt(_return_period, row["return_period"]),
            load=problems.attempt(_load, row["load"], name),
            length_km=problems.attempt(self._length_km, row),
            conditional_probability=problems.attempt(_fraction, row["conditional_probability"]),
            evacuation_fraction=problems.attempt(_fraction, row["evacuation_fraction"]),
            metadata=self._metadata(row),
            layers=self._files.layers_of(row, problems),
            report=problems.attempt(self._report, row["report"]),
            has_problems=problems.count > problems_before,
        )

    def _code(self, row: Row) -> str:
        """Return the scenario's code, or else its name.

        The row's number never stands in, so that a scenario keeps its code in a sheet that was sorted or added to.
        """
        cell = row["code"]
        if not cell.text and "name" in row.table.columns:
            cell = row["name"]
        code = cell.code()
        first = self._first_with_code.setdefault(code, row.number)
        if first != row.number:
            raise cell.refuse(_CODE_REPEATED.format(code=code[:60], number=first))
        return code

    def _area(self, row: Row) -> str | None:
        if not _is_unknown(row["area_code"]):
            return row["area_code"].code()
        cell = row["area"]
        if _is_unknown(cell):
            return None
        title = row.table.title_of("area")
        if simplified(title) != "gebiedsnaam" or not cell.text.isdecimal():
            return cell.code()
        # Here a number is a place in the code list, which beyond the first dozen is not the dike ring's number.
        if name := self._code_lists.name_for(title, cell):
            return name
        raise cell.refuse(_AREA_NOT_LISTED.format(number=cell.text))

    def _length_km(self, row: Row) -> float | None:
        units_per_km = {"length_km": 1, "length_m": _METRES_PER_KM, "stretch": self._stretch_units_per_km}
        for column, per_km in units_per_km.items():
            cell = row[column]
            if not _is_unknown(cell):
                return cell.number(_SHORTEST_STRETCH_KM * per_km, _LONGEST_STRETCH_KM * per_km) / per_km
        return None

    def _metadata(self, row: Row) -> dict[str, str]:
        metadata = {}
        for title, cell in row.others().items():
            metadata[title] = self._code_lists.name_for(title, cell) or _as_typed(cell)
        return tags.clean(metadata)

    def _report(self, cell: Cell) -> File | None:
        if cell.is_empty:
            return None
        return self._files.named_in(cell)


def _as_typed(cell: Cell) -> str:
    """Return a cell's text. A duration is written as "2 d 06:30"."""
    if isinstance(cell.value, datetime.timedelta):
        total_hours, minutes = divmod(round(cell.value.total_seconds() / 60), 60)
        days, hours = divmod(total_hours, 24)
        return f"{days} d {hours:02}:{minutes:02}"
    return cell.text


def _is_unknown(cell: Cell) -> bool:
    return cell.is_empty or cell.text in ("-999", "-9999")


def _breach(row: Row) -> tuple[float, float] | None:
    if _is_unknown(row["x"]) and _is_unknown(row["y"]):
        return None
    return rd_point(row["x"], row["y"])


def _stretch_units_per_km(rows: list[Row], warn: Warn) -> int:
    """Return how many of the unit of "Lengte dijkringdeel" go into a kilometre. The national sheet does not say."""
    # A faulty length is refused when its row is read.
    ignored = Problems()
    lengths = []
    for row in rows:
        cell = row["stretch"]
        if not _is_unknown(cell) and (length := ignored.attempt(cell.number)):
            lengths.append(length)
    if not lengths:
        return 1
    if min(lengths) > _LONGEST_LIKELY_KM:
        warn(_STRETCH_UNIT_ASSUMED.format(unit=Message("metres", "meters")))
        return _METRES_PER_KM
    warn(_STRETCH_UNIT_ASSUMED.format(unit=Message("kilometres", "kilometers")))
    return 1


def _return_period(cell: Cell) -> float | None:
    """Return the return period in years. The column is called a frequency, but mostly holds the x of 1/x."""
    if _is_unknown(cell):
        return None
    if isinstance(cell.value, str):
        years = _AROUND_A_PERIOD.sub("", cell.text)
        # Nobody gives a return period to three decimals, so the mark in 1.250 or 1,250 is not the decimal mark.
        decimal_mark = "."
        if "." in years:
            decimal_mark = ","
        cell = Cell(years, cell.where, lambda: decimal_mark)
    value = cell.number(1e-9, 1e9, _GIVE_YEARS)
    if value >= 1:
        return value
    # This one is a frequency. Rounding makes 0.0008 exactly 1250 years.
    return float(f"{1 / value:.12g}")


def _load(cell: Cell, scenario_name: str) -> str | None:
    if cell.is_empty:
        return tags.load_in(scenario_name)
    word = simplified(cell.text)
    if word in _LOADS and not _QUALIFIES_A_LOAD.search(cell.text):
        return _LOADS[word]
    if load := tags.load_in(cell.text):
        return load
    raise cell.refuse(_NOT_A_LOAD.format(written=cell.text[:40]))


def _fraction(cell: Cell) -> float | None:
    if _is_unknown(cell):
        return None
    return cell.fraction(1, WRITE_A_SHARE)
