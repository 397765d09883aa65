"""GeoJSON, read without GDAL, so that nothing in it can name another file or a URL."""

from typing import Any

import numpy as np
import pyproj
import shapely

from plugins.readers.core.coordinates import crs_from_name
from plugins.readers.core.json_text import parse_json
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.text import read_text
from plugins.readers.vector.layer import Layer, check_count
from plugins.sdk import BadInput, File

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection")


def read_geojson(file: File, warn: Warn) -> Layer:
    text = read_text(file, warn)
    if not text.lstrip().startswith("{"):
        raise BadInput("this is not GeoJSON, a GeoPackage or a zipped shapefile; export it as one of them", file.name)
    document = parse_json(text, file.name, nan_as_null=True)
    features = _features(document, file.name)
    check_count(len(features), file.name)
    geometries, properties, problems = np.empty(len(features), dtype=object), [], Problems()
    for index, feature in enumerate(features):
        try:
            properties.append(_properties(feature))
            with np.errstate(invalid="ignore"):
                geometries[index] = _geometry(feature.get("geometry"))
        except (
            AttributeError,
            LookupError,
            TypeError,
            ValueError,
            OverflowError,
            shapely.errors.ShapelyError,
        ) as error:
            message = f"this is not a well-formed feature ({str(error).strip()[:120]}); mend it in a GIS"
            problems.add(f"{file.name}, feature {index + 1}", message)
    problems.refuse_if_any()
    holders = [document, *features, *(feature.get("geometry") or {} for feature in features)]
    return Layer(geometries, properties, _crs(holders, file.name), degrees_by_default=True)


def _features(document: dict[str, Any], place: str) -> list[Any]:
    kind = document.get("type")
    if kind == "FeatureCollection" and isinstance(document.get("features"), list):
        return document["features"]
    if kind == "Feature":
        return [document]
    if kind in _GEOMETRIES:
        return [{"geometry": document}]
    raise BadInput('this JSON is not GeoJSON: it needs "type": "FeatureCollection" and a list of "features"', place)


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    if "geometry" not in feature and "properties" not in feature:
        raise ValueError("it has neither geometry nor properties")
    properties = {**(feature.get("properties") or {})}
    if feature.get("id") is not None and not any(name.lower() == "id" for name in properties):
        properties["id"] = feature["id"]
    return properties


def _geometry(given: Any) -> shapely.Geometry | None:
    if not given:
        return None
    # Polygons are the bulk, and shapely's own conversion visits their points one by one.
    if given["type"] == "Polygon" and given["coordinates"]:
        return _polygon(given["coordinates"])
    if given["type"] == "MultiPolygon" and given["coordinates"]:
        return shapely.multipolygons([_polygon(part) for part in given["coordinates"]])
    return shapely.geometry.shape(given)


def _polygon(rings: list[Any]) -> shapely.Polygon:
    shell, *holes = (shapely.linearrings(np.array(ring, dtype=float)[:, :2]) for ring in rings)
    return shapely.polygons(shell, holes or None)


def _crs(holders: list[dict[str, Any]], place: str) -> pyproj.CRS | None:
    """The one system that the collection, its features or their geometries name."""
    names = {_crs_name(holder["crs"], place) for holder in holders if holder.get("crs")}
    systems = {crs_from_name(name, place) for name in names}
    if len(systems) > 1:
        raise BadInput(f"it mixes coordinate systems ({some(sorted(names))}); save it in one", place)
    return systems.pop() if systems else None


def _crs_name(crs: Any, place: str) -> str:
    match crs:
        case str(name) | {"properties": {"name": str(name)}}:
            return name
        case {"type": "EPSG", "properties": {"code": code}}:
            return f"EPSG:{code}"
    raise BadInput('its "crs" is a link or has no name, and links are never followed; name it, as EPSG:28992', place)
