"""Paths into JSON values, such as `design.safety_factor`, `layers[0].top` or `mechanisms[name=piping].probability`."""

import copy
import re
from collections.abc import Iterable
from typing import Any

from plugins.sdk.errors import BadInput
from plugins.sdk.messages import Message

_STEP = re.compile(r"\.?([^.\[\]]+)|\[([^\]]+)\]")


class NoSuchPath(BadInput):
    pass


def path_of(steps: Iterable[Any]) -> str:
    """Write keys and indices as a path: ("layers", 0, "top") is `layers[0].top`."""
    path = ""
    for step in steps:
        if isinstance(step, int):
            path += f"[{step}]"
        else:
            path += f".{step}"
    return path.removeprefix(".")


def _steps(path: str) -> list[tuple[str, str]]:
    if _STEP.sub("", path):
        raise BadInput(
            Message(
                "{path!r} is not a path; write it like layers[0].top or mechanisms[name=piping].probability",
                "{path!r} is geen pad; schrijf het als layers[0].top of mechanisms[name=piping].probability",
                path=path,
            )
        )
    return _STEP.findall(path)


def _same(found: Any, wanted: str) -> bool:
    if isinstance(found, bool) or not isinstance(found, int | float):
        return found == wanted
    try:
        return found == float(wanted)
    except ValueError:
        return False


def _position(value: Any, name: str, selector: str) -> Any:
    """Return the key or index that one step picks in `value`, or None."""
    if name and isinstance(value, dict) and name in value:
        return name
    if name or not isinstance(value, list):
        return None
    if "=" in selector:
        key, wanted = selector.split("=", 1)
        return next((i for i, row in enumerate(value) if isinstance(row, dict) and _same(row.get(key), wanted)), None)
    if re.fullmatch(r"-?[0-9]{1,9}", selector) and -len(value) <= int(selector) < len(value):
        return int(selector)
    return None


def _no_such_path(path: str, name: str, selector: str) -> NoSuchPath:
    step = name or Message("item [{selector}]", "onderdeel [{selector}]", selector=selector)
    return NoSuchPath(
        Message(
            "{path} does not exist: there is no {step}", "{path} bestaat niet: er is geen {step}", path=path, step=step
        )
    )


def value_at(value: Any, path: str) -> Any:
    """Return the part of a JSON value that a path names. Raises `BadInput` if there is none."""
    for name, selector in _steps(path):
        position = _position(value, name, selector)
        if position is None:
            raise _no_such_path(path, name, selector)
        value = value[position]
    return value


def with_value_at(value: Any, path: str, replacement: Any) -> Any:
    """Return a copy with one value replaced. Missing fields on the way are made; missing list items are not."""

    def replace(current: Any, steps: list[tuple[str, str]]) -> Any:
        if not steps:
            return replacement
        name, selector = steps[0]
        if name and (current is None or isinstance(current, dict)):
            fields = current or {}
            return {**fields, name: replace(fields.get(name), steps[1:])}
        position = _position(current, name, selector)
        if position is None:
            raise _no_such_path(path, name, selector)
        items = copy.copy(current)
        items[position] = replace(items[position], steps[1:])
        return items

    return replace(value, _steps(path))
