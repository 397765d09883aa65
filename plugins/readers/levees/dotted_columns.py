"""Columns of a sections file such as `piping.d70.mean`, which fill a nested input."""

import re
from typing import Any

from plugins.readers.core.cells import Cell
from plugins.readers.core.json_text import parse_json
from plugins.readers.core.problems import Problems
from plugins.sdk import Message, text

_DOTTED = re.compile(r"[a-z][a-z0-9_]{2,}(?:\.\w[\w -]*){1,8}", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(?P<name>.+?)\s*[(\[][^()\[\]]*[)\]]")
# A GIS adds columns such as "Shape.Length" by itself.
_OF_A_GIS = ("shape.", "geometry.", "sde.")
_TRUTH = {
    **dict.fromkeys(("true", "waar", "ja", "yes"), True),
    **dict.fromkeys(("false", "onwaar", "nee", "no"), False),
}
_LIKE_A_NUMBER = re.compile(r"[+\-−]?[0-9.,][0-9.,'\s]*(?:[eE][+\-−]?[0-9]+)?")

_UNIT_IN_NAME = text(
    "name the column {name}, and give its values in that input's own unit",
    "noem de kolom {name}, en geef de waarden in de eigen eenheid van die invoer",
)
_GIVEN_TWICE = Message(
    "another column of this row gives the same input, or the whole of it; fill in one of them",
    "een andere kolom van deze rij geeft dezelfde invoer, of het geheel daarvan; vul er één van in",
)


def path_of(column: str) -> list[str] | None:
    """Return the steps that a column's name spells, without a leading `inputs`, or None for an ordinary column."""
    if not _DOTTED.fullmatch(column) or column.lower().startswith(_OF_A_GIS):
        return None
    steps = []
    for step in column.split("."):
        # A step with a space is no field, but a name of the user's own, which keeps its case.
        if " " not in step:
            step = step.lower()
        steps.append(step)
    if steps[0] == "inputs":
        return steps[1:]
    return steps


def nested_values(cells: dict[str, Cell], problems: Problems) -> dict[str, Any]:
    """Return the values of the dotted columns among a row's cells, nested as their names spell."""
    root: dict[str, Any] = {}
    for column, cell in cells.items():
        path = path_of(column)
        # Elsewhere "none" marks an empty cell, but an input may have it as a choice.
        if path and (not cell.is_empty or cell.text.lower() == "none"):
            with problems.gathering():
                _put(root, path, cell)
            continue
        with_unit = _WITH_UNIT.fullmatch(column[:200])
        if with_unit and _names_an_input(with_unit["name"]) and not cell.is_empty:
            # Kept as metadata, the column would leave the input to its default.
            problems.add(cell.place, _UNIT_IN_NAME.format(name=with_unit["name"]))
    return root


def _names_an_input(column: str) -> bool:
    """Say whether a name has the dots of an input, and not those of an abbreviation such as "gem.hoogte t.o.v"."""
    return path_of(column) is not None and " " not in column


def _put(root: dict[str, Any], path: list[str], cell: Cell) -> None:
    *parents, name = path
    holder = root
    for step in parents:
        holder = holder.setdefault(step, {})
        if not isinstance(holder, dict):
            raise cell.refuse(_GIVEN_TWICE)
    if name in holder:
        raise cell.refuse(_GIVEN_TWICE)
    holder[name] = _value(cell)


def _value(cell: Cell) -> Any:
    """Return a number, a truth value, a JSON list or object, or else text, which the plugin will judge."""
    cell.check_not_an_error()
    if not isinstance(cell.value, str):
        return cell.plain
    if cell.text.startswith(("[", "{")):
        return parse_json(cell.text, cell.place)
    if _LIKE_A_NUMBER.fullmatch(cell.text):
        return Cell(cell.number(), cell.where).plain
    return _TRUTH.get(cell.text.lower(), cell.text)
