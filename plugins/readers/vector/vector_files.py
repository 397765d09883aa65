"""GeoJSON, GeoPackage and zipped shapefiles, as valid shapely geometry in RD New."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from plugins.readers.core.archive import is_archive, open_archive
from plugins.readers.core.coordinates import to_rd
from plugins.readers.core.problems import Warn
from plugins.readers.core.text import first_bytes
from plugins.readers.vector import geopackage, shapefile
from plugins.readers.vector.geojson import read_geojson
from plugins.readers.vector.layer import Layer, choose_layer
from plugins.readers.vector.repair import repaired
from plugins.sdk import BadInput, File, Message


@dataclass(frozen=True)
class Feature:
    """`number` counts from 1. `geometry` is None where the file has none. `properties` is plain JSON."""

    number: int
    geometry: BaseGeometry | None
    properties: dict[str, Any]


def read_features(file: File, warn: Warn, layer: str | None = None, *, hints: tuple[str, ...] = ()) -> list[Feature]:
    """Return a layer's features, of which there is at least one.

    Of a file with several layers, `layer` is read, or else the only one whose name holds one of the `hints`.
    """
    if is_archive(file):
        found = _read_from_archive(file, warn, layer, hints)
    else:
        found = _read_single_file(file, warn, layer, hints)
    if not len(found.geometries):
        message = Message(
            "it holds no features; check the selection and export it again",
            "het bestand bevat geen objecten; controleer de selectie en exporteer opnieuw",
        )
        raise BadInput(message, file.name)
    geometries = to_rd(found.geometries, found.crs, file.name, warn, degrees_by_default=found.degrees_by_default)
    geometries = repaired(geometries, file.name, warn)
    return [
        Feature(number, geometry, _as_json(properties))
        for number, (geometry, properties) in enumerate(zip(geometries, found.properties, strict=True), start=1)
    ]


def _read_from_archive(file: File, warn: Warn, layer: str | None, hints: tuple[str, ...]) -> Layer:
    archive = open_archive(file, nested=True)
    # Beside another vector file, a .json is more likely its metadata.
    candidates = archive.files(".shp", ".gpkg", ".geojson") or archive.files(".json")
    if len(candidates) == 1 and not _is_named_shp(candidates[0]):
        # `layer` then names a layer inside that file, and not a member of the archive.
        return _read_single_file(candidates[0], warn, layer, hints)
    names = [candidate.name.removeprefix(f"{file.name}/") for candidate in candidates]
    member = archive.members[choose_layer(names, layer, hints, file.name, warn)]
    if _is_named_shp(member):
        return shapefile.read_shapefile(archive, member, warn)
    return _read_single_file(member, warn, None, hints)


def _is_named_shp(file: File) -> bool:
    return file.name.lower().endswith(".shp")


def _read_single_file(file: File, warn: Warn, layer: str | None, hints: tuple[str, ...]) -> Layer:
    start = first_bytes(file, 16)
    if start == geopackage.SIGNATURE:
        return geopackage.read_geopackage(file, warn, layer, hints)
    if start.startswith(shapefile.SIGNATURE):
        message = Message(
            "a .shp file is only part of a shapefile; zip it with its .shx, .dbf and .prj",
            "een .shp-bestand is maar een deel van een shapefile; zip het samen met de .shx, .dbf en .prj",
        )
        raise BadInput(message, file.name)
    if layer is not None:
        warn(
            Message(
                "{file} has only one layer, so the name of the layer ({layer}) is not used.",
                "{file} heeft maar één laag, dus de naam van de laag ({layer}) is niet gebruikt.",
                file=file.name,
                layer=layer,
            )
        )
    return read_geojson(file, warn)


def _as_json(value: object) -> Any:
    """Return a value that JSON and PostgreSQL can hold: no NaN, no NUL, and no half of a surrogate pair."""
    if isinstance(value, str):
        if not value.isascii():
            value = value.encode(errors="replace").decode()
        return value.replace("\x00", "")
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        return value
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, dict):
        return {_as_json(key): _as_json(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    if isinstance(value, bytes):
        return value.hex()
    return str(value)
