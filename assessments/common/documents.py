"""Checks and edits on the JSON values that users send."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from plugins.sdk import BadInput

MAX_DEPTH = 32
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def check_storable(value: Any, place: str = "", depth: int = 0) -> None:
    """Refuse what PostgreSQL's text and jsonb cannot hold."""
    if depth > MAX_DEPTH:
        raise BadInput(f"it is nested more than {MAX_DEPTH} levels deep", place)
    if isinstance(value, dict):
        for key, item in value.items():
            check_storable(key, place, depth)
            check_storable(item, child_of(place, key), depth + 1)
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            check_storable(item, f"{place}[{index}]", depth + 1)
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        raise BadInput("the text holds a NUL or a broken Unicode character; remove it", place)
    elif (isinstance(value, float) and not math.isfinite(value)) or (isinstance(value, int) and abs(value) > 1e300):
        raise BadInput("the number is not finite, or far too large", place)


def child_of(place: str, key: str) -> str:
    return f"{place}.{key}" if place else key


def objects_with(marker: str, value: Any, place: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """Every object that has the key `marker`, with its place."""
    if isinstance(value, dict):
        if marker in value:
            yield place, value
        else:
            for key, item in value.items():
                yield from objects_with(marker, item, child_of(place, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from objects_with(marker, item, f"{place}[{index}]")


def replace_objects(marker: str, value: Any, replace: Callable[[str, dict[str, Any]], Any], place: str = "") -> Any:
    """A copy in which `replace(place, object)` stands for every object that has the key `marker`."""
    if isinstance(value, dict):
        if marker in value:
            return replace(place, value)
        return {key: replace_objects(marker, item, replace, child_of(place, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [replace_objects(marker, item, replace, f"{place}[{index}]") for index, item in enumerate(value)]
    return value


def merge_patch(target: Any, patch: Any) -> Any:
    """JSON Merge Patch (RFC 7396). A reference or a distribution is one value, so it replaces and is replaced whole."""
    if not isinstance(patch, dict):
        return patch
    whole = not isinstance(target, dict) or "$from" in target or "$from" in patch or "distribution" in patch
    merged = {} if whole else dict(target)
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = merge_patch(merged.get(key), value)
    return merged
