"""Reading the JSON Schema of a plugin's input or output."""

from typing import Any

Schema = dict[str, Any]


def resolved(schema: Schema, root: Schema) -> Schema:
    """The schema of a field's value, through `$ref` and past "or null"; the field's own labels win."""
    if "$ref" in schema:
        inner = root["$defs"][schema["$ref"].rsplit("/", 1)[-1]]
    elif "anyOf" in schema:
        inner = next(option for option in schema["anyOf"] if option.get("type") != "null")
    else:
        return schema
    return resolved(inner, root) | {key: value for key, value in schema.items() if key not in ("$ref", "anyOf")}


def property_of(schema: Schema, name: str, root: Schema) -> Schema:
    return {"title": name} | resolved(schema.get("properties", {}).get(name, {}), root)
