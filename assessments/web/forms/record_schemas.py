"""One schema for all that a record holds, with its stored inputs described by the plugins that read them."""

import json
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from assessments.register.models import Kind
from assessments.register.schemas import FIELDS
from assessments.register.stored_inputs import FREE
from assessments.reports.schemas import Schema, in_language
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import Plugin, registry


def subject_of(plugin: Plugin[Any, Any]) -> str | None:
    return plugin.subject or (Kind.SECTION if plugin.kind == "mechanism" else None)


def _adopt(root: dict[str, Any], prefix: str, schema: dict[str, Any]) -> dict[str, Any]:
    """A copy of another schema's fields, whose definitions have moved to `root`."""
    copy = json.loads(json.dumps(schema).replace('"#/$defs/', f'"#/$defs/{prefix}.'))
    root["$defs"] |= {f"{prefix}.{name}": defined for name, defined in copy.get("$defs", {}).items()}
    return copy.get("properties", {})


def _inputs(root: dict[str, Any], kind: str, stored: set[str]) -> dict[str, Any]:
    shared: dict[str, Any] = {}
    own: dict[str, Any] = {}
    for plugin in registry.available():
        if subject_of(plugin) != kind and plugin.name not in stored:
            continue
        fields = _adopt(root, plugin.name, plugin.input_schema)
        own[plugin.name] = {"title": in_language(plugin.title), "type": "object", "properties": fields}
        for declared in fields.values():
            for source in declared.get("x-default-from", ()):
                name = str(source).removeprefix(f"{kind}:inputs.")
                if name.isidentifier():
                    shared.setdefault(name, {key: value for key, value in declared.items() if key != "default"})
    known = shared | own | {FREE: {"title": _("Other data")}}
    return known | {name: {"title": name} for name in sorted(stored - set(known))}


def record_schema(kind: str, stored_inputs: Iterable[str] = ()) -> Schema:
    root: dict[str, Any] = {"$defs": {}} | FIELDS[kind].model_json_schema()
    fields = root["properties"]
    inputs, metadata = fields.pop("inputs"), fields.pop("metadata")
    if kind == Kind.SCENARIO:
        layers = _adopt(root, "layers", SimulationFiles.model_json_schema())
        fields["layers"] = {"title": _("Layers"), "type": "object", "properties": layers}
    inputs |= {"description": _("What assessments read by default."), "additionalProperties": False}
    fields["inputs"] = inputs | {"properties": _inputs(root, kind, set(stored_inputs))}
    fields["metadata"] = metadata | {"description": _("Kept as given. No calculation reads it.")}
    return Schema.of(root)
