"""Serve the clients of one process: receive a request whole, let a thread answer it, and send the answer."""

import asyncio
import logging
import socket
import time
from contextlib import aclosing
from email.utils import formatdate
from wsgiref.types import WSGIApplication, WSGIEnvironment

import h11
from gunicorn.config import Config

from assessments.api.problems import MEDIA_TYPE, problem
from assessments.operations import request_bodies
from assessments.operations.middleware import QUEUED_SECONDS
from assessments.operations.request_bodies import Body, BodyRefused
from riskportal.server import gateway
from riskportal.server.connection import PATIENCE_SECONDS, PIECE_BYTES, Connection
from riskportal.server.gateway import Answer
from riskportal.server.lanes import Lanes
from riskportal.server.waiting_room import WaitingRoom, wants_to_wait

logger = logging.getLogger(__name__)
_WITHOUT_CONTENT = (204, 304)
# A client that has been quiet for less than this is not dropped to make room for another.
_LEAST_QUIET_SECONDS = 5


class Site:
    def __init__(self, application: WSGIApplication, config: Config, most_connections: int) -> None:
        self._application = application
        self._config = config
        self._most_connections = most_connections
        self._lanes = Lanes()
        # Waiters leave half of the connections to others.
        self._waiting_room = WaitingRoom(application, self._lanes, seats=most_connections // 2)
        self._conversations: set[asyncio.Task[None]] = set()
        self._connections: set[Connection] = set()
        self._is_stopping = False

    @property
    def connection_count(self) -> int:
        return len(self._conversations)

    def welcome(self, client: socket.socket) -> None:
        conversation = asyncio.create_task(self._converse(client))
        self._conversations.add(conversation)
        conversation.add_done_callback(self._conversations.discard)

    async def make_room(self) -> None:
        """Return once another client fits. While none does, those that have been quiet the longest are dropped."""
        while self.connection_count >= self._most_connections:
            before = time.monotonic() - _LEAST_QUIET_SECONDS
            quiet = [one for one in self._connections if one.quiet_since is not None and one.quiet_since < before]
            quiet.sort(key=lambda one: one.quiet_since or 0)
            for connection in quiet[: self._most_connections // 4]:
                connection.close()
            await asyncio.sleep(0.02)

    async def stop(self, seconds: float) -> None:
        """Give the requests that are under way this long to finish."""
        self._is_stopping = True
        self._waiting_room.close()
        for connection in self._connections:
            if connection.is_between_requests:
                connection.close()
        if self._conversations:
            await asyncio.wait(self._conversations, timeout=seconds)
        for conversation in self._conversations:
            conversation.cancel()
        # They remove their uploads as they end.
        await asyncio.gather(*self._conversations, return_exceptions=True)
        self._lanes.stop()

    async def _converse(self, client: socket.socket) -> None:
        connection = None
        try:
            if client.family != socket.AF_UNIX:
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection = Connection(*await asyncio.open_connection(sock=client, limit=PIECE_BYTES))
            self._connections.add(connection)
            while await self._serve_next(connection):
                pass
        except OSError:
            pass  # The client has left, or was too slow.
        except Exception:
            logger.exception("an answer broke off")
        finally:
            if connection is None:
                client.close()
            else:
                self._connections.discard(connection)
                connection.close()

    async def _serve_next(self, connection: Connection) -> bool:
        """Answer one request, and tell whether the connection can take another."""
        try:
            request = await connection.next_request()
            if request is None:
                return False
            environ = gateway.environment(request, connection, self._config)
        except h11.RemoteProtocolError as error:
            await connection.refuse(error)
            return False
        body = Body(environ)
        try:
            await self._receive(connection, body)
            environ[request_bodies.RECEIVED] = body
            answer = await self._answer(environ, connection)
        finally:
            await self._discard(body)
        try:
            await self._send(connection, answer, environ["REQUEST_METHOD"])
        finally:
            if not answer.is_complete:
                self._lanes.downloads.submit(answer.close)
        if connection.has_unread_body:
            await connection.linger()
        return connection.is_reusable and not self._is_stopping

    async def _receive(self, connection: Connection, body: Body) -> None:
        """A fault is kept with the body, so that the application refuses the request in its usual form."""
        try:
            body.check_announced_size()
            async with aclosing(connection.body()) as pieces:
                async for piece in pieces:
                    body.add(piece)
                    if body.needs_flush:
                        await self._lanes.uploads.run(body.flush)
        except BodyRefused as fault:
            body.fault = fault
        except TimeoutError:
            body.fault = request_bodies.stalled(PATIENCE_SECONDS)
        except (h11.RemoteProtocolError, ConnectionError):
            body.fault = request_bodies.broken_off()

    async def _discard(self, body: Body) -> None:
        # Removing a file of gigabytes takes too long for the loop.
        if body.is_on_disk:
            await self._lanes.uploads.run(body.close)

    async def _answer(self, environ: WSGIEnvironment, connection: Connection) -> Answer:
        queued_at = time.monotonic()

        def work() -> Answer:
            environ[QUEUED_SECONDS] = time.monotonic() - queued_at
            return gateway.call(self._application, environ)

        try:
            if wants_to_wait(environ) and not request_bodies.is_announced(environ):
                return await self._waiting_room.answer(environ, connection)
            return await self._lanes.for_request(environ).run(work)
        except Exception:
            # Django answers for its views, so this is a download whose first piece could not be read.
            logger.exception("an answer could not be started")
            failure = problem(500)
            headers = [("Content-Type", MEDIA_TYPE)]
            return Answer(500, failure.reason_phrase, headers, failure.content, is_complete=True)

    async def _send(self, connection: Connection, answer: Answer, method: str) -> None:
        has_content = method != "HEAD" and answer.status not in _WITHOUT_CONTENT
        headers = [*answer.headers, ("Date", formatdate(usegmt=True))]
        if self._is_stopping or connection.has_unread_body:
            headers.append(("Connection", "close"))
        if has_content and answer.is_complete and not any(name.lower() == "content-length" for name, _ in headers):
            headers.append(("Content-Length", str(len(answer.content))))
        encoded = [(name.encode(), value.encode("latin-1")) for name, value in headers]
        events: list[h11.Event] = [h11.Response(status_code=answer.status, headers=encoded, reason=answer.reason)]
        if has_content:
            while not answer.is_complete:
                await connection.send(*events, h11.Data(answer.content))
                events = []
                await self._read_on(answer)
            events.append(h11.Data(answer.content))
        await connection.send(*events, h11.EndOfMessage())

    async def _read_on(self, answer: Answer) -> None:
        try:
            await self._lanes.downloads.run(answer.read_on)
        except OSError as error:
            # As an OSError it would pass for a client that has left, and stay out of the log.
            raise RuntimeError("a download could not be read") from error
