from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.mixins import RetrieveModelMixin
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

    def get_queryset(self) -> Any:
        results = Result.objects.visible_to(self.user).as_of(self.moment).with_standing(self.moment)
        results = results.select_related("assessment__subject", "organisation", "author", "setup")
        return (results if self.action == "retrieve" else results.light()).defer("setup__parameters")


@extend_schema_view(list=extend_schema(parameters=[AS_OF]), retrieve=extend_schema(parameters=[AS_OF]))
class Results(Listed, RetrieveModelMixin, ResultResource):
    """Every version of every assessment. A result never changes."""

    filterset_class = ResultFilters
    own_parameters = ("as_of",)

    def list(self, request: Any, *args: Any, **kwargs: Any) -> Response:
        # This gives one version of each assessment. By id, a page would first pass over all older versions.
        asked = request.query_params
        if asked.get("current") == "true":
            self.paged_by = "assessment_id" if self.moment else "standing__assessment_id"
        return super().list(request)

    def get_serializer_class(self) -> Any:
        return ResultSummarySerializer if self.action == "list" else ResultSerializer

    @extend_schema(parameters=[AS_OF], responses=ReviewSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def reviews(self, request: Any, pk: str) -> Response:
        self.require_object()
        return self.listed(Results._reviews, ReviewSerializer)

    def _reviews(self) -> Any:
        return Review.objects.as_of(self.moment).filter(result=self.kwargs["pk"])

    @extend_schema(request=bodies.NewResultReview, responses={201: ReviewSerializer})
    @reviews.mapping.post
    def review(self, request: Any, pk: str) -> Response:
        """Submit, approve or reject it."""
        result, body = self.get_object(), self.body_of_writer(bodies.NewResultReview)
        event = reviews.review(
            self.user, result, body.action, body.reason, with_upstream=body.with_upstream, seen=body.seen
        )
        return self.show(event, ReviewSerializer, 201)
