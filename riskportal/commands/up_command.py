"""`riskportal up`: run all parts of the portal on one machine, and restart any that dies."""

import argparse
import errno
import fcntl
import http.client
import os
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from django.core.management import call_command
from django.db import connections

from plugins.sdk import BadInput
from riskportal.errors import CannotStart
from riskportal.home import home
from riskportal.services import children, running
from riskportal.services.server import PrivateServer, log_tail

LOOPBACK = "127.0.0.1"
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_WEB_START_SECONDS = 180
# The web server of a portal that was just killed may hold the port a moment longer.
_PORT_SECONDS = 4


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load the demo's users, areas and results, once")
    parser.add_argument("--port", type=int, default=8000, help="on loopback (default 8000; 0 picks a free one)")
    cores = min(os.cpu_count() or 1, 4)
    parser.add_argument("--workers", type=int, default=cores, help=f"workers for small jobs (default {cores})")


def run(arguments: argparse.Namespace) -> None:
    if not 0 <= arguments.port <= 65535:
        raise BadInput("give a port from 0 to 65535", "--port")
    if not 1 <= arguments.workers <= 32:
        raise BadInput("give from 1 to 32 workers", "--workers")
    for number in _STOP_SIGNALS:
        signal.signal(number, _stop)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        stack.enter_context(_only_portal_of_its_home())
        listener = stack.enter_context(_listen(arguments.port))
        _say(f"Starting the database and the broker. State and logs are in {home()}")
        servers = stack.enter_context(running.private_servers(broker=True))
        stack.callback(connections.close_all)
        _migrate()
        started: list[children.Child] = []
        stack.callback(children.stop_all, started)
        started.append(children.web_server(listener, processes=2))
        started.extend(children.worker("small", number + 1) for number in range(arguments.workers))
        started.append(children.worker("large", 1))
        _serve(listener.getsockname()[1], [*servers, *started], arguments.demo)
    _say("Stopped.")


def _stop(*_: object) -> None:
    # A second Ctrl-C must not cut the clean-up short.
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _say(message: str) -> None:
    with suppress(OSError):
        print(message, flush=True)


def _migrate() -> None:
    running.connect()
    from assessments.operations.health import unapplied_migrations

    if unapplied_migrations():
        _say("Migrating the database.")
        call_command("migrate", verbosity=0)


def _serve(port: int, parts: list[PrivateServer | children.Child], demo: bool) -> None:
    def keep_running() -> None:
        for part in parts:
            part.keep_running()

    summary = []
    if demo:
        from assessments.demo import loading

        summary = loading.load(_say, keep_running)
    elif _has_no_members():
        summary = ["Make the first administrator with: riskportal manage createsuperuser"]
    connections.close_all()
    _wait_for_web(port, keep_running)
    _say("\n".join(["", *summary, "", f"Riskportal is running at http://{LOOPBACK}:{port}/ (Ctrl-C stops it)"]))
    while True:
        time.sleep(1)
        keep_running()


def _has_no_members() -> bool:
    from assessments.accounts.models import User

    return not User.objects.exists()


def _wait_for_web(port: int, keep_running: Callable[[], None]) -> None:
    deadline = time.monotonic() + _WEB_START_SECONDS
    while time.monotonic() < deadline:
        keep_running()
        connection = http.client.HTTPConnection(LOOPBACK, port, timeout=2)
        try:
            connection.request("GET", "/healthz")
            if connection.getresponse().status == 200:
                return
        except (OSError, http.client.HTTPException):
            pass
        finally:
            connection.close()
        time.sleep(0.2)
    raise CannotStart(f"the web server does not answer. {log_tail('web')}")


@contextmanager
def _only_portal_of_its_home() -> Iterator[None]:
    with (home() / "up.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CannotStart(f"the portal of {home()} is already running; stop it, or set RISKPORTAL_HOME") from None
        yield


def _listen(port: int) -> socket.socket:
    deadline = time.monotonic() + _PORT_SECONDS
    while True:
        try:
            return socket.create_server((LOOPBACK, port), backlog=1024)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise CannotStart(f"port {port} cannot be used: {os.strerror(error.errno or 0)}") from None
            if time.monotonic() > deadline:
                raise CannotStart(f"port {port} is in use by another program; choose another with --port") from None
            time.sleep(0.2)
