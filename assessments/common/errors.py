"""Refusals by the service functions, beside the SDK's `BadInput`. The API and the web portal each render them."""

import errno

from plugins.sdk import Message

RETRY_SECONDS = 5
"""What `Retry-After` advises when the database is busy or out of reach."""

# PostgreSQL's code for `disk_full`.
_DISK_FULL = "53100"
# It has no such code for a quota, and a failure to connect carries no code at all.
# English only: these are the operating system's own words.
_NO_SPACE = ("No space left on device", "Disk quota exceeded")


class Refusal(Exception):
    status = 400


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    """Also for what exists but is not visible, so that a refusal gives no draft away."""

    status = 404


class Conflict(Refusal):
    status = 409


class StoreFailure(Refusal):
    """The file store is full, out of reach, or holds other bytes than were stored."""

    status = 507


class WriteLockTimeout(Exception):
    """A web request did not get the write lock in time, and has stored nothing.

    It is no `Refusal`: nothing is wrong with the request, so code that reports or skips refused work must let it pass.
    """


def changed_meanwhile(seen: int, author: str, newest: int) -> Conflict:
    """Return the refusal of a change to revision `seen`, after `author` has made revision `newest`."""
    message = Message(
        "You changed revision {seen}, but {author} has made revision {newest}.",
        "U wijzigde revisie {seen}, maar {author} heeft revisie {newest} gemaakt.",
        seen=seen,
        author=author,
        newest=newest,
    )
    return Conflict(message)


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_database_full(error: BaseException) -> bool:
    """Tell whether PostgreSQL refused a statement or a connection because its disk is full.

    Django wraps the driver's error, and a rollback that fails wraps that again, so the causes are searched too.
    """
    # Every command imports this module, and most of them start without the driver.
    import psycopg

    link: BaseException | None = error
    while link is not None:
        if isinstance(link, psycopg.Error) and link.sqlstate == _DISK_FULL:
            return True
        # Other errors may quote a user's text, which must not be taken for the server's own words.
        is_about_the_server = isinstance(link, psycopg.OperationalError | psycopg.InternalError)
        if is_about_the_server and any(words in str(link) for words in _NO_SPACE):
            return True
        link = link.__cause__ or link.__context__
    return False
