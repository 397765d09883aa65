"""Tables with named columns, from CSV or Excel, as people really save them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import HEADER_WITHIN, Sheet, column_letters, read_sheets
from plugins.readers.core.text import decimal_marks
from plugins.sdk import BadInput, File

Columns = Mapping[str, Sequence[str]]
"""For each column that a reader knows, its other names, best first. Case, accents, spaces and signs do not count."""
Required = Sequence[str | tuple[str, ...]]
"""Columns that must be there; of a tuple, one is enough."""
_LABELS = ("code", "name", "id", "locationid", "buurtcode", "area")
_ABOVE_ONE = re.compile(r"(?:[2-9]|[1-9]\d+)(?:[.,]\d*)?|1[.,]0*[1-9]\d*")
_UNIT = re.compile(
    r"[\[(]?(?:[cdkm]?m[2²]?|ft|feet|[cd]?m ?\+? ?nap|kn/m[23²³]|kpa|(?:1/)?(?:jaar|years?)|%|°|€|euro?|-|)[\])]?"
)
_TOTALS = ("total", "totaal", "eindtotaal", "grandtotal", "som", "sum")


@lru_cache(maxsize=4096)
def simplified(name: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", name[:200]).casefold() if letter.isalnum())


@dataclass(frozen=True, slots=True)
class Row:
    """`row["depth"]` is the cell in a known column, empty where the table lacks it; `row[2]` is the third cell."""

    table: "Table"
    number: int
    values: list[Any]
    geometry: Any = None

    @property
    def place(self) -> str:
        return f"{self.table.place}, {self.table.row_word} {self.number}"

    def __getitem__(self, column: str | int) -> Cell:
        index = self.table.columns.get(column) if isinstance(column, str) else column
        if index is None:
            return Cell(None, self.place)
        value = self.values[index] if index < len(self.values) else None
        place = f"{self.place}, {self.table.column_name(index)}"
        return Cell(value, place, partial(self.table.decimal, index), self.table.percentages.get(index, False))

    def others(self) -> dict[str, Cell]:
        """The filled cells in the columns that the reader does not know, by their names."""
        return {
            name: self[index]
            for index, name in self.table.other_columns.items()
            if index < len(self.values) and self.values[index] not in (None, "")
        }

    def properties(self) -> dict[str, Any]:
        return {name: cell.plain for name, cell in self.others().items()}


class Table:
    """`columns` gives the position of each known column that is present. `notes` are its titles and comments."""

    def __init__(self, place: str, header: list[str], known: Columns, separator: str | None = None) -> None:
        self.place, self.header, self.separator = place, header, separator
        self.columns = match_columns(header, known)
        self.row_word = "row"
        self.rows: list[Row] = []
        self.notes: list[str] = []
        self._marks: dict[int, set[str]] = {}

    def column_name(self, index: int) -> str:
        name = self.header[index][:60] if index < len(self.header) else ""
        if self.row_word != "row":
            return f"field {name}"
        return f"column {column_letters(index)}" + (f" ({name})" if name else "")

    @cached_property
    def other_columns(self) -> dict[int, str]:
        names: dict[str, int] = {}
        for index, name in enumerate(self.header):
            if index not in self.columns.values():
                names[name if name and name not in names else f"{name} ({column_letters(index)})".strip()] = index
        return {index: name for name, index in names.items()}

    @cached_property
    def percentages(self) -> dict[int, bool | None]:
        """The columns with % in their name. Excel stores 15% as 0.15, so only a number above 1 proves the unit."""

        def above_one(index: int) -> bool:
            cells = (Cell(row.values[index], "") for row in self.rows if index < len(row.values))
            return any(_ABOVE_ONE.fullmatch(cell.text) for cell in cells)

        return {index: above_one(index) or None for index, name in enumerate(self.header) if "%" in name}

    def decimal(self, index: int) -> str | None:
        """The decimal mark that this column's other numbers prove, or else those of the whole table."""
        if index not in self._marks:
            self._marks[index] = decimal_marks(row.values[index] for row in self.rows if index < len(row.values))
        marks = self._marks[index] or self._marks_elsewhere or ({"."} if self.separator == "," else set())
        return next(iter(marks)) if len(marks) == 1 else None

    @property
    def decimal_throughout(self) -> str | None:
        """The decimal mark, where the whole table proves one and the same."""
        return next(iter(self._marks_elsewhere)) if len(self._marks_elsewhere) == 1 else None

    @cached_property
    def _marks_elsewhere(self) -> set[str]:
        labels = {self.columns.get(key) for key in _LABELS}  # A code such as 14.1 is no number.
        return decimal_marks(v for row in self.rows for index, v in enumerate(row.values) if index not in labels)

    def require(self, required: Required, known: Columns, place: str) -> None:
        problems = Problems()
        for keys in _missing(self.columns, required):
            names = some((name for key in keys for name in (key, *known[key][:2])), 9)
            found = some(filter(None, self.header), 12) or "none"
            problems.add(place, f"there is no column for {keys[0]}; name one of them {names} (found: {found})")
        names_simplified = [simplified(name) for name in self.header]
        for index in self.columns.values():
            if names_simplified.count(names_simplified[index]) > 1:
                problems.add(place, f"the column {self.header[index]!r} stands twice; keep one")
        problems.refuse_if_any()


