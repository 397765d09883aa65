"""The web server and the workers, as child processes that are started again when they die."""

import ctypes
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial

from riskportal.errors import CannotStart
from riskportal.home import home
from riskportal.services import programs
from riskportal.services.server import log_path, log_tail

_PR_SET_PDEATHSIG = 1
# A child that dies this often within seconds of its start will never run.
_MOST_QUICK_DEATHS = 5
_QUICK_SECONDS = 10


class Child:
    def __init__(self, name: str, command: list[str], orphan_signal: int, descriptors: Sequence[int] = ()) -> None:
        self.name = name
        self._command = command
        self._orphan_signal = orphan_signal
        self._descriptors = descriptors
        self._quick_deaths = 0
        self._start()

    def _start(self) -> None:
        self._started_at = time.monotonic()
        with log_path(self.name).open("ab") as log:
            self.process = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=self._descriptors,
                start_new_session=True,
                preexec_fn=_signal_when_orphaned(self._orphan_signal),
            )

    def keep_running(self) -> None:
        if self.process.poll() is None:
            return
        was_killed = self.process.returncode < 0
        if time.monotonic() - self._started_at < _QUICK_SECONDS and not was_killed:
            self._quick_deaths += 1
        else:
            self._quick_deaths = 0
        if self._quick_deaths >= _MOST_QUICK_DEATHS:
            raise CannotStart(f"{self.name} keeps stopping. {log_tail(self.name)}")
        print(f"Starting {self.name} again, as it stopped.", flush=True)
        self._start()


def _signal_when_orphaned(number: int) -> Callable[[], object] | None:
    """Return what a new child calls so that it also ends when this process is killed outright. Only Linux has this."""
    if sys.platform != "linux":
        return None
    return partial(ctypes.CDLL(None).prctl, _PR_SET_PDEATHSIG, number)


def web_server(listener: socket.socket, processes: int) -> Child:
    command = programs.web_server(f"fd://{listener.fileno()}", processes, home() / "metrics" / "up")
    return Child("web", command, signal.SIGTERM, [listener.fileno()])


def worker(queue: str, number: int) -> Child:
    name = f"worker-{queue}-{number}"
    return Child(name, programs.worker([queue], name), signal.SIGKILL)


def stop_all(children: list[Child]) -> None:
    """Stop them together. A worker hands its job back at once, so one that outlasts the grace is killed."""
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + programs.GRACE_SECONDS
    for child in children:
        try:
            child.process.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            child.process.kill()
            child.process.wait()
