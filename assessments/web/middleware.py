"""What holds for every page: a whole body, outages in words, the content security policy and no shared caching."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpResponseBase, HttpResponseRedirect
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from assessments.api.problems import problem
from assessments.operations.request_bodies import BodyRefused, is_for_a_page, with_whole_body
from assessments.web import outages

Handler = Callable[[Any], HttpResponseBase]
_API_DOCS = "/api/v1/docs"


def _tile_host() -> str:
    address = urlsplit(settings.MAP_TILES.replace("{s}", "*"))
    return f"{address.scheme}://{address.netloc}" if address.netloc else ""


def _policy(path: str) -> str:
    directives = [
        "default-src 'self'",
        f"img-src 'self' data: {_tile_host()}".strip(),
        # Swagger UI styles its elements inline. It shows nothing that a user wrote.
        "style-src 'self' 'unsafe-inline'" if path == _API_DOCS else "style-src 'self'",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
    return "; ".join(directives)


def whole_body(get_response: Handler) -> Handler:
    """For pages and the API alike. It must come before the check on CSRF, which reads the form."""

    def middleware(request: Any) -> HttpResponseBase:
        try:
            return with_whole_body(request, get_response)
        except BodyRefused as refusal:
            if is_for_a_page(request):
                return outages.plain_page(request, refusal.status, str(refusal))
            return problem(refusal.status, str(refusal))

    return middleware


class ExplainOutages(MiddlewareMixin):
    """The API's views answer for themselves, so only pages get here."""

    def process_exception(self, request: Any, error: Exception) -> HttpResponseBase | None:
        return outages.page_for(request, error)


def web_conventions(get_response: Handler) -> Handler:
    def middleware(request: Any) -> HttpResponseBase:
        response = get_response(request)
        if request.htmx and isinstance(response, HttpResponseRedirect):
            # Otherwise the whole next page would be swapped into a part of this one.
            response = HttpResponseClientRedirect(response.url)
        response.setdefault("Content-Security-Policy", _policy(request.path))
        if not response.has_header("Cache-Control"):
            patch_cache_control(response, private=True, no_cache=True)
        return response

    return middleware
