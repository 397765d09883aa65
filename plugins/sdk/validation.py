"""From raw input to a model, with every fault named by its field."""

import difflib
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from plugins.sdk.errors import BadInput, Problem

M = TypeVar("M", bound=BaseModel)
MOST_PROBLEMS = 100
REQUIRED = "this field is required"


def validate(model: type[M], data: Any) -> M:
    if not isinstance(data, dict):
        raise BadInput("the input must be an object with named fields")
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise BadInput(_problems(model, data, error.errors(include_url=False))) from None


def nearest_name(name: str, known: Iterable[str]) -> str:
    """A closing phrase that suggests the name that was probably meant, or nothing."""
    close = difflib.get_close_matches(name.lower()[:200], list(known), n=1, cutoff=0.5)
    return f"; did you mean {close[0]}?" if close else ""


def _problems(model: type[BaseModel], data: Any, errors: list[ErrorDetails]) -> list[Problem]:
    placed = [(*_place(data, error), error) for error in errors[: 10 * MOST_PROBLEMS]]
    understood = [path for path, _, error in placed if not _is_wrong_shape(error)]
    problems = [
        problem
        for path, parent, error in placed
        # Of a union's members, only the one with the input's shape has anything useful to say.
        if not (_is_wrong_shape(error) and any(_is_within(other, path) for other in understood))
        for problem in _explain(model, path, parent, error)
    ]
    return list(dict.fromkeys(problems))[:MOST_PROBLEMS]


def _is_wrong_shape(error: ErrorDetails) -> bool:
    return error["type"].endswith("_type") or error["msg"].endswith("expected a file")


def _is_within(path: str, outer: str) -> bool:
    return path == outer or path.startswith((f"{outer}.", f"{outer}["))


def _place(data: Any, error: ErrorDetails) -> tuple[str, Any]:
    """The path as the user wrote it, without pydantic's names for union members, and the object that holds it."""
    path, parent, current = "", data, data
    for number, step in enumerate(error["loc"], start=1):
        in_list = isinstance(current, list | tuple) and isinstance(step, int) and step < len(current)
        present = in_list or (isinstance(current, dict) and step in current)
        if present or (error["type"] == "missing" and number == len(error["loc"])):
            path += f"[{step}]" if isinstance(step, int) else f".{step}"
            parent, current = current, current[step] if present else None
    return path.lstrip("."), parent


def _explain(model: type[BaseModel], path: str, parent: Any, error: ErrorDetails) -> Iterator[Problem]:
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, BadInput):
        yield from (cause.within(path) if path else cause).problems
    elif error["type"] == "extra_forbidden":
        name = str(error["loc"][-1])
        known = model.model_fields if len(error["loc"]) == 1 else _likely_fields(model, parent)
        yield Problem(path, "unknown field" + nearest_name(name, known))
    elif error["type"] == "missing":
        yield Problem(path, REQUIRED)
    elif cause is not None:
        yield Problem(path, str(cause))
    else:
        given = error["input"]
        shown = f" (got {str(given)[:60]!r})" if isinstance(given, str | int | float) else ""
        yield Problem(path, error["msg"][:1].lower() + error["msg"][1:] + shown)


def _likely_fields(model: type[BaseModel], given: Any) -> set[str]:
    """The fields of the nested models that share most names with the object in which the unknown field stands."""
    parts = [set(part.get("properties", ())) for part in model.model_json_schema().get("$defs", {}).values()]
    names = set(given) if isinstance(given, dict) else set()
    most = max((len(part & names) for part in parts), default=0)
    return {name for part in parts if len(part & names) == most for name in part}
