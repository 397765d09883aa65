from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api import bodies
from assessments.api.serializers.runs import JobSerializer
from assessments.api.views.base import Resource
from assessments.api.views.jobs import accepted
from assessments.imports import deliveries, records
from assessments.register import files
from assessments.register.models import StoredFile


class ImportedSerializer(serializers.Serializer):
    id = serializers.IntegerField(allow_null=True)
    code = serializers.CharField()
    name = serializers.CharField()
    area = serializers.IntegerField(allow_null=True)
    revision = serializers.IntegerField()
    change = serializers.ChoiceField(["created", "revised", "unchanged"])
    warnings = serializers.ListField(child=serializers.CharField())


class ImportReportSerializer(serializers.Serializer):
    dry_run = serializers.BooleanField()
    created = serializers.IntegerField()
    revised = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    records = ImportedSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())


def _files(user: Any, ids: list[int]) -> list[StoredFile]:
    return [files.find(user, pk, f"files[{position}]") for position, pk in enumerate(ids)]


class Imports(Resource):
    serializer_class = ImportReportSerializer

    @extend_schema(request=bodies.NewImport, responses={200: ImportReportSerializer})
    def create(self, request: Request) -> Response:
        """Make or revise records from an uploaded file, matched by code. All or nothing."""
        body = self.body_of_writer(bodies.NewImport)
        given = _files(self.user, body.files)
        return self.show(records.import_files(self.user, body.kind, given, body.area, body.dry_run, body.layer))


class Deliveries(Resource):
    serializer_class = JobSerializer

    @extend_schema(request=bodies.NewDelivery, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Check and store simulations in bulk. The job's `report` is like an import's; a refused job has `problems`."""
        body = self.body_of_writer(bodies.NewDelivery)
        given = _files(self.user, body.files)
        return accepted(self, deliveries.start(self.user, given, body.area, dry_run=body.dry_run, code=body.code))
