"""What the Dutch government's API Design Rules ask of every response, also of those that no view made."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation
from django.utils.cache import patch_cache_control, patch_vary_headers

from assessments.api.problems import MEDIA_TYPE, problem
from plugins.readers.core.limits import MAX_UPLOAD_BYTES
from plugins.sdk import Message

Handler = Callable[[HttpRequest], HttpResponseBase]
_MULTIPART_OVERHEAD = 2**20
_TOO_LARGE = Message(
    "An upload holds at most {limit:g} GiB.",
    "Een upload bevat ten hoogste {limit:g} GiB.",
    limit=MAX_UPLOAD_BYTES / 2**30,
)
_NO_SLASH = Message("Routes have no trailing slash.", "Adressen eindigen niet op een schuine streep.")


def _too_large(request: HttpRequest) -> bool:
    length = request.META.get("CONTENT_LENGTH") or ""
    return length.isdecimal() and int(length) > MAX_UPLOAD_BYTES + _MULTIPART_OVERHEAD


def _as_problem(request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
    """Return the problem that stands for an error page of Django's own."""
    detail = ""
    if response.status_code == 404 and request.path.endswith("/"):
        detail = _NO_SLASH
    answer = problem(response.status_code, detail)
    for name in ("Retry-After", "Allow"):
        if name in response:
            answer[name] = response[name]
    return answer


def _follow_only_the_language_header(request: HttpRequest) -> None:
    """Set aside the language that a user chose for the pages, which a browser also sends to the API as a cookie."""
    if request.COOKIES.pop(settings.LANGUAGE_COOKIE_NAME, None):
        translation.activate(translation.get_language_from_request(request))


def api_conventions(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        is_for_the_api = request.path.startswith(("/api/", "/ogc"))
        if is_for_the_api:
            _follow_only_the_language_header(request)
        if _too_large(request):
            response: HttpResponseBase = problem(413, _TOO_LARGE)
        else:
            response = get_response(request)
        if not is_for_the_api:
            return response
        if response.status_code >= 400 and response.get("Content-Type") != MEDIA_TYPE:
            response = _as_problem(request, response)
        response["API-Version"] = settings.VERSION
        patch_cache_control(response, private=True, no_cache=True)
        patch_vary_headers(response, ["Authorization", "Accept-Crs"])
        return response

    return middleware
