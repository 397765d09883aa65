"""Checks on the rows of any table."""

from collections.abc import Iterable

from plugins.readers.core.problems import Problems
from plugins.readers.core.tables.columns import simplified
from plugins.readers.core.tables.table import Row
from plugins.sdk import Message, text

_TOTALS = ("total", "totaal", "eindtotaal", "grandtotal", "som", "sum")

_IS_A_TOTAL = Message("this is a total; take it out", "dit is een totaal; verwijder deze rij")
_ALSO_IN_ROW = text(
    "{code!r} also stands in row {number}; give each its own",
    "{code!r} staat ook in rij {number}; geef elke rij een eigen code",
)
_ALSO_IN_FEATURE = text(
    "{code!r} also stands in feature {number}; give each its own",
    "{code!r} staat ook in object {number}; geef elk object een eigen code",
)


def check_widths(rows: Iterable[Row], problems: Problems) -> None:
    """Note each row that has more cells than the header has names."""
    for row in rows:
        if len(row.values) > len(row.table.header):
            problems.add(row.place, _describe_excess(row))


def _describe_excess(row: Row) -> Message:
    if row.table.separator == ",":
        hint = Message(
            "is a decimal comma taken for a separator?", "is een decimale komma als scheidingsteken gelezen?"
        )
    else:
        hint = Message("name every column", "geef elke kolom een naam")
    return Message(
        "this row has {cells} cells and the header {names}; {hint}",
        "deze rij heeft {cells} cellen en de kop {names}; {hint}",
        cells=len(row.values),
        names=len(row.table.header),
        hint=hint,
    )


def check_codes(rows: Iterable[Row], column: str, problems: Problems) -> None:
    """Note each row that is a total, or that repeats the code that an earlier row has in `column`."""
    first_with_code: dict[str, Row] = {}
    for row in rows:
        cell = row[column]
        code = cell.text
        if row.geometry is None and simplified(code) in _TOTALS:
            problems.add(row.place, _IS_A_TOTAL)
        if not code:
            continue
        first = first_with_code.setdefault(code, row)
        if first is row:
            continue
        if row.table.of_features:
            problems.add(cell.place, _ALSO_IN_FEATURE.format(code=code[:60], number=first.number))
        else:
            problems.add(cell.place, _ALSO_IN_ROW.format(code=code[:60], number=first.number))
