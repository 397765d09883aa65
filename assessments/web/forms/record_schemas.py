"""One schema for all that a record holds, with its stored inputs described by the plugins that read them."""

import json
from collections.abc import Iterable

from django.utils.translation import gettext as _

from assessments.register.models import Kind
from assessments.register.schemas import FIELDS
from assessments.register.stored_inputs import FREE
from assessments.reports import release_1_0_0
from assessments.reports.schemas import JsonObject, Schema, label_text
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import Plugin, registry


def subject_of(plugin: Plugin) -> str | None:
    """Return the kind of record that a plugin is usually about. For a mechanism that goes without saying."""
    if plugin.subject is None and plugin.kind == "mechanism":
        return Kind.SECTION
    return plugin.subject


def _adopt(root: JsonObject, prefix: str, schema: JsonObject) -> JsonObject:
    """Return a copy of another schema's fields, and add its definitions to `root` under a prefix."""
    copy = json.loads(json.dumps(schema).replace('"#/$defs/', f'"#/$defs/{prefix}.'))
    root["$defs"] |= {f"{prefix}.{name}": defined for name, defined in copy.get("$defs", {}).items()}
    return copy.get("properties", {})


def _inputs(root: JsonObject, kind: str, stored: set[str]) -> JsonObject:
    """Return the fields of a record's `inputs`: those that plugins share, each plugin's own, and any others stored."""
    shared: JsonObject = {}
    own: JsonObject = {}
    for plugin in registry.available():
        if subject_of(plugin) != kind and plugin.name not in stored:
            continue
        fields = _adopt(root, plugin.name, release_1_0_0.with_guesses(plugin.input_schema))
        own[plugin.name] = {"title": label_text(plugin.title), "type": "object", "properties": fields}
        for declared in fields.values():
            for source in declared.get("x-default-from", ()):
                name = str(source).removeprefix(f"{kind}:inputs.")
                if name.isidentifier():
                    shared.setdefault(name, {key: value for key, value in declared.items() if key != "default"})
    known = shared | own | {FREE: {"title": _("Other data")}}
    return known | {name: {"title": name} for name in sorted(stored - set(known))}


def record_schema(kind: str, stored_inputs: Iterable[str] = ()) -> Schema:
    """Return the schema of a kind of record. `stored_inputs` are the names that its `inputs` already has."""
    root: JsonObject = {"$defs": {}} | FIELDS[kind].model_json_schema()
    fields = root["properties"]
    # These two are put back last.
    inputs = fields.pop("inputs")
    metadata = fields.pop("metadata")
    if kind == Kind.SCENARIO:
        layers = _adopt(root, "layers", SimulationFiles.model_json_schema())
        fields["layers"] = {"title": _("Layers"), "type": "object", "properties": layers}
    inputs |= {"description": _("What assessments read by default."), "additionalProperties": False}
    fields["inputs"] = inputs | {"properties": _inputs(root, kind, set(stored_inputs))}
    fields["metadata"] = metadata | {"description": _("Kept as given. No calculation reads it.")}
    return Schema.of(root)
