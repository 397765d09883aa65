"""A result's tables as files."""

from assessments.exports.formats import FORMATS, download
from assessments.exports.tables import Table, tables_of

__all__ = ["FORMATS", "Table", "download", "tables_of"]
