"""Between HTTP and WSGI (PEP 3333): a request's environment, and the application's answer."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from ipaddress import ip_address, ip_network
from typing import IO, Any
from urllib.parse import unquote_to_bytes, urlsplit
from wsgiref.types import WSGIApplication, WSGIEnvironment
from wsgiref.util import FileWrapper

import h11
from gunicorn.config import Config

from riskportal.server.connection import PIECE_BYTES, Connection

Headers = list[tuple[str, str]]
_WITHOUT_PREFIX = ("CONTENT_TYPE", "CONTENT_LENGTH")


def _in_large_pieces(file: IO[bytes], block_size: int = 0) -> FileWrapper:
    """Django asks for blocks of 4 KiB, which would make a large download slow."""
    return FileWrapper(file, PIECE_BYTES)


def environment(request: h11.Request, connection: Connection, config: Config) -> WSGIEnvironment:
    """Describe a request, as yet without its body."""
    path, query = _split(request.target)
    environ: WSGIEnvironment = {
        "REQUEST_METHOD": request.method.decode(),
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(path).decode("latin-1"),
        "QUERY_STRING": query.decode(),
        "SERVER_PROTOCOL": f"HTTP/{request.http_version.decode()}",
        "SERVER_NAME": "localhost",
        "SERVER_PORT": "80",
        "REMOTE_ADDR": "",
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": "http",
        "wsgi.input": io.BytesIO(),
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
        "wsgi.file_wrapper": _in_large_pieces,
    }
    # A Unix socket has no addresses.
    if isinstance(connection.peer, tuple):
        environ["REMOTE_ADDR"] = connection.peer[0]
        environ["SERVER_NAME"] = connection.local[0]
        environ["SERVER_PORT"] = str(connection.local[1])
    environ |= _header_variables(request)
    if _came_over_tls(environ, config):
        environ["wsgi.url_scheme"] = "https"
    return environ


def _split(target: bytes) -> tuple[bytes, bytes]:
    path, _, query = target.partition(b"#")[0].partition(b"?")
    if path.startswith(b"/"):
        return path, query
    try:
        return urlsplit(path).path, query
    except ValueError:
        raise h11.RemoteProtocolError("the address is not valid") from None


def _header_variables(request: h11.Request) -> dict[str, str]:
    variables: dict[str, str] = {}
    for name, sent in request.headers:
        # `X_Forwarded_Proto` would pass for the header that only the proxy may set.
        if b"_" in name:
            continue
        key = name.decode().upper().replace("-", "_")
        if key not in _WITHOUT_PREFIX:
            key = f"HTTP_{key}"
        value = sent.decode("latin-1")
        if key not in variables:
            variables[key] = value
        elif key == "HTTP_COOKIE":
            variables[key] += f"; {value}"
        else:
            variables[key] += f",{value}"
    return variables


def _came_over_tls(environ: WSGIEnvironment, config: Config) -> bool:
    """Tell whether a proxy that gunicorn trusts says so. By default it trusts those on this machine."""
    signs = config.secure_scheme_headers.items()
    if not any(environ.get(f"HTTP_{name.replace('-', '_')}") == value for name, value in signs):
        return False
    peer = environ["REMOTE_ADDR"]
    if not peer or "*" in config.forwarded_allow_ips:
        return True
    return any(ip_address(peer) in ip_network(trusted, strict=False) for trusted in config.forwarded_allow_ips)


@dataclass
class Answer:
    """A response. Of a long one, `content` is one piece, and `read_on` replaces it with the next."""

    status: int = 500
    reason: str = ""
    headers: Headers = field(default_factory=list)
    content: bytes = b""
    is_complete: bool = False
    source: Iterable[bytes] = ()
    pieces: Iterator[bytes] = field(default_factory=lambda: iter(()))

    def read_on(self) -> None:
        """This may read a file, so it belongs in a thread."""
        gathered = bytearray()
        try:
            for piece in self.pieces:
                gathered += piece
                if len(gathered) >= PIECE_BYTES:
                    break
            else:
                self.close()
        except BaseException:
            self.close()
            raise
        self.content = bytes(gathered)

    def read_all(self) -> None:
        self.content += b"".join(self.pieces)
        self.close()

    def close(self) -> None:
        if self.is_complete:
            return
        self.is_complete = True
        if hasattr(self.source, "close"):
            self.source.close()


def call(application: WSGIApplication, environ: WSGIEnvironment) -> Answer:
    """Run the application in this thread, up to the first piece of its answer."""
    answer = Answer()

    def start_response(status: str, headers: Headers, exc_info: Any = None, /) -> Callable[[bytes], object]:
        code, _, answer.reason = status.partition(" ")
        answer.status = int(code)
        # Django starts a cookie with a space.
        answer.headers = [(name, value.strip()) for name, value in headers]
        return _refuse_to_write

    answer.source = application(environ, start_response)
    answer.pieces = iter(answer.source)
    answer.read_on()
    return answer


def _refuse_to_write(data: bytes) -> None:
    raise RuntimeError("an application returns its content; this server has no `write`")
