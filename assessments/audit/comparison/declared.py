"""What a plugin's JSON Schema says about a place in its input or output."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Declared:
    """`forms` are the schemas that a value may follow. A place without a label of its own keeps its parent's."""

    forms: tuple[dict[str, Any], ...] = ()
    definitions: dict[str, Any] = field(default_factory=dict)
    title: str = ""
    title_nl: str = ""
    unit: str = ""

    @classmethod
    def by(cls, schema: dict[str, Any]) -> "Declared":
        return cls(definitions=schema.get("$defs", {}))._inner([schema])

    @property
    def key(self) -> str:
        return next((form["x-key"] for form in self.forms if "x-key" in form), "")

    def member(self, name: str) -> "Declared":
        found = [form.get("properties", {}).get(name, form.get("additionalProperties")) for form in self.forms]
        return self._inner([schema for schema in found if isinstance(schema, dict)])

    def item(self) -> "Declared":
        return self._inner([form["items"] for form in self.forms if isinstance(form.get("items"), dict)])

    def _inner(self, schemas: list[dict[str, Any]]) -> "Declared":
        forms = tuple(form for schema in schemas for form in self._alternatives(schema))
        label = next((schema for schema in schemas if "x-title-nl" in schema), None)
        if label is None:
            return Declared(forms, self.definitions, self.title, self.title_nl, self.unit)
        return Declared(forms, self.definitions, label.get("title", ""), label["x-title-nl"], label.get("x-unit", ""))

    def _alternatives(self, schema: dict[str, Any], followed: tuple[str, ...] = ()) -> list[dict[str, Any]]:
        name = schema.get("$ref", "").rpartition("/")[2]
        parts = [*schema.get("anyOf", ()), *schema.get("oneOf", ())]
        if name in self.definitions and name not in followed:
            parts.append(self.definitions[name])
        return [schema, *(form for part in parts for form in self._alternatives(part, (*followed, name)))]
