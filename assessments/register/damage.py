"""How the content of a stored file can be damaged, and a reader that never gives the whole of such content."""

import errno
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import IO, Self

from assessments.common.errors import StoreFailure, is_disk_full
from plugins.sdk import Message, text

BLOCK_BYTES = 2**20
_OUT_OF_RESOURCES = (errno.EMFILE, errno.ENFILE, errno.ENOMEM)

_DAMAGED = text(
    "The stored file {name} {fault}. Upload or compute it again to repair the damage, and tell the operator.",
    "Het opgeslagen bestand {name} {fault}. Upload of bereken het opnieuw om de schade te herstellen, en meld het aan "
    "de systeembeheerder.",
)
_STORE_FAILED = text(
    "The file store could not read {name}: {cause}. Tell the operator.",
    "De bestandsopslag kon {name} niet lezen: {cause}. Meld het aan de systeembeheerder.",
)


class Fault(StrEnum):
    """What is wrong with a stored file. Content that was cut short or has grown is altered too."""

    ALTERED = "altered"
    MISSING = "missing"
    UNREADABLE = "unreadable"

    @property
    def phrase(self) -> Message:
        """The words that follow a file's name in a sentence."""
        return _PHRASES[self]


_PHRASES = {
    Fault.ALTERED: Message("has been altered", "is gewijzigd"),
    Fault.MISSING: Message("is missing", "ontbreekt"),
    Fault.UNREADABLE: Message("cannot be read", "is niet te lezen"),
}


class DamagedFile(StoreFailure):
    """The file store works, but cannot give this one file as it was stored.

    `cause` holds the system's own words, which are for the operator and not for whoever asked for the file.
    """

    def __init__(self, name: str, fault: Fault, cause: str = "") -> None:
        super().__init__(_DAMAGED.format(name=name, fault=fault.phrase))
        self.fault = fault
        self.cause = cause


class StoreOutOfReach(OSError):
    """The store as a whole cannot be read, which says nothing about the file that was asked for."""


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn a failure to read stored content into `DamagedFile`, or into `StoreFailure` if the file is not to blame."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        if isinstance(error, StoreOutOfReach) or is_disk_full(error) or error.errno in _OUT_OF_RESOURCES:
            raise StoreFailure(_STORE_FAILED.format(name=name, cause=cause)) from error
        if isinstance(error, FileNotFoundError):
            raise DamagedFile(name, Fault.MISSING) from error
        raise DamagedFile(name, Fault.UNREADABLE, cause) from error


class CheckedReader:
    """Reads `size` bytes of stored content, and raises `DamagedFile` in place of the last ones if the hash is wrong.

    It has no `fileno` on purpose: a web server would then send the file by itself, unchecked.
    """

    def __init__(self, stream: IO[bytes], size: int, sha256: str, name: str) -> None:
        self.size = size
        self._stream = stream
        self._sha256 = sha256
        self._name = name
        self._unread = size
        self._hasher = hashlib.sha256()

    def read(self, count: int) -> bytes:
        with reading(self._name):
            block = self._stream.read(min(count, self._unread))
        self._hasher.update(block)
        self._unread -= len(block)
        is_last = self._unread == 0 or not block
        if is_last and self._hasher.hexdigest() != self._sha256:
            raise DamagedFile(self._name, Fault.ALTERED)
        return block

    def blocks(self) -> Iterator[bytes]:
        while block := self.read(BLOCK_BYTES):
            yield block

    def check(self) -> None:
        """Read all the content once, and go back to its start."""
        for _ in self.blocks():
            pass
        self._stream.seek(0)
        self._unread = self.size
        self._hasher = hashlib.sha256()

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
