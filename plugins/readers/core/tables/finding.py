"""Finding the table in a file: on which sheet it stands, and which row is its header."""

import re
from typing import NamedTuple

from plugins.readers.core import places
from plugins.readers.core.cells import text_of
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.sheets import HEADER_WITHIN, Sheet, read_sheets
from plugins.readers.core.tables.columns import Columns, Required, match_columns, missing_columns
from plugins.readers.core.tables.row_checks import check_widths
from plugins.readers.core.tables.table import Row, Table
from plugins.sdk import BadInput, File, Message

NO_ROWS = Message(
    "there are no rows under the header; fill in the table", "er staan geen rijen onder de kop; vul de tabel in"
)

# What a row of units holds under the header, such as "[cm]", "m NAP" or "1/jaar". A cell may also be empty.
_UNIT = re.compile(
    r"[\[(]?(?:[cdkm]?m[2²]?|ft|feet|[cd]?m ?\+? ?nap|kn/m[23²³]|kpa|(?:1/)?(?:jaar|years?)|%|°|€|euro?|-|)[\])]?"
)


class _Header(NamedTuple):
    """A row that may be the header. A higher `fit` lacks fewer required columns, or else has more known ones."""

    sheet: Sheet
    position: int
    fit: tuple[int, int]


def read_table(file: File, known: Columns, required: Required, warn: Warn | None = None) -> Table:
    """Return the table under the row that names most of the `known` columns. It has at least one row."""
    table = find_table(sheets_with(file, known, warn), known, required)
    problems = Problems()
    check_widths(table.rows, problems)
    problems.refuse_if_any()
    if not table.rows:
        raise BadInput(NO_ROWS, table.place)
    return table


def sheets_with(file: File, known: Columns, warn: Warn | None = None) -> list[Sheet]:
    """Return the file's sheets. A CSV file is split by the separator that shows most of the `known` columns."""
    return read_sheets(file, lambda row: len(match_columns(row, known)), warn)


def find_table(sheets: list[Sheet], known: Columns, required: Required) -> Table:
    """Return the table that fits best, without checking its rows. Two sheets that fit equally well are refused."""
    headers = [_best_header(sheet, known, required) for sheet in sheets if sheet.rows]
    if not headers:
        place = ""
        if sheets:
            place = sheets[0].place
        raise BadInput(Message("the table is empty; fill it in", "de tabel is leeg; vul die in"), place)
    best = max(headers, key=lambda header: header.fit)
    table = table_under(best.sheet, best.position, known)
    header_number, _ = best.sheet.rows[best.position]
    table.require(required, known, places.in_row(best.sheet.place, header_number))
    _refuse_row_of_units(table)
    rivals = [header.sheet.place for header in headers if header is not best and header.fit == best.fit]
    if rivals:
        message = Message(
            "there is such a table in {sheets} too; put all rows on one sheet, or hide the others",
            "zo'n tabel staat ook in {sheets}; zet alle rijen op één werkblad, of verberg de andere werkbladen",
            sheets=some(rivals),
        )
        raise BadInput(message, best.sheet.place)
    return table


def _best_header(sheet: Sheet, known: Columns, required: Required) -> _Header:
    candidates = []
    for position, (_, values) in enumerate(sheet.rows[:HEADER_WITHIN]):
        found = match_columns(values, known)
        missing = missing_columns(found, required)
        candidates.append(_Header(sheet, position, fit=(-len(missing), len(found))))
    return max(candidates, key=lambda header: header.fit)


def _refuse_row_of_units(table: Table) -> None:
    if table.rows and all(_UNIT.fullmatch(str(value).lower()) for value in table.rows[0].values):
        message = Message(
            "this row holds units; check that they are those that the columns need, and take it out",
            "deze rij bevat eenheden; controleer of het de eenheden zijn die de kolommen vragen, en verwijder de rij",
        )
        raise BadInput(message, table.rows[0].place)


def table_under(sheet: Sheet, position: int, known: Columns) -> Table:
    """Return the table whose header is `sheet.rows[position]`, without comments, rows of dashes or repeated headers."""
    _, header = sheet.rows[position]
    table = Table(sheet.place, [text_of(name) for name in header], known, sheet.separator)
    comments = []
    for number, values in sheet.rows[position + 1 :]:
        if _is_comment(values, header):
            comments.append(values)
        elif values != header and not _is_only_dashes(values):
            table.rows.append(Row(table, number, values))
    titles = [values for _, values in sheet.rows[:position]]
    table.notes = [_as_note(values) for values in titles + comments[:HEADER_WITHIN]]
    return table


def _as_note(values: list[object]) -> str:
    return "; ".join(str(value) for value in values if value not in (None, ""))


def _is_comment(values: list[object], header: list[object]) -> bool:
    """Say whether a row is a comment. One that is as wide as the header holds data, even if its code starts with #."""
    return str(values[0]).startswith("# ") and len(values) < max(len(header), 2)


def _is_only_dashes(values: list[object]) -> bool:
    return not any(str(value).strip("-") for value in values)
