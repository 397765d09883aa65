"""The widgets that are one control."""

import json
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from assessments.register import files
from assessments.register.files import FROM
from assessments.register.models import StoredFile
from assessments.reports import numbers, values
from assessments.reports.schemas import Schema
from assessments.web.forms import parsing
from assessments.web.forms.state import ABSENT, Data, Form, View
from plugins.sdk import Message, parse_probability


class Widget(ABC):
    """Writes a value into a form's controls, and reads it back."""

    template: str
    wide = False

    def __init__(self, schema: Schema) -> None:
        self.schema = schema

    @abstractmethod
    def fits(self, value: object) -> bool:
        """Tell whether it can hold this value and give it back."""

    @abstractmethod
    def fill(self, data: Data, name: str, value: Any) -> None:
        """Write a value that fits into the controls under this name."""

    @abstractmethod
    def read(self, form: Form, name: str, path: str) -> object:
        """Return what was filled in, or `ABSENT`. Raise `ValueError` with a message for the user if it is no use."""

    @abstractmethod
    def view(self, form: Form, name: str) -> View:
        """Return what its template needs."""


class Text(Widget):
    """A line of text. Subclasses say how their values are written and parsed."""

    template = "input"

    def write(self, value: object) -> str:
        """Return a value as the text of the control, or nothing if it is of another kind."""
        if isinstance(value, str) and "\n" not in value:
            return value
        return ""

    def parse(self, typed: str) -> object:
        return typed

    def hint(self) -> str:
        return ""

    def fits(self, value: object) -> bool:
        try:
            written = self.write(value).strip()
            return bool(written) and self.parse(written) == value
        except (TypeError, ValueError):
            return False

    def fill(self, data: Data, name: str, value: Any) -> None:
        data[name] = self.write(value)

    def read(self, form: Form, name: str, path: str) -> object:
        typed = form.get(name).strip()
        if not typed:
            return ABSENT
        return self.parse(typed)

    def view(self, form: Form, name: str) -> View:
        default = self.schema.get("default")
        placeholder = ""
        if default is not None and self.fits(default):
            placeholder = self.write(default)
        lines = min(max(form.get(name).count("\n") + 1, 2), 10)
        return {"value": form.get(name), "placeholder": placeholder, "hint": self.hint(), "lines": lines}


class LongText(Text):
    template = "textarea"
    wide = True

    def write(self, value: object) -> str:
        if isinstance(value, str):
            return value
        return ""


class Number(Text):
    """A number. As in a spreadsheet, a leading = makes it a reference."""

    def write(self, value: object) -> str:
        if isinstance(value, dict):
            return f"={value.get(FROM)}"
        if values.is_number(value):
            return numbers.editable(value)
        return super().write(value)

    def parse(self, typed: str) -> object:
        if typed.startswith("="):
            return {FROM: typed[1:].strip()}
        return _read_number(typed, self.schema)


def takes_fractions(schema: Schema) -> bool:
    """Tell whether a field has the type `Probability`, which reads text such as "1/300" itself."""
    return schema.is_probability and "string" in schema.types


def _read_number(typed: str, schema: Schema, shown_marks: frozenset[str] = frozenset()) -> float | str:
    """Read a number. A probability typed as a fraction is kept as text, if the plugin will read the same in it."""
    if not takes_fractions(schema):
        return parsing.parse_number(typed, shown_marks)
    fraction = typed.replace(":", "/")
    value = parsing.parse_number(fraction, shown_marks)
    with suppress(ValueError):
        if "/" in fraction and parse_probability(typed) == value:
            return typed
    return value


class Numbers(Text):
    def write(self, value: object) -> str:
        if not isinstance(value, list):
            return ""
        return "; ".join(Number(self.schema).write(item) for item in value)

    def parse(self, typed: str) -> object:
        items = parsing.split_items(typed)
        shown_marks = parsing.decimal_marks_in(items)
        return [_read_number(item, self.schema.item(), shown_marks) for item in items]

    def hint(self) -> str:
        return _("Separate the numbers with semicolons.")


