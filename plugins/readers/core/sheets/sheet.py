"""What a CSV file and a worksheet are both read into."""

from dataclasses import dataclass

from plugins.readers.core import limits
from plugins.readers.core.text import as_seen
from plugins.sdk import BadInput, Message

HEADER_WITHIN = 50
"""The header is one of the first so many rows that are not empty."""

NumberedRow = tuple[int, list[object]]
"""A row's number, counted from 1, and its values."""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, each as `tidy` leaves it. `separator` is that of a CSV file."""

    place: str
    rows: list[NumberedRow]
    separator: str | None = None


def tidy(row: list[object] | list[str]) -> list[object]:
    """Return a row with its texts trimmed, and without the empty cells at its end."""
    # This runs for every cell of every table, and a comprehension is the fastest form.
    cells: list[object] = [as_seen(value) if isinstance(value, str) else value for value in row]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def check_extent(rows: int, cells: int, place: str) -> None:
    """Refuse a table with so many rows or cells that it would not fit in memory."""
    if rows > limits.MAX_ROWS or cells > limits.MAX_CELLS:
        message = Message(
            "the table spans more than {rows:,} rows or {cells:,} cells; split it, or clear stray cells far from it",
            "de tabel beslaat meer dan {rows:,} rijen of {cells:,} cellen; splits de tabel, of wis losse cellen die "
            "er ver vandaan staan",
            rows=limits.MAX_ROWS,
            cells=limits.MAX_CELLS,
        )
        raise BadInput(message, place)
