from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessments.api.serializers.common import Authored, FromColumns, json_field, object_field, rows_field
from assessments.api.serializers.register import FileSerializer
from assessments.audit.caveats import LIR_OMISSIONS, caveats_of
from assessments.runs import examples, results
from assessments.runs.inputs.declarations import versions_run_for
from assessments.runs.models import Job, Result
from assessments.standing import effective
from assessments.standing.reviewable import Status

_TEXT = {"type": "string"}
# English only: it stands in the API's reference.
_EXAMPLE = "It was saved as the plugin's invented example, or has that example's parameters."


class SubjectSerializer(serializers.Serializer):
    kind = serializers.CharField()
    id = serializers.IntegerField()
    code = serializers.CharField()


class OfAssessment(Authored):
    plugin = serializers.CharField(source="assessment.plugin")
    subject = SubjectSerializer(source="assessment.subject", allow_null=True)
    area = serializers.IntegerField(source="assessment.area_id", allow_null=True)
    variant = serializers.CharField(source="assessment.variant", allow_blank=True)
    seed = serializers.IntegerField()
    hash = serializers.CharField()


class AssessmentSerializer(OfAssessment):
    id = serializers.IntegerField(source="assessment_id")
    name = serializers.CharField(allow_blank=True)
    revision = serializers.IntegerField(source="number")
    parameters = object_field()
    exploratory = serializers.BooleanField()
    example = FromColumns("assessment.plugin", "assessment.variant", "parameters", help_text=_EXAMPLE)
    withdrawn = serializers.BooleanField()
    note = serializers.CharField(allow_blank=True)
    result = serializers.IntegerField(
        source="last_result", allow_null=True, help_text="Its last result that you may read."
    )

    def get_example(self, plugin: str, variant: str, parameters: dict[str, Any]) -> bool:
        return examples.counts_as_example(plugin, variant, parameters)


class StartedAssessmentSerializer(AssessmentSerializer):
    job = serializers.IntegerField(allow_null=True, help_text="The job that this request started.")


class ResultSummarySerializer(OfAssessment):
    id = serializers.IntegerField()
    assessment = serializers.IntegerField(source="assessment_id")
    assessment_revision = serializers.IntegerField(source="setup.number")
    version = serializers.IntegerField()
    plugin_version = serializers.CharField()
    headline = rows_field({"path": _TEXT, "value": {}})
    warning_count = serializers.IntegerField()
    status = serializers.ChoiceField(Status.choices)
    stale = FromColumns("stale_reason")
    stale_reason = serializers.CharField(allow_null=True)
    superseded = serializers.BooleanField(help_text="A later version has been approved.")
    exploratory = serializers.BooleanField(source="setup.exploratory", help_text="It feeds no default and no assembly.")
    input_hash = serializers.CharField()
    output_hash = serializers.CharField()

    dutch_columns = {"stale_reason": "stale_dutch"}

    def get_stale(self, reason: str | None) -> bool:
        return reason is not None


class UnverifiedDefaultSerializer(serializers.Serializer):
    default = serializers.CharField()
    plugin = serializers.CharField(help_text="The plugin that used it.")
    inherited = serializers.BooleanField(help_text="It was used in a result on which this one rests.")


class CaveatsSerializer(serializers.Serializer):
    unverified_defaults = UnverifiedDefaultSerializer(many=True)
    example = serializers.BooleanField(help_text=_EXAMPLE)
    rests_on_exploratory = serializers.BooleanField(help_text="It rests on a what-if or an example.")
    rests_on_unapproved = serializers.BooleanField(
        help_text="It rests on work that waits for its review, or on a draft in the place of approved work."
    )
    rests_on_rejected = serializers.BooleanField(help_text="It rests on a rejected result or revision.")
    lir_leaves_out = serializers.ListField(
        child=serializers.ChoiceField(LIR_OMISSIONS),
        help_text="What the highest LIR leaves out, of an individual risk on which it rests.",
    )


class ResultSerializer(ResultSummarySerializer):
    input = object_field(help_text="Frozen: every reference and default as it was resolved.")
    output = object_field()
    figures = json_field({"type": "array", "items": {"type": "object"}})
    files = serializers.SerializerMethodField(help_text="The files that the plugin wrote.")
    libraries = object_field()
    runs = serializers.SerializerMethodField(help_text="The version of each other plugin and package that made it.")
    caveats = serializers.SerializerMethodField(help_text="What weakens it, in itself or anywhere up its chain.")
    reused = serializers.BooleanField(help_text="The same input had been computed before, so the output was copied.")
    counts = serializers.SerializerMethodField(help_text="It is the version that feeds your defaults and assemblies.")

    dutch_columns = {**ResultSummarySerializer.dutch_columns, "output": "dutch"}

    def get_counts(self, result: Result) -> bool:
        view = self.context["view"]
        return effective.results(view.user, view.moment).filter(pk=result.pk).exists()

    @extend_schema_field(FileSerializer(many=True))
    def get_files(self, result: Result) -> Any:
        return FileSerializer(results.written_files(result), many=True).data

    @extend_schema_field(CaveatsSerializer)
    def get_caveats(self, result: Result) -> Any:
        return CaveatsSerializer(caveats_of(result, getattr(self.context.get("view"), "moment", None))).data

    def get_runs(self, result: Result) -> dict[str, str]:
        return versions_run_for(result)


class JobSerializer(Authored):
    id = serializers.IntegerField()
    kind = serializers.ChoiceField(Job.Kind.choices)
    state = serializers.ChoiceField(Job.State.choices)
    assessment = serializers.IntegerField(source="setup.assessment_id", allow_null=True)
    batch = serializers.IntegerField(source="batch_id", allow_null=True)
    result = serializers.IntegerField(source="result_id", allow_null=True)
    report = object_field(allow_null=True, help_text="The outcome of a job that is no calculation.")
    progress = serializers.FloatField(help_text="From 0 to 1.")
    log = rows_field({"at": _TEXT, "message": _TEXT})
    error = serializers.CharField(allow_blank=True)
    problems = rows_field({"field": _TEXT, "message": _TEXT}, help_text="Of a refused job: the faults in its input.")
    attempts = serializers.IntegerField(help_text="How often it was started.")
    faults = serializers.IntegerField(help_text="The attempts that ended in a fault. A worker's clean stop is none.")
    queue = serializers.CharField()
    started_at = serializers.DateTimeField(allow_null=True)
    finished_at = serializers.DateTimeField(allow_null=True)

    dutch_columns = dict.fromkeys(["report", "log", "error", "problems"], "dutch")


class BatchSerializer(Authored):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    jobs = FromColumns(*Job.State.values, help_text="The number of its jobs in each state.")
    finished = FromColumns(*[state.value for state in Job.OPEN])
    skipped = rows_field({"assessment": {"type": "integer"}, "reason": _TEXT})

    dutch_columns = {"skipped": "dutch"}

    def get_jobs(self, *counts: int) -> dict[str, int]:
        return dict(zip(Job.State.values, counts, strict=True))

    def get_finished(self, *open_counts: int) -> bool:
        return not any(open_counts)
