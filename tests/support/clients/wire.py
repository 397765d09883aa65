"""HTTP written by hand, for clients that are slow or leave early, and further web servers on a running portal."""

import http.client
import json
import socket
import subprocess
import sys
import uuid
from contextlib import contextmanager
from dataclasses import dataclass

import requests

from riskportal.services import programs

CHUNKED = {"Transfer-Encoding": "chunked"}
JSON = {"Content-Type": "application/json"}


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    content: bytes

    def json(self):
        return json.loads(self.content)


@dataclass
class Server:
    port: int
    tokens: dict
    process: subprocess.Popen

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"


def chunks(content, size=7):
    """Frame content as chunks, without the empty one that ends a body."""
    pieces = [content[start : start + size] for start in range(0, len(content), size)]
    return b"".join(b"%x\r\n%s\r\n" % (len(piece), piece) for piece in pieces)


def chunked(content, size=7):
    return chunks(content, size) + b"0\r\n\r\n"


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port), timeout=40)


def begin(server, method, path, headers=None, content=b"", user="province"):
    """Send this much of a request, and return the open socket."""
    headers = {"Host": "127.0.0.1", "Authorization": f"Bearer {server.tokens[user]}", **(headers or {})}
    lines = [f"{method} {path} HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items()), "", ""]
    client = connect(server)
    client.sendall("\r\n".join(lines).encode() + content)
    return client


def reply(client):
    with client, http.client.HTTPResponse(client) as response:
        response.begin()
        return Reply(response.status, response.headers, response.read())


def exchange(server, *arguments, **options):
    return reply(begin(server, *arguments, **options))


def is_answered(client):
    client.setblocking(False)
    try:
        client.recv(1, socket.MSG_PEEK)
    except BlockingIOError:
        return False
    finally:
        client.settimeout(40)
    return True


@contextmanager
def web_server(portal, *, threaded=False, env=None, open_files=None):
    """One more web process on the portal's database: its own, or `riskportal.wsgi` under plain gunicorn."""
    with socket.create_server(("127.0.0.1", 0), backlog=1024) as listener:
        bind = f"fd://{listener.fileno()}"
        command = programs.web_server(bind, 1, portal.home / "metrics" / uuid.uuid4().hex)
        if threaded:
            options = [f"--bind={bind}", "--threads=16", "--no-control-socket", "--graceful-timeout=1"]
            command = [sys.executable, "-P", "-m", "gunicorn", *options, "riskportal.wsgi:application"]
        if open_files:
            command = ["sh", "-c", f'ulimit -n {open_files}; exec "$@"', "sh", *command]
        with (portal.home / "other-web.log").open("a") as log:
            process = subprocess.Popen(command, env=portal.env | (env or {}), pass_fds=[listener.fileno()], stderr=log)
        server = Server(listener.getsockname()[1], portal.tokens, process)
    try:
        requests.get(f"{server.url}/healthz", timeout=120).raise_for_status()
        yield server
    finally:
        process.terminate()
        process.wait(60)
