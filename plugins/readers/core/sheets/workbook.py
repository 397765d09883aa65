"""An Excel workbook, .xlsx or .xls."""

import zipfile
from typing import cast

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from plugins.readers.core import places
from plugins.readers.core.archive import is_archive, open_archive
from plugins.readers.core.probing import survives
from plugins.readers.core.sheets import xls_probe
from plugins.readers.core.sheets.sheet import Sheet, check_extent, tidy
from plugins.readers.core.sheets.xlsx_scan import CellErrors, scan_xlsx
from plugins.readers.core.text import first_bytes
from plugins.sdk import BadInput, File, Message

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(file: File) -> bool:
    if file.path.is_dir():
        return False
    if _is_xls(file):
        return True
    return is_archive(file) and "xl/workbook.xml" in open_archive(file).members


def _is_xls(file: File) -> bool:
    return first_bytes(file, 4) == _XLS_SIGNATURE


def read_workbook(file: File) -> list[Sheet]:
    """Return the visible worksheets."""
    if _is_xls(file) and not survives(xls_probe, file.path):
        message = Message(
            "the workbook is damaged, or has stray cells far from its table; save it as .xlsx",
            "de werkmap is beschadigd, of heeft losse cellen ver van de tabel; sla de werkmap op als .xlsx",
        )
        raise BadInput(message, file.name)
    try:
        return _visible_sheets(file)
    except (BadInput, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        # A panic in the library's Rust code is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        message = Message(
            "the workbook is damaged or has a password ({cause}); save it again as .xlsx",
            "de werkmap is beschadigd of heeft een wachtwoord ({cause}); sla de werkmap opnieuw op als .xlsx",
            cause=str(error)[:100],
        )
        raise BadInput(message, file.name) from None


def _visible_sheets(file: File) -> list[Sheet]:
    errors_by_sheet = {}
    if zipfile.is_zipfile(file.path) and is_archive(file):
        errors_by_sheet = scan_xlsx(open_archive(file))
    with file.path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as workbook:
        names = [
            sheet.name
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]
        sheets = []
        for name in names:
            place = file.name
            if len(names) > 1:
                place = places.on_sheet(file.name, name)
            sheets.append(_read_sheet(workbook, name, place, errors_by_sheet.get(name, {})))
        return sheets


def _read_sheet(workbook: CalamineWorkbook, name: str, place: str, errors: CellErrors) -> Sheet:
    worksheet = workbook.get_sheet_by_name(name)
    last_row, last_column = worksheet.end or (0, 0)
    check_extent(last_row, last_row * last_column, place)
    rows = cast(list[list[object]], worksheet.to_python(skip_empty_area=False))
    _put_errors_back(rows, errors)
    filled_rows = [(number, cells) for number, row in enumerate(rows, start=1) if (cells := tidy(row))]
    return Sheet(place, filled_rows)


def _put_errors_back(rows: list[list[object]], errors: CellErrors) -> None:
    """Write each error in its cell, which the library gave as empty or left off the end of the sheet."""
    for (row_number, column_number), error in errors.items():
        rows.extend([] for _ in range(row_number - len(rows)))
        row = rows[row_number - 1]
        row.extend([""] * (column_number - len(row)))
        row[column_number - 1] = error
