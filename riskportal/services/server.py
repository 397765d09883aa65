"""A private server that runs for as long as some command uses it."""

import fcntl
import shutil
import signal
import subprocess
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import psutil

from riskportal.errors import CannotStart
from riskportal.home import home
from riskportal.services import addresses

_START_SECONDS = 300  # PostgreSQL may have a crash to recover from.
_STOP_SECONDS = 60
_MOST_LAUNCHES = 6


def log_path(name: str) -> Path:
    (home() / "logs").mkdir(exist_ok=True)
    return home() / "logs" / f"{name}.log"


def log_tail(name: str) -> str:
    lines = log_path(name).read_bytes()[-4000:].decode(errors="replace").splitlines()[-12:]
    return "\n".join([f"The end of {log_path(name)}:", *(f"  {line}" for line in lines)])


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


class PrivateServer(ABC):
    name: str
    stop_signal: signal.Signals

    def __init__(self) -> None:
        self.sockets = addresses.socket_folder(self.name)
        self._identity = home() / f"{self.name}.pid"
        self._child: subprocess.Popen[bytes] | None = None

    @abstractmethod
    def launch(self) -> subprocess.Popen[bytes]: ...

    @abstractmethod
    def answers(self) -> bool: ...

    def spawn(self, command: list[str], **options: Any) -> subprocess.Popen[bytes]:
        """Start a program in a session of its own, so that Ctrl-C does not stop it before those that use it."""
        with log_path(self.name).open("ab") as log:
            return subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd="/", start_new_session=True, **options
            )

    def process(self) -> psutil.Process | None:
        """Return the running server, also when another command started it."""
        if self._child:
            self._child.poll()
        with suppress(OSError, ValueError, psutil.Error):
            pid, started = self._identity.read_text().split()
            found = psutil.Process(int(pid))
            # After a reboot the number may be another program's.
            if is_alive(found) and abs(_age_of_machine_at_start(found) - float(started)) < 1:
                return found
        return None

    @contextmanager
    def in_use(self) -> Iterator[Self]:
        """Keep the server running during the block.

        Each user holds a shared lock, and the last to leave stops the server, even one that a killed user left.
        """
        with (home() / f"{self.name}.users").open("w") as users:
            try:
                with self._alone():
                    fcntl.flock(users, fcntl.LOCK_SH)
                self.keep_running()
                yield self
            finally:
                with self._alone(), suppress(BlockingIOError):
                    fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    self._stop()

    @contextmanager
    def _alone(self) -> Iterator[None]:
        with (home() / f"{self.name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def keep_running(self) -> None:
        """Start it unless it runs, and wait until it answers."""
        with self._alone():
            deadline = time.monotonic() + _START_SECONDS
            launches = 0
            while not (self.process() and self.answers()):
                if time.monotonic() > deadline or (launches == _MOST_LAUNCHES and self.process() is None):
                    raise CannotStart(f"{self.name} did not start. {log_tail(self.name)}")
                if self.process() is None:
                    # What is left of a killed server may need a moment to end.
                    time.sleep(launches)
                    self._start()
                    launches += 1
                time.sleep(0.05)

    def _start(self) -> None:
        self.sockets.mkdir(mode=0o700, exist_ok=True)
        addresses.check_private(self.sockets)
        self._child = self.launch()
        started = _age_of_machine_at_start(psutil.Process(self._child.pid))
        self._identity.write_text(f"{self._child.pid} {started}")

    def _stop(self) -> None:
        if process := self.process():
            process.send_signal(self.stop_signal)
            deadline = time.monotonic() + _STOP_SECONDS
            while self.process() and time.monotonic() < deadline:
                time.sleep(0.02)
        if self.process() is None:
            self._identity.unlink(missing_ok=True)
            shutil.rmtree(self.sockets, ignore_errors=True)


def _age_of_machine_at_start(process: psutil.Process) -> float:
    """Return the seconds from boot to a process's start, which do not shift when the clock is set."""
    return process.create_time() - psutil.boot_time()
