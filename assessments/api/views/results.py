from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.mixins import RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api import bodies
from assessments.api.filters import ResultFilters
from assessments.api.serializers.common import ReviewSerializer
from assessments.api.serializers.runs import ResultSerializer, ResultSummarySerializer
from assessments.api.views.base import AS_OF, Listed, Resource
from assessments.runs.models import Result, Review
from assessments.runs.review import reviews


class ResultResource(Resource):
    """The base of every route under `results/{id}`."""

    def get_queryset(self) -> QuerySet[Any]:
        results = Result.objects.visible_to(self.user).as_of(self.moment).with_standing(self.moment)
        results = results.select_related("assessment__subject", "organisation", "author", "setup")
        if self.action != "retrieve":
            results = results.light()
        return results.defer("setup__parameters")


@extend_schema_view(list=extend_schema(parameters=[AS_OF]), retrieve=extend_schema(parameters=[AS_OF]))
class Results(Listed, RetrieveModelMixin, ResultResource):
    """Every version of every assessment. A result never changes."""

    filterset_class = ResultFilters
    own_parameters = ("as_of",)

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        # This gives one version of each assessment. By id, a page would first pass over all older versions.
        if request.query_params.get("current") == "true":
            self.paged_by = "standing__assessment_id"
            if self.moment:
                self.paged_by = "assessment_id"
        return super().list(request)

    def get_serializer_class(self) -> Any:
        if self.action == "list":
            return ResultSummarySerializer
        return ResultSerializer

    @extend_schema(parameters=[AS_OF], responses=ReviewSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def reviews(self, request: Request, pk: str) -> Response:
        self.require_object()
        return self.listed(Results._reviews, ReviewSerializer)

    def _reviews(self) -> Any:
        return Review.objects.as_of(self.moment).filter(result=self.kwargs["pk"])

    @extend_schema(request=bodies.NewResultReview, responses={201: ReviewSerializer})
    @reviews.mapping.post
    def review(self, request: Request, pk: str) -> Response:
        """Submit, approve or reject it."""
        result = self.get_object()
        body = self.body_of_writer(bodies.NewResultReview)
        event = reviews.review(
            self.user, result, body.action, body.reason, with_upstream=body.with_upstream, seen=body.seen
        )
        return self.show(event, ReviewSerializer, 201)
