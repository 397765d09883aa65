"""Give every request an id, a log line and a place in the metrics, and keep it within its limits."""

import logging
import re
import time
import uuid
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from assessments.common import logs
from assessments.common.language import in_language
from assessments.ledger import write_lock
from assessments.operations import metrics, rates
from plugins.sdk import text

logger = logging.getLogger("riskportal.requests")
Handler = Callable[[HttpRequest], HttpResponseBase]
# Keys in the WSGI environment, which only the portal's own server sets.
QUEUED_SECONDS = "riskportal.queued_seconds"
TICKET = "riskportal.ticket"
_PROBES = ("/healthz", "/readyz")
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_TOO_MANY = text(
    "Too many requests. Try again in {seconds} seconds.",
    "Te veel verzoeken. Probeer het over {seconds} seconden opnieuw.",
)


def request_id_from(sent: str) -> str:
    """Return the caller's own id if it is fit for the log, and else a new one."""
    if re.fullmatch(r"[\w-]{8,64}", sent, re.ASCII):
        return sent
    return uuid.uuid4().hex


def observe(get_response: Handler) -> Handler:
    """Give each request an id, which its log lines and its answer carry, and note it when it is answered."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        request_id = request_id_from(request.META.get("HTTP_X_REQUEST_ID", ""))
        started = time.perf_counter()
        with logs.tagged(request_id=request_id):
            response = get_response(request)
        route = "none"
        if request.resolver_match:
            route = request.resolver_match.view_name
        if TICKET in request.META:
            # The server notes this request itself, once its wait is over.
            request.META[TICKET].route = route
        elif request.path not in _PROBES:
            seconds = time.perf_counter() - started
            note(request_id, request.method or "", request.path, route, response.status_code, seconds)
        response["X-Request-ID"] = request_id
        return response

    return middleware


def note(request_id: str, method: str, path: str, route: str, status: int, seconds: float) -> None:
    """Put an answered request in the log and in the metrics."""
    # Each new label makes a new series in the metrics, so a caller must not be able to choose one.
    if method not in _METHODS:
        method = "other"
    metrics.REQUESTS.labels(method, route, status).inc()
    metrics.SECONDS.labels(route).observe(seconds)
    # No query string: a sign-in through OpenID Connect has its code there.
    fields = {"request_id": request_id, "method": method, "path": path[:500], "status": status}
    logger.info("request", extra={"fields": fields | {"ms": round(1000 * seconds)}})


def limit_lock_wait(get_response: Handler) -> Handler:
    """Let a request wait only so long for the write lock. The time that it queued for a thread counts too."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        with write_lock.waiting_at_most(settings.WRITE_WAIT_SECONDS - request.META.get(QUEUED_SECONDS, 0)):
            return get_response(request)

    return middleware


def limit_rate(get_response: Handler) -> Handler:
    """Limit the requests of pages and anonymous callers. Those with a token are left to `rates.TokenThrottle`."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        has_token = "Authorization" in request.headers and request.path.startswith(("/api/", "/ogc", "/metrics"))
        if not has_token and request.path not in _PROBES and (wait := rates.seconds_to_wait(request)):
            message = in_language(_TOO_MANY.format(seconds=wait))
            return HttpResponse(message, "text/plain", status=429, headers={"Retry-After": str(wait)})
        return get_response(request)

    return middleware
