"""Checks and edits on the JSON values that users send."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from plugins.sdk import BadInput, Message

MAX_DEPTH = 32
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_LARGEST_NUMBER = 1e300

_TOO_DEEP = Message(
    "it is nested more than {most} levels deep", "dit is meer dan {most} niveaus diep genest", most=MAX_DEPTH
)
_BROKEN_TEXT = Message(
    "the text holds a NUL or a broken Unicode character; remove it",
    "de tekst bevat een NUL-teken of een kapot Unicode-teken; verwijder dat",
)
_BROKEN_NUMBER = Message("the number is not finite, or far too large", "het getal is niet eindig, of veel te groot")


def check_storable(value: Any, place: str = "", depth: int = 0) -> None:
    """Refuse what PostgreSQL's text and jsonb cannot hold."""
    if depth > MAX_DEPTH:
        raise BadInput(_TOO_DEEP, place)
    if isinstance(value, dict):
        for key, item in value.items():
            check_storable(key, place, depth)
            check_storable(item, child_of(place, key), depth + 1)
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            check_storable(item, place + f"[{index}]", depth + 1)
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        raise BadInput(_BROKEN_TEXT, place)
    elif _is_unstorable_number(value):
        raise BadInput(_BROKEN_NUMBER, place)


def _is_unstorable_number(value: Any) -> bool:
    if isinstance(value, float):
        return not math.isfinite(value)
    return isinstance(value, int) and abs(value) > _LARGEST_NUMBER


def child_of(place: str, key: str) -> str:
    """Return the path of a field in the object at `place`."""
    if not place:
        return key
    return place + f".{key}"


def objects_with(marker: str, value: Any, place: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield every object that has the key `marker`, with its place."""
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
    """Return a copy in which `replace(place, object)` stands for every object that has the key `marker`."""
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
    merged = {}
    if not whole:
        merged = dict(target)
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = merge_patch(merged.get(key), value)
    return merged
