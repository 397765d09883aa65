from django.conf import settings
from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from assessments.api.negotiation import AnyAccept
from assessments.api.views.results import ResultResource
from assessments.reports import pdf
from plugins.sdk import BadInput, Message

_CODES = [code for code, _ in settings.LANGUAGES]
_LANGUAGE = OpenApiParameter("language", str, enum=_CODES, description="Left out, it follows Accept-Language.")


class ResultReport(ResultResource):
    @extend_schema(parameters=[_LANGUAGE], responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept, filter_backends=[])
    def report(self, request: Request, pk: str) -> HttpResponse:
        """The result as a PDF, with its figures, input, method, review and hashes."""
        result = self.get_object()
        language = request.query_params.get("language")
        if language is not None and language not in _CODES:
            raise BadInput(Message("choose en or nl", "kies en of nl"), "language")
        with translation.override(language or translation.get_language()):
            return pdf.download(self.user, result.pk)
