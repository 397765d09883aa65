"""Gathering a file's faults, so that the user hears of all of them at once."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from plugins.readers import limits
from plugins.sdk import BadInput, Problem

P = ParamSpec("P")
T = TypeVar("T")
Warn = Callable[[str], None]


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


def some(items: Iterable[object], most: int = 8, separator: str = ", ") -> str:
    """The first few items, for a message."""
    names = [str(item)[:200] for item in items]
    return separator.join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
