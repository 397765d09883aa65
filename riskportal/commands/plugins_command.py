import argparse
import json
import sys
import textwrap
from typing import Any

from plugins.sdk import BadInput, Plugin, registry
from plugins.sdk.schemas import resolved
from riskportal.commands.readable import aligned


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
    for heading, schema in (("Input", plugin.input_schema), ("Output", plugin.output_schema)):
        required = schema.get("required", []) if heading == "Input" else []
        fields = {name: resolved(part, schema) for name, part in schema.get("properties", {}).items()}
        rows = [
            [name, _label(part), "required" if name in required else _default(part)] for name, part in fields.items()
        ]
        lines += ["", heading, *(f"  {line}" for line in aligned(rows))]
    return lines + (["", "References", *(f"  {one}" for one in plugin.references)] if plugin.references else [])


def _label(field: dict[str, Any]) -> str:
    return field.get("title", "") + (f" ({field['x-unit']})" if "x-unit" in field else "")


def _default(field: dict[str, Any]) -> str:
    if field.get("default") in (None, [], {}) or isinstance(field["default"], dict):
        return ""
    return f"default {json.dumps(field['default'])[:40]}" + (" (unverified)" if field.get("x-unverified") else "")
