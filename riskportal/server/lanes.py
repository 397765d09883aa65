"""The threads of one process. Each kind of work has its own, so that one kind cannot crowd out another."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar
from wsgiref.types import WSGIEnvironment

from assessments.ledger.write_lock import MOST_WAITING_THREADS

T = TypeVar("T")
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
# These take no write lock, and a reader must be able to use them while writers queue.
_READERS_FORMS = ("/sign-in", "/sign-out", "/language")


class Lane(ThreadPoolExecutor):
    def run(self, work: Callable[[], T]) -> asyncio.Future[T]:
        return asyncio.get_running_loop().run_in_executor(self, work)


class Lanes:
    def __init__(self) -> None:
        # These sixteen threads each keep a connection to the database.
        self.reading = Lane(8, "reading")
        self.writing = Lane(MOST_WAITING_THREADS, "writing")
        self.starting_waits = Lane(1, "starting-waits")
        self.ending_waits = Lane(1, "ending-waits")
        # These never use the database.
        self.liveness = Lane(1, "liveness")
        self.uploads = Lane(2, "uploads")
        self.downloads = Lane(4, "downloads")

    def for_request(self, environ: WSGIEnvironment) -> Lane:
        path = environ["PATH_INFO"]
        if path == "/healthz":
            return self.liveness
        if environ["REQUEST_METHOD"] in SAFE_METHODS or path in _READERS_FORMS:
            return self.reading
        return self.writing

    def stop(self) -> None:
        for lane in vars(self).values():
            lane.shutdown(wait=False, cancel_futures=True)
