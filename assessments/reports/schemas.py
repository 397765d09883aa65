"""Walk a plugin's JSON Schema, and read its labels in the active language."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from assessments.common.language import is_dutch
from assessments.reports import release_1_0_0
from assessments.reports.units import PER_YEAR, unit_name
from plugins.sdk import Text

JsonObject = dict[str, Any]

# One step of a path such as `layers[name=clay].top`: a field's name, or what stands between brackets.
_STEP = re.compile(r"([^.\[\]]+)|\[([^\]]+)\]")
# What a field says of its value also holds for the items of a list and for the members of a union.
_OF_QUANTITY = ("x-unit", "x-unit-nl", "x-type")
_OF_ITEMS = (*_OF_QUANTITY, "x-choices")
_OF_MEMBERS = (*_OF_ITEMS, "title", "description", "x-title-nl", "x-description-nl", "x-unverified")
# The parameters of a distribution that have the unit of the quantity itself.
_IN_THE_QUANTITYS_UNIT = ("mean", "sd", "shift", "location", "scale", "lower", "upper")
_UNIONS = ("anyOf", "oneOf")
_JSON_TYPES = {"object": dict, "array": list, "string": str, "boolean": bool, "number": int | float, "integer": int}


def label_text(label: Text | Mapping[str, str]) -> str:
    """Return the active language's side of a `Text`, as declared or as stored."""
    sides = dict(label)
    if is_dutch():
        return sides["nl"]
    return sides["en"]


