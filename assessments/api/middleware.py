"""What the Dutch government's API Design Rules ask of every response, also of those that no view made."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import patch_cache_control, patch_vary_headers

from assessments.api.problems import MEDIA_TYPE, problem
from plugins.readers.core.limits import MAX_UPLOAD_BYTES

Handler = Callable[[HttpRequest], HttpResponseBase]
_MULTIPART_OVERHEAD = 2**20


def _too_large(request: HttpRequest) -> bool:
    length = request.META.get("CONTENT_LENGTH") or ""
    return length.isdecimal() and int(length) > MAX_UPLOAD_BYTES + _MULTIPART_OVERHEAD


def api_conventions(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if _too_large(request):
            response: HttpResponseBase = problem(413, f"An upload holds at most {MAX_UPLOAD_BYTES / 2**30:g} GiB.")
        else:
            response = get_response(request)
        if not request.path.startswith(("/api/", "/ogc")):
            return response
        if response.status_code >= 400 and response.get("Content-Type") != MEDIA_TYPE:
            slash = response.status_code == 404 and request.path.endswith("/")
            kept = {name: response[name] for name in ("Retry-After", "Allow") if name in response}
            response = problem(response.status_code, "Routes have no trailing slash." if slash else "")
            for name, value in kept.items():
                response[name] = value
        response["API-Version"] = settings.VERSION
        patch_cache_control(response, private=True, no_cache=True)
        patch_vary_headers(response, ["Authorization", "Accept-Crs"])
        return response

    return middleware
