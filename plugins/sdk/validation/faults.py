"""Validate raw input, and place each of pydantic's errors in the input as the user wrote it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from plugins.sdk.annotations import Option, fields_of, is_model, options_at
from plugins.sdk.errors import BadInput, Problem
from plugins.sdk.files import NO_FILE
from plugins.sdk.messages import Message
from plugins.sdk.paths import path_of
from plugins.sdk.validation.complaints import complaint_of
from plugins.sdk.validation.hints import nearest_name

M = TypeVar("M", bound=BaseModel)
MOST_PROBLEMS = 100
MOST_FIELDS_LISTED = 8
REQUIRED = Message("this field is required", "dit veld is verplicht")


def validate(model: type[M], data: Any) -> M:
    """Return raw input as a model, or raise `BadInput` with each fault at its path."""
    if not isinstance(data, dict):
        raise BadInput(
            Message(
                "the input must be an object with named fields", "de invoer moet een object met benoemde velden zijn"
            )
        )
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise BadInput(_problems(model, data, error.errors(include_url=False))) from None


@dataclass
class _Fault:
    """One of pydantic's errors, placed in the input as the user wrote it."""

    error: ErrorDetails
    path: str = ""
    parent: Any = None
    """The object in the input that holds the field."""
    holders: list[Option] = field(default_factory=list)
    """The types that `parent` was read as."""
    members: dict[str, str] = field(default_factory=dict)
    """For each union on the way, by its path: the member that was being tried."""


def _problems(model: type[BaseModel], data: Any, errors: list[ErrorDetails]) -> list[Problem]:
    faults = [_place(model, data, error) for error in errors[: 10 * MOST_PROBLEMS]]
    # Of a union's members, only the one with the input's shape has anything useful to say.
    understood = [fault.path for fault in faults if not _is_wrong_shape(fault.error)]
    faults = [
        fault
        for fault in faults
        if not (_is_wrong_shape(fault.error) and any(_is_within(other, fault.path) for other in understood))
    ]
    problems = [problem for fault in _of_likeliest_members(faults) for problem in _explain(fault)]
    return list(dict.fromkeys(problems))[:MOST_PROBLEMS]


def _is_wrong_shape(error: ErrorDetails) -> bool:
    return error["type"].endswith("_type") or error["msg"].endswith(NO_FILE)


def _is_within(path: str, outer: str) -> bool:
    return path == outer or path.startswith((f"{outer}.", f"{outer}["))


def _of_likeliest_members(faults: list[_Fault]) -> list[_Fault]:
    """Keep, of each union, the members that know most of the given names. Others would call a good field unknown."""
    unknown: dict[str, Counter[str]] = {}
    for fault in faults:
        for union, member in fault.members.items():
            unknown.setdefault(union, Counter())[member] += fault.error["type"] == "extra_forbidden"
    return [
        fault
        for fault in faults
        if all(unknown[union][member] == min(unknown[union].values()) for union, member in fault.members.items())
    ]


def _place(model: type[BaseModel], data: Any, error: ErrorDetails) -> _Fault:
    """Follow an error's location through the input and its types, leaving out pydantic's names for union members."""
    fault = _Fault(error, parent=data)
    steps: list[Any] = []
    current = data
    options = [Option(model)]
    at_union = False
    for number, step in enumerate(error["loc"], start=1):
        is_last = number == len(error["loc"])
        names_field = is_last and error["type"] in ("missing", "extra_forbidden")
        if at_union and isinstance(step, str) and not names_field:
            fault.members[path_of(steps)] = step
            options = [option for option in options if _is_called(option, step)] or options
            at_union = False
            continue
        in_list = isinstance(current, list | tuple) and isinstance(step, int) and step < len(current)
        present = in_list or (isinstance(current, dict) and step in current)
        if not present and not (is_last and error["type"] == "missing"):
            continue
        steps.append(step)
        fault.parent = current
        fault.holders = options
        if present:
            current = current[step]
        options = [inner for option in options for inner in options_at(option.kind, step)]
        at_union = len(options) > 1
    fault.path = path_of(steps)
    return fault


def _is_called(option: Option, label: str) -> bool:
    """Whether pydantic means this member of a union by `label`: its tag, its class, or its discriminating value."""
    if option.tag:
        return option.tag == label
    if not is_model(option.kind):
        container = get_origin(option.kind)
        return container is not None and f"{getattr(container, '__name__', '')}[" in label
    if label.rstrip("]").replace("[", " ").split(" ")[-1] == option.kind.__name__:
        return not label.startswith(("list[", "dict[", "tuple["))
    return any(label in get_args(annotation) for annotation in fields_of(option.kind).values())


def _explain(fault: _Fault) -> Iterator[Problem]:
    error, path = fault.error, fault.path
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, BadInput):
        if path:
            cause = cause.within(path)
        yield from cause.problems
    elif error["type"] == "extra_forbidden":
        yield Problem(path, Message("unknown field", "onbekend veld") + _hint_for_unknown(fault))
    elif error["type"] == "missing":
        yield Problem(path, REQUIRED)
    elif isinstance(cause, str):
        # Pydantic's own parsers, such as that of dates, give their reason as English text.
        yield Problem(path, Message.verbatim(cause, complaint_of(error).nl))
    elif cause is not None:
        yield Problem(path, str(cause))
    else:
        yield Problem(path, complaint_of(error))


def _hint_for_unknown(fault: _Fault) -> str:
    """Suggest only a field that this very object takes, and that it does not have yet."""
    name = str(fault.error["loc"][-1])
    candidates = [fields_of(option.kind) for option in fault.holders]
    candidates = [fields for fields in candidates if fields and name not in fields]
    if not candidates or not isinstance(fault.parent, dict) or name not in fault.parent:
        return ""
    known = [known for known in candidates[0] if all(known in fields for fields in candidates)]
    if hint := nearest_name(name, set(known) - set(fault.parent)):
        return hint
    is_nested = len(fault.error["loc"]) > 1
    if is_nested and len(candidates) == 1 and len(known) <= MOST_FIELDS_LISTED:
        return Message("; the fields here are {names}", "; de velden zijn hier {names}", names=", ".join(known))
    return ""
