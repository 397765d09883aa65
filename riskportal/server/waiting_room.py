"""Clients that wait for a job or a batch, without a thread or a database connection of their own.

The view answers twice, and at once each time: when the client arrives, and when its wait is over. In between, one
query for all waiters tells which work has ended.
"""

import asyncio
import logging
import re
import time
from collections import defaultdict
from dataclasses import replace
from functools import partial
from wsgiref.types import WSGIApplication, WSGIEnvironment

from django.db import connection as database

from assessments.api import waiting
from assessments.api.waiting import Ticket, Work
from assessments.operations import middleware
from riskportal.server import gateway
from riskportal.server.connection import Connection
from riskportal.server.gateway import Answer
from riskportal.server.lanes import Lanes

logger = logging.getLogger(__name__)
_ROUTES = re.compile(r"/api/v1/(jobs|batches)/[0-9]+")
_REQUEST_ID = "X-Request-ID"
Question = tuple[object, ...]


def wants_to_wait(environ: WSGIEnvironment) -> bool:
    if environ["REQUEST_METHOD"] not in ("GET", "HEAD") or "wait=" not in environ["QUERY_STRING"]:
        return False
    return _ROUTES.fullmatch(environ["PATH_INFO"]) is not None


def _question(environ: WSGIEnvironment, is_resumed: bool) -> Question:
    """All that the answer may depend on, the caller's token included."""
    told = {(key, value) for key, value in environ.items() if isinstance(value, str) and key != "HTTP_X_REQUEST_ID"}
    return is_resumed, frozenset(told)


def _ended(awaited: set[Work]) -> set[Work]:
    try:
        return waiting.ended_among(awaited)
    except Exception as error:
        # The view then tells each waiter what is wrong, or finds that all is well again.
        logger.warning("the work that clients wait for could not be looked up: %s", error)
        database.close()
        return awaited


class WaitingRoom:
    def __init__(self, application: WSGIApplication, lanes: Lanes, seats: int) -> None:
        self._application = application
        self._lanes = lanes
        self._free_seats = seats
        self._calls: dict[Work, set[asyncio.Future[None]]] = defaultdict(set)
        self._queued: dict[Question, asyncio.Future[tuple[Answer, Ticket]]] = {}
        self._turnstile = asyncio.Lock()
        self._is_closed = False
        self._watching = asyncio.create_task(self._watch())

    async def answer(self, environ: WSGIEnvironment, connection: Connection) -> Answer:
        started = time.perf_counter()
        request_id = middleware.request_id_from(environ.get("HTTP_X_REQUEST_ID", ""))
        environ["HTTP_X_REQUEST_ID"] = request_id
        answer, ticket = await self._ask(environ, is_resumed=False)
        headers = []
        if ticket.work is not None:
            seconds_left = ticket.seconds - (time.perf_counter() - started)
            if await self._wait(ticket.work, seconds_left, connection):
                answer, _ = await self._ask(environ, is_resumed=True)
            else:
                headers.append(("Connection", "close"))
        seconds = time.perf_counter() - started
        method = environ["REQUEST_METHOD"]
        middleware.note(request_id, method, environ["PATH_INFO"], ticket.route, answer.status, seconds)
        headers += [(name, value) for name, value in answer.headers if name != _REQUEST_ID]
        return replace(answer, headers=[*headers, (_REQUEST_ID, request_id)])

    def close(self) -> None:
        """Send every waiter away with the answer that it got on arrival."""
        self._is_closed = True
        self._watching.cancel()
        self._call(set(self._calls))

    async def _ask(self, environ: WSGIEnvironment, is_resumed: bool) -> tuple[Answer, Ticket]:
        """Run the view, once for all who ask exactly the same while it is queued."""
        question = _question(environ, is_resumed)
        shared = self._queued.get(question)
        if shared is None:
            lane = self._lanes.starting_waits
            if is_resumed:
                lane = self._lanes.ending_waits
            shared = asyncio.get_running_loop().create_future()
            # It is listed before the thread can start, since the thread takes it off the list.
            self._queued[question] = shared
            running = lane.run(partial(self._run_view, question, environ, Ticket(is_resumed)))
            running.add_done_callback(partial(_pass_on, shared))
        outcome = await asyncio.shield(shared)
        await self._take_turn()
        return outcome

    async def _take_turn(self) -> None:
        """Let one waiter pass in each round of the loop. Thousands that wake together would hold up all others."""
        async with self._turnstile:
            await asyncio.sleep(0)

    def _run_view(self, question: Question, environ: WSGIEnvironment, ticket: Ticket) -> tuple[Answer, Ticket]:
        # Whoever asks from here on needs an answer that is read later than this one.
        del self._queued[question]
        answer = gateway.call(self._application, environ | {middleware.TICKET: ticket})
        answer.read_all()
        return answer, ticket

    async def _wait(self, work: Work, seconds: float, connection: Connection) -> bool:
        """Wait for the work's end or for the time to pass. Return False if the wait was cut short instead."""
        if self._is_closed or not self._free_seats:
            return False
        call = asyncio.get_running_loop().create_future()
        hang_up = asyncio.create_task(connection.hang_up())
        self._calls[work].add(call)
        self._free_seats -= 1
        try:
            await asyncio.wait([call, hang_up], timeout=max(seconds, 0), return_when=asyncio.FIRST_COMPLETED)
            await self._take_turn()
            has_left = hang_up.done()
        finally:
            self._free_seats += 1
            self._calls[work].discard(call)
            if not self._calls[work]:
                del self._calls[work]
            hang_up.cancel()
        # Only one task at a time may read from the client.
        await asyncio.wait([hang_up])
        return not has_left and not self._is_closed

    async def _watch(self) -> None:
        while True:
            await asyncio.sleep(waiting.POLL_SECONDS)
            if self._calls:
                self._call(await self._lanes.ending_waits.run(partial(_ended, set(self._calls))))

    def _call(self, ended: set[Work]) -> None:
        for work in ended:
            for call in self._calls.get(work, ()):
                if not call.done():
                    call.set_result(None)


def _pass_on(shared: asyncio.Future[tuple[Answer, Ticket]], finished: asyncio.Future[tuple[Answer, Ticket]]) -> None:
    if finished.cancelled():
        shared.cancel()
    elif error := finished.exception():
        shared.set_exception(error)
    else:
        shared.set_result(finished.result())
