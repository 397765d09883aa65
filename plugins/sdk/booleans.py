"""Finding true and false where a field takes a value. Left alone, pydantic reads true as 1.0."""

from collections.abc import Iterator
from typing import Any

from plugins.sdk.annotations import options_at, options_of, takes_boolean
from plugins.sdk.errors import Problem
from plugins.sdk.messages import Message
from plugins.sdk.paths import path_of

CONTAINERS = (dict, list, tuple, set, frozenset)
NO_VALUE = Message("this takes a value, not true or false", "hier hoort een waarde, niet true of false")


def misplaced_booleans(value: Any, annotation: Any, self_checking: type) -> Iterator[Problem]:
    """Yield a problem for each boolean in `value`, at any depth, where `annotation` allows none.

    What lies inside a subclass of `self_checking` is left to that class, which may reshape its input first.
    """
    for steps in _places_of_booleans(value):
        if _is_misplaced(steps, annotation, self_checking):
            yield Problem(path_of(steps), NO_VALUE)


def _places_of_booleans(value: Any) -> Iterator[tuple[Any, ...]]:
    if isinstance(value, bool):
        yield ()
        return
    # A queue and not recursion, since the input decides how deep this goes.
    waiting: list[tuple[tuple[Any, ...], Any]] = [((), value)]
    for steps, container in waiting:
        items: Any = enumerate(container)
        if isinstance(container, dict):
            items = container.items()
        for step, item in items:
            if isinstance(item, bool):
                yield (*steps, step)
            elif isinstance(item, CONTAINERS):
                waiting.append(((*steps, step), item))


def _is_misplaced(steps: tuple[Any, ...], annotation: Any, self_checking: type) -> bool:
    kinds = [option.kind for option in options_of(annotation)]
    for step in steps:
        holders = [kind for kind in kinds if options_at(kind, step)]
        # With no holder at all the value has the wrong shape, which pydantic says better.
        if all(isinstance(kind, type) and issubclass(kind, self_checking) for kind in holders):
            return False
        kinds = [option.kind for kind in holders for option in options_at(kind, step)]
    return not any(takes_boolean(kind) for kind in kinds)
