"""Show, on the worker's own machine, that it is alive and takes jobs.

Each worker holds a folder that is named after its queues, and touches it whenever its main loop comes round.
"""

import os
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from django.conf import settings

from assessments.common import held_folders

BEAT_SECONDS = 1.0
_PREFIX = "pulse-"


def _parent() -> Path:
    return settings.HOME / "workers"


class _Pulse:
    def __init__(self) -> None:
        self._held = ExitStack()
        self._folder: Path | None = None
        self._queues: list[str] = []

    def start(self, queues: Iterable[str]) -> None:
        self._queues = sorted(queues)
        held_folders.remove_abandoned(_parent(), _PREFIX)

    def beat(self) -> None:
        # A full disk must not end the worker. It then shows no pulse, and tries again at the next beat.
        with suppress(OSError):
            if self._folder is None or not self._folder.exists():
                self._held.close()
                prefix = _PREFIX + "".join(f"{queue}-" for queue in self._queues)
                self._folder = self._held.enter_context(held_folders.new_folder(_parent(), prefix))
            os.utime(self._folder)


of_this_worker = _Pulse()


# English only: `riskportal worker --check` prints this for an operator.
def why_down(queue: str | None = None) -> str | None:
    """Say what is wrong with the workers of this home, or of one queue in it. Return None if all take jobs."""
    living = [folder for folder in _parent().glob(f"{_PREFIX}*") if held_folders.is_held(folder)]
    if queue:
        living = [folder for folder in living if queue in folder.name.split("-")]
    try:
        oldest_beat = min(folder.stat().st_mtime for folder in living)
    except (ValueError, FileNotFoundError):
        return f"no such worker runs in {settings.HOME}"
    silence = time.time() - oldest_beat
    if silence > settings.JOB_LOST_SECONDS:
        return f"a worker has not been able to take jobs for {silence:.0f} s; its log says why"
    return None