@dataclass(frozen=True)
class Schema:
    """One place in a schema, past `$ref` and "or null". An unknown place is empty, so any value can be shown."""

    keywords: JsonObject
    root: JsonObject
    name: str = ""

    @classmethod
    def of(cls, root: JsonObject) -> "Schema":
        """Return the top of a schema that declares all that there is to know."""
        return cls({}, root)._resolved(root)

    @classmethod
    def of_plugin(cls, root: JsonObject) -> "Schema":
        """Return the top of a plugin's input or output schema, which may be written as for release 1.0.0."""
        return cls.of(release_1_0_0.with_guesses(root))

    def _resolved(self, keywords: object, name: str = "") -> "Schema":
        if not isinstance(keywords, dict):
            return Schema({}, self.root, name)
        own = dict(keywords)
        if reference := own.pop("$ref", None):
            defined = self.root.get("$defs", {}).get(reference.rsplit("/", 1)[-1], {})
            # A model's title and docstring are written for programmers.
            shape = {key: value for key, value in defined.items() if key not in ("title", "description")}
            return self._resolved(shape | {"x-model": defined.get("title", "")} | own, name)
        for union in _UNIONS:
            members = [member for member in own.get(union, ()) if member.get("type") != "null"]
            if len(members) == 1:
                del own[union]
                return self._resolved(members[0] | own, name)
        return Schema(own, self.root, name)

    def get(self, keyword: str, default: object = None) -> Any:
        return self.keywords.get(keyword, default)

    def _dutch(self, keyword: str) -> str:
        """Return the Dutch of a keyword, if the field has it and Dutch is the active language."""
        if is_dutch():
            return self.get(f"x-{keyword}-nl", "")
        return ""

    @property
    def label(self) -> str:
        return self._dutch("title") or self.get("title") or self.name

    @property
    def help(self) -> str:
        return self._dutch("description") or self.get("description", "")

    @property
    def unit(self) -> str:
        return self._dutch("unit") or unit_name(self.get("x-unit", ""))

    @property
    def is_probability(self) -> bool:
        return self.get("x-type") == "probability"

    @property
    def is_yearly(self) -> bool:
        """Whether it is declared as a probability or a frequency, and per year. A discount rate is not."""
        return self.get("x-type") in ("probability", "frequency") and self.get("x-unit") == PER_YEAR

    @property
    def types(self) -> list[str]:
        """The JSON types that its value may have."""
        declared = self.get("type", [])
        if isinstance(declared, str):
            return [declared]
        return declared

    @property
    def names(self) -> list[str]:
        """The names of its fields. A distribution's own parameters come before the bounds that all of them share."""
        declared = self.get("properties", {})
        return sorted(declared, key=lambda name: "distribution" in declared and name in ("lower", "upper"))

    @property
    def choices(self) -> list[Any]:
        """The only values that it allows; none if it is free."""
        if "const" in self.keywords:
            return [self.get("const")]
        return self.get("enum", [])

    @property
    def tags(self) -> JsonObject:
        """The fields with one possible value, which tell the members of a union apart."""
        return {name: field["const"] for name, field in self.get("properties", {}).items() if "const" in field}

    def choice_label(self, value: str) -> str:
        """Return the declared words for a value or a key. One without them shows as it is spelt."""
        if self.get("x-type") == "variable":
            return self._variable_label(value)
        if label := self.get("x-choices", {}).get(value):
            return label_text(label)
        if self.choices or value in self.get("propertyNames", {}).get("enum", ()):
            return value.replace("_", " ")
        return value

    def _variable_label(self, name: str) -> str:
        """Return a variable's name. Dutch puts words before it, and keeps it since users type it in correlations."""
        declared = self.get("x-choices", {})
        parts = name.split(".")
        if not is_dutch() or declared.keys().isdisjoint(parts):
            return name
        words = [declared.get(part, {}).get("nl", part) for part in parts]
        return f"{', '.join(words)} ({name})"

    def titled(self, title: str) -> "Schema":
        """Return this place under a label that is already in the active language."""
        return Schema(self.keywords | {"title": title, "x-title-nl": ""}, self.root, self.name)

    def _handing_down(self, inherited: tuple[str, ...], keywords: object) -> "Schema":
        inner = self._resolved(keywords, self.name)
        kept = {key: self.keywords[key] for key in inherited if key in self.keywords}
        if "x-type" in inner.keywords:
            # An item or a member that says what it is, such as a file, knows best.
            kept.pop("x-type", None)
        return Schema(inner.keywords | kept, self.root, self.name)

    def options(self) -> list["Schema"]:
        """Return the members of a union, under this field's labels; or just this place if it is no union."""
        members = [member for union in _UNIONS for member in self.get(union, ()) if member.get("type") != "null"]
        return [option for member in members for option in self._handing_down(_OF_MEMBERS, member).options()] or [self]

    def field(self, name: str) -> "Schema":
        """Return the place of an object's field, or of the entry under this key."""
        if name not in self.get("properties", ()):
            entry = self._handing_down(_OF_QUANTITY, self.get("additionalProperties"))
            return Schema(entry.keywords, self.root, name).titled(self.choice_label(name))
        declared = self.keywords["properties"][name]
        if "distribution" in self.tags and name in _IN_THE_QUANTITYS_UNIT:
            return Schema(self._handing_down(_OF_QUANTITY, declared).keywords, self.root, name)
        return self._resolved(declared, name)

    def item(self, index: int = 0) -> "Schema":
        """Return the place of a list's item. The index matters only in a tuple."""
        fixed = self.get("prefixItems", ())
        if index < len(fixed):
            return self._handing_down(_OF_ITEMS, fixed[index])
        return self._handing_down(_OF_ITEMS, self.get("items"))

    def fitting(self, value: object) -> "Schema":
        """Return the member of a union that describes this value."""
        options = self.options()
        if len(options) == 1:
            return options[0]
        return next((option for option in options if option._describes(value)), self)

    def _describes(self, value: object) -> bool:
        if not any(isinstance(value, _JSON_TYPES.get(name, ())) for name in self.types):
            return False
        if isinstance(value, dict) and self.names:
            has_its_tags = all(value.get(name, tag) == tag for name, tag in self.tags.items())
            return has_its_tags and set(value) <= set(self.names)
        return True

    def along(self, path: str) -> list["Schema"]:
        """Return the schema at each step of a path such as `layers[name=clay].top`."""
        steps = []
        current = self
        for name, selector in _STEP.findall(path):
            options = current.options()
            if name:
                holder = next((option for option in options if name in option.names), options[0])
                current = holder.field(name)
            else:
                holder = next((option for option in options if option.get("type") == "array"), options[0])
                current = holder._selected_item(selector)
            steps.append(current)
        return steps

    def _selected_item(self, selector: str) -> "Schema":
        """Return a list's item, labelled with its number from 1 or with the value that picks it."""
        item = Schema(self.item().keywords, self.root)
        if selector.isdecimal():
            return item.titled(str(int(selector) + 1))
        key, has_key, value = selector.partition("=")
        if not has_key:
            return item.titled(selector)
        return item.titled(item.field(key).choice_label(value))

    def at(self, path: str) -> "Schema":
        """Return the schema at the end of a path."""
        return (self.along(path) or [self])[-1]

    def label_of(self, path: str) -> str:
        """Return a path in words, such as "Layers › clay › Top"."""
        return " › ".join(step.label for step in self.along(path))
