"""Gathering a file's faults, so that the user hears of all of them at once."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from plugins.readers.core import limits
from plugins.sdk import BadInput, Message, Problem, joined
from plugins.sdk.messages import number, shortened

P = ParamSpec("P")
T = TypeVar("T")
Warn = Callable[[str], None]
"""Takes a warning for the user, which should be a `Message`."""

_LONGEST_NAME = 200
# Between numbers with a decimal comma, another comma would not show where one ends.
_BETWEEN_NUMBERS = Message(", ", "; ")


class Problems:
    """The faults found so far. `count` also counts those beyond the most that a refusal lists."""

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
        """Return what `read` gives. If it refuses, note the refusal and return None."""
        try:
            return read(*args, **options)
        except BadInput as error:
            self.extend(error.problems)
            return None

    def listed(self) -> list[Problem]:
        """Return the problems, ending with a count of those that were too many to list."""
        listed = list(self._listed)
        if unlisted := self.count - len(listed):
            rest = Message("and {count:,} more problems", "en nog {count:,} problemen", count=unlisted)
            listed.append(Problem("", rest))
        return listed

    def refuse_if_any(self) -> None:
        if self.count:
            raise BadInput(self.listed())


def some(items: Iterable[object], most: int = 8, separator: str = ", ") -> Message:
    """Return the first few items as a list for a message. Items that are messages keep their Dutch."""
    items = list(items)
    listed = joined([_shortened(str(item)) for item in items[:most]], separator)
    if len(items) <= most:
        return listed
    return Message("{listed} and {rest:,} more", "{listed} en nog {rest:,}", listed=listed, rest=len(items) - most)


def some_numbers(values: Iterable[float], form: str = "g") -> Message:
    """Return the first few numbers as a list for a message, in each language's notation. `form` is as for `format`."""
    return some((number(value, form) for value in values), separator=_BETWEEN_NUMBERS)


def _shortened(name: str) -> str:
    if len(name) <= _LONGEST_NAME:
        return name
    return shortened(name, _LONGEST_NAME)
