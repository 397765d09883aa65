"""One client's connection, in HTTP/1.1. Whatever waits for the client waits here, without a thread."""

import asyncio
import re
import time
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager, suppress
from html import escape

import h11
from django.http import HttpResponse

from assessments.api.problems import problem

PIECE_BYTES = 256 * 1024
PATIENCE_SECONDS = 60
_MOST_HEAD_BYTES = 64 * 1024
_MOST_LINE_BYTES = 8190
_TOO_LONG = (414, 431)
_LINGER_SECONDS = 10
_STEPS_IN_A_TURN = 64
_NOT_ASCII = re.compile(rb"[\x80-\xff]")


class Connection:
    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer
        self._http = h11.Connection(h11.SERVER)
        self.peer = writer.get_extra_info("peername")
        self.local = writer.get_extra_info("sockname")
        self.is_between_requests = True
        self.quiet_since: float | None = None
        """Since when the server has been waiting for this client to send or to read, if it is."""
        # `drain` then returns only once all is sent, so that closing never leaves bytes behind.
        writer.transport.set_write_buffer_limits(0)

    @contextmanager
    def _clients_turn(self) -> Iterator[None]:
        self.quiet_since = time.monotonic()
        try:
            yield
        finally:
            self.quiet_since = None

    async def next_request(self) -> h11.Request | None:
        """Read a request's line and headers. Return None if the client has left instead."""
        received = self._http.trailing_data[0]
        self._http = h11.Connection(h11.SERVER, _MOST_HEAD_BYTES)
        self.is_between_requests = True
        with self._clients_turn():
            async with asyncio.timeout(PATIENCE_SECONDS):
                while b"\n" not in received.lstrip(b"\r\n") and len(received) <= _MOST_LINE_BYTES:
                    more = await self._reader.read(PIECE_BYTES)
                    if not more:
                        return None
                    received += more
                self._http.receive_data(_with_escaped_address(received))
                while (request := self._http.next_event()) is h11.NEED_DATA:
                    self._http.receive_data(await self._reader.read(PIECE_BYTES))
        self.is_between_requests = False
        assert isinstance(request, h11.Request)
        _check_framing(request)
        return request

    async def body(self) -> AsyncGenerator[bytes, None]:
        """Yield the body's pieces. Raise `h11.RemoteProtocolError` if it breaks off, `TimeoutError` if it stalls."""
        if self._http.they_are_waiting_for_100_continue:
            await self.send(h11.InformationalResponse(status_code=100, headers=[], reason=b"Continue"))
        steps = 0
        while not isinstance(event := self._http.next_event(), h11.EndOfMessage):
            if isinstance(event, h11.Data):
                yield event.data
            else:
                with self._clients_turn():
                    async with asyncio.timeout(PATIENCE_SECONDS):
                        self._http.receive_data(await self._reader.read(PIECE_BYTES))
            steps += 1
            if steps % _STEPS_IN_A_TURN == 0:
                # One read may hold thousands of tiny chunks, and other clients must get their turn.
                await asyncio.sleep(0)

    async def hang_up(self) -> None:
        """Return when the client hangs up, or has sent more than can be kept for its next request."""
        with suppress(OSError):
            while len(self._http.trailing_data[0]) < _MOST_HEAD_BYTES:
                more = await self._reader.read(_MOST_HEAD_BYTES)
                if not more:
                    return
                self._http.receive_data(more)

    async def send(self, *events: h11.Event) -> None:
        written = b"".join(self._http.send(event) or b"" for event in events)
        for start in range(0, len(written), PIECE_BYTES):
            self._writer.write(written[start : start + PIECE_BYTES])
            if self._writer.transport.is_closing():
                raise ConnectionResetError
            if self._writer.transport.get_write_buffer_size():
                with self._clients_turn():
                    async with asyncio.timeout(PATIENCE_SECONDS):
                        await self._writer.drain()

    async def refuse(self, error: h11.RemoteProtocolError) -> None:
        """Answer what is no HTTP request at all, and so cannot be passed on."""
        # English only: the request's headers could not be read, so its language is unknown.
        reason = str(error)[:200]
        response: HttpResponse
        if error.error_status_hint in _TOO_LONG:
            # The OpenAPI document promises a page for these, which is what a proxy gives too.
            response = HttpResponse(escape(reason), status=error.error_status_hint)
        else:
            response = problem(400, f"The request is not valid HTTP: {reason}")
        headers = [*response.items(), ("Content-Length", str(len(response.content))), ("Connection", "close")]
        head = h11.Response(status_code=response.status_code, headers=headers, reason=response.reason_phrase)
        await self.send(head, h11.Data(response.content), h11.EndOfMessage())
        await self.linger()

    @property
    def has_unread_body(self) -> bool:
        return self._http.their_state in (h11.SEND_BODY, h11.ERROR)

    @property
    def is_reusable(self) -> bool:
        return self._http.our_state is h11.DONE and self._http.their_state is h11.DONE

    async def linger(self) -> None:
        """Discard what the client still sends. Closing on unread bytes would reset the line, and lose it the answer."""
        self._writer.write_eof()
        with self._clients_turn():
            async with asyncio.timeout(_LINGER_SECONDS):
                while await self._reader.read(PIECE_BYTES):
                    await asyncio.sleep(0)

    def close(self) -> None:
        self._writer.transport.abort()


def _with_escaped_address(received: bytes) -> bytes:
    """curl sends a query such as `?name=Fryslân` as it was typed, which h11 would refuse."""
    line, separator, rest = received.lstrip(b"\r\n").partition(b"\n")
    if len(line) > _MOST_LINE_BYTES or not separator:
        raise h11.RemoteProtocolError(f"an address holds at most {_MOST_LINE_BYTES} bytes", 414)
    escaped = _NOT_ASCII.sub(lambda found: b"%%%02X" % ord(found[0]), line)
    return escaped + separator + rest


def _check_framing(request: h11.Request) -> None:
    """Refuse a body whose end a proxy could see elsewhere than we do (RFC 9112, section 6.1)."""
    names = {name for name, _ in request.headers}
    if b"transfer-encoding" in names and (b"content-length" in names or request.http_version < b"1.1"):
        raise h11.RemoteProtocolError("a chunked body needs HTTP/1.1, and has no Content-Length")
