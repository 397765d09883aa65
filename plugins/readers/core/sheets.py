"""CSV files and Excel workbooks as rows of values, before any header is looked for."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from plugins.readers.core import limits, xls_probe
from plugins.readers.core.archive import Archive, is_archive, open_archive
from plugins.readers.core.probing import survives
from plugins.readers.core.problems import Warn
from plugins.readers.core.text import as_seen, first_bytes, read_text
from plugins.sdk import BadInput, File

HEADER_WITHIN = 50
"""The header is one of the first so many rows that are not empty."""
_XLS = b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;|, "
Recogniser = Callable[[Sequence[Any]], int]


@dataclass(frozen=True)
class Sheet:
    """`rows` holds each row that is not empty with its number, without trailing empty cells. Text is trimmed."""

    place: str
    rows: list[tuple[int, list[Any]]]
    separator: str | None = None


def is_workbook(file: File) -> bool:
    if file.path.is_dir():
        return False
    return first_bytes(file, 4) == _XLS or (is_archive(file) and "xl/workbook.xml" in open_archive(file).members)


def read_sheets(file: File, recognise: Recogniser, warn: Warn | None = None) -> list[Sheet]:
    """The visible sheets. `recognise` counts the known names in a row, which settles a CSV file's separator."""
    limits.check_size(file, limits.MAX_TABLE_BYTES)
    if is_workbook(file):
        return _read_workbook(file)
    if is_archive(file):
        raise BadInput("this is a zip or an unsupported workbook; give a CSV, .xlsx or .xls file", file.name)
    return [_read_csv(file, recognise, warn)]


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _tidy(row: list[Any]) -> list[Any]:
    cells = [as_seen(value) if isinstance(value, str) else value for value in row]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _check_extent(rows: int, cells: int, place: str) -> None:
    if rows > limits.MAX_ROWS or cells > limits.MAX_CELLS:
        extent = f"{limits.MAX_ROWS:,} rows or {limits.MAX_CELLS:,} cells"
        raise BadInput(f"the table spans more than {extent}; split it, or clear stray cells far from it", place)


def _read_csv(file: File, recognise: Recogniser, warn: Warn | None) -> Sheet:
    text = read_text(file, warn)
    declared = re.match(r'"?sep=(.)"?[;,]*(?=\n)', text, re.IGNORECASE)
    if declared and declared[1] in _SEPARATORS:
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text[: limits.MIB], candidate, recognise))
    _check_extent(text.count("\n"), text.count(separator), file.name)
    return Sheet(file.name, list(_csv_rows(text, separator, file.name)), separator)


def _fit(start: str, separator: str, recognise: Recogniser) -> tuple[int, bool]:
    """How many names the best header then has, and whether most rows are split at all."""
    rows = []
    try:
        for _, row in islice(_csv_rows(start, separator, ""), HEADER_WITHIN):
            rows.append(row)
    except BadInput:
        pass
    names = max(map(recognise, rows), default=0)
    splits = 2 * sum(len(row) > 1 for row in rows) >= len(rows) > 0
    # Spaces also stand inside names and titles, so they separate only where the whole file agrees.
    if separator == " " and (not splits or any(mark in start for mark in "\t;|") or len(set(map(len, rows[-3:]))) > 1):
        return -1, False
    return names, splits


def _csv_rows(text: str, separator: str, name: str) -> Iterator[tuple[int, list[Any]]]:
    # Padding after a closing quote is harmless, but the strict parser, which notices an open quote, refuses it.
    if separator != " " and '" ' in text:
        field = rf'(?:^|(?<={re.escape(separator)})) *+("(?:[^"]|"")*+") *+'
        text = re.sub(field, r"\1", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, row in enumerate(reader, start=1):
            if cells := _tidy(row):
                yield number, cells
    except csv.Error as error:
        message = f"a quotation mark is not closed, or a cell is too long ({error}); save the table again"
        raise BadInput(message, f"{name}, row {number + 1}") from None


def _read_workbook(file: File) -> list[Sheet]:
    if first_bytes(file, 4) == _XLS and not survives(xls_probe, file.path):
        raise BadInput("the workbook is damaged, or has stray cells far from its table; save it as .xlsx", file.name)
    try:
        errors = _scan_xlsx(open_archive(file)) if zipfile.is_zipfile(file.path) and is_archive(file) else {}
        with file.path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
            names = [
                sheet.name
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
            ]
            places = {name: f"{file.name}, sheet {name!r}" if len(names) > 1 else file.name for name in names}
            return [_sheet(workbook, name, places[name], errors.get(name, {})) for name in names]
    except (BadInput, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        # A panic in the library's Rust code is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        message = f"the workbook is damaged or has a password ({str(error)[:100]}); save it again as .xlsx"
        raise BadInput(message, file.name) from None


_Errors = dict[tuple[int, int], str]


def _sheet(workbook: CalamineWorkbook, name: str, place: str, errors: _Errors) -> Sheet:
    cells_read = workbook.get_sheet_by_name(name)
    last_row, last_column = cells_read.end or (0, 0)
    _check_extent(last_row, last_row * last_column, place)
    rows: list[list[Any]] = cells_read.to_python(skip_empty_area=False)
    for (row, column), error in errors.items():
        rows.extend([] for _ in range(row - len(rows)))
        rows[row - 1].extend([""] * (column - len(rows[row - 1])))
        rows[row - 1][column - 1] = error
    return Sheet(place, [(number, cells) for number, row in enumerate(rows, start=1) if (cells := _tidy(row))])


def _scan_xlsx(archive: Archive) -> dict[str, _Errors]:
    """Check each sheet's extent before it is laid out in memory, and find the cells that would be read as empty."""
    if sum(archive.sizes.values()) > limits.MAX_TABLE_BYTES:
        raise BadInput(f"it unpacks to more than {limits.in_bytes(limits.MAX_TABLE_BYTES)}; split it", archive.name)
    links = ElementTree.parse(archive.members["xl/_rels/workbook.xml.rels"].path).getroot()
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    errors, cells = {}, 0
    for sheet in ElementTree.parse(archive.members["xl/workbook.xml"].path).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if part := archive.find(targets[link]):
            rows, columns, errors[sheet.get("name", "")] = _scan_sheet(part)
            cells += rows * columns
            _check_extent(rows, cells, archive.name)
    return errors


def _scan_sheet(part: File) -> tuple[int, int, _Errors]:
    rows = columns = row = 0
    errors: _Errors = {}
    for _, element in ElementTree.iterparse(part.path):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            reference = re.fullmatch(r"([A-Za-z]+)([0-9]+)", cell.get("r", ""))
            row, column = (int(reference[2]), _column_number(reference[1])) if reference else (row, column + 1)
            if len(cell):
                rows, columns = max(rows, row), max(columns, column)
                if error := _error_in(cell):
                    errors[row, column] = error
        element.clear()
    return rows, columns, errors


def _column_number(letters: str) -> int:
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(letters.upper()[::-1][:8]))


def _error_in(cell: ElementTree.Element) -> str:
    if cell.get("t") == "e":
        return cell.findtext("{*}v") or "#VALUE!"
    if cell[0].tag.endswith("}f") and cell.get("t") != "str" and not cell.findtext("{*}v"):
        return "#FORMULA!"
    return ""
