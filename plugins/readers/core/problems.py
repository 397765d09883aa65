"""Gathering a file's faults, so that the user hears of all of them at once."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from plugins.readers.core import limits
from plugins.sdk import BadInput, Message, Problem, joined
from plugins.sdk.messages import dutch

P = ParamSpec("P")
T = TypeVar("T")
Warn = Callable[[str], None]
_LONGEST_NAME = 200


class Problems:
    def __init__(self) -> None:
        self.count = 0
        self._listed: list[Problem] = []

    def add(self, place: str, message: str) -> None:
        self.count += 1
        if self.count <= limits.MAX_PROBLEMS:
            self._listed.append(Problem(place, message))

    def extend(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            self.add(problem.field, problem.message)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Note a refusal in this block, and go on after it."""
        try:
            yield
        except BadInput as error:
            self.extend(error.problems)

    def attempt(self, read: Callable[P, T], *args: P.args, **options: P.kwargs) -> T | None:
        """What `read` gives, or None once its refusal is noted."""
        try:
            return read(*args, **options)
        except BadInput as error:
            self.extend(error.problems)
            return None

    def listed(self) -> list[Problem]:
        unlisted = self.count - len(self._listed)
        return self._listed + ([Problem("", f"and {unlisted:,} more problems")] if unlisted else [])

    def refuse_if_any(self) -> None:
        if self.count:
            raise BadInput(self.listed())


def some(items: Iterable[object], most: int = 8, separator: str = ", ") -> Message:
    """Return the first few items as a list for a message. Items that are messages keep their Dutch."""
    names = [_shortened(str(item)) for item in items]
    listed = joined(names[:most], separator)
    if len(names) <= most:
        return listed
    return Message("{listed} and {rest:,} more", "{listed} en nog {rest:,}", listed=listed, rest=len(names) - most)


def _shortened(name: str) -> str:
    if len(name) <= _LONGEST_NAME:
        return name
    return Message.verbatim(name[:_LONGEST_NAME], dutch(name)[:_LONGEST_NAME])
