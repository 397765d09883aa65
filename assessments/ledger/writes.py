"""Writes that do their checks and their slow work before they take the write lock.

A write is prepared without the lock. Under the lock it only asks what others have stored since, which is little or
nothing. If that bears on its checks, it lets go of the lock and is prepared again.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.apps import apps

from assessments.ledger import ledger
from assessments.ledger.models import LedgerEntry
from assessments.ledger.rehearsals import Collision
from assessments.ledger.sealing import Sealed

T = TypeVar("T")
# A write that is overtaken this often is prepared under the lock, so that every write ends.
_MOST_TRIES = 4


@dataclass(frozen=True)
class Prepared(Generic[T]):
    """A write that is ready to be stored.

    `rows` are the unsaved records, revisions, setups, results and reviews that `store` will seal under the lock.
    `is_overtaken` is given the sealed rows that others stored since the preparation began, and says whether the
    checks must be made again.
    """

    rows: Sequence[Sealed]
    store: Callable[[], T]
    is_overtaken: Callable[[Sequence[Sealed]], bool]


# Each is given a write's actor and unsaved rows, and prepares what must follow in the same transaction.
consequences: list[Callable[[Any, Sequence[Sealed]], Prepared[None]]] = []


def commit(actor: ledger.Actor, prepare: Callable[[], Prepared[T]]) -> T:
    """Prepare a write and store it, with its consequences. `prepare` may be called more than once."""
    with committing(actor, prepare) as outcome:
        return outcome


@contextmanager
def committing(actor: ledger.Actor, prepare: Callable[[], Prepared[T]]) -> Iterator[T]:
    """Do as `commit`, and then run the block in the same transaction, which holds the lock."""
    tries = _MOST_TRIES
    if ledger.is_writing():
        # The caller holds the lock already, so nobody can overtake this write.
        tries = 0
    for _ in range(tries):
        seen = ledger.last_sequence()
        try:
            steps = _with_consequences(actor, prepare())
        except Collision:
            continue
        with ledger.writing(actor):
            stored_since = _stored_after(seen)
            if stored_since and any(step.is_overtaken(stored_since) for step in steps):
                continue
            yield _store(steps)
            return
    with ledger.writing(actor):
        yield _store(_with_consequences(actor, prepare()))


def _with_consequences(actor: ledger.Actor, prepared: Prepared[Any]) -> list[Prepared[Any]]:
    if ledger.is_rehearsing():
        return [prepared]
    return [prepared, *(foresee(actor, prepared.rows) for foresee in consequences)]


def _store(steps: list[Prepared[Any]]) -> Any:
    """Store a write and then its consequences. Return the write's own outcome."""
    outcomes = [step.store() for step in steps]
    return outcomes[0]


def _stored_after(sequence: int) -> list[Sealed]:
    """Return the sealed rows that have a later ledger entry."""
    entries = LedgerEntry.objects.filter(sequence__gt=sequence).exclude(object_hash="")
    ids_by_model = defaultdict(list)
    for label, pk in entries.values_list("object_type", "object_id"):
        ids_by_model[label].append(pk)
    stored: list[Sealed] = []
    for label, ids in ids_by_model.items():
        rows = apps.get_model(label).objects.filter(pk__in=ids)
        # A result's input and output can run to megabytes, and no check needs them.
        if hasattr(rows, "light"):
            rows = rows.light()
        stored += rows
    return stored
