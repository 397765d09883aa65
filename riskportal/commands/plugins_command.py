"""`riskportal plugins`: list the installed plugins, or describe one."""

import argparse
import json
import sys
import textwrap
from typing import Any

from plugins.sdk import BadInput, Plugin, registry
from plugins.sdk.schemas import Schema, resolved
from riskportal.commands.readable import aligned, label


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="describe this plugin and its fields")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--example", action="store_true", help="print an input that `calc` runs")
    form.add_argument("--schema", action="store_true", help="print the JSON Schema of its input and output")


def run(arguments: argparse.Namespace) -> None:
    if arguments.name is None:
        if arguments.example or arguments.schema:
            raise BadInput("name a plugin, as in: riskportal plugins piping --example")
        print("\n".join(aligned([[one.name, one.version, one.kind, one.title.en] for one in registry.available()])))
        for name, reason in registry.failures().items():
            print(f"riskportal: {name} failed to load: {reason}", file=sys.stderr)
        return
    plugin = registry.get(arguments.name)
    if arguments.example:
        print(json.dumps(plugin.example_input(), indent=2))
    elif arguments.schema:
        print(json.dumps({"input": plugin.input_schema, "output": plugin.output_schema}, indent=2))
    else:
        print("\n".join(_description(plugin)))


def _description(plugin: Plugin[Any, Any]) -> list[str]:
    lines = [f"{plugin.title.en} ({plugin.name} {plugin.version})", textwrap.fill(plugin.description.en, 110)]
    lines += _field_table("Input", plugin.input_schema, plugin.input_schema.get("required", []))
    lines += _field_table("Output", plugin.output_schema, required=[])
    if plugin.references:
        lines += ["", "References", *(f"  {one}" for one in plugin.references)]
    return lines


def _field_table(heading: str, schema: Schema, required: list[str]) -> list[str]:
    rows = []
    for name, part in schema.get("properties", {}).items():
        field = resolved(part, schema)
        if name in required:
            rows.append([name, label(field), "required"])
        else:
            rows.append([name, label(field), _default(field)])
    return ["", heading, *(f"  {line}" for line in aligned(rows))]


def _default(field: Schema) -> str:
    if field.get("default") in (None, [], {}) or isinstance(field["default"], dict):
        return ""
    default = f"default {json.dumps(field['default'])[:40]}"
    if field.get("x-unverified"):
        return f"{default} (unverified)"
    return default
