"""The places that a path picks. Beyond the SDK's paths, `*` is every item and `[key=value]` every item that matches."""

import re
from collections.abc import Callable
from typing import Any

from plugins.sdk import BadInput, Message, value_at
from plugins.sdk.files import STORED
from plugins.sdk.paths import NoSuchPath
from plugins.sdk.validation import nearest_name

Place = tuple[str | int, ...]
_STEP = re.compile(r"\.?([^.\[\]]+)|\[([^\]]+)\]")
_MOST_STEPS = 32


def places(document: Any, path: str, as_read: Callable[[Place], Any] = lambda _: None) -> list[Place]:
    """Return the places that the path picks. One need not exist yet if it is a field of an object.

    `as_read` gives the value at a place as the plugin reads it, if that is known. `[key=value]` then also picks the
    items that leave the key at its default, or spell its value in another way.
    """
    steps = _STEP.findall(path)
    if _STEP.sub("", path) or len(steps) > _MOST_STEPS:
        raise BadInput(
            Message(
                "{path!r} is not a path; write it like economic.damage or areas[*].fatalities",
                "{path!r} is geen pad; schrijf het als economic.damage of areas[*].fatalities",
                path=path,
            )
        )
    found: list[Place] = [()]
    for name, selector in steps:
        picked = []
        for place in found:
            value = read(document, place)
            keys = _keys(value, name, selector)
            if "=" in selector and isinstance(value, list):
                keys = _with_equals(keys, place, len(value), selector, as_read)
            picked += [(*place, key) for key in keys]
        found = picked
        if not found:
            step = name or Message("item [{selector}]", "onderdeel [{selector}]", selector=selector)
            raise BadInput(
                Message(
                    "{path} picks nothing: there is no {step} at that place",
                    "{path} wijst niets aan: er is op die plaats geen {step}",
                    path=path,
                    step=step,
                )
            )
    return found


def _keys(value: Any, name: str, selector: str) -> list[Any]:
    # Only the portal may say which stored file is read.
    if name == STORED or (isinstance(value, dict) and STORED in value):
        raise BadInput(
            Message(
                "a path cannot reach inside a file; give other files as values",
                "een pad kan niet in een bestand reiken; geef andere bestanden als values",
            )
        )
    if "*" in (name, selector):
        return _all_keys(value)
    if name and (value is None or isinstance(value, dict)):
        return [name]
    if name or not isinstance(value, list):
        return []
    if "=" in selector:
        return [index for index, item in enumerate(value) if _picks([item], selector)]
    if _picks(value, selector):
        return [int(selector) % len(value)]
    return []


def _all_keys(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value)
    if isinstance(value, list):
        return list(range(len(value)))
    return []


def _with_equals(
    matches: list[int], place: Place, count: int, selector: str, as_read: Callable[[Place], Any]
) -> list[int]:
    """Return the matching items of the list at `place`, with those that the plugin reads as matching too."""
    key = selector.split("=", 1)[0]
    values = [as_read((*place, index, key)) for index in range(count)]
    meant = [values[index] for index in matches]
    found = set(matches)
    for index, value in enumerate(values):
        if value is not None and (value in meant or _picks([{key: value}], selector)):
            found.add(index)
    return sorted(found)


def _picks(items: list[Any], selector: str) -> bool:
    try:
        value_at(items, f"[{selector}]")
    except NoSuchPath:
        return False
    return True


def read(document: Any, place: Place) -> Any:
    """Return the value at a place, or None where there is nothing."""
    for key in place:
        if isinstance(document, dict):
            document = document.get(key)
        elif isinstance(document, list) and isinstance(key, int) and key < len(document):
            document = document[key]
        else:
            return None
    return document


def changed(document: Any, place: Place, change: Callable[[Any], Any]) -> Any:
    """Return a copy with `change` applied at one place. A field that becomes None is left out."""
    if not place:
        return change(document)
    key = place[0]
    inner = changed(read(document, place[:1]), place[1:], change)
    if isinstance(document, list) and isinstance(key, int):
        return [*document[:key], inner, *document[key + 1 :]]
    if inner is None:
        return document and {name: value for name, value in document.items() if name != key}
    return {**(document or {}), key: inner}


def check_exists(document: Any, place: Place, path: str) -> None:
    for depth, key in enumerate(place):
        parent = read(document, place[:depth])
        if isinstance(parent, dict) and key not in parent:
            raise BadInput(
                Message(
                    "{path} does not exist: there is no {key}{hint}",
                    "{path} bestaat niet: er is geen {key}{hint}",
                    path=path,
                    key=key,
                    hint=nearest_name(str(key), parent),
                )
            )


def stable_path(document: Any, place: Place) -> str:
    """Return a path that names list items by a field that tells them apart, and so holds if a variant reorders them."""
    path = ""
    for depth, key in enumerate(place):
        if isinstance(key, int):
            path += f"[{_selector(read(document, place[:depth]), key)}]"
        else:
            path += f".{key}"
    return path.removeprefix(".")


def _selector(items: list[Any], index: int) -> str:
    for key in ("code", "name", "n", "year", "level"):
        values = [read(item, (key,)) for item in items]
        own = values[index]
        if not isinstance(own, str | int | float) or values.count(own) != 1 or "]" in str(own):
            continue
        if isinstance(own, str):
            return f"{key}={own}"
        return f"{key}={str(own).removesuffix('.0')}"
    return str(index)
