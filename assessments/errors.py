"""Refusals by the service functions, beside the SDK's `BadInput`. The API and the web portal each render them."""

import errno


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


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
