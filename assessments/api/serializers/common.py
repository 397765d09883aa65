from collections.abc import Sequence
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import get_attribute

from assessments.api import crs
from assessments.common.language import Translations, is_dutch, stored_messages
from assessments.register.geometry import all_to_geojson, to_geojson
from assessments.standing.reviewable import Status


def json_field(schema: dict[str, Any], **options: Any) -> serializers.JSONField:
    """Return a field that passes stored JSON on, and is documented by `schema`."""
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

    def represent_all(self, stored: Sequence[bytes | None], context: dict[str, Any]) -> list[Any]:
        """Return the representation of each geometry in a column of WKB."""
        return all_to_geojson(stored, crs.wanted(context["request"]))


class FromColumns(serializers.SerializerMethodField):
    """A method field whose method takes the values at `sources` and not the model, so that a list need make none."""

    def __init__(self, *sources: str, **options: Any) -> None:
        super().__init__(**options)
        self.paths = [source.split(".") for source in sources]

    def to_representation(self, value: Any) -> Any:
        method = getattr(self.parent, str(self.method_name))
        return method(*[get_attribute(value, path) for path in self.paths])


class Worded(serializers.Serializer):
    # No docstring: the OpenAPI document would show it for every resource that has none of its own.

    # The fields that hold stored messages, each with the column or annotation in which their Dutch is stored.
    dutch_columns: ClassVar[dict[str, str]] = {}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if is_dutch():
            for name, column in self.dutch_columns.items():
                put_messages(shown, name, getattr(instance, column))
        return shown


def put_messages(shown: dict[str, Any], name: str, translations: Translations | None) -> None:
    """Turn the strings in one field of an answer into messages, which the renderer writes in Dutch."""
    shown[name] = stored_messages(shown[name], translations)


class Authored(Worded):
    organisation = serializers.CharField(source="organisation.code")
    author = serializers.CharField(source="author.username")
    created_at = serializers.DateTimeField()


class ReviewSerializer(Authored):
    id = serializers.IntegerField()
    result = serializers.IntegerField(source="result_id", allow_null=True)
    revision = serializers.IntegerField(source="revision.number", allow_null=True)
    status = serializers.ChoiceField(Status.choices)
    reason = serializers.CharField(allow_blank=True)
    stale = serializers.BooleanField(allow_null=True, help_text="It was stale at this step. Null if not recorded.")
    hash = serializers.CharField()
