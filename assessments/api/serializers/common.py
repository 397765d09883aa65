from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessments.api import crs
from assessments.register.geometry import to_geojson
from assessments.reviewable import Status


def json_field(schema: dict[str, Any], **options: Any) -> serializers.JSONField:
    """A field that passes stored JSON on, and is documented by `schema`."""
    return extend_schema_field(schema)(type("Json", (serializers.JSONField,), {}))(**options)


def object_field(**options: Any) -> serializers.JSONField:
    return json_field({"type": "object"}, **options)


def rows_field(columns: dict[str, Any], **options: Any) -> serializers.JSONField:
    item = {"type": "object", "properties": columns, "required": list(columns)}
    return json_field({"type": "array", "items": item}, **options)


@extend_schema_field({"type": "object", "description": "GeoJSON"})
class GeoJsonField(serializers.Field):
    def to_representation(self, value: Any) -> Any:
        return to_geojson(value, crs.wanted(self.context["request"]))


class Authored(serializers.Serializer):
    organisation = serializers.CharField(source="organisation.code")
    author = serializers.CharField(source="author.username")
    created_at = serializers.DateTimeField()


class ReviewSerializer(Authored):
    id = serializers.IntegerField()
    result = serializers.IntegerField(source="result_id", allow_null=True)
    revision = serializers.IntegerField(source="revision.number", allow_null=True)
    status = serializers.ChoiceField(Status.choices)
    reason = serializers.CharField(allow_blank=True)
    hash = serializers.CharField()
