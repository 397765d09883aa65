"""A result's tables as files: CSV, xlsx, GeoJSON and GeoPackage."""

from assessments.exports.formats import FORMATS, download
from assessments.exports.tables import SUMMARY, Table, tables_of

__all__ = ["FORMATS", "SUMMARY", "Table", "download", "tables_of"]
