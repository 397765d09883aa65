from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.api import bodies
from assessments.api.filters import JobFilters
from assessments.api.serializers.runs import BatchSerializer, JobSerializer
from assessments.api.views.base import Listed, Resource
from assessments.api.waiting import WAIT, Work, is_resumed, once_ended
from assessments.register.models import Kind
from assessments.runs import assessments, batches
from assessments.runs.jobs import lifecycle
from assessments.runs.models import Assessment, Batch, Job
from plugins.sdk import BadInput, Message


def _visible_jobs(user: Any) -> Any:
    complete = Job.objects.visible_to(user).select_related("organisation", "author", "setup")
    return complete.defer("frozen", "setup__parameters")


def accepted(view: Resource, job: Job) -> Response:
    """The answer to any request that starts a job."""
    return view.located(view.show(_visible_jobs(view.user).get(pk=job.pk), JobSerializer, 202), f"jobs/{job.pk}")


def _has_open_jobs(batch: Batch) -> bool:
    return any(getattr(batch, state) for state in Job.OPEN)


class Awaitable(Listed, Resource):
    def check_throttles(self, request: Request) -> None:
        # A client that has waited was counted against its rate when it arrived.
        if not is_resumed(request):
            super().check_throttles(request)


class Jobs(Awaitable):
    """Work on the workers. `refused` means bad input; `failed` means a crash or a limit."""

    serializer_class = JobSerializer
    filterset_class = JobFilters

    def get_queryset(self) -> QuerySet[Any]:
        return _visible_jobs(self.user)

    @extend_schema(parameters=[WAIT])
    def retrieve(self, request: Request, pk: str) -> Response:
        return self.show(once_ended(request, Work("pk", int(pk)), self.get_object, lambda job: job.is_open))

    @extend_schema(request=bodies.NewJob, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Run an assessment on what stands now."""
        assessment = Assessment.objects.find(self.user, pk=self.body_of_writer(bodies.NewJob).assessment)
        return accepted(self, assessments.run(self.user, assessment))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        return self.show(lifecycle.cancel(self.user, self.get_object()))


class Batches(Awaitable):
    """Many jobs from one request. One that fails does not stop the others; `jobs?batch=ID` lists them."""

    serializer_class = BatchSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return batches.with_counts(Batch.objects.visible_to(self.user).select_related("organisation", "author"))

    def _accepted(self, batch: Batch) -> Response:
        return self.located(self.show(self.get_queryset().get(pk=batch.pk), status=202), f"batches/{batch.pk}")

    @extend_schema(parameters=[WAIT])
    def retrieve(self, request: Request, pk: str) -> Response:
        return self.show(once_ended(request, Work("batch", int(pk)), self.get_object, _has_open_jobs))

    @extend_schema(request=bodies.NewBatch, responses={202: BatchSerializer})
    def create(self, request: Request) -> Response:
        """Assess all your sections of a polder. A plugin about the area itself runs after those that it reads."""
        body = self.body_of_writer(bodies.NewBatch)
        area = assessments.open_subject(self.user, Kind.AREA, body.area)
        return self._accepted(batches.assess_area(self.user, area, body.plugins))

    @extend_schema(request=bodies.NewRefresh, responses={202: BatchSerializer})
    @action(detail=False, methods=["post"])
    def refresh(self, request: Request) -> Response:
        """Recompute, in order, just the stale results that hang together with an assessment or an area."""
        body = self.body_of_writer(bodies.NewRefresh)
        if body.assessment and body.area:
            raise BadInput(
                Message("give an assessment or an area, not both", "geef een beoordeling of een gebied, niet allebei"),
                "area",
            )
        assessment = area = None
        if body.assessment:
            assessment = Assessment.objects.find(self.user, pk=body.assessment)
        if body.area:
            area = assessments.open_subject(self.user, Kind.AREA, body.area)
        return self._accepted(batches.refresh(self.user, assessment=assessment, area=area))
