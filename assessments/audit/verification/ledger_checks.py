"""Check the ledger's chain, and the rows that may change against what it last says about them.

Each check yields a sentence for each fault that it finds.
"""

# English only: this module speaks only through `riskportal verify`.

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db.models import CharField, Exists, Model, OuterRef, QuerySet, Subquery
from django.db.models.fields.json import KT
from django.db.models.functions import Cast
from knox.models import AuthToken

from assessments.accounts.models import Logged, User
from assessments.audit.inquiries import REPORTED
from assessments.common.hashing import digest
from assessments.ledger.models import GENESIS, LedgerEntry
from assessments.runs.models import Job


@dataclass(frozen=True)
class Head:
    """A ledger entry that someone noted."""

    sequence: int
    hash: str

    def __str__(self) -> str:
        return f"{self.sequence}:{self.hash}"


def name_of(model: type[Model], pk: int | str) -> str:
    return f"{model._meta.label_lower} {pk}"


def entries_about(model: type[Model], column: str = "pk") -> QuerySet[LedgerEntry]:
    """Return, for a subquery, the entries about the row that this column of the outer query names, newest first."""
    about = {"object_type": model._meta.label_lower, "object_id": Cast(OuterRef(column), CharField())}
    return LedgerEntry.objects.filter(**about).order_by("-sequence")


def chain() -> Iterator[str]:
    """Check that the entries have no gaps, match their hashes, name their predecessors, and follow in time."""
    expected_sequence = 1
    previous_hash = GENESIS
    previous_moment = None
    for entry in LedgerEntry.objects.order_by("sequence").iterator():
        missing = entry.sequence - expected_sequence
        if missing > 1:
            yield f"ledger entry {expected_sequence} is missing, and so are the {missing - 1} after it"
        elif missing == 1:
            yield f"ledger entry {expected_sequence} is missing"
        elif entry.computed_hash() != entry.hash:
            yield f"ledger entry {entry.sequence} has been changed: it does not match its hash"
        elif entry.sequence != expected_sequence or entry.previous_hash != previous_hash:
            yield f"ledger entry {entry.sequence} does not follow from the entry before it; one of them was replaced"
        elif previous_moment and entry.created_at < previous_moment:
            yield f"ledger entry {entry.sequence} is dated before the entry before it"
        expected_sequence = entry.sequence + 1
        previous_hash = entry.hash
        previous_moment = entry.created_at


def noted_head(head: Head) -> Iterator[str]:
    """Check that a noted entry is still there. With a sound chain, that proves that all before it are too."""
    entry = LedgerEntry.objects.filter(sequence=head.sequence).first()
    if entry is None:
        yield f"the noted ledger entry {head.sequence} is not there: history has been cut short"
    elif entry.hash != head.hash:
        yield f"ledger entry {head.sequence} is not the one that was noted: history has been rewritten"


def removed_rows() -> Iterator[str]:
    """Check that each row that an entry names still exists."""
    kinds = set(LedgerEntry.objects.values_list("object_type", flat=True).distinct())
    for model in apps.get_models():
        if model._meta.label_lower in kinds:
            rows = model._default_manager.alias(id_text=Cast("pk", CharField())).filter(id_text=OuterRef("object_id"))
            orphans = LedgerEntry.objects.filter(~Exists(rows), object_type=model._meta.label_lower)
            for pk, sequence in orphans.order_by("sequence").values_list("object_id", "sequence").iterator():
                yield f"{name_of(model, pk)} has been removed: ledger entry {sequence} names it"


def accounts() -> Iterator[str]:
    """Check that each organisation and member is as the ledger last recorded it."""
    for model in apps.get_models():
        if issubclass(model, Logged):
            states = entries_about(model).filter(action__regex=r"\.(created|changed)$").values("details")
            rows = model._default_manager.annotate(logged=Subquery(states[:1])).order_by("pk")
            for row in rows.iterator():
                yield from _against_logged_state(row, row.logged)


def _against_logged_state(row: Logged, logged: dict[str, Any] | None) -> Iterator[str]:
    name = f"{name_of(type(row), row.pk)} ({row})"
    if logged is None:
        yield f"{name} has been added behind the ledger's back"
        return
    state = row.logged_state()
    if changed := [field for field, value in logged.items() if state.get(field, value) != value]:
        yield f"{name} has been changed behind the ledger's back: {', '.join(changed)}"


def tokens() -> Iterator[str]:
    """Check that each token was issued, has not been revoked, and expires no later than it was meant to."""
    events = entries_about(User, "user").filter(action__startswith="token.")
    events = events.alias(key=KT("details__token")).filter(key=OuterRef("token_key"))
    known = AuthToken.objects.annotate(
        action=Subquery(events.values("action")[:1]), details=Subquery(events.values("details")[:1])
    )
    for token in known.order_by("created").iterator():
        name = f"a token of {name_of(User, token.user_id)}"
        if token.action != "token.issued":
            yield f"{name} has been added behind the ledger's back"
        elif token.expiry is None or token.expiry > datetime.fromisoformat(token.details["expires_at"]):
            yield f"{name} has been made to last longer than the ledger says"


def jobs() -> Iterator[str]:
    """Check each job's state, result and report against its entries."""
    events = entries_about(Job)
    logged = Job.objects.annotate(
        action=Subquery(events.values("action")[:1]),
        details=Subquery(events.values("details")[:1]),
        reported=Subquery(events.filter(action=REPORTED).values("details")[:1]),
    )
    for job in logged.only("state", "result", "report").order_by("pk").iterator(100):
        name = name_of(Job, job.pk)
        if job.action is None:
            yield f"{name} has been added behind the ledger's back"
        elif job.details.get("result") != job.result_id or job.action != _last_action_of(job):
            yield f"{name} has not ended as the ledger says"
        elif job.reported and job.reported["report_hash"] != digest(job.report):
            yield f"the report of {name} has been changed"


def _last_action_of(job: Job) -> str:
    """Return the action that the last entry about a job should have. Starting to run adds no entry."""
    if job.is_open:
        return "job.accepted"
    return f"job.{job.state}"
