"""A plugin's output as text for a terminal, labelled from its schema."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from plugins.sdk import Plugin, one_in
from plugins.sdk.schemas import Schema, property_of, resolved

_MOST_ROWS = 25
_MOST_ITEMS = 8


def readable_output(plugin: Plugin[Any, Any], output: dict[str, Any]) -> str:
    first = [path for path in plugin.headline if path in output]
    ordered = {name: output[name] for name in [*first, *output] if name != "warnings"}
    lines = [f"{plugin.title.en} ({plugin.name} {plugin.version})", ""]
    lines += _object_lines(ordered, plugin.output_schema, plugin.output_schema)
    if output["warnings"]:
        lines += ["", "Warnings"]
        lines += [textwrap.fill(one, 110, initial_indent="- ", subsequent_indent="  ") for one in output["warnings"]]
    return "\n".join(lines)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _is_plain(value: Any) -> bool:
    return value not in (None, [], {}) and not isinstance(value, dict) and not _is_table(value)


def _object_lines(values: dict[str, Any], schema: Schema, root: Schema) -> Iterator[str]:
    fields = {name: property_of(schema, name, root) for name in values}
    yield from aligned(
        [[fields[name]["title"], shown(value, fields[name])] for name, value in values.items() if _is_plain(value)]
    )
    for name, value in values.items():
        if _is_table(value):
            inner = _table_lines(value, resolved(fields[name].get("items", {}), root), root)
        elif isinstance(value, dict) and value:
            inner = _object_lines(value, fields[name], root)
        else:
            continue
        yield from ["", fields[name]["title"], *(f"  {line}".rstrip() for line in inner)]


def _table_lines(rows: list[dict[str, Any]], schema: Schema, root: Schema) -> Iterator[str]:
    names = dict.fromkeys(name for row in rows for name, value in row.items() if _is_plain(value))
    columns = {name: property_of(schema, name, root) for name in names}
    header = [one["title"] + (f" ({one['x-unit']})" if "x-unit" in one else "") for one in columns.values()]
    yield from aligned([header, *([shown(row.get(name), {}) for name in columns] for row in rows[:_MOST_ROWS])])
    if len(rows) > _MOST_ROWS:
        yield f"... and {len(rows) - _MOST_ROWS} more rows; --json gives them all"


def shown(value: Any, schema: Schema) -> str:
    unit = schema.get("x-unit", "")
    if isinstance(value, list):
        more = f", ... ({len(value)} in all)" if len(value) > _MOST_ITEMS else ""
        items = [f"[{shown(item, {})}]" if isinstance(item, list) else shown(item, {}) for item in value[:_MOST_ITEMS]]
        return f"{', '.join(items)}{more} {unit}".rstrip()
    if value is None or isinstance(value, bool):
        return {None: "-", True: "yes", False: "no"}[value]
    if isinstance(value, float):
        is_probability = (unit == "1/year" or schema.get("x-type") == "probability") and 1e-12 <= value <= 0.5
        number = f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.4g}"
        return " ".join(filter(None, [number, unit, f"({one_in(value)})" if is_probability else ""]))
    return f"{value} {unit}".rstrip()
