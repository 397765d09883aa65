"""A job's life: accepted, claimed, and ended exactly once. Every step is decided by its row in PostgreSQL."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import Exists, Expression, F, Func, JSONField, OuterRef, QuerySet, Value
from django.db.models.functions import Coalesce, Now
from django.utils import timezone

from assessments.accounts.models import User
from assessments.common.errors import Conflict, Forbidden
from assessments.ledger import ledger
from assessments.runs.jobs import broker
from assessments.runs.models import Job
from plugins.sdk import Cancelled, Message, Problem, text
from plugins.sdk.errors import summary_of
from plugins.sdk.messages import dutch, dutch_in

logger = logging.getLogger("riskportal.jobs")
SMALL = "small"
LARGE = "large"
_LONGEST_MESSAGE = 2000

ENDED_AS: dict[str, Message] = {
    Job.State.SUCCEEDED: Message("succeeded", "geslaagd"),
    Job.State.REFUSED: Message("refused", "geweigerd"),
    Job.State.FAILED: Message("failed", "mislukt"),
    Job.State.CANCELLED: Message("cancelled", "geannuleerd"),
}
_FAILED = text("Failed. {cause}", "Mislukt. {cause}")


def accept(jobs: Sequence[Job], after: Mapping[int, Iterable[Job]] | None = None) -> Sequence[Job]:
    """Store new jobs, and wake a worker once that has committed. `after` gives, by position, what each waits for."""
    waits = {position: list(others) for position, others in (after or {}).items() if others}
    with ledger.writing() as write:
        for position, job in enumerate(jobs):
            job.created_at = write.moment
            job.state = Job.State.QUEUED
            if position in waits:
                job.state = Job.State.WAITING
        Job.objects.bulk_create(jobs, batch_size=500)
        links = [(jobs[position].pk, other.pk) for position, others in waits.items() for other in set(others)]
        Job.after.through.objects.bulk_create(Job.after.through(from_job_id=a, to_job_id=b) for a, b in links)
        ledger.record(ledger.Event("job.accepted", job, {"kind": job.kind}) for job in jobs)
        _send_on_commit([(job.pk, job.queue) for job in jobs if job.state == Job.State.QUEUED])
    for job in jobs:
        logger.info("job accepted", extra={"fields": {"job_id": job.pk}})
    return jobs


def submit(user: User, kind: Job.Kind, request: dict[str, Any], queue: str = SMALL) -> Job:
    """Accept a job that is no calculation. The caller has checked that the user may ask for it."""
    if user.organisation is None:
        raise Forbidden(
            Message(
                "Only a member of an organisation may start a job.",
                "Alleen een medewerker van een organisatie mag een taak starten.",
            )
        )
    with ledger.writing(user):
        return accept([Job(kind=kind, organisation=user.organisation, author=user, queue=queue, request=request)])[0]


def _send_on_commit(messages: list[tuple[int, str]]) -> None:
    if messages:
        transaction.on_commit(lambda: broker.send(messages), robust=True)


def logged(message: str, beside: object = None) -> dict[str, Expression]:
    """Return the columns for an update that adds a line to a job's log.

    `beside` holds what else that update stores, so that the Dutch of its messages is kept too.
    """
    line = [{"at": timezone.now().isoformat(timespec="seconds"), "message": printable(message)}]
    dutch_so_far = Coalesce("dutch", Value({}, JSONField()))
    return {"log": _extended(F("log"), line), "dutch": _extended(dutch_so_far, dutch_in([line, beside]))}


def _extended(stored: F | Expression, more: object) -> Func:
    """Return the SQL that appends to a JSON list, or adds to a JSON object."""
    return Func(stored, Value(more, JSONField()), template="%(expressions)s", arg_joiner=" || ")


def printable(message: str) -> Message:
    """Return a message as PostgreSQL can store it, whatever a plugin or a file put in it."""
    return Message.verbatim(_storable(message), _storable(dutch(message)))


def _storable(wording: str) -> str:
    return wording[:_LONGEST_MESSAGE].replace("\x00", "\ufffd").encode(errors="replace").decode()


def claim(job_id: int) -> Job | None:
    """Take a queued job. Messages can come twice; only one claim succeeds."""
    with transaction.atomic():
        taken = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
            state=Job.State.RUNNING,
            attempts=F("attempts") + 1,
            progress=0,
            started_at=Now(),
            heartbeat_at=Now(),
            **logged(Message("Started.", "Gestart.")),
        )
        if not taken:
            return None
        return Job.objects.only("attempts", "queue").get(pk=job_id)


def pass_on(job_id: int) -> None:
    """Leave a queued job to another worker, after its message came to one that is stopping."""
    _send_on_commit(list(Job.objects.filter(pk=job_id, state=Job.State.QUEUED).values_list("pk", "queue")))


def attempt(job: Job) -> QuerySet[Job]:
    """Return the job's row for as long as this attempt holds it: not cancelled, and not given to another worker."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)


