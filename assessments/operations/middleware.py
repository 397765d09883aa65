"""Give every request an id, a log line and a place in the metrics, and keep callers to their rate."""

import logging
import re
import time
import uuid
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, HttpResponseBase

from assessments.operations import logs, metrics, rates

logger = logging.getLogger("riskportal.requests")
Handler = Callable[[HttpRequest], HttpResponseBase]
_PROBES = ("/healthz", "/readyz")
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")


def observe(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        sent = request.headers.get("X-Request-ID", "")
        request_id = sent if re.fullmatch(r"[\w-]{8,64}", sent, re.ASCII) else uuid.uuid4().hex
        started = time.perf_counter()
        with logs.tagged(request_id=request_id):
            response = get_response(request)
            if request.path not in _PROBES:
                _note(request, response.status_code, time.perf_counter() - started)
        response["X-Request-ID"] = request_id
        return response

    return middleware


def _note(request: HttpRequest, status: int, seconds: float) -> None:
    method = request.method if request.method in _METHODS else "other"
    route = request.resolver_match.view_name if request.resolver_match else "none"
    metrics.REQUESTS.labels(method, route, status).inc()
    metrics.SECONDS.labels(route).observe(seconds)
    # No query string: a sign-in through OpenID Connect has its code there.
    fields = {"method": method, "path": request.path[:500], "status": status, "ms": round(1000 * seconds)}
    logger.info("request", extra={"fields": fields})


def limit_rate(get_response: Handler) -> Handler:
    """For pages and anonymous callers. Whose a token is, only `rates.TokenThrottle` knows."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        has_token = "Authorization" in request.headers and request.path.startswith(("/api/", "/ogc", "/metrics"))
        if not has_token and request.path not in _PROBES and (wait := rates.seconds_to_wait(request)):
            message = f"Too many requests. Try again in {wait} seconds."
            return HttpResponse(message, "text/plain", status=429, headers={"Retry-After": str(wait)})
        return get_response(request)

    return middleware
