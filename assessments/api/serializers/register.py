from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessments.api.serializers.common import Authored, GeoJsonField, json_field, object_field
from assessments.register.models import StoredFile
from assessments.register.schemas import AreaFields, RecordFields, ScenarioFields, SectionFields
from assessments.standing.reviewable import Status


@extend_schema_field({"type": "object"})
class FileReferenceField(serializers.JSONField):
    def to_representation(self, value: Any) -> Any:
        return StoredFile.reference_to(value)


class FileSerializer(Authored):
    id = serializers.IntegerField()
    name = serializers.CharField()
    sha256 = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    reference = FileReferenceField(
        source="id", help_text="Stands for this file in a record or in an assessment's parameters."
    )


class RevisionSerializer(Authored):
    id = serializers.IntegerField(source="record_id")
    code = serializers.CharField(source="record.code")
    name = serializers.CharField()
    revision = serializers.IntegerField(source="number")
    status = serializers.ChoiceField(Status.choices)
    withdrawn = serializers.BooleanField(help_text="A withdrawal has no content; the revisions before it keep theirs.")
    note = serializers.CharField(allow_blank=True)
    hash = serializers.CharField()
    findings = object_field(help_text="What the checks found when it was stored, such as `warnings`.")

    dutch_columns = {"findings": "dutch", "note": "dutch"}


class RecordSerializer(RevisionSerializer):
    content: type[RecordFields]

    geometry = GeoJsonField(allow_null=True)

    def get_fields(self) -> dict[str, Any]:
        declared = _properties(self.content)
        stored = {name: json_field(schema, source=f"data.{name}", allow_null=True) for name, schema in declared.items()}
        return stored | super().get_fields()


_PROPERTIES: dict[type, dict[str, Any]] = {}


def _properties(content: type[RecordFields]) -> dict[str, Any]:
    if content not in _PROPERTIES:
        properties = content.model_json_schema(mode="serialization")["properties"]
        _PROPERTIES[content] = {name: {"anyOf": [schema, {"type": "null"}]} for name, schema in properties.items()}
    return _PROPERTIES[content]


class AreaSerializer(RecordSerializer):
    content = AreaFields


class ScenarioSerializer(RecordSerializer):
    content = ScenarioFields
    area = serializers.IntegerField(source="record.area_id")


class SectionSerializer(RecordSerializer):
    content = SectionFields
    area = serializers.IntegerField(source="record.area_id")


class NeighbourhoodSetSerializer(RevisionSerializer):
    area = serializers.IntegerField(source="record.area_id")
    file = object_field(source="data.file", allow_null=True)


class NeighbourhoodSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField(allow_blank=True)
    inhabitants = serializers.FloatField(allow_null=True)
    geometry = GeoJsonField()
