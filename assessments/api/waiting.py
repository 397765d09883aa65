"""The parameter `wait` of jobs and batches.

The portal's own web server does the waiting, without a thread: the view only notes on a ticket what to wait for.
Under another WSGI server a few threads may wait, and further clients get the present state at once.
"""

import re
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

from drf_spectacular.utils import OpenApiParameter

from assessments.operations.middleware import TICKET
from assessments.runs.models import Job
from plugins.sdk import BadInput, Message

T = TypeVar("T")
MOST_WAIT_SECONDS = 60
POLL_SECONDS = 0.1
WAIT = OpenApiParameter(
    "wait", int, description=f"Wait up to this many seconds (at most {MOST_WAIT_SECONDS}) for the end."
)

_sleeping_threads = threading.BoundedSemaphore(4)


class Work(NamedTuple):
    """A job or a batch, as the jobs that have `number` in `column`."""

    column: Literal["pk", "batch"]
    number: int


@dataclass
class Ticket:
    """What the server and the view tell each other about a client that may have to wait."""

    is_resumed: bool
    """The wait is over, and the view is asked for the second time."""
    work: Work | None = None
    seconds: int = 0
    route: str = "none"


def ended_among(awaited: set[Work]) -> set[Work]:
    """Return the jobs and batches that have ended, in one query for each of the two kinds."""
    ended = set(awaited)
    for column in {work.column for work in awaited}:
        numbers = [work.number for work in awaited if work.column == column]
        still_open = Job.objects.filter(state__in=Job.OPEN, **{f"{column}__in": numbers})
        ended -= {Work(column, number) for number in still_open.values_list(column, flat=True).distinct()}
    return ended


def is_resumed(request: Any) -> bool:
    return TICKET in request.META and request.META[TICKET].is_resumed


def once_ended(request: Any, work: Work, fetch: Callable[[], T], is_open: Callable[[T], bool]) -> T:
    """Return what `fetch` gives, and see to it that the client waits for the work as long as it asked."""
    written = request.query_params.get("wait", "0")
    if not re.fullmatch("[0-9]{1,9}", written):
        raise BadInput(Message("give a whole number of seconds", "geef een geheel aantal seconden"), "wait")
    seconds = min(int(written), MOST_WAIT_SECONDS)
    found = fetch()
    if not seconds or not is_open(found):
        return found
    ticket = request.META.get(TICKET)
    if ticket is not None:
        ticket.work = work
        ticket.seconds = seconds
        return found
    if not _sleeping_threads.acquire(blocking=False):
        return found
    try:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and not ended_among({work}):
            time.sleep(POLL_SECONDS)
    finally:
        _sleeping_threads.release()
    return fetch()
