"""A CSV file, with whichever separator it uses."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from plugins.readers.core import limits, places
from plugins.readers.core.problems import Warn
from plugins.readers.core.sheets.sheet import HEADER_WITHIN, NumberedRow, Sheet, check_extent, tidy
from plugins.readers.core.text import read_text
from plugins.sdk import BadInput, File, Message

CountNames = Callable[[Sequence[object]], int]
"""Counts the column names that a reader knows in a row."""

# Of those that fit equally well, the first is taken.
_SEPARATORS = "\t;|, "
# Excel takes the separator from a first line such as "sep=;".
_DECLARATION = re.compile(r'"?sep=(?P<separator>.)"?[;,]*(?=\n)', re.IGNORECASE)


def read_csv(file: File, count_names: CountNames, warn: Warn | None) -> Sheet:
    """Return the file's rows, split by the separator that it declares, or else by the one that fits best."""
    text = read_text(file, warn)
    declared = _DECLARATION.match(text)
    if declared and declared["separator"] in _SEPARATORS:
        separator = declared["separator"]
        text = text[declared.end() :]
    else:
        start = text[: limits.MIB]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(start, candidate, count_names))
    check_extent(text.count("\n"), text.count(separator), file.name)
    return Sheet(file.name, list(_rows(text, separator, file.name)), separator)


def _fit(start: str, separator: str, count_names: CountNames) -> tuple[int, bool]:
    """Return how many known names the best header has with this separator, and whether it splits most rows."""
    rows = []
    # The start of a file may end inside a quotation. The rows before that still count.
    with suppress(BadInput):
        for _, row in islice(_rows(start, separator, ""), HEADER_WITHIN):
            rows.append(row)
    names = max(map(count_names, rows), default=0)
    split_rows = sum(len(row) > 1 for row in rows)
    splits_most = 2 * split_rows >= len(rows) > 0
    # Spaces also stand inside names and titles, so they separate only where the whole file agrees.
    if separator == " ":
        has_another_separator = any(mark in start for mark in "\t;|")
        last_widths = {len(row) for row in rows[-3:]}
        if not splits_most or has_another_separator or len(last_widths) > 1:
            return -1, False
    return names, splits_most


def _rows(text: str, separator: str, name: str) -> Iterator[NumberedRow]:
    # Padding after a closing quote is harmless, but the strict parser, which notices an open quote, refuses it.
    if separator != " " and '" ' in text:
        padded_quotation = rf'(?:^|(?<={re.escape(separator)})) *+("(?:[^"]|"")*+") *+'
        text = re.sub(padded_quotation, r"\1", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, row in enumerate(reader, start=1):
            if cells := tidy(row):
                yield number, cells
    except csv.Error as error:
        message = Message(
            "a quotation mark is not closed, or a cell is too long ({cause}); save the table again",
            "een aanhalingsteken is niet gesloten, of een cel is te lang ({cause}); sla de tabel opnieuw op",
            cause=str(error),
        )
        raise BadInput(message, places.in_row(name, number + 1)) from None
