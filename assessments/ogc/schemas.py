"""What the answers look like: JSON Schemas, and a description in OpenAPI 3.0, which GIS clients read."""

# English only: this module is the reference of the OGC API.

from typing import NamedTuple

from django.conf import settings

from assessments.ogc import queries
from assessments.ogc.catalogue import Collection
from assessments.ogc.purpose_built import COLLECTIONS
from assessments.reports.schemas import JsonObject

JSON = "application/json"
GEOJSON = "application/geo+json"
SCHEMA = "application/schema+json"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"
_TEXT = {"type": "string"}
_WHOLE = {"type": "integer"}
_OBJECT = {"type": "object"}


class Operation(NamedTuple):
    """One route: the names of its query parameters, and the media type and schema of its answer."""

    path: str
    parameters: tuple[str, ...]
    media_type: str
    answer: JsonObject


def _object(**properties: JsonObject) -> JsonObject:
    return {"type": "object", "required": list(properties), "properties": properties}


def _list(item: JsonObject) -> JsonObject:
    return {"type": "array", "items": item}


_LINKS = _list(_object(href=_TEXT, rel=_TEXT, type=_TEXT))
_FEATURE = _object(type=_TEXT, id=_WHOLE, geometry={"description": "GeoJSON, or null."}, properties=_OBJECT)
_COLLECTION = _object(
    id=_TEXT, title=_TEXT, description=_TEXT, itemType=_TEXT, crs=_list(_TEXT), storageCrs=_TEXT, links=_LINKS
)
_PAGE = _object(type=_TEXT, features=_list(_FEATURE), numberMatched=_WHOLE, numberReturned=_WHOLE, links=_LINKS)
_ITEMS = "/collections/{collection}/items"

# By the name of the view.
OPERATIONS = {
    "landing": Operation("/", queries.OF_DOCUMENTS, JSON, _object(title=_TEXT, description=_TEXT, links=_LINKS)),
    "api": Operation("/api", queries.OF_DOCUMENTS, OPENAPI, _OBJECT),
    "conformance": Operation("/conformance", queries.OF_DOCUMENTS, JSON, _object(conformsTo=_list(_TEXT))),
    "collections": Operation(
        "/collections", queries.OF_DOCUMENTS, JSON, _object(collections=_list(_COLLECTION), links=_LINKS)
    ),
    "collection": Operation("/collections/{collection}", queries.OF_DOCUMENTS, JSON, _COLLECTION),
    "feature_schema": Operation("/collections/{collection}/schema", queries.OF_DOCUMENTS, SCHEMA, _OBJECT),
    "features": Operation(_ITEMS, queries.OF_FEATURES, GEOJSON, _PAGE),
    "feature": Operation(
        _ITEMS + "/{id}", queries.OF_ONE_FEATURE, GEOJSON, _object(**_FEATURE["properties"], links=_LINKS)
    ),
}
_IN_PATH = {"collection": {"type": "string", "enum": list(COLLECTIONS)}, "id": _WHOLE}


def parameters_of(operation: str) -> list[JsonObject]:
    """Return an operation's parameters as OpenAPI describes them."""
    path = OPERATIONS[operation].path
    in_path = [
        {"name": name, "in": "path", "required": True, "schema": schema}
        for name, schema in _IN_PATH.items()
        if f"{{{name}}}" in path
    ]
    in_query = [
        {"name": name, "in": "query", "style": "form", "explode": False, "schema": schema, "description": description}
        for name, (schema, description) in queries.PARAMETERS.items()
        if name in OPERATIONS[operation].parameters
    ]
    return in_path + in_query


def description(root: str) -> JsonObject:
    """Return the OpenAPI document of the service at this address."""
    problem = {"description": "The request is at fault.", "content": {"application/problem+json": {"schema": _OBJECT}}}
    paths = {}
    for name, (path, _, media_type, schema) in OPERATIONS.items():
        responses = {"200": {"description": "Found.", "content": {media_type: {"schema": schema}}}, "4XX": problem}
        paths[path] = {"get": {"operationId": name, "parameters": parameters_of(name), "responses": responses}}
    limit = next(parameter for parameter in parameters_of("features") if parameter["name"] == "limit")
    return {
        "openapi": "3.0.3",
        "info": {"title": "Riskportal features", "version": settings.VERSION},
        "servers": [{"url": root}],
        "security": [{"bearer": []}],
        "paths": paths,
        "components": {
            "securitySchemes": {"bearer": {"type": "http", "scheme": "bearer"}},
            # Clients look here for the size of a page.
            "parameters": {"limit": limit},
        },
    }


def feature_schema(collection: Collection) -> JsonObject:
    """Return the JSON Schema of a collection's features."""
    # GDAL reads a field as text unless it has one plain `type`, so null is allowed in OpenAPI's way.
    properties = {
        column.name: {"description": column.description, "type": column.type, "nullable": True}
        for column in collection.all_columns
    }
    feature = _object(
        type={"type": "string", "enum": ["Feature"]}, properties={"type": "object", "properties": properties}
    )
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": collection.title, **feature}
