"""The ways a calculation stops on purpose. Any other exception is a crash."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from plugins.sdk.messages import Message, joined


@dataclass(frozen=True)
class Problem:
    """One fault in the input. `field` is its place: a path such as `areas[3].code`, or a file, row and column."""

    field: str
    message: str

    def __str__(self) -> str:
        if not self.field:
            return self.message
        return joined([self.field, self.message], ": ")


def summary_of(problems: Sequence[Problem]) -> str:
    """Return the first of some problems, and how many follow it."""
    first = str(problems[0])
    if len(problems) == 1:
        return first
    return Message("{first} (and {rest} more)", "{first} (en nog {rest})", first=first, rest=len(problems) - 1)


class BadInput(ValueError):
    """The input is at fault, and the user can mend it. Say where, why and how, with a `Message` for the Dutch."""

    def __init__(self, message: str | Iterable[Problem], field: str = "") -> None:
        if isinstance(message, str):
            self.problems = [Problem(field, message)]
        else:
            self.problems = list(message)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return joined(map(str, self.problems), "\n")

    def within(self, place: str) -> "BadInput":
        """The same faults, placed under an enclosing field."""
        return BadInput(Problem(_join(place, problem.field), problem.message) for problem in self.problems)


def _join(outer: str, inner: str) -> str:
    if not inner or inner.startswith("["):
        return outer + inner
    return outer + "." + inner


class NoAnswer(BadInput):
    """The input is valid, but the method gives no number to trust, as when it does not converge."""


class Cancelled(Exception):
    """Raised out of `Context.progress` once the user has cancelled the job."""
