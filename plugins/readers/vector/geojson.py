"""GeoJSON, read without GDAL, so that nothing in it can name another file or a URL."""

from typing import Any

import numpy as np
import pyproj
import shapely

from plugins.readers.core import places
from plugins.readers.core.coordinates import crs_from_name
from plugins.readers.core.json_text import parse_json
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.text import read_text
from plugins.readers.vector.layer import Layer, check_count
from plugins.sdk import BadInput, File, Message

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection")
# A feature can hold any JSON where a member or a coordinate should be, and each kind fails in its own way.
_MALFORMED = (AttributeError, LookupError, TypeError, ValueError, OverflowError, shapely.errors.ShapelyError)


def read_geojson(file: File, warn: Warn) -> Layer:
    """Return the features of a collection, or the one feature or bare geometry that the file holds."""
    text = read_text(file, warn)
    if not text.lstrip().startswith("{"):
        message = Message(
            "this is not GeoJSON, a GeoPackage or a zipped shapefile; export it as one of them",
            "dit is geen GeoJSON, GeoPackage of gezipte shapefile; exporteer het in een van die formaten",
        )
        raise BadInput(message, file.name)
    document = parse_json(text, file.name, nan_as_null=True)
    features = _features(document, file.name)
    check_count(len(features), file.name)

    geometries = np.empty(len(features), dtype=object)
    properties = []
    problems = Problems()
    for index, feature in enumerate(features):
        try:
            properties.append(_properties(feature))
            with np.errstate(invalid="ignore"):
                geometries[index] = _geometry(feature.get("geometry"))
        except _MALFORMED as error:
            problems.add(places.in_feature(file.name, index + 1), _describe_malformed(error))
    problems.refuse_if_any()

    may_name_a_crs = [document, *features, *(feature.get("geometry") or {} for feature in features)]
    return Layer(geometries, properties, _crs(may_name_a_crs, file.name), degrees_by_default=True)


def _describe_malformed(error: Exception) -> Message:
    cause = str(error)
    if not isinstance(cause, Message):
        cause = cause.strip()[:120]
    return Message(
        "this is not a well-formed feature ({cause}); mend it in a GIS",
        "dit is geen geldig GeoJSON-object ({cause}); herstel het in een GIS",
        cause=cause,
    )


def _features(document: dict[str, Any], place: str) -> list[Any]:
    kind = document.get("type")
    if kind == "FeatureCollection" and isinstance(document.get("features"), list):
        return document["features"]
    if kind == "Feature":
        return [document]
    if kind in _GEOMETRIES:
        return [{"geometry": document}]
    message = Message(
        'this JSON is not GeoJSON: it needs "type": "FeatureCollection" and a list of "features"',
        'deze JSON is geen GeoJSON: daarvoor zijn "type": "FeatureCollection" en een lijst "features" nodig',
    )
    raise BadInput(message, place)


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    """Return a feature's properties, with its own id among them unless one of them has that name."""
    if "geometry" not in feature and "properties" not in feature:
        raise ValueError(
            Message("it has neither geometry nor properties", "het heeft geen geometrie en geen eigenschappen")
        )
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
    """Return the one system that the collection, its features or their geometries name, if any."""
    names = {_crs_name(holder["crs"], place) for holder in holders if holder.get("crs")}
    systems = {crs_from_name(name, place) for name in names}
    if not systems:
        return None
    if len(systems) > 1:
        message = Message(
            "it mixes coordinate systems ({systems}); save it in one",
            "het bestand gebruikt meerdere coördinatenstelsels ({systems}); sla het op in één stelsel",
            systems=some(sorted(names)),
        )
        raise BadInput(message, place)
    return systems.pop()


def _crs_name(crs: Any, place: str) -> str:
    match crs:
        case str(name) | {"properties": {"name": str(name)}}:
            return name
        case {"type": "EPSG", "properties": {"code": code}}:
            return f"EPSG:{code}"
    message = Message(
        'its "crs" is a link or has no name, and links are never followed; name it, as EPSG:28992',
        'de "crs" is een koppeling of heeft geen naam, en koppelingen worden nooit gevolgd; geef een naam, zoals '
        "EPSG:28992",
    )
    raise BadInput(message, place)
