from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessments.api.serializers.register import FileSerializer, RevisionSerializer
from assessments.api.serializers.runs import ResultSummarySerializer
from assessments.register.models import Kind, Revision, StoredFile
from assessments.runs.lineage import Link
from assessments.runs.models import Edge, Result
from assessments.standing.reviewable import Status


class ReviewStepSerializer(serializers.Serializer):
    status = serializers.ChoiceField(Status.choices)
    author = serializers.CharField(source="author.username")
    created_at = serializers.DateTimeField()
    reason = serializers.CharField(allow_blank=True)
    stale = serializers.BooleanField(allow_null=True, help_text="It was stale at this step. Null if not recorded.")


class LineageResultSerializer(ResultSummarySerializer):
    reviews = ReviewStepSerializer(source="review_steps", many=True)


class AnyRevisionSerializer(RevisionSerializer):
    kind = serializers.ChoiceField(Kind.choices)


class LineageRevisionSerializer(AnyRevisionSerializer):
    reviews = ReviewStepSerializer(source="review_steps", many=True)


class EdgeTargetSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(["result", "file", *Kind.values])
    id = serializers.IntegerField()
    revision = serializers.IntegerField(allow_null=True, help_text="Of a record.")


class EdgeSerializer(serializers.Serializer):
    result = serializers.IntegerField(source="edge.result_id")
    use = serializers.ChoiceField(Edge.Use.values, source="edge.use")
    field = serializers.CharField(source="edge.field", allow_blank=True, help_text="The input that it filled.")
    reference = serializers.CharField(source="edge.reference", allow_blank=True)
    target = serializers.SerializerMethodField(help_text="Null if you may not read it.")

    @extend_schema_field(EdgeTargetSerializer(allow_null=True))
    def get_target(self, link: Link) -> dict[str, Any] | None:
        if isinstance(link.target, Revision):
            return {"kind": link.target.kind, "id": link.target.record_id, "revision": link.target.number}
        if isinstance(link.target, Result):
            return {"kind": "result", "id": link.target.pk, "revision": None}
        if isinstance(link.target, StoredFile):
            return {"kind": "file", "id": link.target.pk, "revision": None}
        return None


class LineageSerializer(serializers.Serializer):
    result = serializers.IntegerField(source="result.pk")
    complete = serializers.BooleanField(help_text="False if an edge leads to something that you may not read.")
    results = LineageResultSerializer(many=True, help_text="This result, and then all that it rests on.")
    records = LineageRevisionSerializer(source="revisions", many=True)
    files = FileSerializer(many=True)
    edges = EdgeSerializer(source="links", many=True)


class DependentsSerializer(serializers.Serializer):
    complete = serializers.BooleanField(help_text="False if something that you may not read rests on it too.")
    records = AnyRevisionSerializer(many=True, help_text="Of a file: the revisions that hold it. These are not paged.")
    next = serializers.URLField(allow_null=True)
    previous = serializers.URLField(allow_null=True)
    results = ResultSummarySerializer(many=True)
