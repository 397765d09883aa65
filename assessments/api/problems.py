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
from plugins.sdk import BadInput, Problem

logger = logging.getLogger(__name__)
MEDIA_TYPE = "application/problem+json"


def problem(status: int, detail: str = "", errors: Iterable[Problem] = ()) -> JsonResponse:
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail or f"{HTTPStatus(status).description}.",
        "errors": [{"field": error.field, "message": error.message} for error in errors],
    }
    return JsonResponse(body, status=status, content_type=MEDIA_TYPE)


def _try_again(detail: str) -> JsonResponse:
    response = problem(503, detail)
    response["Retry-After"] = str(RETRY_SECONDS)
    return response


def _flatten(detail: Any, place: str = "") -> Iterator[Problem]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flatten(inner, place if name == "non_field_errors" else child_of(place, str(name)))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _flatten(inner, place)
    else:
        yield Problem(place, str(detail))


def handle(error: Exception, context: Any = None) -> JsonResponse | None:
    if isinstance(error, ValidationError):
        error = BadInput(_flatten(error.detail))
    if isinstance(error, BadInput):
        more = f" (and {len(error.problems) - 1} more)" if len(error.problems) > 1 else ""
        return problem(400, f"{error.problems[0]}{more}", error.problems)
    if isinstance(error, Refusal):
        return problem(error.status, str(error))
    if isinstance(error, Http404):
        return problem(404, "There is no such thing, or you may not see it.")
    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return problem(413, f"A JSON body holds at most {limit} MiB. Upload large data as a file.")
    if isinstance(error, WriteLockTimeout):
        return _try_again("The portal is busy storing other work, so nothing was stored. Try again in a moment.")
    if is_database_full(error):
        logger.error("the database's disk is full: %s", error)
        return problem(507, "The database's disk is full, so nothing was stored. Tell the operator.")
    if isinstance(error, InterfaceError | OperationalError):
        return _try_again("The database is out of reach. Try again in a moment.")
    if is_disk_full(error):
        return problem(507, "The server's disk is full, so nothing was stored. Tell the operator.")
    if isinstance(error, SuspiciousOperation | UnreadablePostError):
        return problem(400, str(error))
    if isinstance(error, APIException):
        response = problem(error.status_code, str(error.detail))
        if challenge := getattr(error, "auth_header", None):
            response["WWW-Authenticate"] = challenge
        if wait := getattr(error, "wait", None):
            response["Retry-After"] = str(wait)
        return response
    return None
