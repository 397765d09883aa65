"""Choosing between CSV and Excel, by what a file holds."""

from plugins.readers.core import limits
from plugins.readers.core.archive import is_archive
from plugins.readers.core.problems import Warn
from plugins.readers.core.sheets.csv_file import CountNames, read_csv
from plugins.readers.core.sheets.sheet import Sheet
from plugins.readers.core.sheets.workbook import is_workbook, read_workbook
from plugins.sdk import BadInput, File, Message


def read_sheets(file: File, count_names: CountNames, warn: Warn | None = None) -> list[Sheet]:
    """Return a workbook's visible sheets, or a CSV file as one sheet.

    `count_names` counts the known column names in a row, which settles a CSV file's separator.
    """
    limits.check_size(file, limits.MAX_TABLE_BYTES)
    if is_workbook(file):
        return read_workbook(file)
    if is_archive(file):
        message = Message(
            "this is a zip or an unsupported workbook; give a CSV, .xlsx or .xls file",
            "dit is een zip of een soort werkmap die niet wordt ondersteund; geef een CSV-, .xlsx- of .xls-bestand",
        )
        raise BadInput(message, file.name)
    return [read_csv(file, count_names, warn)]