@contextmanager
def finishing(job: Job) -> Iterator[dict[str, Any]]:
    """Store a job's work and its success in one transaction. Put its `result` or `report` in the yielded dict."""
    with ledger.writing(job.author):
        if not attempt(job).select_for_update().values_list("pk"):
            raise Cancelled
        outcome: dict[str, Any] = {}
        yield outcome
        _end(attempt(job), Job.State.SUCCEEDED, Message("Finished.", "Voltooid."), progress=1, frozen=None, **outcome)


def refuse(job: Job, problems: Iterable[Problem], **fields: Any) -> None:
    """End a job whose input is at fault."""
    storable = [Problem(printable(problem.field), printable(problem.message)) for problem in problems]
    listed = [{"field": problem.field, "message": problem.message} for problem in storable]
    error = summary_of(storable)
    last_line = Message("Refused. {cause}", "Geweigerd. {cause}", cause=error)
    _end(attempt(job), Job.State.REFUSED, last_line, error=error, problems=listed, **fields)


def fail(job: Job, error: str) -> None:
    """End a job that crashed or met a limit."""
    _end(attempt(job), Job.State.FAILED, _FAILED.format(cause=error), error=printable(error))


def retry(job: Job, cause: str, most_faults: int, held: QuerySet[Job] | None = None) -> None:
    """Count a fault, and queue the job again unless it has had too many.

    `held` narrows `attempt(job)`, for a caller whose reason must still hold at the moment of writing.
    """
    if held is None:
        held = attempt(job)
    one_more = F("faults") + 1
    if _queue_again(job, held.filter(faults__lt=most_faults - 1), cause, faults=one_more):
        return
    exhausted = held.filter(faults__gte=most_faults - 1)
    if exhausted.exists():
        error = Message(
            "{cause} Gave up after {count} attempts that ended in a fault.",
            "{cause} Gestaakt na {count} pogingen die op een storing uitliepen.",
            cause=cause,
            count=most_faults,
        )
        _end(exhausted, Job.State.FAILED, _FAILED.format(cause=error), error=error, faults=one_more)


def hand_back(job: Job, cause: str) -> None:
    """Queue a job again without counting a fault, as its worker is stopping."""
    _queue_again(job, attempt(job), cause)


def _queue_again(job: Job, held: QuerySet[Job], cause: str, **fields: Any) -> bool:
    log = logged(cause + Message(" Queued again.", " Opnieuw in de wachtrij gezet."))
    if not held.update(state=Job.State.QUEUED, progress=0, sent_at=None, **log, **fields):
        return False
    _send_on_commit([(job.pk, job.queue)])
    return True


def cancel(user: User, job: Job) -> Job:
    """End the job now. Its worker notices within moments, and nothing that it still computes is stored."""
    if user.organisation_id != job.organisation_id:
        raise Forbidden(
            Message(
                "Only the organisation that started a job may cancel it.",
                "Alleen de organisatie die een taak startte, mag die annuleren.",
            )
        )
    last_line = Message("Cancelled by {user}.", "Geannuleerd door {user}.", user=user.username)
    with ledger.writing(user):
        cancelled = _end(Job.objects.filter(pk=job.pk), Job.State.CANCELLED, last_line)
    job.refresh_from_db()
    if not cancelled and job.state != Job.State.CANCELLED:
        raise Conflict(
            Message(
                "The job has already ended: it {state}.",
                "De taak is al geëindigd: die is {state}.",
                state=ENDED_AS[job.state],
            )
        )
    return job


def _end(rows: QuerySet[Job], state: Job.State, message: str, **fields: Any) -> bool:
    """End the job among `rows` if it is still open, and tell whether it was. `message` is the last line of its log."""
    fields |= logged(message, beside=fields)
    with ledger.writing() as write:
        job = rows.filter(state__in=Job.OPEN).select_for_update().only("organisation").first()
        if job is None:
            return False
        Job.objects.filter(pk=job.pk).update(state=state, finished_at=write.moment, **fields)
        details = {}
        if fields.get("result"):
            details["result"] = fields["result"].pk
        ledger.record([ledger.Event(f"job.{state}", job, details)])
        _release(job)
    logger.info("job %s", state, extra={"fields": {"job_id": job.pk}})
    return True


def _release(ended: Job) -> None:
    """Queue the jobs that waited for this one last."""
    unfinished = Job.after.through.objects.filter(from_job=OuterRef("pk"), to_job__state__in=Job.OPEN)
    ready = list(ended.before.filter(~Exists(unfinished), state=Job.State.WAITING).values_list("pk", "queue"))
    if ready:
        Job.objects.filter(pk__in=[pk for pk, _ in ready]).update(state=Job.State.QUEUED)
        _send_on_commit(ready)