def match_columns(header: Sequence[Any], known: Columns) -> dict[str, int]:
    positions = {simplified(name): i for i, name in reversed(list(enumerate(header))) if isinstance(name, str)}
    found: dict[str, int] = {}
    for key, aliases in known.items():
        for name in map(simplified, (key, *aliases)):
            if name in positions:
                found[key] = positions.pop(name)
                break
    return found


def _missing(found: Mapping[str, int], required: Required) -> list[tuple[str, ...]]:
    choices = [(keys,) if isinstance(keys, str) else keys for keys in required]
    return [keys for keys in choices if not any(key in found for key in keys)]


def read_table(file: File, known: Columns, required: Required, warn: Warn | None = None) -> Table:
    """The table under the row that names most of the `known` columns."""
    table = find_table(sheets_with(file, known, warn), known, required)
    problems = Problems()
    check_widths(table.rows, problems)
    problems.refuse_if_any()
    if not table.rows:
        raise BadInput("there are no rows under the header; fill in the table", table.place)
    return table


def sheets_with(file: File, known: Columns, warn: Warn | None = None) -> list[Sheet]:
    return read_sheets(file, lambda row: len(match_columns(row, known)), warn)


def find_table(sheets: list[Sheet], known: Columns, required: Required) -> Table:
    def fit(candidate: tuple[Sheet, int]) -> tuple[int, int]:
        found = match_columns(candidate[0].rows[candidate[1]][1], known)
        return -len(_missing(found, required)), len(found)

    best = [
        max(((sheet, position) for position in range(min(len(sheet.rows), HEADER_WITHIN))), key=fit)
        for sheet in sheets
        if sheet.rows
    ]
    if not best:
        raise BadInput("the table is empty; fill it in", sheets[0].place if sheets else "")
    sheet, position = max(best, key=fit)
    table = table_under(sheet, position, known)
    table.require(required, known, f"{sheet.place}, row {sheet.rows[position][0]}")
    if table.rows and all(_UNIT.fullmatch(str(value).lower()) for value in table.rows[0].values):
        message = "this row holds units; check that they are those that the columns need, and take it out"
        raise BadInput(message, table.rows[0].place)
    alike = [other.place for other, at in best if other is not sheet and fit((other, at)) == fit((sheet, position))]
    if alike:
        message = f"there is such a table in {some(alike)} too; put all rows on one sheet, or hide the others"
        raise BadInput(message, sheet.place)
    return table


def table_under(sheet: Sheet, position: int, known: Columns) -> Table:
    """The table whose header is `sheet.rows[position]`, without comments, rows of dashes and repeated headers."""
    header = sheet.rows[position][1]
    table = Table(sheet.place, [Cell(name, "").text for name in header], known, sheet.separator)
    table.rows = [
        Row(table, number, values)
        for number, values in sheet.rows[position + 1 :]
        if values != header and not _is_comment(values, header) and any(str(value).strip("-") for value in values)
    ]
    titles = [values for _, values in sheet.rows[:position]]
    comments = [values for _, values in sheet.rows[position + 1 :] if _is_comment(values, header)]
    table.notes = [_note(values) for values in titles + comments[:HEADER_WITHIN]]
    return table


def _note(values: list[Any]) -> str:
    return "; ".join(str(value) for value in values if value not in (None, ""))


def _is_comment(values: list[Any], header: list[Any]) -> bool:
    return str(values[0]).startswith("# ") and len(values) < max(len(header), 2)


def check_widths(rows: Iterable[Row], problems: Problems) -> None:
    for row in rows:
        if len(row.values) > (width := len(row.table.header)):
            hint = "is a decimal comma taken for a separator?" if row.table.separator == "," else "name every column"
            problems.add(row.place, f"this row has {len(row.values)} cells and the header {width}; {hint}")


def check_codes(rows: Iterable[Row], column: str, problems: Problems) -> None:
    """Each row is one thing, with a code of its own."""
    first: dict[str, Row] = {}
    for row in rows:
        cell = row[column]
        if row.geometry is None and simplified(cell.text) in _TOTALS:
            problems.add(row.place, "this is a total; take it out")
        if cell.text and (earlier := first.setdefault(cell.text, row)) is not row:
            where = f"{row.table.row_word} {earlier.number}"
            problems.add(cell.place, f"{cell.text[:60]!r} also stands in {where}; give each its own")
