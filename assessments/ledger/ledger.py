"""Every write goes through here, and adds its entries in the same transaction."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, TypeVar

from django.db import connection, models, transaction
from django.utils import timezone

from assessments.ledger import write_lock
from assessments.ledger.models import GENESIS, LedgerEntry
from assessments.ledger.sealing import Sealed

S = TypeVar("S", bound=Sealed)
_BATCH = 1000


@dataclass(frozen=True)
class Write:
    actor: Any
    moment: datetime


@dataclass(frozen=True)
class Event:
    action: str
    subject: models.Model
    details: dict[str, Any] = field(default_factory=dict)
    organisation_id: int | None = None


_write: ContextVar[Write | None] = ContextVar("write", default=None)
_rehearsing: ContextVar[bool] = ContextVar("rehearsing", default=False)


@contextmanager
def writing(actor: Any = None) -> Iterator[Write]:
    """A transaction that holds the one write lock, so keep slow work outside it.

    Writes therefore commit in the order of their moments, which makes `as_of` exact, and a check made inside the
    block still holds at its end. A nested block shares the outer moment, and its actor unless it names one.
    """
    outer = _write.get()
    with transaction.atomic():
        write = Write(actor or (outer and outer.actor), outer.moment if outer else _lock())
        token = _write.set(write)
        try:
            yield write
        finally:
            _write.reset(token)


def _lock() -> datetime:
    with connection.cursor() as cursor:
        write_lock.take(cursor)
        # A clock that is set back must not put a write before its predecessor.
        cursor.execute(
            "SELECT greatest(clock_timestamp(), max(created_at) + interval '1 microsecond') FROM audit_ledgerentry"
        )
        return cursor.fetchone()[0]


@contextmanager
def without_entries(actor: Any = None) -> Iterator[None]:
    """For `rehearsals`, which roll back: the writes in the block take no lock and add no entry."""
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
    return LedgerEntry.objects.order_by("-sequence").first()


def record(events: Iterable[Event]) -> None:
    if is_rehearsing():
        return
    write, last = _current(), head()
    sequence, previous = (last.sequence, last.hash) if last else (0, GENESIS)
    entries = []
    for event in events:
        sequence += 1
        entry = LedgerEntry(
            sequence=sequence,
            created_at=write.moment,
            actor=write.actor,
            actor_name=write.actor.username if write.actor else "",
            organisation_id=event.organisation_id or getattr(event.subject, "organisation_id", None),
            action=event.action,
            object_type=event.subject._meta.label_lower,
            object_id=str(event.subject.pk),
            object_hash=event.subject.hash if isinstance(event.subject, Sealed) else "",
            details=event.details,
            previous_hash=previous,
        )
        entry.hash = previous = entry.computed_hash()
        entries.append(entry)
    LedgerEntry.objects.bulk_create(entries, batch_size=_BATCH)
    if entries:
        write_lock.note_stored()


def seal(action: str, rows: Sequence[S]) -> Sequence[S]:
    """Store new rows of one model, each with its hash and its ledger entry."""
    if rows:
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
    return seal(action, [row])[0]
