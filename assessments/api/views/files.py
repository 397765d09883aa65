from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.mixins import RetrieveModelMixin
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.accounts.roles import acting_for
from assessments.api.filters import FileFilters
from assessments.api.negotiation import AnyAccept
from assessments.api.serializers.register import FileSerializer
from assessments.api.views.base import AS_OF, Listed, Resource
from assessments.register import files
from assessments.register.models import StoredFile
from plugins.sdk import BadInput, Message

_UPLOAD = {"type": "object", "required": ["file"], "properties": {"file": {"type": "string", "format": "binary"}}}


@extend_schema_view(list=extend_schema(parameters=[AS_OF]))
class Files(Listed, RetrieveModelMixin, Resource):
    """Uploads, and the files that results wrote."""

    serializer_class = FileSerializer
    filterset_class = FileFilters
    parser_classes = [MultiPartParser]
    own_parameters = ("as_of",)

    def get_queryset(self) -> QuerySet[Any]:
        return StoredFile.objects.visible_to(self.user).as_of(self.moment).select_related("organisation", "author")

    @extend_schema(request={"multipart/form-data": _UPLOAD}, responses={201: FileSerializer})
    def create(self, request: Request) -> Response:
        """Store a file. The same name and content again give the same id."""
        acting_for(self.user)
        sent: list[Any] = request.FILES.getlist("file")
        if len(sent) != 1:
            raise BadInput(
                Message(
                    "send one file as the form field `file`, as with curl -F file=@depth.tif",
                    "stuur één bestand als het formulierveld `file`, zoals met curl -F file=@depth.tif",
                ),
                "file",
            )
        stored = files.upload(self.user, sent[0].name, sent[0].file)
        return self.located(self.show(stored, status=201), f"files/{stored.pk}")

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyAccept)
    def content(self, request: Request, pk: str) -> FileResponse:
        return files.download(self.get_object())
