"""What is read from each run's output, and what the plugin calls it."""

import math
import re
from contextlib import suppress
from typing import Any

from plugins.risk.sensitivity.inputs import MOST_OUTPUTS, CurveChoice
from plugins.risk.sensitivity.outputs import Scalar, VariantCurve
from plugins.risk.sensitivity.places import check_exists, places, read, stable_path
from plugins.sdk import BadInput, Message, Plugin, value_at
from plugins.sdk.paths import NoSuchPath

MOST_CURVE_POINTS = 1000


def chosen_paths(asked: list[str], plugin: Plugin[Any, Any], base: dict[str, Any]) -> list[str]:
    """Return the paths of the outputs to compare: those asked, with wildcards spelt out, or else the headline."""
    if not asked:
        if found := [path for path in plugin.headline if not isinstance(_at(base, path), dict | list)]:
            return found
        raise BadInput(
            Message(
                "{plugin} names no main outputs; say which to compare",
                "{plugin} noemt geen hoofduitvoer; geef aan wat u wilt vergelijken",
                plugin=plugin.name,
            ),
            "outputs",
        )
    paths: list[str] = []
    for index, path in enumerate(asked):
        try:
            paths += _expanded(path, base)
        except BadInput as error:
            raise error.within(f"outputs[{index}]") from None
    if len(paths) > MOST_OUTPUTS:
        raise BadInput(
            Message(
                "these pick {count} values, and {most} is the most; pick fewer",
                "deze wijzen {count} waarden aan, en het mogen er ten hoogste {most} zijn; kies er minder",
                count=len(paths),
                most=MOST_OUTPUTS,
            ),
            "outputs",
        )
    return list(dict.fromkeys(paths))


def _expanded(path: str, base: dict[str, Any]) -> list[str]:
    found = places(base, path)
    for place in found:
        check_exists(base, place, path)
        if isinstance(read(base, place), dict | list):
            raise BadInput(
                Message(
                    "{path} holds more than one value; pick a field in it, or draw it with `curve`",
                    "{path} bevat meer dan één waarde; kies een veld daarin, of teken het met `curve`",
                    path=path,
                )
            )
    if len(found) == 1 and "*" not in path:
        return [path]
    return [stable_path(base, place) for place in found]


def _at(output: Any, path: str) -> Any:
    with suppress(NoSuchPath):
        return value_at(output, path)
    return None


def scalar_at(output: dict[str, Any], path: str) -> Scalar:
    value = _at(output, path)
    if isinstance(value, dict | list):
        return None
    return value


def number(value: Any) -> float | None:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    return None


def curve_in(output: dict[str, Any], choice: CurveChoice, name: str) -> VariantCurve:
    rows = _at(output, choice.rows)
    if not isinstance(rows, list):
        rows = []
    pairs = [(number(_at(row, choice.x)), number(_at(row, choice.y))) for row in rows]
    points = [(x, y) for x, y in pairs if x is not None and y is not None]
    if len(points) > MOST_CURVE_POINTS:
        # Both ends stay: the tail of an FN curve is its worst part.
        stride = math.ceil(len(points) / (MOST_CURVE_POINTS - 1))
        points = [*points[:-1:stride], points[-1]]
    return VariantCurve(name=name, x=[x for x, _ in points], y=[y for _, y in points])


def labels_of(schema: dict[str, Any], path: str) -> dict[str, str]:
    """Return the title, Dutch title and unit that a plugin declares for the field at `path`."""
    declared: dict[str, Any] = {}
    current = schema
    for name in re.sub(r"\[[^\]]*\]", "", path).split("."):
        current = declared = _properties(current, schema).get(name, {})
    title = declared.get("title", path)
    return {"title": title, "title_nl": declared.get("x-title-nl", title), "unit": declared.get("x-unit", "")}


def _properties(part: dict[str, Any], schema: dict[str, Any]) -> dict[str, Any]:
    if "$ref" in part:
        return _properties(schema["$defs"][part["$ref"].rsplit("/", 1)[-1]], schema)
    inner = list(part.get("anyOf", []))
    if isinstance(part.get("items"), dict):
        inner.append(part["items"])
    return part.get("properties") or next(filter(None, (_properties(one, schema) for one in inner)), {})
