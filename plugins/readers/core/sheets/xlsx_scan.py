"""A first pass over the XML of an .xlsx file, for what its library does not guard against or tell."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

from plugins.readers.core import limits
from plugins.readers.core.archive import UNPACKS_TO_MORE, Archive
from plugins.readers.core.cells import UNCALCULATED_FORMULA
from plugins.readers.core.sheets.sheet import check_extent
from plugins.sdk import BadInput, File

CellErrors = dict[tuple[int, int], str]
"""The error that a cell shows, such as #DIV/0!, by its row and column. Both count from 1."""

_REFERENCE = re.compile(r"(?P<letters>[A-Za-z]+)(?P<row>[0-9]+)")


class _SheetScan(NamedTuple):
    last_row: int
    last_column: int
    errors: CellErrors


def scan_xlsx(archive: Archive) -> dict[str, CellErrors]:
    """Return, by sheet, the errors in cells that would be read as empty.

    A workbook whose sheets reach too far is refused here, before they are laid out in memory.
    """
    if sum(archive.sizes.values()) > limits.MAX_TABLE_BYTES:
        raise BadInput(UNPACKS_TO_MORE.format(limit=limits.in_bytes(limits.MAX_TABLE_BYTES)), archive.name)
    links = ElementTree.parse(archive.members["xl/_rels/workbook.xml.rels"].path).getroot()
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    errors_by_sheet = {}
    cells = 0
    for sheet in ElementTree.parse(archive.members["xl/workbook.xml"].path).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if part := archive.find(targets[link]):
            scan = _scan_sheet(part)
            errors_by_sheet[sheet.get("name", "")] = scan.errors
            cells += scan.last_row * scan.last_column
            check_extent(scan.last_row, cells, archive.name)
    return errors_by_sheet


def _scan_sheet(part: File) -> _SheetScan:
    last_row = 0
    last_column = 0
    errors: CellErrors = {}
    row = 0
    for _, element in ElementTree.iterparse(part.path):
        if element.tag.rpartition("}")[2] != "row":
            continue
        # A row or cell without the attribute "r", its reference, follows the one before it.
        row = int(element.get("r", row + 1))
        column = 0
        for cell in element:
            if reference := _REFERENCE.fullmatch(cell.get("r", "")):
                row = int(reference["row"])
                column = _column_number(reference["letters"])
            else:
                column += 1
            # A cell without children has only a style.
            if len(cell):
                last_row = max(last_row, row)
                last_column = max(last_column, column)
                if error := _error_in(cell):
                    errors[row, column] = error
        element.clear()
    return _SheetScan(last_row, last_column, errors)


def _column_number(letters: str) -> int:
    """Return 1 for column A and 27 for AA. Eight letters already lie far beyond the limit on cells."""
    number = 0
    for letter in letters.upper()[-8:]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _error_in(cell: ElementTree.Element) -> str:
    # In the XML, "t" is a cell's type, "f" its formula and "v" its stored value.
    kind = cell.get("t")
    if kind == "e":
        return cell.findtext("{*}v") or "#VALUE!"
    has_formula = cell[0].tag.endswith("}f")
    # A formula of type "str" may rightly give an empty text.
    if has_formula and kind != "str" and not cell.findtext("{*}v"):
        return UNCALCULATED_FORMULA
    return ""
