"""What an approval covers, and the steps in the review of any kind of work."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessments.api.serializers.audit import AnyRevisionSerializer
from assessments.api.serializers.common import ReviewSerializer
from assessments.api.serializers.runs import ResultSummarySerializer
from assessments.register.models import Kind
from assessments.runs.review.approvals import Approval


class RemovalReviewSerializer(ReviewSerializer):
    assessment = serializers.IntegerField(source="setup.assessment_id", allow_null=True)
    revision = serializers.IntegerField(source="setup.number", allow_null=True)


class SubmissionSerializer(ReviewSerializer):
    """It is about a result, a revision of a record, or a revision that removes an assessment."""

    record = serializers.IntegerField(source="revision.record_id", allow_null=True)
    kind = serializers.ChoiceField(Kind.choices, source="revision.kind", allow_null=True, help_text="Of the record.")
    assessment = serializers.IntegerField(source="setup.assessment_id", allow_null=True, help_text="Of a removal.")
    assessment_revision = serializers.IntegerField(source="setup.number", allow_null=True)


class UpstreamSerializer(serializers.Serializer):
    result = ResultSummarySerializer()
    warnings = serializers.ListField(child=serializers.CharField())
    included = serializers.BooleanField(help_text="`with_upstream` would approve it too.")


class ApprovalSerializer(serializers.Serializer):
    obstacle = serializers.CharField(allow_null=True, help_text="Why you cannot approve it now, or null if you can.")
    stale = serializers.SerializerMethodField()
    stale_reason = serializers.CharField(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())
    upstream = UpstreamSerializer(many=True, help_text="The results on which it rests that are not yet approved.")
    records = AnyRevisionSerializer(source="revisions", many=True, help_text="The unapproved revisions under it.")
    hidden = serializers.IntegerField(help_text="The number of unapproved results and revisions that you may not read.")
    takes_out_of_use = serializers.IntegerField(
        source="takes_out_of_use.pk",
        allow_null=True,
        help_text="Of a what-if: the approved result that stops counting if this one is approved.",
    )
    state = serializers.CharField(help_text="Send it as `seen` with the approval.")

    @extend_schema_field(bool)
    def get_stale(self, approval: Approval) -> Any:
        return approval.stale_reason is not None
