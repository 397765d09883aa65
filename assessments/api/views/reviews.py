"""What waits for a reviewer, and what an approval would cover."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.response import Response

from assessments.api.serializers.reviews import ApprovalSerializer, SubmissionSerializer
from assessments.api.views.base import Resource
from assessments.api.views.results import ResultResource
from assessments.runs import approvals, inbox
from assessments.runs.models import Review


class ResultApproval(ResultResource):
    serializer_class = ApprovalSerializer

    @action(detail=True, filter_backends=[])
    def approval(self, request: Any, pk: str) -> Response:
        """What your approval would cover as things stand: the warnings, and all under it that is not yet approved."""
        self.moment = None
        return self.show(approvals.approval_of(self.user, self.get_object()))


class Reviews(Resource):
    serializer_class = SubmissionSerializer
    queryset = Review.objects.none()

    @extend_schema(responses=SubmissionSerializer(many=True))
    @action(detail=False, filter_backends=[])
    def waiting(self, request: Any) -> Response:
        """The submissions that you may approve or reject, oldest first."""
        steps = Review.objects.filter(pk__in=[step.pk for step in inbox.waiting_for(self.user)])
        steps = steps.select_related("organisation", "author", "revision", "setup")
        return self.page(steps.defer("revision__data", "revision__geometry", "setup__parameters"))
