"""Receive a request's body whole, and check it, before any view sees it.

Django reads a body that is chunked, cut short or of an unknown type as one with fewer fields, or none. For a change
that means "erase the rest", and for a refresh "everything".
"""

import io
import tempfile
from collections.abc import Callable
from contextlib import suppress
from typing import IO, BinaryIO, cast
from wsgiref.types import WSGIEnvironment

from django.conf import settings
from django.core.handlers.wsgi import LimitedStream
from django.http import HttpRequest, HttpResponseBase

from assessments.common.errors import Refusal, is_disk_full
from plugins.readers.core.limits import GIB, MAX_UPLOAD_BYTES, MIB
from plugins.sdk import Message, text

RECEIVED = "riskportal.body"
"""The key in the WSGI environment under which the portal's own server passes a `Body` that it has received."""

_MULTIPART = "multipart/form-data"
_FORM = "application/x-www-form-urlencoded"
_MULTIPART_OVERHEAD = MIB
_MOST_IN_MEMORY = 256 * 1024
_TAIL_BYTES = 4096

_BROKEN_OFF = Message(
    "The request's body broke off or is malformed, so nothing was stored. Send it again.",
    "De inhoud van het verzoek is afgebroken of misvormd, dus er is niets opgeslagen. Stuur het opnieuw.",
)
_STALLED = text(
    "The request's body stood still for {seconds} seconds, so nothing was stored.",
    "De inhoud van het verzoek stond {seconds} seconden stil, dus er is niets opgeslagen.",
)
_BAD_LENGTH = Message("Content-Length must be a number of bytes.", "Content-Length moet een aantal bytes zijn.")
_UPLOAD_TOO_LARGE = text("An upload holds at most {limit:g} GiB.", "Een upload bevat hoogstens {limit:g} GiB.")
_BODY_TOO_LARGE = text(
    "A JSON body holds at most {limit} MiB, and so does a form. Upload large data as a file, in {media_type}.",
    "JSON of een formulier bevat hoogstens {limit} MiB. Upload grote gegevens als bestand, in {media_type}.",
)
_DISK_FULL = Message(
    "The server's disk is full, so nothing was stored. Tell the operator.",
    "De schijf van de server is vol, dus er is niets opgeslagen. Meld het aan de systeembeheerder.",
)
_NOT_KEPT = text(
    "The server could not keep the request's body ({cause}), so nothing was stored. Tell the operator.",
    "De server kon de inhoud van het verzoek niet bewaren ({cause}), dus er is niets opgeslagen. Meld het aan de "
    "systeembeheerder.",
)
_OTHER_ENCODING = Message(
    "Of the transfer encodings, only `chunked` is read.", "Als Transfer-Encoding wordt alleen `chunked` gelezen."
)
_NEEDS_LENGTH = Message(
    "This web server cannot read a chunked body. Send it with a Content-Length.",
    "Deze webserver kan geen inhoud in delen (chunked) lezen. Stuur het verzoek met een Content-Length.",
)
_COMPRESSED = Message(
    "A compressed body is not read. Send it without a Content-Encoding.",
    "Gecomprimeerde inhoud wordt niet gelezen. Stuur het verzoek zonder Content-Encoding.",
)
_NO_CLOSING_BOUNDARY = Message(
    "The multipart body does not end with its closing boundary, so nothing was stored.",
    "De multipart-inhoud eindigt niet met de afsluitende boundary, dus er is niets opgeslagen.",
)
_NOT_A_FORM = Message(
    "A page takes a form, sent as {form} or {multipart}.",
    "Een pagina verwacht een formulier, verstuurd als {form} of {multipart}.",
    form=_FORM,
    multipart=_MULTIPART,
)


class BodyRefused(Refusal):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


def broken_off() -> BodyRefused:
    return BodyRefused(400, _BROKEN_OFF)


def stalled(seconds: int) -> BodyRefused:
    return BodyRefused(408, _STALLED.format(seconds=seconds))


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
            raise BodyRefused(400, _BAD_LENGTH)
        self._check_size(int(self._announced_size))

    def check_is_whole(self) -> None:
        if self.size < int(self._announced_size):
            raise broken_off()

    def _check_size(self, size: int) -> None:
        if self._media_type == _MULTIPART:
            if size > MAX_UPLOAD_BYTES + _MULTIPART_OVERHEAD:
                raise BodyRefused(413, _UPLOAD_TOO_LARGE.format(limit=MAX_UPLOAD_BYTES / GIB))
        elif size > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // MIB
            raise BodyRefused(413, _BODY_TOO_LARGE.format(limit=limit, media_type=_MULTIPART))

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
            if is_disk_full(error):
                raise BodyRefused(507, _DISK_FULL) from error
            raise BodyRefused(507, _NOT_KEPT.format(cause=error.strerror)) from error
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


def _read_from_other_server(request: HttpRequest, body: Body) -> None:
    """Receive a body that is still on its way, as it is under another WSGI server than the portal's own."""
    environ = request.META
    source = request._stream
    if "HTTP_TRANSFER_ENCODING" in environ:
        if environ["HTTP_TRANSFER_ENCODING"].strip().lower() != "chunked":
            raise BodyRefused(400, _OTHER_ENCODING)
        if environ.get("wsgi.input_terminated"):
            source = environ["wsgi.input"]
        elif not environ.get("CONTENT_LENGTH"):
            raise BodyRefused(411, _NEEDS_LENGTH)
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


def _check_readable(request: HttpRequest, stream: IO[bytes], size: int) -> None:
    """Refuse a body in which Django would silently find no fields, or not all."""
    if request.META.get("HTTP_CONTENT_ENCODING", "").strip().lower() not in ("", "identity"):
        raise BodyRefused(415, _COMPRESSED)
    if request.content_type == _MULTIPART:
        stream.seek(max(size - _TAIL_BYTES, 0))
        last_boundary = f"--{(request.content_params or {}).get('boundary', '')}--"
        if last_boundary.encode() not in stream.read():
            raise BodyRefused(400, _NO_CLOSING_BOUNDARY)
    elif is_for_a_page(request) and not _is_form(request, stream):
        # The API's parsers refuse other types themselves.
        raise BodyRefused(415, _NOT_A_FORM)
    stream.seek(0)


def is_for_a_page(request: HttpRequest) -> bool:
    return not request.path.startswith(("/api/", "/ogc"))


def _is_form(request: HttpRequest, stream: IO[bytes]) -> bool:
    # curl labels JSON as a form unless it is told otherwise.
    is_json = stream.read(_TAIL_BYTES).lstrip().startswith((b"{", b"["))
    return request.content_type == _FORM and not is_json


def _hand_over(request: HttpRequest, body: Body) -> None:
    """Check a body that has been received, and make Django read the request from it."""
    if body.fault is not None:
        raise body.fault
    stream = body.stream()
    if body.size:
        _check_readable(request, stream, body.size)
    request.META["CONTENT_LENGTH"] = str(body.size)
    # Django has no public way to say where the body is.
    request._stream = cast(BinaryIO, LimitedStream(cast(io.BytesIO, stream), body.size))


def with_whole_body(request: HttpRequest, get_response: Callable[[HttpRequest], HttpResponseBase]) -> HttpResponseBase:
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
