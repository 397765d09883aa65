"""A field: its labels, the widget that its schema asks for, and the other ways in which it can get its value."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from assessments.reports import values
from assessments.reports.schemas import Schema
from assessments.web.forms import containers, inputs
from assessments.web.forms.state import ABSENT, Data, Form, View

_LONG = 1000  # characters


def _is_number(schema: Schema) -> bool:
    return not schema.choices and (schema.get("type") in ("number", "integer") or schema.get("x-type") == "probability")


def _holds_numbers(schema: Schema) -> bool:
    places = range(len(schema.get("prefixItems", ())) or 1)
    return schema.get("type") == "array" and all(_is_number(schema.item(index)) for index in places)


def _widget(schema: Schema, required: bool) -> inputs.Widget:
    kind = schema.get("type")
    if schema.get("x-type") in ("file", "grid"):
        return inputs.Upload(schema)
    if len(schema.options()) > 1:
        return containers.Union(schema)
    if schema.choices or kind == "boolean":
        return inputs.Choice(schema)
    if _is_number(schema):
        return inputs.Number(schema)
    if kind == "string":
        return inputs.LongText(schema) if schema.get("maxLength", 0) >= _LONG else inputs.Text(schema)
    if _holds_numbers(schema):
        return inputs.Numbers(schema)
    if kind == "array" and schema.get("items"):
        return inputs.Points(schema) if _holds_numbers(schema.item()) else containers.Rows(schema)
    if schema.names:
        return containers.Group(schema, required)
    entry = schema.get("additionalProperties")
    return containers.Entries(schema) if entry and isinstance(entry, dict) else inputs.Json(schema)


class Field:
    """`NAME#as` says how it gets its value: own, register, reference or json."""

    def __init__(self, schema: Schema, required: bool = True) -> None:
        self.schema, self.required = schema, required

    @cached_property
    def widget(self) -> inputs.Widget:
        return _widget(self.schema, self.required)

    @cached_property
    def _by_mode(self) -> dict[str, inputs.Widget]:
        return {"own": self.widget, "reference": inputs.Reference(self.schema), "json": inputs.Json(self.schema)}

    def _active(self, mode: str, name: str) -> tuple[inputs.Widget, str]:
        """The widget, and the name under which it keeps its text."""
        return (self._by_mode[mode], f"{name}#{mode}") if mode in ("reference", "json") else (self.widget, name)

    def means_nothing(self, value: Any) -> bool:
        """Whether leaving this value out comes to the same."""
        is_default = value in (None, "", [], {}) and value == self.schema.get("default", ABSENT)
        return is_default and not self.schema.get("x-default-from")

    def fill(self, data: Data, name: str, value: Any) -> None:
        data[f"{name}#as"] = mode = next(mode for mode, widget in self._by_mode.items() if widget.fits(value))
        widget, kept_as = self._active(mode, name)
        widget.fill(data, kept_as, value)

    def read(self, form: Form, name: str, path: str) -> Any:
        form.places[path] = (name, self.schema.label)
        mode = form.get(f"{name}#as")
        widget, kept_as = self._active(mode, name)
        try:
            return ABSENT if mode == "register" else widget.read(form, kept_as, path)
        except ValueError as error:
            form.errors[name].append(str(error))
            return None

    def labels(self) -> View:
        schema = self.schema
        return {"label": schema.label, "unit": schema.unit, "help": schema.help, "required": self.required}

    def view(self, form: Form, name: str) -> View:
        registered = form.registered.get(name)
        mode = form.get(f"{name}#as") or ("register" if registered and registered.text else "own")
        widget, kept_as = self._active(mode, name)
        template = "register" if mode == "register" else widget.template
        common = {
            "name": name,
            "input": kept_as,
            "mode": mode,
            "template_name": template,
            "template": f"web/fields/{template}.html",
            "wide": bool(registered and registered.details) if mode == "register" else widget.wide,
            "errors": form.errors.get(name, []),
            "registered": registered,
        }
        own = {} if mode == "register" else widget.view(form, kept_as)
        source = registered.source if registered else None
        otherwise = [] if registered and registered.text else [self._default(), source]
        explanation = " ".join(filter(None, [self.schema.help, own.get("hint"), *otherwise]))
        return self.labels() | common | own | {"explanation": explanation}

    def _default(self) -> str:
        default = self.schema.get("default")
        if default in (None, "", [], {}) or (
            isinstance(self.widget, inputs.Choice) and not self.schema.get("x-unverified")
        ):
            return ""
        wording = _("Unverified default: %(value)s.") if self.schema.get("x-unverified") else _("Default: %(value)s.")
        written = values.bare(default, self.schema, values.IN_FULL)
        return wording % {"value": written} if written else ""
