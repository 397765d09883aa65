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
from plugins.readers.vector.layer import Layer, choose_layer, read_with_gdal
from plugins.sdk import BadInput, File, Message

SIGNATURE = b"SQLite format 3\x00"
# Bytes 68 to 71 of an SQLite file name the application that it is for.
_APPLICATION_IDS = (b"GPKG", b"GP10", b"GP11")
_SPATIAL_INDEX = re.compile(r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree ?\([\w\s,"]+\)', re.IGNORECASE)
# A GeoPackage keeps these two ids for layers whose system is not defined.
_UNDEFINED_SYSTEMS = (0, -1)


def read_geopackage(file: File, warn: Warn, layer: str | None, hints: tuple[str, ...]) -> Layer:
    """Return the layer that `choose_layer` picks. GDAL gets a copy of the file that holds no other."""
    limits.check_size(file, limits.MAX_VECTOR_BYTES)
    if first_bytes(file, 72)[68:] not in _APPLICATION_IDS:
        message = Message(
            "this SQLite database is not a GeoPackage; export the layer as one",
            "deze SQLite-database is geen GeoPackage; exporteer de laag als GeoPackage",
        )
        raise BadInput(message, file.name)
    with tempfile.TemporaryDirectory(prefix="riskportal-") as folder:
        copy = Path(shutil.copyfile(file.path, Path(folder, "layer.gpkg")))
        try:
            with closing(sqlite3.connect(copy)) as database:
                name, crs = _isolate_layer(database, layer, hints, file.name, warn)
        except (sqlite3.Error, UnicodeError) as error:
            message = Message(
                "the GeoPackage is damaged ({cause}); export it again",
                "het GeoPackage is beschadigd ({cause}); exporteer het opnieuw",
                cause=str(error),
            )
            raise BadInput(message, file.name) from None
        return read_with_gdal(copy, crs, file.name, warn, layer=name)


def _isolate_layer(
    database: sqlite3.Connection, wanted: str | None, hints: tuple[str, ...], place: str, warn: Warn
) -> tuple[str, pyproj.CRS | None]:
    """Make our copy safe to read, and return the name and the coordinate system of the one layer that is left."""
    database.execute("PRAGMA trusted_schema = OFF")
    views = _disarm(database, place)
    system_by_layer = dict(database.execute("SELECT table_name, srs_id FROM gpkg_geometry_columns"))
    name = choose_layer([str(name) for name in system_by_layer], wanted, hints, place, warn)
    if name.lower() in views:
        message = Message(
            "the layer {name} is a view; export it as an ordinary layer",
            "de laag {name} is een view; exporteer die als gewone laag",
            name=name,
        )
        raise BadInput(message, place)
    crs = _crs(database, system_by_layer.get(name), place)
    _keep_only(database, name)
    return name, crs


def _disarm(database: sqlite3.Connection, place: str) -> set[str]:
    """Drop the views and triggers, refuse a table that could run code, and return the names of the views."""
    views = set()
    schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
    for kind, name, root_page, definition in schema:
        # In a damaged file these can be of any type.
        kind = str(kind).lower()
        name = str(name)
        if kind in ("view", "trigger"):
            quoted = name.replace('"', '""')
            database.execute(f'DROP {kind} IF EXISTS "{quoted}"')
        if kind == "view":
            views.add(name.lower())
        if kind == "table":
            _check_table(database, name, root_page, str(definition), place)
    return views


def _check_table(database: sqlite3.Connection, name: str, root_page: int | None, definition: str, place: str) -> None:
    # A virtual table has no page of its own, since it stores no rows.
    is_virtual = not root_page or re.match(r"\s*CREATE\s+VIRTUAL", definition, re.IGNORECASE)
    if is_virtual:
        if _SPATIAL_INDEX.fullmatch(definition):
            return
        message = Message(
            "{name} is a virtual table, which may read other files; export the layer anew",
            "{name} is een virtuele tabel, die andere bestanden kan lezen; exporteer de laag opnieuw",
            name=name,
        )
        raise BadInput(message, place)
    # SQLite lists a computed column as hidden.
    columns = database.execute("SELECT hidden FROM pragma_table_xinfo(?)", [name])
    if any(is_hidden for (is_hidden,) in columns):
        message = Message(
            "the table {name} has computed columns; export it as an ordinary layer",
            "de tabel {name} heeft berekende kolommen; exporteer die als gewone laag",
            name=name,
        )
        raise BadInput(message, place)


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
        if identifier not in _UNDEFINED_SYSTEMS and "undefined" not in str(definition).lower():
            return crs_from_wkt(str(definition), place)
    return None
