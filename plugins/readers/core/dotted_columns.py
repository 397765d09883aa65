"""Columns such as `piping.d70.mean`, which fill a nested input."""

import re
from typing import Any

from plugins.readers.core.cells import Cell
from plugins.readers.core.json_text import parse_json
from plugins.readers.core.problems import Problems

_DOTTED = re.compile(r"[a-z][a-z0-9_]{2,}(?:\.\w[\w -]*){1,8}", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[][^()\[\]]*[)\]]")
_OF_A_GIS = ("shape.", "geometry.", "sde.")
_TRUTH = {
    "true": True,
    "waar": True,
    "ja": True,
    "yes": True,
    "false": False,
    "onwaar": False,
    "nee": False,
    "no": False,
}
_LIKE_A_NUMBER = re.compile(r"[+\-−]?[0-9.,][0-9.,'\s]*(?:[eE][+\-−]?[0-9]+)?")


def path_of(column: str) -> list[str] | None:
    """The steps that a column's name spells, or None for an ordinary column. A leading `inputs.` may be left out."""
    if not _DOTTED.fullmatch(column) or column.lower().startswith(_OF_A_GIS):
        return None
    steps = [step if " " in step else step.lower() for step in column.split(".")]
    return steps[1:] if steps[0] == "inputs" else steps


def nested_values(cells: dict[str, Cell], problems: Problems) -> dict[str, Any]:
    root: dict[str, Any] = {}
    for column, cell in cells.items():
        if (path := path_of(column)) and (not cell.is_empty or cell.text.lower() == "none"):
            with problems.gathering():
                _put(root, path, cell)
        elif (named := _WITH_UNIT.fullmatch(column[:200])) and _names_an_input(named[1]) and not cell.is_empty:
            # Kept as metadata, the column would leave the input to its default.
            problems.add(cell.place, f"name the column {named[1]}, and give its values in that input's own unit")
    return root


def _names_an_input(column: str) -> bool:
    """Say whether a name has the dots of an input, and not those of an abbreviation such as "gem.hoogte t.o.v"."""
    return path_of(column) is not None and " " not in column


def _put(root: dict[str, Any], path: list[str], cell: Cell) -> None:
    holder: Any = root
    for step in path[:-1]:
        holder = holder.setdefault(step, {}) if isinstance(holder, dict) else None
    if not isinstance(holder, dict) or path[-1] in holder:
        raise cell.refuse("another column of this row gives the same input, or the whole of it; fill in one of them")
    holder[path[-1]] = _value(cell)


def _value(cell: Cell) -> Any:
    """A number, truth value, JSON list or object, or else text, which the plugin will judge."""
    cell.check_not_an_error()
    if not isinstance(cell.value, str):
        return cell.plain
    if cell.text.startswith(("[", "{")):
        return parse_json(cell.text, cell.place)
    if _LIKE_A_NUMBER.fullmatch(cell.text):
        return Cell(cell.number(), cell.place).plain
    return _TRUTH.get(cell.text.lower(), cell.text)
