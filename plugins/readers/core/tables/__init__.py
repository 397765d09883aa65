"""Tables with named columns, from CSV or Excel, as people really save them.

Most readers call `read_table` with the names that they know, and then read each `Row` cell by cell.
"""

from plugins.readers.core.tables.columns import Columns, Required, match_columns, simplified
from plugins.readers.core.tables.finding import NO_ROWS, find_table, read_table, sheets_with, table_under
from plugins.readers.core.tables.row_checks import check_codes, check_widths
from plugins.readers.core.tables.table import Row, Table

__all__ = [
    "NO_ROWS",
    "Columns",
    "Required",
    "Row",
    "Table",
    "check_codes",
    "check_widths",
    "find_table",
    "match_columns",
    "read_table",
    "sheets_with",
    "simplified",
    "table_under",
]
