"""The widgets that hold other fields."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from assessments.register.files import FROM
from assessments.reports.schemas import Schema
from assessments.reports.vocabulary import choice_name
from assessments.web.forms.inputs import Choice, Number, Text, Widget
from assessments.web.forms.state import ABSENT, Data, Form, View

if TYPE_CHECKING:
    from assessments.web.forms.fields import Field

MOST_ROWS = 150
_MOST_COLUMNS, _MOST_OPEN_CARDS = 7, 1


def _field(schema: Schema, required: bool = True) -> "Field":
    from assessments.web.forms.fields import Field

    return Field(schema, required)


class Group(Widget):
    """An object. One that is optional is absent until the user adds it."""

    template, wide = "group", True

    def __init__(self, schema: Schema, required: bool = True) -> None:
        super().__init__(schema)
        self.required = required

    @cached_property
    def fields(self) -> dict[str, "Field"]:
        needed = self.schema.get("required", ())
        names = [name for name in self.schema.names if name not in self.schema.tags]
        return {name: _field(self.schema.field(name), name in needed) for name in names}

    def fits(self, value: Any) -> bool:
        known = isinstance(value, dict) and set(value) <= set(self.schema.names)
        return known and all(value.get(name, tag) == tag for name, tag in self.schema.tags.items())

    def fill(self, data: Data, name: str, value: Any) -> None:
        data[f"{name}#on"] = "1"
        for key, field in self.fields.items():
            if key in value and not field.means_nothing(value[key]):
                field.fill(data, f"{name}.{key}", value[key])

    def read(self, form: Form, name: str, path: str) -> Any:
        if not (self.required or form.get(f"{name}#on")):
            return ABSENT
        found = {key: field.read(form, f"{name}.{key}", f"{path}.{key}") for key, field in self.fields.items()}
        return self.schema.tags | {key: value for key, value in found.items() if value is not ABSENT}

    def view(self, form: Form, name: str) -> View:
        present = self.required or bool(form.get(f"{name}#on"))
        fields = [field.view(form, f"{name}.{key}") for key, field in self.fields.items()] if present else []
        if "distribution" in self.schema.tags:
            fields = [one | {"unit": ""} for one in fields]  # The quantity's own label has it.
        return {"present": present, "is_unused": not present, "optional": not self.required, "fields": fields}


class Rows(Widget):
    """A list, as a table where its items are simple enough, or else as cards."""

    template, wide = "rows", True

    @cached_property
    def item(self) -> "Field":
        return _field(self.schema.item())

    def ids(self, form: Form, name: str) -> list[str]:
        return [one for one in dict.fromkeys(form.get(f"{name}#rows").split()) if one.isdecimal() and len(one) < 9]

    def fits(self, value: Any) -> bool:
        return isinstance(value, list) and 0 < len(value) <= MOST_ROWS and {} not in value

    def fill(self, data: Data, name: str, value: Any) -> None:
        data[f"{name}#rows"] = " ".join(map(str, range(len(value))))
        for number, item in enumerate(value):
            self.item.fill(data, f"{name}.{number}", item)

    def read(self, form: Form, name: str, path: str) -> Any:
        items: list[Any] = []
        for row in self.ids(form, name):
            item = self.item.read(form, f"{name}.{row}", f"{path}[{len(items)}]")
            items += [] if item is ABSENT or item == {} else [item]
        return items or ABSENT

    def columns(self) -> list["Field"]:
        widget = self.item.widget
        fields = list(widget.fields.values()) if isinstance(widget, Group) else [self.item]
        simple = all(type(field.widget) in (Text, Number, Choice) for field in fields)
        return fields if simple and len(fields) <= _MOST_COLUMNS else []

    def view(self, form: Form, name: str) -> View:
        ids = self.ids(form, name)
        rows = [self._row(form, name, row, ids) for row in ids]
        # A row that is kept as JSON or as a reference fits in no table.
        tabular = all(cell["template_name"] in ("input", "select") for row in rows for cell in row["cells"])
        columns = [field.labels() for field in self.columns()] if tabular else []
        added = " ".join([*ids, str(max(map(int, ids), default=-1) + 1)])
        return {"ids": " ".join(ids), "added": added, "rows": rows, "columns": columns, "is_unused": not rows}

    def _row(self, form: Form, name: str, row: str, ids: list[str]) -> View:
        place = f"{name}.{row}"
        item = self.item.view(form, place)
        is_new = form.touched == f"{name}#rows" and row == ids[-1]
        called = form.get(f"{place}#key") or form.get(f"{place}.{self.schema.get('x-key', 'name')}")
        first = [form.get(f"{place}.{key}")[:40] for key in self.schema.item().names[:2]]
        return {
            "name": place,
            "item": item,
            "cells": item["fields"] if item["template_name"] == "group" else [item],
            "title": called or " · ".join(filter(None, [str(ids.index(row) + 1), *first])),
            "open": len(ids) <= _MOST_OPEN_CARDS or is_new or form.needs_attention(place),
            "without": " ".join(other for other in ids if other != row),
            "key": form.get(f"{place}#key"),
        }


class Entries(Rows):
    """An object whose keys the user chooses."""

    @cached_property
    def item(self) -> "Field":
        return _field(self.schema.field(_("Value")))

    def fits(self, value: Any) -> bool:
        plain_keys = isinstance(value, dict) and all(key and key == key.strip() and key != FROM for key in value)
        return plain_keys and 0 < len(value) <= MOST_ROWS

    def fill(self, data: Data, name: str, value: Any) -> None:
        super().fill(data, name, list(value.values()))
        data |= {f"{name}.{number}#key": key for number, key in enumerate(value)}

    def read(self, form: Form, name: str, path: str) -> Any:
        entries: dict[str, Any] = {}
        for row in self.ids(form, name):
            key = form.get(f"{name}.{row}#key").strip()
            value = self.item.read(form, f"{name}.{row}", f"{path}.{key}")
            if not key and (value is ABSENT or value == {}):
                continue
            if not key or key in entries or value is ABSENT:
                form.errors[f"{name}.{row}"].append(_("give each row a name of its own, and a value"))
            entries[key] = value
        return entries or ABSENT

    def view(self, form: Form, name: str) -> View:
        keys = self.schema.get("propertyNames", {}).get("enum", [])
        return super().view(form, name) | {"keyed": True, "keys_offered": [(key, choice_name(key)) for key in keys]}


class Union(Widget):
    """A choice of forms, such as a number or a distribution, and then the fields of the chosen one."""

    template = "union"

    @cached_property
    def options(self) -> list[Widget]:
        return [_field(option).widget for option in self.schema.options()]

    def _chosen(self, form: Form, name: str) -> int:
        return {str(number): number for number in range(len(self.options))}.get(form.get(f"{name}#form"), 0)

    def fits(self, value: Any) -> bool:
        return any(option.fits(value) for option in self.options)

    def fill(self, data: Data, name: str, value: Any) -> None:
        fitting = [option for option in self.options if option.fits(value)]
        complete = [option for option in fitting if all(key in value for key in _needed(option))]
        option = (complete or fitting)[0]
        data[f"{name}#form"] = str(self.options.index(option))
        option.fill(data, name, value)

    def read(self, form: Form, name: str, path: str) -> Any:
        value = self.options[self._chosen(form, name)].read(form, name, path)
        return ABSENT if value == {} else value

    def view(self, form: Form, name: str) -> View:
        chosen = self._chosen(form, name)
        option = self.options[chosen]
        forms = [(str(number), _called(one)) for number, one in enumerate(self.options)]
        inner = {"inner": f"web/fields/{option.template}.html", "inner_name": option.template, "wide": option.wide}
        return option.view(form, name) | inner | {"forms": forms, "chosen": str(chosen), "is_unused": False}


def _needed(option: Widget) -> list[str]:
    return option.schema.get("required", []) if isinstance(option, Group) else []


def _called(option: Widget) -> str:
    if tags := option.schema.tags:
        return choice_name(str(next(iter(tags.values()))))
    if isinstance(option, Group):
        return ", ".join(option.schema.field(name).label for name in (_needed(option) or option.schema.names)[:3])
    if isinstance(option, Number):
        return _("number")
    if option.schema.get("type") == "array":
        return _("list")
    return {"file": _("file"), "select": _("choice"), "input": _("text")}.get(option.template, _("other"))
