"""What the OpenAPI document needs beyond what drf-spectacular finds by itself."""

from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.plumbing import ResolvedComponent

from plugins.sdk import registry

# English only: this module writes the API's reference.

_COMPONENTS = "#/components/schemas/"
_PROBLEM = {
    "type": "object",
    "required": ["type", "title", "status", "detail", "errors"],
    "properties": {
        "type": {"type": "string"},
        "title": {"type": "string"},
        "status": {"type": "integer"},
        "detail": {"type": "string"},
        "errors": {
            "type": "array",
            "items": {
                "type": "object",
                "required": ["field", "message"],
                "properties": {"field": {"type": "string"}, "message": {"type": "string"}},
            },
        },
    },
}


class BodyModels(OpenApiSerializerExtension):
    """Request bodies are the same pydantic models that validate them."""

    target_class = "plugins.sdk.models.Model"
    match_subclasses = True
    priority = 1

    def get_name(self, auto_schema: Any, direction: Any) -> str:
        return self.target.__name__

    def get_identity(self, auto_schema: Any, direction: Any) -> Any:
        return self.target

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        mode = "validation" if direction == "request" else "serialization"
        schema = self.target.model_json_schema(ref_template=_COMPONENTS + "{model}", mode=mode)
        for name, part in schema.pop("$defs", {}).items():
            auto_schema.registry.register_on_missing(ResolvedComponent(name, ResolvedComponent.SCHEMA, part, name))
        return schema


def add_problems(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Any operation may answer with a problem. An oversized request never gets past the web server."""
    result["components"]["schemas"]["Problem"] = _PROBLEM
    content = {"application/problem+json": {"schema": {"$ref": f"{_COMPONENTS}Problem"}}}
    page = {"text/html": {"schema": {"type": "string"}}}
    result["components"]["responses"] = {
        "TooLarge": {"description": "The address or a header is longer than the web server takes.", "content": page},
        "Refused": {"description": "The request is at fault.", "content": content},
        "Failed": {"description": "The portal is at fault.", "content": content},
    }
    names = {"414": "TooLarge", "431": "TooLarge", "4XX": "Refused", "5XX": "Failed"}
    for operations in result["paths"].values():
        for operation in operations.values():
            operation["responses"] |= {code: {"$ref": f"#/components/responses/{name}"} for code, name in names.items()}
    return result


def require_bodies(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """A PUT or PATCH needs a body, also where each of its fields may be left out."""
    for operations in result["paths"].values():
        for method, operation in operations.items():
            if method in ("put", "patch"):
                operation["requestBody"]["required"] = True
    return result


def type_ids(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """A route's pattern would make its id a string."""
    for operation in (one for operations in result["paths"].values() for one in operations.values()):
        for parameter in operation.get("parameters", ()):
            if (parameter["in"], parameter["name"]) == ("path", "id"):
                parameter["schema"] = {"type": "integer", "minimum": 1, "maximum": 2**53}
    return result


def add_plugins(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Each plugin's input and output as the components `NAME.input` and `NAME.output`."""
    schemas = result["components"]["schemas"]
    for plugin in registry.available():
        sides = [("input", plugin.input_model, "validation"), ("output", plugin.output_model, "serialization")]
        for side, model, mode in sides:
            name = f"{plugin.name}.{side}"
            schemas[name] = model.model_json_schema(ref_template=f"{_COMPONENTS}{name}.{{model}}", mode=mode)
            schemas |= {f"{name}.{part}": inner for part, inner in schemas[name].pop("$defs", {}).items()}
    return result
