"""GeoJSON, GeoPackage and zipped shapefiles, as valid shapely geometry in RD New."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from plugins.readers.core.archive import is_archive, open_archive
from plugins.readers.core.coordinates import to_rd
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.text import first_bytes
from plugins.readers.vector import geopackage, shapefile
from plugins.readers.vector.geojson import read_geojson
from plugins.readers.vector.layer import Layer, choose_layer
from plugins.sdk import BadInput, File


@dataclass(frozen=True)
class Feature:
    """`number` counts from 1. `geometry` is None where the file has none. `properties` is plain JSON."""

    number: int
    geometry: Any
    properties: dict[str, Any]


def read_features(file: File, warn: Warn, layer: str | None = None, *, hints: tuple[str, ...] = ()) -> list[Feature]:
    """Of a file with several layers, `layer` is read, or else the only one whose name holds one of the `hints`."""
    found = _read_layer(file, warn, layer, hints)
    if not len(found.geometries):
        raise BadInput("it holds no features; check the selection and export it again", file.name)
    geometries = to_rd(found.geometries, found.crs, file.name, warn, degrees_by_default=found.degrees_by_default)
    geometries = repaired(geometries, file.name, warn)
    return [
        Feature(number, geometry, _plain(properties))
        for number, (geometry, properties) in enumerate(zip(geometries, found.properties, strict=True), start=1)
    ]


def _read_layer(file: File, warn: Warn, layer: str | None, hints: tuple[str, ...]) -> Layer:
    if is_archive(file):
        archive = open_archive(file, nested=True)
        layers = archive.files(".shp", ".gpkg", ".geojson") or archive.files(".json")
        names = [member.name.removeprefix(f"{file.name}/") for member in layers]
        if len(layers) != 1 or names[0].lower().endswith(".shp"):
            layers, layer = [archive.members[choose_layer(names, layer, hints, file.name, warn)]], None
        file = layers[0]
        if file.name.lower().endswith(".shp"):
            return shapefile.read_shapefile(archive, file, warn)
    start = first_bytes(file, 16)
    if start == geopackage.SIGNATURE:
        return geopackage.read_geopackage(file, warn, layer, hints)
    if start.startswith(shapefile.SIGNATURE):
        raise BadInput("a .shp file is only part of a shapefile; zip it with its .shx, .dbf and .prj", file.name)
    if layer is not None:
        warn(f"{file.name} has only one layer, so the name of the layer ({layer}) is not used.")
    return read_geojson(file, warn)


def repaired(geometries: NDArray[np.object_], name: str, warn: Warn) -> NDArray[np.object_]:
    """Valid geometries, with None for empty ones. Each repair is reported, and one that leaves nothing is refused."""
    geometries = np.where(shapely.is_empty(geometries), None, geometries)  # type: ignore[call-overload]
    problems, repairs = Problems(), []
    for index in np.flatnonzero(~shapely.is_valid(geometries) & ~shapely.is_missing(geometries)):
        reason = shapely.is_valid_reason(geometries[index]).lower().replace("[", " at RD ").rstrip("]")
        geometries[index] = shapely.make_valid(geometries[index], method="structure", keep_collapsed=False)
        if geometries[index].is_empty:
            problems.add(f"{name}, feature {index + 1}", f"the geometry has no extent ({reason}); draw it again")
        repairs.append(f"feature {index + 1} ({reason})")
    problems.refuse_if_any()
    if repairs:
        warn(f"{name}: invalid geometry was repaired in {some(repairs, 5)}. Check the shape.")
    return geometries


def _plain(value: Any) -> Any:
    """A value that JSON and PostgreSQL can hold."""
    if isinstance(value, str):
        return (value if value.isascii() else value.encode(errors="replace").decode()).replace("\x00", "")
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | np.ndarray):
        return [_plain(item) for item in (value if isinstance(value, list) else value.tolist())]
    if isinstance(value, bytes):
        return value.hex()
    return value if value is None or isinstance(value, int) else str(value)
