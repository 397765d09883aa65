"""Check the ledger's chain, and the rows that may change against what it last says about them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db.models import CharField, Exists, OuterRef, Subquery
from django.db.models.fields.json import KT
from django.db.models.functions import Cast
from knox.models import AuthToken

from assessments.accounts.models import Logged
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


def name_of(model: Any, pk: Any) -> str:
    return f"{model._meta.label_lower} {pk}"


def entries_about(model: Any, column: str = "pk") -> Any:
    """For a subquery: the entries about the outer query's row, newest first."""
    about = {"object_type": model._meta.label_lower, "object_id": Cast(OuterRef(column), CharField())}
    return LedgerEntry.objects.filter(**about).order_by("-sequence")


def chain() -> Iterator[str]:
    expected, previous, moment = 1, GENESIS, None
    for entry in LedgerEntry.objects.order_by("sequence").iterator():
        if entry.sequence > expected:
            more = f", and so are the {entry.sequence - expected - 1} after it" * (entry.sequence > expected + 1)
            yield f"ledger entry {expected} is missing{more}"
        elif entry.computed_hash() != entry.hash:
            yield f"ledger entry {entry.sequence} has been changed: it does not match its hash"
        elif (entry.sequence, entry.previous_hash) != (expected, previous):
            yield f"ledger entry {entry.sequence} does not follow from the entry before it; one of them was replaced"
        elif moment and entry.created_at < moment:
            yield f"ledger entry {entry.sequence} is dated before the entry before it"
        expected, previous, moment = entry.sequence + 1, entry.hash, entry.created_at


def noted_head(head: Head) -> Iterator[str]:
    """With a sound chain, an entry that is still there proves that all before it are too."""
    entry = LedgerEntry.objects.filter(sequence=head.sequence).first()
    if entry is None:
        yield f"the noted ledger entry {head.sequence} is not there: history has been cut short"
    elif entry.hash != head.hash:
        yield f"ledger entry {head.sequence} is not the one that was noted: history has been rewritten"


def removed_rows() -> Iterator[str]:
    kinds = set(LedgerEntry.objects.values_list("object_type", flat=True).distinct())
    for model in apps.get_models():
        if model._meta.label_lower in kinds:
            rows = model._default_manager.alias(id_text=Cast("pk", CharField())).filter(id_text=OuterRef("object_id"))
            orphans = LedgerEntry.objects.filter(~Exists(rows), object_type=model._meta.label_lower)
            for pk, sequence in orphans.order_by("sequence").values_list("object_id", "sequence").iterator():
                yield f"{name_of(model, pk)} has been removed: ledger entry {sequence} names it"


def accounts() -> Iterator[str]:
    for model in apps.get_models():
        if issubclass(model, Logged):
            states = entries_about(model).filter(action__regex=r"\.(created|changed)$").values("details")
            rows: Any = model._default_manager.annotate(logged=Subquery(states[:1])).order_by("pk")
            for row in rows.iterator():
                yield from _against_logged_state(row)


def _against_logged_state(row: Any) -> Iterator[str]:
    name, state = f"{name_of(row, row.pk)} ({row})", row.logged_state()
    if row.logged is None:
        yield f"{name} has been added behind the ledger's back"
    elif changed := [field for field, value in row.logged.items() if state.get(field, value) != value]:
        yield f"{name} has been changed behind the ledger's back: {', '.join(changed)}"


def tokens() -> Iterator[str]:
    member = AuthToken._meta.get_field("user").related_model
    events = entries_about(member, "user").filter(action__startswith="token.")
    events = events.alias(key=KT("details__token")).filter(key=OuterRef("token_key"))
    known = AuthToken.objects.annotate(
        action=Subquery(events.values("action")[:1]), details=Subquery(events.values("details")[:1])
    )
    for token in known.order_by("created").iterator():
        name = f"a token of {name_of(member, token.user_id)}"
        if token.action != "token.issued":
            yield f"{name} has been added behind the ledger's back"
        elif token.expiry is None or token.expiry > datetime.fromisoformat(token.details["expires_at"]):
            yield f"{name} has been made to last longer than the ledger says"


def jobs() -> Iterator[str]:
    events = entries_about(Job)
    logged = Job.objects.annotate(
        action=Subquery(events.values("action")[:1]),
        details=Subquery(events.values("details")[:1]),
        reported=Subquery(events.filter(action=REPORTED).values("details")[:1]),
    )
    for job in logged.only("state", "result", "report").order_by("pk").iterator(100):
        name, action = name_of(Job, job.pk), "job.accepted" if job.is_open else f"job.{job.state}"
        if job.action is None:
            yield f"{name} has been added behind the ledger's back"
        elif (job.action, job.details.get("result")) != (action, job.result_id):
            yield f"{name} has not ended as the ledger says"
        elif job.reported and job.reported["report_hash"] != digest(job.report):
            yield f"the report of {name} has been changed"
