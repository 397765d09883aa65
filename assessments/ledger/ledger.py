"""Every write goes through here, and adds its entries in the same transaction."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.db import connection, models, transaction
from django.utils import timezone

from assessments.ledger import write_lock
from assessments.ledger.models import GENESIS, LedgerEntry
from assessments.ledger.sealing import Sealed

S = TypeVar("S", bound=Sealed)
_BATCH = 1000

Actor = AbstractBaseUser | AnonymousUser | None
"""The member who writes, or None for the portal itself. The model of members lies in a layer above this one."""


@dataclass(frozen=True)
class Write:
    """One transaction under the write lock. All its rows and entries get the same moment."""

    actor: Actor
    moment: datetime


@dataclass(frozen=True)
class Event:
    """What an entry will say. Without `organisation_id`, the entry belongs to the organisation of its subject."""

    action: str
    subject: models.Model
    details: dict[str, Any] = field(default_factory=dict)
    organisation_id: int | None = None


_write: ContextVar[Write | None] = ContextVar("write", default=None)
_rehearsing: ContextVar[bool] = ContextVar("rehearsing", default=False)


@contextmanager
def writing(actor: Actor = None) -> Iterator[Write]:
    """Run the block in a transaction that holds the one write lock, so keep slow work outside it.

    Writes therefore commit in the order of their moments, which makes `as_of` exact, and a check made inside the
    block still holds at its end. A nested block shares the outer moment, and its actor unless it names one.
    """
    outer = _write.get()
    with transaction.atomic():
        if outer is None:
            write = Write(actor, _lock())
        else:
            write = Write(actor or outer.actor, outer.moment)
        token = _write.set(write)
        try:
            yield write
        finally:
            _write.reset(token)


def _lock() -> datetime:
    """Take the write lock, and return the moment of this write."""
    with connection.cursor() as cursor:
        write_lock.take(cursor)
        # A clock that is set back must not put a write before its predecessor.
        cursor.execute(
            "SELECT greatest(clock_timestamp(), max(created_at) + interval '1 microsecond') FROM audit_ledgerentry"
        )
        return cursor.fetchone()[0]


@contextmanager
def without_entries(actor: Actor = None) -> Iterator[None]:
    """Let the writes in the block take no lock and add no entry. This is only for `rehearsals`, which roll back."""
    write_token = _write.set(Write(actor, timezone.now()))
    rehearsing_token = _rehearsing.set(True)
    try:
        yield
    finally:
        _rehearsing.reset(rehearsing_token)
        _write.reset(write_token)


def is_writing() -> bool:
    return _write.get() is not None


def is_rehearsing() -> bool:
    return _rehearsing.get()


def _current() -> Write:
    write = _write.get()
    if write is None:
        raise RuntimeError("the ledger is written inside ledger.writing() only")
    return write


def head() -> LedgerEntry | None:
    """Return the last entry, or None if the ledger is empty."""
    return LedgerEntry.objects.order_by("-sequence").first()


def last_sequence() -> int:
    """Return the number of the last entry, or 0 if the ledger is empty."""
    return _end_of_chain()[0]


def _end_of_chain() -> tuple[int, str]:
    """Return the number and the hash that the next entry follows."""
    last = head()
    if last is None:
        return 0, GENESIS
    return last.sequence, last.hash


def record(events: Iterable[Event]) -> None:
    """Add an entry for each event to the chain. Call this inside `writing`."""
    if is_rehearsing():
        return
    write = _current()
    sequence, previous_hash = _end_of_chain()
    entries = []
    for event in events:
        sequence += 1
        entry = _entry(event, write, sequence, previous_hash)
        entries.append(entry)
        previous_hash = entry.hash
    LedgerEntry.objects.bulk_create(entries, batch_size=_BATCH)
    if entries:
        write_lock.note_stored()


def _entry(event: Event, write: Write, sequence: int, previous_hash: str) -> LedgerEntry:
    entry = LedgerEntry(
        sequence=sequence,
        created_at=write.moment,
        organisation_id=event.organisation_id or getattr(event.subject, "organisation_id", None),
        action=event.action,
        object_type=event.subject._meta.label_lower,
        object_id=str(event.subject.pk),
        details=event.details,
        previous_hash=previous_hash,
    )
    if write.actor:
        entry.actor_id = write.actor.pk
        # A member may be renamed, so the entry keeps the name that they had.
        entry.actor_name = write.actor.get_username()
    if isinstance(event.subject, Sealed):
        entry.object_hash = event.subject.hash
    entry.hash = entry.computed_hash()
    return entry


def seal(action: str, rows: Sequence[S]) -> Sequence[S]:
    """Store new rows of one model, each with its hash and its ledger entry."""
    if not rows:
        return rows
    moment = _current().moment
    for row in rows:
        # The hash covers these ids, so it cannot wait until Django fills them in.
        for key, linked in row.links_without_id().items():
            setattr(row, key.name, linked)
        row.created_at = moment
        row.hash = row.computed_hash()
    type(rows[0])._default_manager.bulk_create(rows, batch_size=_BATCH)
    record(Event(action, row, row.ledger_details()) for row in rows)
    return rows


def seal_one(action: str, row: S) -> S:
    """Store one new row, as `seal` does."""
    return seal(action, [row])[0]
