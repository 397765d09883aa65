"""Receive a request's body whole, and check it, before any view sees it.

Django reads a body that is chunked, cut short or of an unknown type as one with fewer fields, or none. For a change
that means "erase the rest", and for a refresh "everything".
"""

import io
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, cast
from wsgiref.types import WSGIEnvironment

from django.conf import settings
from django.core.handlers.wsgi import LimitedStream
from django.http import HttpResponseBase

from assessments.common.errors import Refusal, is_disk_full
from plugins.readers.core.limits import GIB, MAX_UPLOAD_BYTES, MIB

RECEIVED = "riskportal.body"
"""The key in the WSGI environment under which the portal's own server passes a `Body` that it has received."""

_MULTIPART = "multipart/form-data"
_FORM = "application/x-www-form-urlencoded"
_MULTIPART_OVERHEAD = MIB
_MOST_IN_MEMORY = 256 * 1024
_TAIL_BYTES = 4096


class BodyRefused(Refusal):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def broken_off() -> BodyRefused:
    return BodyRefused(400, "The request's body broke off or is malformed, so nothing was stored. Send it again.")


def stalled(seconds: int) -> BodyRefused:
    return BodyRefused(408, f"The request's body stood still for {seconds} seconds, so nothing was stored.")


def is_announced(environ: WSGIEnvironment) -> bool:
    """Tell whether the headers say that a body follows."""
    return "HTTP_TRANSFER_ENCODING" in environ or environ.get("CONTENT_LENGTH") not in (None, "", "0")


class Body:
    """The bytes of one request: in memory while they are few, and else in the scratch folder."""

    def __init__(self, environ: WSGIEnvironment) -> None:
        self.size = 0
        self.fault: BodyRefused | None = None
        self._announced_size = str(environ.get("CONTENT_LENGTH") or 0)
        self._media_type = environ.get("CONTENT_TYPE", "").partition(";")[0].strip().lower()
        self._unwritten = bytearray()
        self._file: IO[bytes] | None = None

    def check_announced_size(self) -> None:
        if not self._announced_size.isdecimal() or len(self._announced_size) > 20:
            raise BodyRefused(400, "Content-Length must be a number of bytes.")
        self._check_size(int(self._announced_size))

    def check_is_whole(self) -> None:
        if self.size < int(self._announced_size):
            raise broken_off()

    def _check_size(self, size: int) -> None:
        if self._media_type == _MULTIPART:
            if size > MAX_UPLOAD_BYTES + _MULTIPART_OVERHEAD:
                raise BodyRefused(413, f"An upload holds at most {MAX_UPLOAD_BYTES / GIB:g} GiB.")
        elif size > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // MIB
            advice = f"Upload large data as a file, in {_MULTIPART}."
            raise BodyRefused(413, f"A JSON body holds at most {limit} MiB, and so does a form. {advice}")

    def add(self, piece: bytes) -> None:
        self.size += len(piece)
        self._check_size(self.size)
        self._unwritten += piece

    @property
    def needs_flush(self) -> bool:
        return len(self._unwritten) >= _MOST_IN_MEMORY

    @property
    def is_on_disk(self) -> bool:
        return self._file is not None

    def flush(self) -> None:
        """Move what is in memory to the disk."""
        try:
            if self._file is None:
                self._file = tempfile.NamedTemporaryFile(suffix=".upload", dir=settings.SCRATCH_FOLDER)  # noqa: SIM115
            self._file.write(self._unwritten)
            self._file.flush()
        except OSError as error:
            cause = f"The server could not keep the request's body ({error.strerror})"
            if is_disk_full(error):
                cause = "The server's disk is full"
            raise BodyRefused(507, f"{cause}, so nothing was stored. Tell the operator.") from error
        self._unwritten.clear()

    def stream(self) -> IO[bytes]:
        """Return all that was added, to be read from its start."""
        if self._file is None:
            return io.BytesIO(self._unwritten)
        self.flush()
        self._file.seek(0)
        return self._file

    def close(self) -> None:
        if self._file is not None:
            # On a full disk, closing tries once more to write what did not fit.
            with suppress(OSError):
                self._file.close()


def _read_from_other_server(request: Any, body: Body) -> None:
    """Under another WSGI server than the portal's own, the body is still on its way."""
    environ = request.META
    source = request._stream
    if "HTTP_TRANSFER_ENCODING" in environ:
        if environ["HTTP_TRANSFER_ENCODING"].strip().lower() != "chunked":
            raise BodyRefused(400, "Of the transfer encodings, only `chunked` is read.")
        if environ.get("wsgi.input_terminated"):
            source = environ["wsgi.input"]
        elif not environ.get("CONTENT_LENGTH"):
            raise BodyRefused(411, "This web server cannot read a chunked body. Send it with a Content-Length.")
    body.check_announced_size()
    while piece := _next_piece(source):
        body.add(piece)
        if body.needs_flush:
            body.flush()
    body.check_is_whole()


def _next_piece(source: IO[bytes]) -> bytes:
    try:
        return source.read(_MOST_IN_MEMORY)
    except Exception as error:  # Each server has its own exceptions for a faulty chunk.
        raise broken_off() from error


def _check_readable(request: Any, stream: IO[bytes], size: int) -> None:
    """Refuse a body in which Django would silently find no fields, or not all."""
    if request.META.get("HTTP_CONTENT_ENCODING", "").strip().lower() not in ("", "identity"):
        raise BodyRefused(415, "A compressed body is not read. Send it without a Content-Encoding.")
    if request.content_type == _MULTIPART:
        stream.seek(max(size - _TAIL_BYTES, 0))
        last_boundary = f"--{request.content_params.get('boundary', '')}--"
        if last_boundary.encode() not in stream.read():
            raise BodyRefused(400, "The multipart body does not end with its closing boundary, so nothing was stored.")
    elif is_for_a_page(request) and not _is_form(request, stream):
        # The API's parsers refuse other types themselves.
        raise BodyRefused(415, f"A page takes a form, sent as {_FORM} or {_MULTIPART}.")
    stream.seek(0)


def is_for_a_page(request: Any) -> bool:
    return not request.path.startswith(("/api/", "/ogc"))


def _is_form(request: Any, stream: IO[bytes]) -> bool:
    # curl labels JSON as a form unless it is told otherwise.
    is_json = stream.read(_TAIL_BYTES).lstrip().startswith((b"{", b"["))
    return request.content_type == _FORM and not is_json


def _hand_over(request: Any, body: Body) -> None:
    if body.fault is not None:
        raise body.fault
    stream = body.stream()
    if body.size:
        _check_readable(request, stream, body.size)
    request.META["CONTENT_LENGTH"] = str(body.size)
    # Django has no public way to say where the body is.
    request._stream = LimitedStream(cast(io.BytesIO, stream), body.size)


def with_whole_body(request: Any, get_response: Callable[[Any], HttpResponseBase]) -> HttpResponseBase:
    """Pass the request on once its body is whole and readable, or raise `BodyRefused`."""
    if not is_announced(request.META):
        return get_response(request)
    if RECEIVED in request.META:
        _hand_over(request, request.META[RECEIVED])
        return get_response(request)
    body = Body(request.META)
    try:
        _read_from_other_server(request, body)
        _hand_over(request, body)
        return get_response(request)
    finally:
        body.close()
