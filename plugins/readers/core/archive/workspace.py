"""Where an archive is unpacked, and how much of the limits it has used."""

import os
import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path

from plugins.readers.core import limits
from plugins.sdk import BadInput, Message, text

UNPACKS_TO_MORE = text("it unpacks to more than {limit}; split it", "uitgepakt is het groter dan {limit}; splits het")


@dataclass
class Workspace:
    """An archive shares this with the zips inside it. Without a `folder`, a temporary one is made when it is needed."""

    folder: Path | None
    size: int = 0
    members: int = 0

    def new_folder(self) -> Path:
        """Return an empty folder, to unpack one member in."""
        if self.folder is None:
            self.folder = Path(tempfile.mkdtemp(prefix="riskportal-"))
            weakref.finalize(self, _remove, self.folder, os.getpid())
        self.folder.mkdir(parents=True, exist_ok=True)
        return Path(tempfile.mkdtemp(dir=self.folder))

    def count(self, size: int, place: str) -> None:
        """Count a member of `size` bytes, and refuse the archive at `place` if that passes a limit."""
        self.size += size
        self.members += 1
        if self.members > limits.MAX_MEMBERS:
            message = Message(
                "it holds more than {limit:,} files; split it",
                "het bevat meer dan {limit:,} bestanden; splits het",
                limit=limits.MAX_MEMBERS,
            )
            raise BadInput(message, place)
        if self.size > limits.MAX_UNPACKED_BYTES:
            raise BadInput(UNPACKS_TO_MORE.format(limit=limits.in_bytes(limits.MAX_UNPACKED_BYTES)), place)


def _remove(folder: Path, owner: int) -> None:
    # A forked child leaves its parent's files alone.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
