"""A plugin's output as text for a terminal, labelled from its schema."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from assessments.reports.release_1_0_0 import with_guesses
from plugins.sdk import Plugin, one_in
from plugins.sdk.schemas import Schema, property_of, resolved

_MOST_ROWS = 25
_MOST_ITEMS = 8
_WORDS = {None: "-", True: "yes", False: "no"}


def readable_output(plugin: Plugin[Any, Any], output: dict[str, Any]) -> str:
    first = [path for path in plugin.headline if path in output]
    ordered = {name: output[name] for name in [*first, *output] if name != "warnings"}
    lines = [f"{plugin.title.en} ({plugin.name} {plugin.version})", ""]
    schema = with_guesses(plugin.output_schema)
    lines += _object_lines(ordered, schema, schema)
    if output["warnings"]:
        lines += ["", "Warnings"]
        lines += [textwrap.fill(one, 110, initial_indent="- ", subsequent_indent="  ") for one in output["warnings"]]
    return "\n".join(lines)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return the rows as lines, with each column as wide as its widest cell."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def label(field: Schema) -> str:
    """Return a field's title, with its unit if it has one."""
    title = field.get("title", "")
    if "x-unit" in field:
        return f"{title} ({field['x-unit']})"
    return title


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
    header = [label(column) for column in columns.values()]
    yield from aligned([header, *([shown(row.get(name), {}) for name in columns] for row in rows[:_MOST_ROWS])])
    if len(rows) > _MOST_ROWS:
        yield f"... and {len(rows) - _MOST_ROWS} more rows; --json gives them all"


def shown(value: Any, schema: Schema) -> str:
    """Return a plain value or a list of them as text, with the unit that its schema gives."""
    unit = schema.get("x-unit", "")
    if isinstance(value, list):
        return f"{_shown_list(value)} {unit}".rstrip()
    if value is None or isinstance(value, bool):
        return _WORDS[value]
    if isinstance(value, float):
        return _shown_number(value, schema)
    return f"{value} {unit}".rstrip()


def _shown_list(values: list[Any]) -> str:
    items = []
    for item in values[:_MOST_ITEMS]:
        if isinstance(item, list):
            items.append(f"[{shown(item, {})}]")
        else:
            items.append(shown(item, {}))
    if len(values) > _MOST_ITEMS:
        items.append(f"... ({len(values)} in all)")
    return ", ".join(items)


def _shown_number(value: float, schema: Schema) -> str:
    if 1e4 <= abs(value) < 1e15:
        parts = [f"{value:,.0f}"]
    else:
        parts = [f"{value:.4g}"]
    unit = schema.get("x-unit")
    if unit:
        parts.append(unit)
    if schema.get("x-type") in ("probability", "frequency") and 1e-12 <= value <= 0.5:
        parts.append(f"({one_in(value)})")
    return " ".join(parts)
