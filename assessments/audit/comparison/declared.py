"""What a plugin's JSON Schema says about a place in its input or output."""

from dataclasses import dataclass, field
from typing import Any

Schema = dict[str, Any]


@dataclass(frozen=True)
class Declared:
    """The declaration of one place. A place without a label of its own keeps that of its parent.

    `forms` are the schemas that a value may follow there: an uncertain value may be a number or a distribution.
    """

    forms: tuple[Schema, ...] = ()
    definitions: dict[str, Schema] = field(default_factory=dict)
    title: str = ""
    title_nl: str = ""
    unit: str = ""

    @classmethod
    def by(cls, schema: Schema) -> "Declared":
        """Return the declaration of a whole input or output."""
        return cls(definitions=schema.get("$defs", {}))._inner([schema])

    @property
    def key(self) -> str:
        """The field that identifies the items of this list, or "" if the plugin declares none."""
        return next((form["x-key"] for form in self.forms if "x-key" in form), "")

    def member(self, name: str) -> "Declared":
        """Return the declaration of a field of this object."""
        found = [form.get("properties", {}).get(name, form.get("additionalProperties")) for form in self.forms]
        return self._inner([schema for schema in found if isinstance(schema, dict)])

    def item(self) -> "Declared":
        """Return the declaration of the items of this list."""
        return self._inner([form["items"] for form in self.forms if isinstance(form.get("items"), dict)])

    def _inner(self, schemas: list[Schema]) -> "Declared":
        forms = tuple(form for schema in schemas for form in self._alternatives(schema))
        # pydantic makes up a title for every field. Only one that comes with its Dutch was written by a person.
        label = next((schema for schema in schemas if "x-title-nl" in schema), None)
        if label is None:
            return Declared(forms, self.definitions, self.title, self.title_nl, self.unit)
        return Declared(forms, self.definitions, label.get("title", ""), label["x-title-nl"], label.get("x-unit", ""))

    def _alternatives(self, schema: Schema, followed: tuple[str, ...] = ()) -> list[Schema]:
        """Return a schema with all that it refers to or chooses between. `followed` ends a recursive definition."""
        name = schema.get("$ref", "").rpartition("/")[2]
        parts = [*schema.get("anyOf", ()), *schema.get("oneOf", ())]
        if name in self.definitions and name not in followed:
            parts.append(self.definitions[name])
        alternatives = [schema]
        for part in parts:
            alternatives += self._alternatives(part, (*followed, name))
        return alternatives
