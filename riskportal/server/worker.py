"""The process that gunicorn starts: it accepts clients, and stops cleanly."""

import asyncio
import gc
import logging
import os
import resource
import socket
import sys
from contextlib import suppress

from gunicorn.workers import base

logger = logging.getLogger(__name__)

_MOST_FILES = 40_000
_FILES_FOR_DJANGO = 200
# The loop gives up the interpreter at each system call, and then waits this long for a thread that computes.
_SWITCH_SECONDS = 0.001
_HEARTBEAT_SECONDS = 0.2
_CLEANING_SECONDS = 0.5
_FEW_CONNECTIONS = 32


def _most_connections() -> int:
    """Raise this process's limit on open files as far as it may, and return how many clients fit in it."""
    allowed, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = _MOST_FILES
    if hard_limit != resource.RLIM_INFINITY:
        wanted = min(wanted, hard_limit)
    if allowed < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard_limit))
            allowed = wanted
    # Beside its socket, a client may have a file open for its upload or download.
    return max((min(allowed, _MOST_FILES) - _FILES_FOR_DJANGO) // 2, _FEW_CONNECTIONS)


class Worker(base.Worker):
    """Gunicorn's threaded worker lends a thread to a client for as long as it sends, reads or waits. This does not."""

    def run(self) -> None:
        if self.cfg.is_ssl:
            raise RuntimeError("this server speaks no TLS; put a proxy in front of it")
        sys.setswitchinterval(_SWITCH_SECONDS)
        # What is loaded by now stays, and a collection that walks through it all would pause every client.
        gc.freeze()
        asyncio.run(self._serve())

    async def _serve(self) -> None:
        # Gunicorn imports this module before the application has set Django up.
        from riskportal.server.site import Site

        self._site = Site(self.wsgi, self.cfg, _most_connections())
        accepting = [asyncio.create_task(self._accept(listener.sock)) for listener in self.sockets]
        while self.alive and self.ppid == os.getppid():
            self.notify()
            await asyncio.sleep(_HEARTBEAT_SECONDS)
        for task in accepting:
            task.cancel()
        # Gunicorn kills this process when the grace ends, so some of it is kept for cleaning up.
        await self._site.stop(self.cfg.graceful_timeout - _CLEANING_SECONDS)

    async def _accept(self, listener: socket.socket) -> None:
        loop = asyncio.get_running_loop()
        listener.setblocking(False)
        while True:
            await self._site.make_room()
            try:
                client, _ = await loop.sock_accept(listener)
            except OSError as error:
                logger.warning("a client could not be accepted: %s", error)
                await asyncio.sleep(_HEARTBEAT_SECONDS)
                continue
            self._site.welcome(client)
            if self._site.connection_count < _FEW_CONNECTIONS:
                # Leave the next client to another process, or one core would serve all of a program's connections.
                await asyncio.sleep(0.001)
            elif self._site.connection_count % _FEW_CONNECTIONS == 0:
                # In a rush, the clients that are already here get their turn too.
                await asyncio.sleep(0)
