from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessments import exports
from assessments.api.negotiation import AnyAccept
from assessments.api.views.results import ResultResource

_EXTENSION = OpenApiParameter("extension", str, OpenApiParameter.PATH, enum=list(exports.FORMATS))
_CONTENT = {(200, media_type.split(";")[0]): OpenApiTypes.BINARY for media_type, _ in exports.FORMATS.values()}
_CONTENT[200, "application/geo+json"] = OpenApiTypes.OBJECT


class TableSerializer(serializers.Serializer):
    name = serializers.CharField()
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.IntegerField()


class TableListSerializer(serializers.Serializer):
    results = TableSerializer(many=True)


class ResultTables(ResultResource):
    serializer_class = TableListSerializer

    @extend_schema(operation_id="results_tables_list")
    @action(detail=True)
    def tables(self, request: Request, pk: str) -> Response:
        """The tables in its output."""
        found = exports.tables_of(self.get_object()).values()
        return self.show({"results": [{"name": t.name, "columns": t.columns, "rows": len(t.rows)} for t in found]})

    @extend_schema(operation_id="results_tables_download", parameters=[_EXTENSION], responses=_CONTENT)
    @action(detail=True, url_path=r"tables/(?P<name>[^/]+)\.(?P<extension>[a-z]+)", content_negotiation_class=AnyAccept)
    def table(self, request: Request, pk: str, name: str, extension: str) -> HttpResponse:
        """One table as a file. GeoJSON is in CRS84, and a GeoPackage in RD New."""
        return exports.download(self.get_object(), name, extension)
