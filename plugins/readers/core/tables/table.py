"""A table and its rows, which give out cells that know their place and their decimal mark."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from shapely.geometry.base import BaseGeometry

from plugins.readers.core import places
from plugins.readers.core.cells import Cell, text_of
from plugins.readers.core.numbers import decimal_marks, only_mark
from plugins.readers.core.problems import Problems, some
from plugins.readers.core.tables.columns import (
    COLUMN_STANDS_TWICE,
    Columns,
    Required,
    match_columns,
    missing_columns,
    simplified,
)
from plugins.sdk import Message

# A code such as 14.1 is no number, so these columns prove no decimal mark for the others.
_LABEL_COLUMNS = ("code", "name", "id", "locationid", "buurtcode", "area")
_ABOVE_ONE = re.compile(r"(?:[2-9]|[1-9]\d+)(?:[.,]\d*)?|1[.,]0*[1-9]\d*")


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a table, or one feature of a layer. `number` counts from 1, as the user's program does.

    `row["depth"]` is the cell in a known column, and is empty where the table lacks that column. `row[2]` is the
    third cell.
    """

    table: "Table"
    number: int
    values: list[object]
    geometry: BaseGeometry | None = None

    @property
    def place(self) -> str:
        if self.table.of_features:
            return places.in_feature(self.table.place, self.number)
        return places.in_row(self.table.place, self.number)

    def __getitem__(self, column: str | int) -> Cell:
        table = self.table
        if isinstance(column, str):
            if column not in table.columns:
                return Cell(None, self._own_place)
            column = table.columns[column]
        value = None
        if column < len(self.values):
            value = self.values[column]
        where = partial(self._place_of_cell, column)
        return Cell(value, where, partial(table.decimal, column), table.percentages.get(column, False))

    def _own_place(self) -> str:
        return self.place

    def _place_of_cell(self, index: int) -> str:
        return places.within(self.place, self.table.column_name(index))

    def others(self) -> dict[str, Cell]:
        """Return the filled cells in the columns that the reader does not know, by their names."""
        return {
            name: self[index]
            for index, name in self.table.other_columns.items()
            if index < len(self.values) and self.values[index] not in (None, "")
        }

    def properties(self) -> dict[str, Any]:
        """Return the same cells as `others`, as JSON."""
        return {name: cell.plain for name, cell in self.others().items()}


class Table:
    """The rows under a header.

    `columns` gives the position of each known column that is present. `notes` are the table's titles and comments.
    `separator` is that of a CSV file. `of_features` says that the rows are the features of a vector layer.
    """

    def __init__(
        self, place: str, header: list[str], known: Columns, separator: str | None = None, *, of_features: bool = False
    ) -> None:
        self.place = place
        self.header = header
        self.separator = separator
        self.of_features = of_features
        self.columns = match_columns(header, known)
        self.rows: list[Row] = []
        self.notes: list[str] = []
        self._marks_by_column: dict[int, set[str]] = {}

    def title_of(self, column: str) -> str:
        """Return the name that a known column has in the file."""
        return self.header[self.columns[column]]

    def column_name(self, index: int) -> Message:
        """Return what a message calls a column: "column B (lengte)" in a sheet, and "field lengte" in a layer."""
        name = ""
        if index < len(self.header):
            name = self.header[index][:60]
        if self.of_features:
            return Message("field {name}", "veld {name}", name=name)
        letters = places.column_letters(index)
        if not name:
            return Message("column {letters}", "kolom {letters}", letters=letters)
        return Message("column {letters} ({name})", "kolom {letters} ({name})", letters=letters, name=name)

    def column_place(self, index: int) -> Message:
        """Return the place of a whole column."""
        return places.within(self.place, self.column_name(index))

    @cached_property
    def other_columns(self) -> dict[int, str]:
        """The columns that the reader does not know, by position. An empty or repeated name gets its letters."""
        positions: dict[str, int] = {}
        for index, name in enumerate(self.header):
            if index in self.columns.values():
                continue
            if not name or name in positions:
                name = f"{name} ({places.column_letters(index)})".strip()
            positions[name] = index
        return {index: name for name, index in positions.items()}

    @cached_property
    def percentages(self) -> dict[int, bool | None]:
        """For each column with % in its name, True if it holds percentages, and None if that is in doubt.

        Excel stores 15% as 0.15, so only a number above 1 proves the unit.
        """
        proven: dict[int, bool | None] = {}
        for index, name in enumerate(self.header):
            if "%" not in name:
                continue
            if any(_ABOVE_ONE.fullmatch(text_of(value)) for value in self._values_in(index)):
                proven[index] = True
            else:
                proven[index] = None
        return proven

    def decimal(self, index: int) -> str | None:
        """Return the decimal mark that this column's other numbers prove, or else those of the whole table."""
        if index not in self._marks_by_column:
            self._marks_by_column[index] = decimal_marks(self._values_in(index))
        marks = self._marks_by_column[index] or self._marks_throughout
        if not marks and self.separator == ",":
            return "."
        return only_mark(marks)

    @property
    def decimal_throughout(self) -> str | None:
        """The decimal mark, where the whole table proves one and the same."""
        return only_mark(self._marks_throughout)

    @cached_property
    def _marks_throughout(self) -> set[str]:
        labels = {self.columns.get(key) for key in _LABEL_COLUMNS}
        values = (value for row in self.rows for index, value in enumerate(row.values) if index not in labels)
        return decimal_marks(values)

    def _values_in(self, index: int) -> Iterator[object]:
        return (row.values[index] for row in self.rows if index < len(row.values))

    def require(self, required: Required, known: Columns, place: str) -> None:
        """Refuse, at `place`, a header that lacks a required column or has a known one twice."""
        problems = Problems()
        for keys in missing_columns(self.columns, required):
            problems.add(place, self._describe_missing(keys, known))
        names = [simplified(name) for name in self.header]
        for index in self.columns.values():
            if names.count(names[index]) > 1:
                problems.add(place, COLUMN_STANDS_TWICE.format(name=self.header[index]))
        problems.refuse_if_any()

    def _describe_missing(self, keys: tuple[str, ...], known: Columns) -> Message:
        suggestions = [name for key in keys for name in (key, *known[key][:2])]
        found = some(filter(None, self.header), 12)
        return Message(
            "there is no column for {key}; name one of them {suggestions} (found: {found})",
            "er is geen kolom voor {key}; geef een kolom een van de namen {suggestions} (gevonden: {found})",
            key=keys[0],
            suggestions=some(suggestions, 9),
            found=found or Message("none", "geen"),
        )
