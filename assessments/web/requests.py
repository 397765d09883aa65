"""The request that a page's view gets, and what is read from it."""

import re
from collections.abc import Mapping
from typing import IO, Any, cast

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, QueryDict
from django_htmx.middleware import HtmxDetails

from assessments.accounts.models import User
from assessments.register import files
from assessments.register.models import StoredFile
from plugins.sdk import BadInput, Message

Context = dict[str, Any]
"""What a template gets."""

_NO_WHOLE_NUMBER = Message("give a whole number", "geef een geheel getal")


class PageRequest(HttpRequest):
    """For type checking only: a request that has passed the middleware, from someone who is signed in."""

    user: User
    htmx: HtmxDetails


def store_upload(request: PageRequest, sent: UploadedFile) -> StoredFile:
    """Store a file that came with a form. Such a file always has a name and content."""
    return files.upload(request.user, cast(str, sent.name), cast(IO[bytes], sent.file))


def whole(given: QueryDict | Mapping[str, str], name: str) -> int | None:
    """Read an id or a count from a query or a form. Return None where it is left out."""
    written = given.get(name, "").strip()
    if not written:
        return None
    # The database holds no longer number.
    if not re.fullmatch("[0-9]{1,18}", written):
        raise BadInput(_NO_WHOLE_NUMBER, name)
    return int(written)
