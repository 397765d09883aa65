"""Every error as `application/problem+json` (RFC 9457), with all faulty fields at once."""

import logging
from collections.abc import Iterable, Iterator
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import Http404, JsonResponse, UnreadablePostError
from rest_framework.exceptions import APIException, ValidationError

from assessments.common.documents import child_of
from assessments.common.errors import RETRY_SECONDS, Refusal, WriteLockTimeout, is_database_full, is_disk_full
from assessments.common.language import all_in_language
from plugins.sdk import BadInput, Message, Problem, text
from plugins.sdk.errors import summary_of

logger = logging.getLogger(__name__)
MEDIA_TYPE = "application/problem+json"

_DUTCH_BY_STATUS = {
    400: "Het verzoek is onjuist opgebouwd.",
    403: "Dit verzoek is niet toegestaan.",
    404: "Op dit adres staat niets.",
    405: "Deze methode is op dit adres niet toegestaan.",
    429: "Er zijn te veel verzoeken in korte tijd gedaan.",
    500: "Er ging iets mis in de server.",
    503: "De server kan het verzoek nu niet verwerken.",
}
_BODY_TOO_LARGE = text(
    "A JSON body holds at most {limit} MiB. Upload large data as a file.",
    "Een JSON-bericht bevat ten hoogste {limit} MiB. Upload grote gegevens als bestand.",
)
_NOT_FOUND = Message("There is no such thing, or you may not see it.", "Dit bestaat niet, of u mag het niet zien.")


def problem(status: int, detail: str = "", errors: Iterable[Problem] = ()) -> JsonResponse:
    """Return a problem in the client's language. Without a `detail` it says what the status means."""
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail or _meaning_of(status),
        "errors": [{"field": error.field, "message": error.message} for error in errors],
    }
    return JsonResponse(all_in_language(body), status=status, content_type=MEDIA_TYPE)


def _meaning_of(status: int) -> Message:
    in_dutch = _DUTCH_BY_STATUS.get(status, f"Het verzoek eindigde met status {status}.")
    return Message.verbatim(f"{HTTPStatus(status).description}.", in_dutch)


def _try_again(detail: str) -> JsonResponse:
    response = problem(503, detail)
    response["Retry-After"] = str(RETRY_SECONDS)
    return response


def _flatten(detail: Any, place: str = "") -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            if name == "non_field_errors":
                yield from _flatten(inner, place)
            else:
                yield from _flatten(inner, child_of(place, str(name)))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flatten(inner, place)
    else:
        yield Problem(place, str(detail))


def handle(error: Exception, context: Any = None) -> JsonResponse | None:
    """Return the answer to an error in a view, or None for a crash. The framework translates its own errors."""
    if isinstance(error, ValidationError):
        error = BadInput(_flatten(error.detail))
    if isinstance(error, BadInput):
        return problem(400, summary_of(error.problems), error.problems)
    if isinstance(error, Refusal):
        return problem(error.status, str(error))
    if isinstance(error, Http404):
        return problem(404, _NOT_FOUND)
    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return problem(413, _BODY_TOO_LARGE.format(limit=limit))
    if isinstance(error, WriteLockTimeout):
        return _try_again(
            Message(
                "The portal is busy storing other work, so nothing was stored. Try again in a moment.",
                "Het portaal is bezig ander werk op te slaan, dus er is niets opgeslagen. Probeer het zo opnieuw.",
            )
        )
    if is_database_full(error):
        logger.error("the database's disk is full: %s", error)
        return problem(
            507,
            Message(
                "The database's disk is full, so nothing was stored. Tell the operator.",
                "De schijf van de database is vol, dus er is niets opgeslagen. Meld het aan de systeembeheerder.",
            ),
        )
    if isinstance(error, InterfaceError | OperationalError):
        return _try_again(
            Message(
                "The database is out of reach. Try again in a moment.",
                "De database is niet bereikbaar. Probeer het zo opnieuw.",
            )
        )
    if is_disk_full(error):
        return problem(
            507,
            Message(
                "The server's disk is full, so nothing was stored. Tell the operator.",
                "De schijf van de server is vol, dus er is niets opgeslagen. Meld het aan de systeembeheerder.",
            ),
        )
    if isinstance(error, SuspiciousOperation | UnreadablePostError):
        return problem(400, Message("{cause}", "Het verzoek is niet te lezen: {cause}", cause=error))
    if isinstance(error, APIException):
        response = problem(error.status_code, str(error.detail))
        if challenge := getattr(error, "auth_header", None):
            response["WWW-Authenticate"] = challenge
        if wait := getattr(error, "wait", None):
            response["Retry-After"] = str(wait)
        return response
    return None
