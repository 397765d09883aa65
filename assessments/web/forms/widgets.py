"""The widget that a schema asks for."""

from assessments.reports.schemas import Schema
from assessments.web.forms import containers, inputs
from assessments.web.forms.fields import Field

# Text that may have this many characters gets several lines.
_LONG = 1000


def field_for(schema: Schema, required: bool = True) -> Field:
    """Return a field with the widget that suits its schema."""
    return Field(_widget_for(schema, required), required)


def group_for(schema: Schema) -> containers.Group:
    """Return the widget for an object that is always there, such as a whole form."""
    return containers.Group(schema, field_for)


def _widget_for(schema: Schema, required: bool) -> inputs.Widget:
    kind = schema.get("type")
    if schema.get("x-type") in ("file", "grid"):
        return inputs.Upload(schema)
    if len(schema.options()) > 1:
        return containers.Union(schema, field_for)
    if schema.choices or kind == "boolean":
        return inputs.Choice(schema)
    if _is_number(schema):
        return inputs.Number(schema)
    if kind == "string" and schema.get("maxLength", 0) >= _LONG:
        return inputs.LongText(schema)
    if kind == "string":
        return inputs.Text(schema)
    if _holds_numbers(schema):
        return inputs.Numbers(schema)
    if kind == "array" and schema.get("items"):
        if _holds_numbers(schema.item()):
            return inputs.Points(schema)
        return containers.Rows(schema, field_for)
    if schema.names:
        return containers.Group(schema, field_for, required)
    entry = schema.get("additionalProperties")
    if entry and isinstance(entry, dict):
        return containers.Entries(schema, field_for)
    return inputs.Json(schema)


def _is_number(schema: Schema) -> bool:
    return not schema.choices and (schema.get("type") in ("number", "integer") or inputs.takes_fractions(schema))


def _holds_numbers(schema: Schema) -> bool:
    places = range(len(schema.get("prefixItems", ())) or 1)
    return schema.get("type") == "array" and all(_is_number(schema.item(index)) for index in places)
