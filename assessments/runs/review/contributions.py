"""Find the revisions of a record or an assessment whose content still stands in a later one.

This is to a document what `git blame` is to a text. Content is compared value by value, so a colleague who changes one
field takes over that field alone, and a value that comes back belongs to all who ever entered it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Any

# A place in a document, and the value that stands there.
Fact = tuple[tuple[str | int | None, ...], Any]


@dataclass(frozen=True)
class Version:
    """One revision of a record or of an assessment's parameters.

    `content` leaves out the name, the note and what has its default value. A withdrawal has none.
    """

    pk: int
    author_id: int
    organisation_id: int
    created_at: datetime
    content: dict[str, Any]
    withdrawn: bool = False
    approved: bool = False

    @cached_property
    def facts(self) -> frozenset[Fact]:
        if self.withdrawn:
            return frozenset()
        return frozenset(fact for name, value in self.content.items() for fact in _facts(value, (name,)))


def _facts(value: Any, place: tuple[str | int, ...]) -> Iterator[Fact]:
    if isinstance(value, dict) and value:
        for name, part in value.items():
            yield from _facts(part, (*place, name))
    elif isinstance(value, list) and value:
        for position, part in enumerate(value):
            yield from _facts(part, (*place, position))
    elif isinstance(value, dict | list):
        # An empty one says that there are none, which keeps a default out.
        yield place, ()
    else:
        yield place, value
        # An item stays its writer's when another is put before it, so it also counts without its position.
        yield tuple(_without_position(step) for step in place), value


def _without_position(step: str | int) -> str | None:
    if isinstance(step, int):
        return None
    return step


def contributors(history: Sequence[Version]) -> list[Version]:
    """Return the versions whose content stands in the last one and has not been approved since.

    `history` runs from the first version to the one that is asked about. To take a value out is content too, for as
    long as it stays out. If nobody has entered anything, the first version answers for the whole.
    """
    live = [version for version in history if not version.withdrawn]
    if len(live) == 1 and not live[0].approved:
        return live
    found = [version for position, version in enumerate(history) if _still_counts(history, position)]
    if found or any(version.approved for version in live):
        return found
    return live[:1]


def _still_counts(history: Sequence[Version], position: int) -> bool:
    version = history[position]
    if version.withdrawn:
        return False
    entered = version.facts & history[-1].facts
    taken_out: frozenset[Fact] = frozenset()
    if position > 0:
        entered -= history[position - 1].facts
        before = next(one for one in reversed(history[:position]) if not one.withdrawn)
        taken_out = _gone(before.facts, version)
        taken_out = _gone(taken_out, history[-1])
    for later in history[position:]:
        if later.approved and not later.withdrawn:
            entered -= later.facts
            taken_out -= _gone(taken_out, later)
    return bool(entered or taken_out)


def _gone(facts: frozenset[Fact], version: Version) -> frozenset[Fact]:
    """Return the facts at whose place this version has no value."""
    places = {place for place, _value in version.facts}
    return frozenset(fact for fact in facts if fact[0] not in places)


def renamings(history: Sequence[Version]) -> list[Version]:
    """Return the versions that have the same content as the one before."""
    pairs = pairwise(history)
    return [after for before, after in pairs if before.withdrawn == after.withdrawn and before.facts == after.facts]