class Points(Text):
    template = "textarea"

    def write(self, value: object) -> str:
        if not isinstance(value, list):
            return ""
        return "\n".join(Numbers(self.schema).write(row) for row in value)

    def parse(self, typed: str) -> object:
        return parsing.parse_lines(typed)

    def hint(self) -> str:
        return _("One point or row on each line. You can paste them from a spreadsheet.")


class Json(Text):
    """For free-form fields, and for any value that its own widget could not give back."""

    template = "textarea"
    wide = True

    def fits(self, value: object) -> bool:
        return True

    def write(self, value: object) -> str:
        return json.dumps(value, ensure_ascii=False, indent=1)

    def parse(self, typed: str) -> object:
        try:
            return json.loads(typed)
        except (ValueError, RecursionError) as error:
            raise ValueError(_not_json(error)) from None

    def hint(self) -> str:
        return _("Written as JSON.")


def _not_json(error: Exception) -> Message:
    # Python explains in English only, so the Dutch gives the place.
    cause = Message.verbatim(str(error), "het is te diep genest, of een getal is te lang")
    if isinstance(error, json.JSONDecodeError):
        cause = Message.verbatim(str(error), f"zie regel {error.lineno}, kolom {error.colno}")
    return Message("this is not valid JSON: {cause}", "dit is geen geldige JSON: {cause}", cause=cause)


class Reference(Json):
    """Where a value comes from. One that filters or selects is written as JSON."""

    def fits(self, value: object) -> bool:
        return isinstance(value, dict) and isinstance(value.get(FROM), str)

    def write(self, value: object) -> str:
        if isinstance(value, dict) and value.keys() == {FROM}:
            return value[FROM]
        return super().write(value)

    def parse(self, typed: str) -> object:
        if typed.startswith("{"):
            return super().parse(typed)
        return {FROM: typed.removeprefix("=")}

    def hint(self) -> str:
        return _("A reference, such as area:scenarios, assessments/12:max_lir or results/34.")


class Choice(Text):
    template = "select"

    @property
    def choices(self) -> dict[str, object]:
        return {self.write(one): one for one in self.schema.choices or (True, False)}

    def write(self, value: object) -> str:
        if isinstance(value, str):
            return value
        return json.dumps(value)

    def parse(self, typed: str) -> object:
        if typed not in self.choices:
            raise ValueError(_("choose one from the list"))
        return self.choices[typed]

    def view(self, form: Form, name: str) -> View:
        default = self.schema.get("default")
        blank = ""
        if default is not None:
            blank = _("default: %(value)s") % {"value": values.bare(default, self.schema)}
        listed = [(key, values.bare(one, self.schema)) for key, one in self.choices.items()]
        return {"value": form.get(name), "choices": [("", blank), *listed]}


class Upload(Widget):
    """A file, or a grid: a file with perhaps the band to read."""

    template = "file"

    @property
    def is_grid(self) -> bool:
        return self.schema.get("x-type") == "grid"

    def fits(self, value: object) -> bool:
        if self.is_grid and isinstance(value, dict) and value.keys() == {"path", "band"}:
            if _band(str(value["band"])) != value["band"]:
                return False
            value = value["path"]
        return isinstance(value, dict) and FROM in value and files.file_id(value) is not None

    def fill(self, data: Data, name: str, value: Any) -> None:
        data[f"{name}#file"] = str(files.file_id(value.get("path", value)))
        data[f"{name}#band"] = str(value.get("band", ""))

    def read(self, form: Form, name: str, path: str) -> object:
        if not form.get(f"{name}#file"):
            return ABSENT
        file = {FROM: f"files/{form.get(f'{name}#file')}"}
        band = form.get(f"{name}#band").strip()
        if band and self.is_grid:
            return {"path": file, "band": _band(band)}
        return file

    def view(self, form: Form, name: str) -> View:
        kept = form.get(f"{name}#file")
        file = None
        if pk := files.file_id({FROM: f"files/{kept}"}):
            file = StoredFile.objects.visible_to(form.user).filter(pk=pk).first()
        return {"kept": kept, "file": file, "is_grid": self.is_grid, "band": form.get(f"{name}#band")}


def _band(typed: str) -> int | str:
    """Read a band's number, or else its name."""
    if is_small_whole_number(typed):
        return int(typed)
    return typed


def is_small_whole_number(typed: str) -> bool:
    return typed.isdecimal() and len(typed) < 9
