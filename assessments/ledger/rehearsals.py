"""Transactions that are always rolled back: dry runs, and a look at how things would stand after a write.

A rehearsal takes no write lock and adds no ledger entry, and nobody else ever sees its rows.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from itertools import groupby
from secrets import randbelow
from typing import TypeVar

from django.db import IntegrityError, OperationalError, connection, transaction
from django.utils import timezone
from psycopg import errors

from assessments.common.errors import Conflict
from assessments.ledger import ledger
from assessments.ledger.sealing import Sealed
from plugins.sdk import Message

T = TypeVar("T")
# Later than any real id, since the order of ids is the order of events. Real ids are thus not used up.
_PROVISIONAL_IDS = 2**62
# Below PostgreSQL's deadlock timeout of 1 s, so that a rehearsal gives way and a real write never does.
_PATIENCE = "500ms"
_MOST_TRIES = 20
_BATCH = 1000

_COLLIDED = Message(
    "Someone else is changing the same records. Try again in a moment.",
    "Iemand anders wijzigt dezelfde gegevens. Probeer het zo opnieuw.",
)


class Collision(Conflict):
    """Someone else is writing the same rows as a rehearsal."""


@contextmanager
def rehearsing(actor: ledger.Actor = None) -> Iterator[None]:
    """Take every step of the writes in the block, and store none."""
    holds_lock = ledger.is_writing()
    try:
        with transaction.atomic(), ledger.without_entries(actor):
            if not holds_lock:
                with connection.cursor() as cursor:
                    cursor.execute("SELECT set_config('lock_timeout', %s, true)", [_PATIENCE])
            yield
            transaction.set_rollback(True)
    except (IntegrityError, OperationalError) as error:
        collided = isinstance(error.__cause__, errors.UniqueViolation | errors.LockNotAvailable)
        if holds_lock or not collided:
            raise
        raise Collision(_COLLIDED) from None


def rehearse(actor: ledger.Actor, steps: Callable[[], T]) -> T:
    """Return what the steps of a dry run give. They start again each time that they have to give way to others."""
    for _ in range(_MOST_TRIES - 1):
        with suppress(Collision), rehearsing(actor):
            return steps()
    with rehearsing(actor):
        return steps()


@contextmanager
def as_if_stored(rows: Sequence[Sealed]) -> Iterator[dict[int, Sealed]]:
    """Let the queries in the block see these unsaved rows. Yield the rows by the provisional ids that they get.

    A row comes after the rows that it refers to. The rows themselves stay unsaved.
    """
    # A range of its own, so that two rehearsals at once do not wait for each other's ids.
    first_id = _PROVISIONAL_IDS + randbelow(2**30) * 2**30
    by_id = dict(enumerate(rows, start=first_id))
    ids = {id(row): pk for pk, row in by_id.items()}
    stand_ins = [_stand_in(row, ids) for row in rows]
    with rehearsing():
        for model, alike in groupby(stand_ins, lambda row: type(row)):
            model._default_manager.bulk_create(alike, batch_size=_BATCH)
        yield by_id


def _stand_in(row: Sealed, ids: dict[int, int]) -> Sealed:
    """Return a copy of a row, with provisional ids for itself and for the unsaved rows that it refers to."""
    stand_in = copy(row)
    stand_in.pk = ids[id(row)]
    stand_in.created_at = timezone.now()
    for key, linked in row.links_without_id().items():
        # Setting the id also drops the copy's link to the unsaved row.
        setattr(stand_in, key.attname, ids[id(linked)])
    return stand_in
