"""An auditor's questions, each in one request."""

import re
from typing import Annotated, Any

from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api import crs
from assessments.api.bodies import Id
from assessments.api.filters import ResultFilters, allow_only
from assessments.api.serializers.audit import AnyRevisionSerializer, DependentsSerializer, LineageSerializer
from assessments.api.serializers.runs import JobSerializer, ResultSummarySerializer
from assessments.api.views.base import AS_OF, Resource
from assessments.api.views.jobs import accepted
from assessments.api.views.results import ResultResource
from assessments.audit.bundles import bundle_writer
from assessments.audit.comparison import attribution, difference, replay
from assessments.common.errors import NotFound
from assessments.common.visibility import not_found
from assessments.register.models import Kind, Record, Revision
from assessments.runs import lineage
from assessments.runs.models import Result
from plugins.sdk import BadInput, Message, Model
from plugins.sdk.messages import json_of

# English only: it stands in the API's reference.
_FROM_HELP = "The id of the result to compare with. By default the last earlier version that you may read."
_FROM = OpenApiParameter("from", int, description=_FROM_HELP)
_REVISION = OpenApiParameter("revision", int, description="Only what rests on this revision.")
_LISTING = [
    AS_OF,
    crs.ACCEPT_CRS,
    OpenApiParameter("cursor", str, description="From the `next` link of the page before."),
    OpenApiParameter("limit", int, description="The number of results on a page."),
]


# English only: its descriptions stand in the API's reference.
class NewAttribution(Model):
    old: Id | None = Field(None, alias="from", description=_FROM_HELP)
    outputs: list[Annotated[str, Field(max_length=500)]] = Field(
        [], max_length=50, description="The paths of the outputs to explain. By default the headline's numbers."
    )


def _whole_number(request: Request, name: str) -> int | None:
    written = request.query_params.get(name)
    if written is None:
        return None
    if not re.fullmatch("[0-9]{1,18}", written):
        raise BadInput(Message("give a whole number", "geef een geheel getal"), name)
    return int(written)


class ResultAudit(ResultResource):
    filter_backends: list[Any] = []

    def _result(self, *parameters: str) -> Result:
        result = self.get_object()
        allow_only(self.request, parameters)
        return result

    def _older(self, new: Result, pk: int | None) -> Result:
        if pk is None:
            return difference.previous(self.user, new)
        old = self.get_queryset().filter(pk=pk).first()
        if old is None:
            raise BadInput(
                Message(
                    "there is no result {id} that you may read", "er is geen resultaat {id} dat u mag lezen", id=pk
                ),
                "from",
            )
        return old

    @extend_schema(parameters=[AS_OF], responses=LineageSerializer)
    def lineage(self, request: Request, pk: str) -> Response:
        """All that it was made from, down to the files' hashes, with who made and who reviewed each part."""
        return self.show(lineage.upstream(self.user, self._result("as_of"), self.moment), LineageSerializer)

    @extend_schema(parameters=[_FROM], responses=difference.TracedDifference)
    def difference(self, request: Request, pk: str) -> Response:
        """Which inputs changed, which outputs moved and by how much, and what changed further up the chain."""
        new = self._result("from")
        old = self._older(new, _whole_number(request, "from"))
        return Response(json_of(difference.traced(self.user, old, new)))

    @extend_schema(request=NewAttribution, responses={202: JobSerializer})
    def attribution(self, request: Request, pk: str) -> Response:
        """Start a job whose `report` says how much of the change each changed input explains."""
        new = self._result()
        body = self.body(NewAttribution)
        return accepted(self, attribution.start(self.user, self._older(new, body.old), new, body.outputs))

    @extend_schema(request=None, responses={202: JobSerializer})
    def replay(self, request: Request, pk: str) -> Response:
        """Start a job that reruns the frozen input.

        The `verdict` in its `report` is identical, within_tolerance, different or not_installed.
        """
        return accepted(self, replay.start(self.user, self._result()))

    @extend_schema(responses={(200, bundle_writer.MEDIA_TYPE): OpenApiTypes.BINARY})
    def bundle(self, request: Request, pk: str) -> FileResponse:
        """One zip with the result, its lineage, files and review, which `riskportal verify` checks anywhere."""
        return bundle_writer.download(self.user, self._result())


class Dependents(Resource):
    """Every version of every result that rests on it, directly or not. It takes the filters of `results`."""

    queryset = Result.objects.none()
    filterset_class = ResultFilters
    own_parameters: tuple[str, ...] = ("as_of",)
    model: Any = None

    def thing(self) -> Any:
        """Return what the route names, with nothing but its id."""
        try:
            return self.model(pk=self.require_any(Dependents._named))
        except Http404:
            raise not_found(self.model) from None

    def _named(self) -> Any:
        return self.model.objects.visible_to(self.user).as_of(self.moment).filter(pk=self.kwargs["pk"])

    def _results(self) -> Any:
        return lineage.readable_results(self.user, self.kwargs["ids"], self.moment)

    @extend_schema(parameters=_LISTING, responses=DependentsSerializer, filters=True)
    def dependents(self, request: Request, pk: str) -> Response:
        found = lineage.downstream(self.user, self.thing(), self.moment)
        page = self.listed(Dependents._results, ResultSummarySerializer, ids=found.ids)
        records = AnyRevisionSerializer(found.revisions, many=True).data
        return Response({"complete": found.complete, "records": records, **page.data})


@extend_schema(parameters=[_REVISION])
class RecordDependents(Dependents):
    """Every version of every result that rests on any revision of it. It takes the filters of `results`."""

    own_parameters = ("as_of", "revision")
    kind: Kind | None = None

    def thing(self) -> Record | Revision:
        number = _whole_number(self.request, "revision")
        try:
            if number is None:
                self.require_any(RecordDependents._revisions)
                return Record(pk=int(self.kwargs["pk"]))
            return Revision(pk=self.require_any(RecordDependents._revision, number=number))
        except Http404:
            raise NotFound(
                Message(
                    "There is no such record or revision, or you may not see it.",
                    "Deze registratie of deze revisie bestaat niet, of u mag die niet zien.",
                )
            ) from None

    def _revisions(self) -> Any:
        visible = Revision.objects.visible_to(self.user).as_of(self.moment)
        return visible.filter(kind=self.kind, record=self.kwargs["pk"])

    def _revision(self) -> Any:
        return self._revisions().filter(number=self.kwargs["number"])
