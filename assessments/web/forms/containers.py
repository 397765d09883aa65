"""The widgets that hold other fields."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from assessments.register.files import FROM
from assessments.reports.schemas import Schema
from assessments.web.forms.fields import Field, MakeField
from assessments.web.forms.inputs import Choice, Number, Text, Widget, is_small_whole_number
from assessments.web.forms.state import ABSENT, Data, Form, View

MOST_ROWS = 150
_MOST_COLUMNS = 7
_MOST_OPEN_CARDS = 1
_LONGEST_TITLE_PART = 40


class Container(Widget):
    """It makes its fields only when they are needed, since a schema may refer to itself."""

    def __init__(self, schema: Schema, make_field: MakeField) -> None:
        super().__init__(schema)
        self.make_field = make_field


class Group(Container):
    """An object. One that is optional is absent until the user adds it."""

    template = "group"
    wide = True

    def __init__(self, schema: Schema, make_field: MakeField, required: bool = True) -> None:
        super().__init__(schema, make_field)
        self.required = required

    @cached_property
    def fields(self) -> dict[str, Field]:
        needed = self.schema.get("required", ())
        names = [name for name in self.schema.names if name not in self.schema.tags]
        return {name: self.make_field(self.schema.field(name), name in needed) for name in names}

    def _is_present(self, form: Form, name: str) -> bool:
        return self.required or bool(form.get(f"{name}#on"))

    def fits(self, value: object) -> bool:
        if not isinstance(value, dict) or not set(value) <= set(self.schema.names):
            return False
        return all(value.get(name, tag) == tag for name, tag in self.schema.tags.items())

    def fill(self, data: Data, name: str, value: Any) -> None:
        data[f"{name}#on"] = "1"
        for key, field in self.fields.items():
            if key in value and not field.means_nothing(value[key]):
                field.fill(data, f"{name}.{key}", value[key])

    def read(self, form: Form, name: str, path: str) -> Any:
        if not self._is_present(form, name):
            return ABSENT
        read = {key: field.read(form, f"{name}.{key}", f"{path}.{key}") for key, field in self.fields.items()}
        return self.schema.tags | {key: value for key, value in read.items() if value is not ABSENT}

    def view(self, form: Form, name: str) -> View:
        present = self._is_present(form, name)
        fields = []
        if present:
            fields = [field.view(form, f"{name}.{key}") for key, field in self.fields.items()]
        if "distribution" in self.schema.tags:
            # The label of the quantity itself has the unit.
            fields = [field | {"unit": ""} for field in fields]
        return {"present": present, "is_unused": not present, "optional": not self.required, "fields": fields}


class Rows(Container):
    """A list, as a table where its items are simple enough, or else as cards.

    The control `NAME#rows` lists the ids of its rows, so that removing one renames no other.
    """

    template = "rows"
    wide = True

    @cached_property
    def item(self) -> Field:
        return self.make_field(self.schema.item(), True)

    def ids(self, form: Form, name: str) -> list[str]:
        return [row for row in dict.fromkeys(form.get(f"{name}#rows").split()) if is_small_whole_number(row)]

    def fits(self, value: object) -> bool:
        return isinstance(value, list) and 0 < len(value) <= MOST_ROWS and {} not in value

    def fill(self, data: Data, name: str, value: Any) -> None:
        data[f"{name}#rows"] = " ".join(map(str, range(len(value))))
        for number, item in enumerate(value):
            self.item.fill(data, f"{name}.{number}", item)

    def read(self, form: Form, name: str, path: str) -> object:
        items: list[object] = []
        for row in self.ids(form, name):
            item = self.item.read(form, f"{name}.{row}", f"{path}[{len(items)}]")
            if not _is_blank(item):
                items.append(item)
        return items or ABSENT

    def _columns(self) -> list[Field]:
        """Return the fields of a row if they fit in a table, and otherwise none."""
        fields = [self.item]
        if isinstance(self.item.widget, Group):
            fields = list(self.item.widget.fields.values())
        are_simple = all(type(field.widget) in (Text, Number, Choice) for field in fields)
        if are_simple and len(fields) <= _MOST_COLUMNS:
            return fields
        return []

    def view(self, form: Form, name: str) -> View:
        ids = self.ids(form, name)
        rows = [self._row_view(form, name, row, ids) for row in ids]
        columns = []
        # A row that is kept as JSON or as a reference fits in no table.
        if all(cell["template_name"] in ("input", "select") for row in rows for cell in row["cells"]):
            columns = [field.labels() for field in self._columns()]
        next_id = max(map(int, ids), default=-1) + 1
        return {
            "ids": " ".join(ids),
            "added": " ".join([*ids, str(next_id)]),
            "rows": rows,
            "columns": columns,
            "is_unused": not rows,
        }

    def _row_view(self, form: Form, name: str, row: str, ids: list[str]) -> View:
        place = f"{name}.{row}"
        item = self.item.view(form, place)
        cells = [item]
        if item["template_name"] == "group":
            cells = item["fields"]
        is_new = form.touched == f"{name}#rows" and row == ids[-1]
        return {
            "name": place,
            "item": item,
            "cells": cells,
            "title": self._row_title(form, place, ids.index(row) + 1),
            "open": len(ids) <= _MOST_OPEN_CARDS or is_new or form.needs_attention(place),
            "without": " ".join(other for other in ids if other != row),
            "key": form.get(f"{place}#key"),
        }

    def _row_title(self, form: Form, place: str, number: int) -> str:
        """Name a card by its key, or else by its number and its first two fields."""
        if key := form.get(f"{place}#key") or form.get(f"{place}.{self.schema.get('x-key', 'name')}"):
            return key
        first_fields = [form.get(f"{place}.{name}")[:_LONGEST_TITLE_PART] for name in self.schema.item().names[:2]]
        return " · ".join(filter(None, [str(number), *first_fields]))


class Entries(Rows):
    """An object whose keys the user chooses."""

    @cached_property
    def item(self) -> Field:
        return self.make_field(self.schema.field(_("Value")), True)

    def fits(self, value: object) -> bool:
        if not isinstance(value, dict) or not 0 < len(value) <= MOST_ROWS:
            return False
        return all(key and key == key.strip() and key != FROM for key in value)

    def fill(self, data: Data, name: str, value: Any) -> None:
        super().fill(data, name, list(value.values()))
        data |= {f"{name}.{number}#key": key for number, key in enumerate(value)}

    def read(self, form: Form, name: str, path: str) -> object:
        entries = {}
        for row in self.ids(form, name):
            key = form.get(f"{name}.{row}#key").strip()
            value = self.item.read(form, f"{name}.{row}", f"{path}.{key}")
            if not key and _is_blank(value):
                continue
            if not key or key in entries or value is ABSENT:
                form.errors[f"{name}.{row}"].append(_("give each row a name of its own, and a value"))
            entries[key] = value
        return entries or ABSENT

    def view(self, form: Form, name: str) -> View:
        keys = self.schema.get("propertyNames", {}).get("enum", [])
        offered = [(key, self.schema.choice_label(key)) for key in keys]
        return super().view(form, name) | {"keyed": True, "keys_offered": offered}


class Union(Container):
    """A choice of forms, such as a number or a distribution, and then the fields of the chosen one."""

    template = "union"

    @cached_property
    def options(self) -> list[Widget]:
        return [self.make_field(option, True).widget for option in self.schema.options()]

    def _chosen(self, form: Form, name: str) -> int:
        numbers = {str(number): number for number in range(len(self.options))}
        return numbers.get(form.get(f"{name}#form"), 0)

    def fits(self, value: object) -> bool:
        return any(option.fits(value) for option in self.options)

    def fill(self, data: Data, name: str, value: Any) -> None:
        fitting = [option for option in self.options if option.fits(value)]
        complete = [option for option in fitting if all(key in value for key in _required_names(option))]
        option = (complete or fitting)[0]
        data[f"{name}#form"] = str(self.options.index(option))
        option.fill(data, name, value)

    def read(self, form: Form, name: str, path: str) -> object:
        value = self.options[self._chosen(form, name)].read(form, name, path)
        if _is_blank(value):
            return ABSENT
        return value

    def view(self, form: Form, name: str) -> View:
        chosen = self._chosen(form, name)
        option = self.options[chosen]
        return option.view(form, name) | {
            "inner": f"web/fields/{option.template}.html",
            "inner_name": option.template,
            "wide": option.wide,
            "forms": [(str(number), _option_label(other)) for number, other in enumerate(self.options)],
            "chosen": str(chosen),
            "is_unused": False,
        }


def _is_blank(value: object) -> bool:
    return value is ABSENT or value == {}


def _required_names(option: Widget) -> list[str]:
    if isinstance(option, Group):
        return option.schema.get("required", [])
    return []


def _option_label(option: Widget) -> str:
    """Name a member of a union by its tag, or else by its first fields or its kind."""
    schema = option.schema
    if schema.tags:
        name, tag = next(iter(schema.tags.items()))
        return schema.field(name).choice_label(str(tag))
    if isinstance(option, Group):
        names = _required_names(option) or schema.names
        return ", ".join(schema.field(name).label for name in names[:3])
    if isinstance(option, Number):
        return _("number")
    if schema.get("type") == "array":
        return _("list")
    kinds = {"file": _("file"), "select": _("choice"), "input": _("text")}
    return kinds.get(option.template, _("other"))
