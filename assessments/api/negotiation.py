"""Choosing the media type of an answer."""

from typing import Any

from rest_framework.negotiation import DefaultContentNegotiation


class PlainAcceptFirst(DefaultContentNegotiation):
    """Parses the header `Accept` only if it is none of the two that nearly all clients send."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        first = renderers[0]
        if request.META.get("HTTP_ACCEPT", "*/*") in ("*/*", first.media_type):
            return first, first.media_type
        return super().select_renderer(request, renderers, format_suffix)


class AnyAccept(DefaultContentNegotiation):
    """For downloads, whose view decides the media type itself."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type
