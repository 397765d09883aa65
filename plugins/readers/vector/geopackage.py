"""GeoPackage. Its schema is checked first, since a view or a virtual table can read other files or run for ever."""

import re
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pyproj

from plugins.readers.core import limits
from plugins.readers.core.coordinates import crs_from_name, crs_from_wkt
from plugins.readers.core.problems import Warn
from plugins.readers.core.text import first_bytes
from plugins.readers.vector.layer import Layer, choose_layer, read_checked
from plugins.sdk import BadInput, File

SIGNATURE = b"SQLite format 3\x00"
_APPLICATIONS = (b"GPKG", b"GP10", b"GP11")
_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree ?\([\w\s,"]+\)', re.IGNORECASE)


def read_geopackage(file: File, warn: Warn, layer: str | None, hints: tuple[str, ...]) -> Layer:
    limits.check_size(file, limits.MAX_VECTOR_BYTES)
    if first_bytes(file, 72)[68:] not in _APPLICATIONS:
        raise BadInput("this SQLite database is not a GeoPackage; export the layer as one", file.name)
    with tempfile.TemporaryDirectory(prefix="riskportal-") as folder:
        path = Path(shutil.copyfile(file.path, Path(folder, "layer.gpkg")))
        try:
            with closing(sqlite3.connect(path)) as database:
                database.execute("PRAGMA trusted_schema = OFF")
                views = _drop_views(database, file.name)
                systems = dict(database.execute("SELECT table_name, srs_id FROM gpkg_geometry_columns"))
                name = choose_layer([str(name) for name in systems], layer, hints, file.name, warn)
                if name.lower() in views:
                    raise BadInput(f"the layer {name} is a view; export it as an ordinary layer", file.name)
                crs = _crs(database, systems.get(name), file.name)
                _keep_only(database, name)
        except (sqlite3.Error, UnicodeError) as error:
            raise BadInput(f"the GeoPackage is damaged ({error}); export it again", file.name) from None
        return read_checked(path, crs, file.name, warn, layer=name)


def _drop_views(database: sqlite3.Connection, place: str) -> set[str]:
    """Take all that could run out of our copy, and give the names of the views."""
    views = set()
    for kind, name, page, sql in database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall():
        kind, name, sql = str(kind).lower(), str(name), str(sql)
        if kind in ("view", "trigger"):
            quoted = name.replace('"', '""')
            database.execute(f'DROP {kind} IF EXISTS "{quoted}"')
            views |= {name.lower()} if kind == "view" else set()
        elif kind == "table" and (not page or re.match(r"\s*CREATE\s+VIRTUAL", sql, re.IGNORECASE)):
            if not _SPATIAL_INDEX.fullmatch(sql):
                raise BadInput(f"{name} is a virtual table, which may read other files; export the layer anew", place)
        elif kind == "table" and any(row[0] for row in database.execute(_HIDDEN_COLUMNS, [name])):
            raise BadInput(f"the table {name} has computed columns; export it as an ordinary layer", place)
    return views


_HIDDEN_COLUMNS = "SELECT hidden FROM pragma_table_xinfo(?)"


def _keep_only(database: sqlite3.Connection, name: str) -> None:
    """Leave GDAL one layer to look at, no coordinate system to resolve, and no stated count to believe."""
    database.execute("DELETE FROM gpkg_contents WHERE table_name <> ?", [name])
    database.execute("UPDATE gpkg_contents SET srs_id = 0")
    database.execute("UPDATE gpkg_geometry_columns SET srs_id = 0")
    database.execute("DROP TABLE IF EXISTS gpkg_ogr_contents")
    database.commit()


def _crs(database: sqlite3.Connection, identifier: int | None, place: str) -> pyproj.CRS | None:
    query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?"
    for organisation, code, definition in database.execute(query, [identifier]):
        if str(organisation).upper() == "EPSG":
            return crs_from_name(f"EPSG:{code}", place)
        if identifier not in (0, -1) and "undefined" not in str(definition).lower():
            return crs_from_wkt(str(definition), place)
    return None
