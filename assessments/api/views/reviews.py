"""What waits for a reviewer, what an approval would cover, and the review of removals."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api import bodies
from assessments.api.serializers.reviews import ApprovalSerializer, RemovalReviewSerializer, SubmissionSerializer
from assessments.api.views.base import AS_OF, Resource, no_such_revision
from assessments.api.views.results import ResultResource
from assessments.runs.models import Review, Setup
from assessments.runs.review import approvals, inbox, reviews


class ResultApproval(ResultResource):
    serializer_class = ApprovalSerializer

    @action(detail=True, filter_backends=[])
    def approval(self, request: Request, pk: str) -> Response:
        """What your approval would cover as things stand: the warnings, and all under it that is not yet approved."""
        self.moment = None
        return self.show(approvals.approval_of(self.user, self.get_object()))


class RemovalReviews(Resource):
    """The review of a revision that withdraws an assessment with an approved result, or makes it exploratory."""

    serializer_class = RemovalReviewSerializer
    queryset = Review.objects.none()
    own_parameters = ("as_of",)

    def _setups(self) -> Any:
        return Setup.objects.visible_to(self.user).as_of(self.moment).filter(assessment=self.kwargs["pk"])

    def _steps(self) -> Any:
        return Review.objects.as_of(self.moment).filter(setup__in=self._setups().values("pk"))

    @extend_schema(parameters=[AS_OF], responses=RemovalReviewSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def reviews(self, request: Request, pk: str) -> Response:
        """The steps in the review of its removals. Its results have reviews of their own."""
        self.require_any(RemovalReviews._setups)
        return self.listed(RemovalReviews._steps)

    @extend_schema(request=bodies.NewRemovalReview, responses={201: RemovalReviewSerializer})
    @reviews.mapping.post
    def review(self, request: Request, pk: str) -> Response:
        """Submit, approve or reject a removal."""
        self.require_any(RemovalReviews._setups)
        body = self.body_of_writer(bodies.NewRemovalReview)
        setup = self._setups().filter(number=body.revision).first()
        if setup is None:
            raise no_such_revision(body.revision)
        return self.show(reviews.review(self.user, setup, body.action, body.reason), status=201)


class Reviews(Resource):
    serializer_class = SubmissionSerializer
    queryset = Review.objects.none()

    @extend_schema(responses=SubmissionSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def waiting(self, request: Request) -> Response:
        """The submissions that you may approve or reject, oldest first."""
        steps = Review.objects.filter(pk__in=[step.pk for step in inbox.waiting_for(self.user)])
        steps = steps.select_related("organisation", "author", "revision", "setup")
        return self.page(steps.defer("revision__data", "revision__geometry", "setup__parameters"))
