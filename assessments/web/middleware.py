"""What holds for every page: a whole body, outages in words, the content security policy and no shared caching."""

from collections.abc import Callable
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from assessments.api.problems import problem
from assessments.operations.request_bodies import BodyRefused, is_for_a_page, with_whole_body
from assessments.web import outages
from assessments.web.requests import PageRequest

Handler = Callable[[HttpRequest], HttpResponseBase]
_API_DOCS = "/api/v1/docs"


def _tile_host() -> str:
    address = urlsplit(settings.MAP_TILES.replace("{s}", "*"))
    if not address.netloc:
        return ""
    return f"{address.scheme}://{address.netloc}"


def _policy(path: str) -> str:
    styles = "style-src 'self'"
    if path == _API_DOCS:
        # Swagger UI styles its elements inline. It shows nothing that a user wrote.
        styles += " 'unsafe-inline'"
    directives = [
        "default-src 'self'",
        f"img-src 'self' data: {_tile_host()}".strip(),
        styles,
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
    return "; ".join(directives)


def whole_body(get_response: Handler) -> Handler:
    """Refuse a body that is cut short or too large. This must come before the check on CSRF, which reads the form."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        try:
            return with_whole_body(request, get_response)
        except BodyRefused as refusal:
            if is_for_a_page(request):
                return outages.plain_page(request, refusal.status, str(refusal))
            return problem(refusal.status, str(refusal))

    return middleware


class ExplainOutages(MiddlewareMixin):
    """Turns an outage into a page that explains it. The API's views answer for themselves."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        return outages.page_for(request, error)


def web_conventions(get_response: Handler) -> Callable[[PageRequest], HttpResponseBase]:
    """Give every answer the content security policy, keep it out of shared caches, and make redirects suit htmx."""

    def middleware(request: PageRequest) -> HttpResponseBase:
        response = get_response(request)
        if request.htmx and isinstance(response, HttpResponseRedirect):
            # Otherwise the whole next page would be swapped into a part of this one.
            response = HttpResponseClientRedirect(response.url)
        response.setdefault("Content-Security-Policy", _policy(request.path))
        if not response.has_header("Cache-Control"):
            patch_cache_control(response, private=True, no_cache=True)
        return response

    return middleware
