"""CSV files and Excel workbooks as rows of values, before any header is looked for."""

from plugins.readers.core.sheets.reading import read_sheets
from plugins.readers.core.sheets.sheet import HEADER_WITHIN, Sheet
from plugins.readers.core.sheets.workbook import is_workbook

__all__ = ["HEADER_WITHIN", "Sheet", "is_workbook", "read_sheets"]
