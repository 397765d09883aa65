"""Walk a plugin's JSON Schema, and read its labels in the active language."""

import re
from dataclasses import dataclass
from typing import Any

from assessments.reports.numbers import is_dutch
from assessments.reports.vocabulary import term, unit_name
from plugins.sdk import Text

_STEP = re.compile(r"([^.\[\]]+)|\[([^\]]+)\]")
_LABELS = ("title", "description", "x-title-nl", "x-description-nl", "x-unit", "x-unverified")
_IN_THE_QUANTITYS_UNIT = ("mean", "sd", "shift", "location", "scale", "lower", "upper")
_UNIONS = ("anyOf", "oneOf")
_JSON_TYPES = {"object": dict, "array": list, "string": str, "boolean": bool, "number": int | float, "integer": int}


def in_language(text: Text | dict[str, str]) -> str:
    """One side of a `Text`, as declared or as stored."""
    return dict(text)["nl" if is_dutch() else "en"]


@dataclass(frozen=True)
class Schema:
    """One place in a schema, past `$ref` and "or null". An unknown place is empty, so any value can be shown."""

    keywords: dict[str, Any]
    root: dict[str, Any]
    name: str = ""

    @classmethod
    def of(cls, root: dict[str, Any]) -> "Schema":
        return cls({}, root)._at(root)

    def _at(self, keywords: Any, name: str = "") -> "Schema":
        own = dict(keywords) if isinstance(keywords, dict) else {}
        if reference := own.pop("$ref", None):
            defined = self.root.get("$defs", {}).get(reference.rsplit("/", 1)[-1], {})
            # A model's title and docstring are written for programmers.
            shape = {key: value for key, value in defined.items() if key not in ("title", "description")}
            return self._at(shape | {"x-model": defined.get("title", "")} | own, name)
        for union in _UNIONS:
            real = [option for option in own.get(union, ()) if option.get("type") != "null"]
            if len(real) == 1:
                del own[union]
                return self._at(real[0] | own, name)
        return Schema(own, self.root, name)

    def get(self, keyword: str, default: Any = None) -> Any:
        return self.keywords.get(keyword, default)

    @property
    def label(self) -> str:
        return (is_dutch() and self.get("x-title-nl")) or self.get("title") or self.name

    @property
    def help(self) -> str:
        return (is_dutch() and self.get("x-description-nl")) or self.get("description", "")

    @property
    def unit(self) -> str:
        return unit_name(self.get("x-unit", ""))

    @property
    def is_yearly(self) -> bool:
        """Whether it is a probability or a frequency per year, which a discount rate is not."""
        return self.get("x-unit") == "1/year" and not self.name.endswith(("_rate", "growth"))

    @property
    def names(self) -> list[str]:
        """A distribution's own parameters come before the bounds that all of them share."""
        declared = self.get("properties", {})
        return sorted(declared, key=lambda name: "distribution" in declared and name in ("lower", "upper"))

    @property
    def choices(self) -> list[Any]:
        return [self.get("const")] if "const" in self.keywords else self.get("enum", [])

    @property
    def tags(self) -> dict[str, Any]:
        """The fields with one possible value, which tell the members of a union apart."""
        return {name: one["const"] for name, one in self.get("properties", {}).items() if "const" in one}

    def _inherit(self, keywords: Any, inherited: tuple[str, ...]) -> "Schema":
        inner = self._at(keywords, self.name)
        kept = {key: self.keywords[key] for key in inherited if key in self.keywords}
        return Schema(inner.keywords | kept, self.root, self.name)

    def options(self) -> list["Schema"]:
        """The members of a union, under this field's labels; or just this."""
        listed = [one for union in _UNIONS for one in self.get(union, ()) if one.get("type") != "null"]
        return [option for one in listed for option in self._inherit(one, _LABELS).options()] or [self]

    def field(self, name: str) -> "Schema":
        if name in self.get("properties", ()):
            shares_unit = "distribution" in self.tags and name in _IN_THE_QUANTITYS_UNIT and self.get("x-unit")
            unit = {"x-unit": self.get("x-unit")} if shares_unit else {}
            return self._at(self.keywords["properties"][name] | unit, name)
        entry = self._inherit(self.get("additionalProperties"), ("x-unit",))
        return Schema(entry.keywords | {"title": term(name), "x-title-nl": ""}, self.root, name)

    def item(self, index: int = 0) -> "Schema":
        fixed = self.get("prefixItems", ())
        return self._inherit(fixed[index] if index < len(fixed) else self.get("items"), ("x-unit",))

    def fitting(self, value: Any) -> "Schema":
        """The member of a union that describes this value."""
        options = self.options()
        return options[0] if len(options) == 1 else next((one for one in options if one._describes(value)), self)

    def _describes(self, value: Any) -> bool:
        types = self.get("type", [])
        if not any(
            isinstance(value, _JSON_TYPES.get(one, ())) for one in ([types] if isinstance(types, str) else types)
        ):
            return False
        if isinstance(value, dict) and self.names:
            return set(value) <= set(self.names) and all(value.get(k, tag) == tag for k, tag in self.tags.items())
        return True

    def along(self, path: str) -> list["Schema"]:
        """The schema at each step of a path such as `mechanisms[name=piping].probability`."""
        steps, current = [], self
        for name, selector in _STEP.findall(path):
            options = current.options()
            if name:
                current = next((one for one in options if name in one.names), options[0]).field(name)
            else:
                item = next((one for one in options if one.get("type") == "array"), options[0]).item()
                called = str(int(selector) + 1) if selector.isdecimal() else term(selector.split("=", 1)[-1])
                current = Schema(item.keywords | {"title": called, "x-title-nl": ""}, self.root)
            steps.append(current)
        return steps

    def at(self, path: str) -> "Schema":
        return (self.along(path) or [self])[-1]

    def label_of(self, path: str) -> str:
        return " › ".join(step.label for step in self.along(path))
