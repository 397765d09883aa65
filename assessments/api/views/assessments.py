from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.accounts.roles import require_owner
from assessments.api import bodies
from assessments.api.filters import AssessmentFilters
from assessments.api.parsers import MergePatchParser, StrictJSONParser
from assessments.api.serializers.removals import with_removal
from assessments.api.serializers.runs import AssessmentSerializer, StartedAssessmentSerializer
from assessments.api.views.base import AS_OF, BASED_ON, IF_MATCH, NOTE, Listed, Resource, tagged
from assessments.common.documents import merge_patch
from assessments.register.models import Kind
from assessments.runs import assessments
from assessments.runs.assessments import SetupFields
from assessments.runs.models import Job, Result, Setup
from assessments.runs.review import pending
from assessments.standing import effective
from plugins.sdk import BadInput, Message

# A client may send back what it read; these are not its to change.
_READ_ONLY = {"id", "organisation", "author", "created_at", "hash", "withdrawn", "result", "job", "subject", "area"}
_READ_ONLY |= {"removal", "example"}


def _setup_fields(body: SetupFields) -> SetupFields:
    return SetupFields(**{name: getattr(body, name) for name in SetupFields.model_fields})


@extend_schema_view(list=extend_schema(parameters=[AS_OF]))
class Assessments(Listed, Resource):
    """A plugin, a subject and parameters. Each run that changes something adds a version to its results."""

    serializer_class = AssessmentSerializer
    filterset_class = AssessmentFilters
    parser_classes = [StrictJSONParser, MergePatchParser]
    id_column = "assessment"
    paged_by = "standing__assessment_id"
    own_parameters = ("as_of",)

    def _complete(self, setups: Any) -> Any:
        results = Result.objects.visible_to(self.user).as_of(self.moment).filter(assessment=OuterRef("assessment"))
        setups = setups.annotate(last_result=Subquery(results.order_by("-version").values("pk")[:1]))
        return setups.select_related("assessment__subject", "organisation", "author")

    def get_queryset(self) -> QuerySet[Any]:
        return self._complete(effective.shown_setups(self.user, self.moment))

    def _started(self, setup: Setup, job: Job | None, status: int = 200) -> Response:
        shown = self._complete(Setup.objects.filter(pk=setup.pk)).get()
        shown.job = job and job.pk
        return tagged(self.show(shown, StartedAssessmentSerializer, status), setup.number)

    @extend_schema(parameters=[AS_OF], responses=with_removal(AssessmentSerializer))
    def retrieve(self, request: Request, pk: str) -> Response:
        current = self.get_object()
        if self.moment is None and (removal := pending.of_assessment(self.user, current.assessment_id)):
            current.removal = removal
        return tagged(self.show(current, with_removal(AssessmentSerializer)), current.number)

    @extend_schema(request=bodies.NewAssessment, responses={201: StartedAssessmentSerializer})
    def create(self, request: Request) -> Response:
        """Check the input, store the assessment and start a job for it."""
        body = self.body_of_writer(bodies.NewAssessment)
        named = {kind: pk for kind in (Kind.AREA, Kind.SCENARIO, Kind.SECTION) if (pk := getattr(body, kind))}
        if len(named) > 1:
            raise BadInput(
                Message(
                    "give one subject: an area, a scenario or a section",
                    "geef één onderwerp: een gebied, een scenario of een dijkvak",
                ),
                next(iter(named)).value,
            )
        subject = None
        if named:
            subject = assessments.open_subject(self.user, *named.popitem())
        fields = _setup_fields(body)
        setup, job = assessments.create(self.user, body.plugin, subject, fields, variant=body.variant, run=body.run)
        return self.located(self._started(setup, job, 201), f"assessments/{setup.assessment_id}")

    @extend_schema(request=bodies.RevisedAssessment, parameters=[IF_MATCH], responses=StartedAssessmentSerializer)
    def update(self, request: Request, pk: str) -> Response:
        """Add a revision with these parameters, and run it."""
        return self._revise(self.get_object(), dict(request.data))

    @extend_schema(request=bodies.Patch, parameters=[IF_MATCH], responses=StartedAssessmentSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Add a revision in which only the named fields change, and run it."""
        current = self.get_object()
        return self._revise(current, merge_patch(assessments.fields_of(current), dict(request.data)))

    def _revise(self, current: Setup, given: dict[str, Any]) -> Response:
        assessment = current.assessment
        require_owner(self.user, assessment)
        for name in ("plugin", "variant"):
            if given.pop(name, getattr(assessment, name)) != getattr(assessment, name):
                raise BadInput(
                    Message(
                        "this cannot change; make another assessment",
                        "dit kan niet wijzigen; maak een andere beoordeling",
                    ),
                    name,
                )
        body = self.body(
            bodies.RevisedAssessment, {key: value for key, value in given.items() if key not in _READ_ONLY}
        )
        based_on = self.based_on(body.revision)
        return self._started(*assessments.revise(self.user, assessment, based_on, _setup_fields(body), run=body.run))

    @extend_schema(parameters=[BASED_ON, NOTE, IF_MATCH], responses={204: None})
    def destroy(self, request: Request, pk: str) -> Response:
        """Withdraw it. Its results stay on record. An approved one counts until the withdrawal is approved."""
        assessment = self.get_object().assessment
        require_owner(self.user, assessment)
        based_on = self.based_on(request.query_params.get("revision"))
        assessments.withdraw(self.user, assessment, based_on, request.query_params.get("note", ""))
        return Response(status=204)

    @extend_schema(parameters=[AS_OF], responses=AssessmentSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def revisions(self, request: Request, pk: str) -> Response:
        """Every revision of its parameters that you may read, oldest first."""
        self.require_object()
        return self.listed(Assessments._revisions, by="number")

    def _revisions(self) -> Any:
        visible = Setup.objects.visible_to(self.user).as_of(self.moment)
        return self._complete(visible.filter(assessment=self.kwargs["pk"]))
