"""How an attempt ended without a result, and how that reaches the job's row.

The database may be unable to store an ending, often for the very reason that the attempt ended: it is full, or it is
being stopped together with the worker. The worker then keeps the ending, also on its own disk, until it can be stored.
Otherwise the job would pass for lost, and be computed again or be charged with a fault.
"""

import json
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from django.conf import settings

from assessments.runs.jobs import lifecycle
from assessments.runs.models import Job
from plugins.sdk.messages import Message, dutch


class Kind(StrEnum):
    # Another attempt would end the same way, so the job fails.
    FAILURE = "failure"
    # Another attempt may go well. A job is allowed only so many of these.
    FAULT = "fault"
    # The worker was told to stop, which costs the job nothing.
    STOP = "stop"


@dataclass(frozen=True)
class Ending:
    """`cause` is one or more sentences for the job's owner."""

    kind: Kind
    cause: str


STOPPED = Ending(Kind.STOP, Message("Its worker was stopped.", "Het rekenproces is gestopt."))
WORKER_DISK_FULL = Ending(
    Kind.FAILURE,
    Message(
        "The worker's disk is full. Tell the operator.",
        "De schijf van het rekenproces is vol. Meld het aan de systeembeheerder.",
    ),
)


def failure(cause: str) -> Ending:
    return Ending(Kind.FAILURE, cause)


def fault(cause: str) -> Ending:
    return Ending(Kind.FAULT, cause)


def store(job: Job, ending: Ending) -> None:
    """Write the ending to the job's row. Nothing changes if this attempt no longer holds the row."""
    if ending.kind == Kind.FAILURE:
        lifecycle.fail(job, ending.cause)
    elif ending.kind == Kind.FAULT:
        lifecycle.retry(job, ending.cause, settings.JOB_ATTEMPTS)
    else:
        lifecycle.hand_back(job, ending.cause)


def _folder() -> Path:
    return settings.HOME / "workers" / "endings"


def _note_of(job: Job) -> Path:
    return _folder() / f"{job.pk}-{job.attempts}.json"


def keep(job: Job, ending: Ending) -> None:
    """Note the ending on disk, so that it outlives this worker. A disk without room for that is no error."""
    note = _note_of(job)
    draft = note.with_suffix(".draft")
    content = {
        "job": job.pk,
        "attempt": job.attempts,
        "queue": job.queue,
        "kind": ending.kind,
        "cause": ending.cause,
        "cause_nl": dutch(ending.cause),
    }
    with suppress(OSError):
        note.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_text(json.dumps(content))
            draft.replace(note)
        finally:
            draft.unlink(missing_ok=True)


def forget(job: Job) -> None:
    with suppress(OSError):
        _note_of(job).unlink()


def kept() -> list[tuple[Job, Ending]]:
    """Return the attempts whose ending a worker of this home has noted and not yet stored."""
    found = []
    for note in sorted(_folder().glob("*.json")):
        try:
            content = json.loads(note.read_text())
        except FileNotFoundError:
            continue
        except ValueError:
            # A power cut can leave an empty file. Its job is then found as lost.
            note.unlink(missing_ok=True)
            continue
        job = Job(pk=content["job"], attempts=content["attempt"], queue=content["queue"])
        cause = Message.verbatim(content["cause"], content.get("cause_nl", content["cause"]))
        found.append((job, Ending(Kind(content["kind"]), cause)))
    return found
